import { refreshMaps } from '../../autoload/refresh-maps.js';
import { projectPath } from '../../changes/paths.js';
import type { Finding, Plan } from '../../changes/plan.js';
import { applyEdits, type Span, type TextEdit } from '../../changes/text-edits.js';
import { append } from '../../php/class-index.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER, LEGACY_MAP, type LegacyEntry } from '../../php/legacy-map.js';
import { codeOnly } from '../../php/masking.js';
import { foldCase } from '../../php/names.js';
import { SOURCE_ENCODING } from '../../php/parser.js';
import type { PhpFile } from '../../php/read-files.js';
import { HELPER_CLASS } from '../../php/read/name-flow.js';
import { globMatcher } from '../../project/files.js';
import { type Codebase, type CodebaseOptions, readCodebase, unreadableFindings } from '../php/codebase.js';
import { findingAt } from '../php/migration.js';
import { COPIED_FILES, LEGACY_STUBS, writeRuntime } from '../php/runtime.js';
import { forgetInBaseline } from './baseline.js';
import { removeShimEntries, repointEntries } from './composer-entries.js';
import type { Include } from '../../php/facts.js';
import type { Dependency } from './dependencies/dependency.js';
import type { HelperCall } from './dependencies/helper-calls.js';
import { findDependencies, findingsOf } from './dependencies/index.js';
import { loadingDependencies } from './dependencies/loading.js';
import type { OldPaths } from './dependencies/old-paths.js';
import { type Forwarder, repoint } from './forwarders.js';
import { ignoreMatcher } from './ignoring.js';
import { couldInclude } from './loading/includes.js';
import { removeStatements, standsInBlock } from './removal.js';

export interface FinalizeOptions extends CodebaseOptions {
  /** Globs of old names that stay whatever the analysis says. */
  keep?: readonly string[];
  /** Findings that keep nothing, each as `CODE` or `CODE:GLOB`. */
  ignore?: readonly string[];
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
}

/** What goes from one file. */
interface Cuts {
  edits: TextEdit[];
  statements: Span[];
}

/** Plans `migrate finalize`. */
export async function planFinalize(options: FinalizeOptions): Promise<FinalizePlan> {
  const isIgnored = ignoreMatcher(options.ignore ?? []);
  const codebase = await readCodebase(options);
  const { tree, legacy, classes } = codebase;
  const folder = projectPath(tree.root, options.folder).replace(/.$/, '$&/');
  const { all, helperCalls, oldPaths } = await findDependencies(codebase, options.onProgress);

  const isNeeded = ({ file, dependency, removal }: HelperCall): boolean =>
    removal === undefined || !file.path.startsWith(folder) || (dependency !== undefined && !isIgnored(dependency));
  const needed = helperCalls.filter(isNeeded);
  // A call that stays needs its names, whatever --ignore says; an include that can be repointed needs nothing.
  const binding = new Set(needed.map(({ dependency }) => dependency));
  const repointable = new Set(oldPaths.includes.map(({ dependency }) => dependency));
  const dependencies = [...all, ...(await loadingDependencies(codebase))].filter(
    (dependency) => binding.has(dependency) || !(isIgnored(dependency) || repointable.has(dependency)),
  );

  const keptBy = reasonsToKeep(codebase, dependencies, folder, options.keep ?? []);
  const retired = legacy.entries.filter((entry) => !keptBy.has(entry));
  const kept = legacy.entries.filter((entry) => keptBy.has(entry));
  const forwarders = unneededForwarders(oldPaths, dependencies, kept, folder);
  const fixedRequires = codebase.own.flatMap((file) =>
    file.facts.includes
      .filter((include) => loadsOwnRuntime(file.path, include) && !isPlainStatement(file, include))
      .map(({ start }) =>
        findingAt(
          'old-path',
          file,
          start,
          `${LEGACY_AUTOLOAD} is loaded in a way that cannot be removed safely. Remove that yourself.`,
        ),
      ),
  );
  const dropsRuntime = tree.exists(LEGACY_MAP) && kept.length + needed.length + fixedRequires.length === 0;
  const isRemovable = (call: HelperCall): boolean => !isNeeded(call) && (dropsRuntime || !call.hidesShims);
  const staying = helperCalls.filter((call) => !isRemovable(call));

  const cuts = new Map<PhpFile, Cuts>();
  const cutsIn = (file: PhpFile): Cuts => {
    const known = cuts.get(file) ?? { edits: [], statements: [] };
    cuts.set(file, known);
    return known;
  };
  const retiredNames = new Set(retired.map(({ from }) => foldCase(from)));
  const callers = new Set(staying.map(({ file }) => file));
  for (const file of codebase.own) {
    const shims = shimStatementsIn(file, retiredNames, {
      dropsRuntime,
      dropsHelper: !callers.has(file) && file.path.startsWith(folder),
    });
    if (shims.length > 0) cutsIn(file).statements.push(...shims);
  }
  for (const { file, removal } of helperCalls.filter(isRemovable)) {
    if (Array.isArray(removal)) cutsIn(file).edits.push(...removal);
    else if (removal) cutsIn(file).statements.push(removal);
  }
  for (const { file, include, forwarder } of oldPaths.includes)
    if (forwarders.has(forwarder)) cutsIn(file).edits.push(...repoint(file, include, forwarder));
  for (const [{ path, source }, { edits, statements }] of cuts)
    tree.write(
      path,
      Buffer.from(applyEdits(source, [...edits, ...removeStatements(source, statements)]), SOURCE_ENCODING),
    );

  for (const { path } of forwarders) tree.delete(path);
  repointEntries(tree, [...forwarders]);
  if (dropsRuntime) {
    for (const file of [LEGACY_MAP, LEGACY_STUBS, ...COPIED_FILES.map((name) => `${LEGACY_FOLDER}/${name}`)])
      tree.delete(file);
    removeShimEntries(tree);
  } else if (retired.length > 0) writeRuntime(codebase, { ...legacy, entries: kept });
  forgetInBaseline(
    tree,
    retired.map(({ from }) => from),
  );
  await refreshMaps(tree);

  const held = kept.flatMap(({ from, isHeld }): Finding | [] => {
    const declared = isHeld ? classes.find(from) : undefined;
    const message = `${from} is held, and has its new name from the shims. \`modwright migrate status\` says why.`;
    return declared ? findingAt('class-held', declared.file, declared.declaration.nameSpan.start, message) : [];
  });
  return {
    tree,
    findings: findingsOf([...unreadableFindings(codebase), ...dependencies, ...held, ...fixedRequires]),
    classes: legacy.entries.map((entry) => ({
      from: entry.from,
      to: entry.to,
      status: keptBy.has(entry) ? 'kept' : 'removed',
      keptBy: [...(keptBy.get(entry) ?? [])].sort(),
    })),
    removed: { helperCalls: helperCalls.length - staying.length, oldPaths: forwarders.size },
    isComplete: !tree.exists(LEGACY_MAP) && staying.length === 0 && forwarders.size === oldPaths.forwarders.size,
  };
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
  const lists = new Map<string, (readonly LegacyEntry[])[]>();
  for (const { code, entries } of dependencies) append(lists, code, entries);
  for (const [code, some] of lists) for (const entries of new Set(some)) for (const entry of entries) add(entry, code);

  const isRequested = keep.length > 0 ? globMatcher(keep) : (): boolean => false;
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
  return new Set(
    [...forwarders.values()].filter(
      (forwarder) => !keptNames.has(forwarder.from) && !needed.has(forwarder) && forwarder.target.startsWith(folder),
    ),
  );
}

function shimStatementsIn(
  { path, facts }: PhpFile,
  retiredNames: ReadonlySet<string>,
  { dropsRuntime, dropsHelper }: Record<'dropsRuntime' | 'dropsHelper', boolean>,
): Span[] {
  const aliases = facts.aliases.filter(({ alias }) => retiredNames.has(foldCase(alias)));
  const requires = dropsRuntime ? facts.includes.filter((include) => loadsOwnRuntime(path, include)) : [];
  const imports = facts.blocks.flatMap((block) => block.imports);
  const isOnlyClause = ({ start }: Span): boolean =>
    imports.filter(({ statement }) => statement.start === start).length === 1;
  const helper = dropsHelper
    ? imports.filter(({ name, alias, statement }) => name === HELPER_CLASS && alias === name && isOnlyClause(statement))
    : [];
  return [...aliases, ...requires, ...helper].flatMap(({ statement }) => statement ?? []);
}

/** A library's shims have the same name, in another folder. */
function loadsOwnRuntime(includer: string, { path }: Include): boolean {
  return path.text.endsWith(LEGACY_AUTOLOAD) && couldInclude(includer, path, LEGACY_AUTOLOAD);
}

function isPlainStatement({ source }: PhpFile, { statement }: Include): boolean {
  return statement !== undefined && standsInBlock(statement, codeOnly(source));
}
