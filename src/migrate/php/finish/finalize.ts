import { refreshMaps } from '../../../autoload/refresh-maps.js';
import type { Finding, Plan } from '../../../changes/plan.js';
import { groupBy } from '../../../collections.js';
import type { Forwarder } from '../../../php/forwarders.js';
import { LEGACY_MAP, type LegacyEntry } from '../../../php/legacy-map.js';
import { globMatcher } from '../../../project/files.js';
import { forgetInBaseline } from '../baseline.js';
import { type Codebase, type CodebaseOptions, prefixOf, readCodebase, unreadableFindings } from '../codebase.js';
import { findingOn } from '../migration.js';
import { lowestPhpVersion } from '../php-version.js';
import { RUNTIME_FILES, writeRuntime } from '../runtime.js';
import { removeOldRules, removeShimEntries, repointEntries } from './composer-entries.js';
import { cutFromSources, unremovableRequires } from './cuts.js';
import { ignoreMatcher } from './dependencies/codes.js';
import type { Dependency } from './dependencies/dependency.js';
import type { HelperCall } from './dependencies/helper-calls.js';
import { findDependencies, findingsOf } from './dependencies/index.js';
import { loadingDependencies } from './dependencies/loading.js';
import type { OldPaths } from './dependencies/old-paths.js';
import { stringsToRename } from './renamed-strings.js';

export interface FinalizeOptions extends CodebaseOptions {
  /** Globs of old names that stay whatever the analysis says. */
  keep?: readonly string[];
  /** Findings that keep nothing, each as `CODE` or `CODE:GLOB`. */
  ignore?: readonly string[];
  /** Globs of files in which a string that is an old name gets the new one, if nothing else keeps the old. */
  renameStrings?: readonly string[];
}

export interface ShimOutcome {
  from: string;
  to: string;
  status: 'removed' | 'kept';
  /** The codes of the findings that keep it, or `class-held`, or `requested`. */
  keptBy: string[];
}

export interface FinalizePlan extends Plan {
  classes: ShimOutcome[];
  removed: { helperCalls: number; oldPaths: number };
  /** Whether nothing of the migration's scaffolding is left. */
  isComplete: boolean;
  renamedStrings: number;
}

/** Plans `migrate finalize`. */
export async function planFinalize(options: FinalizeOptions): Promise<FinalizePlan> {
  const isIgnored = ignoreMatcher(options.ignore ?? []);
  const codebase = await readCodebase(options);
  const { tree, legacy, classes } = codebase;
  const folder = prefixOf(codebase, options.folder);
  const { all, helperCalls, oldPaths } = await findDependencies(codebase, options.onProgress);

  const mustStay = ({ file, dependency, removal }: HelperCall): boolean =>
    removal === undefined || !file.path.startsWith(folder) || (dependency !== undefined && !isIgnored(dependency));
  // What is still written with old names must still be read.
  const keepsWriting = helperCalls.some((call) => writesOldNames(call) && mustStay(call));
  const isNeeded = (call: HelperCall): boolean => mustStay(call) || (keepsWriting && readsOldNames(call));
  const needed = helperCalls.filter(isNeeded);
  // A call that cannot be removed needs its names, whatever --ignore says; an include that can be repointed needs nothing.
  const binding = new Set(needed.map(({ dependency }) => dependency));
  const repointable = new Set(oldPaths.includes.map(({ dependency }) => dependency));
  const counts = (dependency: Dependency): boolean =>
    binding.has(dependency) || !(isIgnored(dependency) || repointable.has(dependency));
  const isRequested = globMatcher(options.renameStrings ?? []);
  const isChosen = (file: string): boolean => file.startsWith(folder) && isRequested(file);
  const strings = stringsToRename(
    all.filter(counts),
    isChosen,
    lowestPhpVersion(codebase.choices.php, codebase.composer),
  );
  const renamable = new Set(strings.map(({ dependency }) => dependency));
  const isLeft = (dependency: Dependency): boolean => counts(dependency) && !renamable.has(dependency);
  const dependencies = [...all, ...loadingDependencies(codebase, strings)].filter(isLeft);

  const keptBy = reasonsToKeep(codebase, dependencies, folder, options.keep ?? []);
  const retired = legacy.entries.filter((entry) => !keptBy.has(entry));
  const kept = legacy.entries.filter((entry) => keptBy.has(entry));
  const forwarders = unneededForwarders(oldPaths, dependencies, kept, folder);
  const fixedRequires = unremovableRequires(codebase);
  const dropsRuntime = tree.exists(LEGACY_MAP) && kept.length + needed.length + fixedRequires.length === 0;
  // While a class has its old name, strings may have it too, and what the helper gives must go on matching them.
  const givesKeptName = (call: HelperCall): boolean =>
    !readsOldNames(call) &&
    !writesOldNames(call) &&
    call.dependency?.entries.some((entry) => keptBy.has(entry)) === true;
  const isRemovable = (call: HelperCall): boolean =>
    !isNeeded(call) && !givesKeptName(call) && (dropsRuntime || !call.hidesShims);
  const staying = helperCalls.filter((call) => !isRemovable(call));

  const renamed = strings.filter(({ entry }) => !keptBy.has(entry));
  const going = helperCalls.filter(isRemovable);
  const repointed = oldPaths.includes.filter(({ forwarder }) => forwarders.has(forwarder));
  cutFromSources(codebase, { folder, retired, dropsRuntime, calls: { going, staying }, renamed, repointed });
  for (const { path } of forwarders) tree.delete(path);
  repointEntries(tree, [...forwarders]);
  forgetInBaseline(tree, retired);
  if (dropsRuntime) {
    for (const file of RUNTIME_FILES) tree.delete(file);
    removeShimEntries(tree);
    removeOldRules(codebase);
  } else if (retired.length > 0) writeRuntime(codebase, { ...legacy, entries: kept });
  refreshMaps(tree);

  const held = kept.flatMap(({ from, isHeld }): Finding | [] => {
    const declared = isHeld ? classes.find(from) : undefined;
    const message = `${from} is held, and has its new name from the shims. \`modwright migrate status\` says why.`;
    return declared ? findingOn('class-held', declared, message) : [];
  });
  return {
    tree,
    findings: findingsOf([
      ...unreadableFindings(codebase),
      ...dependencies,
      ...held,
      ...fixedRequires,
      ...outdatedData(going),
    ]),
    classes: legacy.entries.map((entry) => ({
      from: entry.from,
      to: entry.to,
      status: keptBy.has(entry) ? 'kept' : 'removed',
      keptBy: [...(keptBy.get(entry) ?? [])].sort(),
    })),
    removed: { helperCalls: helperCalls.length - staying.length, oldPaths: forwarders.size },
    renamedStrings: renamed.length,
    isComplete: !tree.exists(LEGACY_MAP) && staying.length === 0 && forwarders.size === oldPaths.forwarders.size,
  };
}

function writesOldNames({ dependency }: HelperCall): boolean {
  return dependency?.code === 'old-name-written';
}

function readsOldNames({ dependency }: HelperCall): boolean {
  return dependency?.code === 'stored-name';
}

/** Data cannot have been renewed while the helper still wrote the old names into it. */
function outdatedData(going: readonly HelperCall[]): Finding[] {
  const message =
    'Until now this wrote old names, which are no longer read. If its data lasts, undo this, finalize with --ignore old-name-written first, and let the data be renewed.';
  const writers = going.some(readsOldNames) ? going.filter(writesOldNames) : [];
  return writers.flatMap(({ dependency }) =>
    dependency ? { ...dependency, code: 'stored-data-outdated', message } : [],
  );
}

function reasonsToKeep(
  { legacy, classes }: Codebase,
  dependencies: readonly Dependency[],
  folder: string,
  keep: readonly string[],
): Map<LegacyEntry, Set<string>> {
  const reasons = new Map<LegacyEntry, Set<string>>();
  const add = (entry: LegacyEntry, reason: string): void =>
    void reasons.set(entry, (reasons.get(entry) ?? new Set<string>()).add(reason));
  // Many places share one list of every class.
  for (const [code, some] of groupBy(dependencies, ({ code }) => code))
    for (const entries of new Set(some.map(({ entries }) => entries))) for (const entry of entries) add(entry, code);

  const isRequested = globMatcher(keep);
  for (const entry of legacy.entries) {
    const declared = classes.find(entry.to);
    if (entry.isHeld && declared) add(entry, 'class-held');
    if (isRequested(entry.from) || !(declared?.file.path ?? entry.file).startsWith(folder)) add(entry, 'requested');
  }
  return reasons;
}

/** An autoloader finds a class by its old name through its old path, so the path stays as long as the name. */
function unneededForwarders(
  { forwarders }: OldPaths,
  dependencies: readonly Dependency[],
  kept: readonly LegacyEntry[],
  folder: string,
): Set<Forwarder> {
  const keptNames = new Set(kept.map(({ from }) => from));
  const needed = new Set(dependencies.flatMap((dependency) => dependency.forwarders ?? []));
  const unneeded = [...forwarders.values()].filter((each) => !keptNames.has(each.from) && !needed.has(each));
  return new Set(unneeded.filter(({ target }) => target.startsWith(folder)));
}
