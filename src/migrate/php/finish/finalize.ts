import { refreshMaps } from '../../../autoload/refresh-maps.js';
import type { Finding } from '../../../changes/plan.js';
import { Tree } from '../../../changes/tree.js';
import { groupsOf } from '../../../collections.js';
import type { Forwarder } from '../../../php/forwarders.js';
import { LEGACY_MAP, type LegacyEntry } from '../../../php/legacy-map.js';
import { forgetInBaseline } from '../../finish/baseline.js';
import { findingsOf } from '../../finish/dependency.js';
import type { Finalization, FinalizeOptions, FinalizePlan, Needs, ShimOutcome } from '../../finish/types.js';
import { type Codebase, prefixOf, readCodebase, unreadableFindings } from '../codebase.js';
import { findingOn } from '../migration.js';
import { RUNTIME_FILES, writeRuntime } from '../runtime.js';
import { followPaths } from '../tool-paths.js';
import { outdatedGuides } from '../words/guide.js';
import { constantsOf } from './class-constants.js';
import { removeOldRules, removeShimEntries, repointEntries } from './composer-entries.js';
import { cutFromSources, unremovableRequires } from './cuts.js';
import { type Fates, fatesOf, judge, type Judgement, readsOldNames, writesOldNames } from './decision.js';
import type { HelperCall } from './dependencies/helper-calls.js';
import { type Dependencies, findDependencies } from './dependencies/index.js';
import { finishLoading } from './loaders/index.js';

export async function readFinalization(options: FinalizeOptions): Promise<Finalization> {
  const codebase = await readCodebase(options);
  return new PhpFinalization(codebase, await findDependencies(codebase, options.onProgress), options);
}

class PhpFinalization implements Finalization {
  private readonly folder: string;
  private readonly judgement: Judgement;

  constructor(
    private readonly codebase: Codebase,
    private readonly found: Dependencies,
    private readonly options: FinalizeOptions,
  ) {
    this.folder = prefixOf(codebase, options.folder);
    this.judgement = judge(codebase, found, this.folder, options);
  }

  plan(neededByTests: Needs = new Map()): FinalizePlan {
    const { folder, judgement, found } = this;
    const tree = new Tree(this.codebase.tree.root);
    const codebase = { ...this.codebase, tree };
    const { legacy } = codebase;
    const fates = fatesOf(codebase, judgement, folder, { ...this.options, neededByTests });
    const { keptBy, unmapped } = fates;
    const isRetired = (entry: LegacyEntry): boolean => !keptBy.has(entry) || unmapped.has(entry);
    const mapped = legacy.entries.filter((entry) => !isRetired(entry));
    const gone = legacy.entries.filter((entry) => !keptBy.has(entry));

    const fixedRequires = unremovableRequires(codebase);
    const dropsRuntime =
      tree.exists(LEGACY_MAP) && mapped.length + judgement.neededCalls.length + fixedRequires.length === 0;
    const going = this.callsToRemove(isRetired, dropsRuntime);
    const staying = found.helperCalls.filter((call) => !going.has(call));
    const forwarders = this.unneededForwarders(fates, neededByTests);
    const mends = new Set(judgement.mendable.flatMap(({ entries, mend }) => (entries.some(isRetired) ? mend : [])));
    const held = legacy.entries.filter(({ isHeld }) => isHeld);

    cutFromSources(this.codebase, tree, {
      folder,
      retired: gone,
      aliases: [...gone.map(({ from }) => from), ...held.filter(isRetired).map(({ to }) => to)],
      dropsRuntime,
      calls: { going: [...going], staying },
      mends: [
        ...[...mends].flatMap(({ edits }) => edits(isRetired, (entry) => !keptBy.has(entry))),
        ...constantsOf(isRetired).imports(),
      ],
      repointed: found.oldPaths.includes.filter(({ forwarder }) => forwarders.has(forwarder)),
    });
    for (const { path } of forwarders) tree.delete(path);
    repointEntries(tree, [...forwarders]);
    const movedFiles = finishLoading(this.codebase, tree, judgement.mendable, { isRetired, gone });
    const retired = legacy.entries.filter(isRetired).map(({ from }) => from);
    forgetInBaseline(tree, 'php', retired);
    if (dropsRuntime) {
      for (const file of RUNTIME_FILES) tree.delete(file);
      removeShimEntries(tree);
      if (![...unmapped].some(({ isComposerLoaded }) => isComposerLoaded)) removeOldRules(codebase);
    } else if (mapped.length < legacy.entries.length) writeRuntime(codebase, { ...legacy, entries: mapped });
    refreshMaps(tree);

    const findings = [
      ...unreadableFindings(codebase),
      ...judgement.keeping,
      ...judgement.mendable.filter(({ mend, entries }) => mend.isAllOrNothing && !entries.some(isRetired)),
      ...held.flatMap((entry) => (keptBy.has(entry) ? heldFinding(entry, codebase, unmapped.has(entry)) : [])),
      ...fixedRequires,
      ...followPaths(this.codebase, tree, [...forwarders, ...movedFiles]),
      ...(gone.length > 0 ? outdatedGuides(this.codebase) : []),
      ...this.storedDataFindings([...going], isRetired),
    ];
    const leavesNothing = staying.length === 0 && forwarders.size === found.oldPaths.forwarders.size;
    const affected = [...retired, ...[...forwarders].map(({ from }) => from)];
    return {
      language: 'php',
      tree,
      findings: findingsOf(findings),
      classes: legacy.entries.map((entry) => outcomeOf(entry, fates)),
      removed: { 'old path': forwarders.size, 'helper call': going.size },
      mended: {
        ...Object.fromEntries(groupsOf([...mends], ({ what }) => what).map(([what, { length }]) => [what, length])),
        ...(movedFiles.length > 0 && { 'file name': movedFiles.length }),
      },
      trusted: findingsOf(judgement.trusted).length,
      affected: [...new Set(affected)].sort(),
      notes: tree.exists('composer.json') ? ['Run `composer dump-autoload` afterwards.'] : [],
      isComplete: !tree.exists(LEGACY_MAP) && leavesNothing && [...unmapped].every(({ isHeld }) => isHeld),
    };
  }

  private callsToRemove(isRetired: (entry: LegacyEntry) => boolean, dropsRuntime: boolean): Set<HelperCall> {
    const needed = new Set(this.judgement.neededCalls);
    const trusted = new Set(this.judgement.trusted);
    // Stored data is renewed before its names go, so the calls for it go as soon as the user says so.
    const goesAtOnce = (call: HelperCall): boolean =>
      (readsOldNames(call) || writesOldNames(call)) && call.dependency !== undefined && !trusted.has(call.dependency);
    // While a class has its old name, strings may have it too, and what the helper gives must go on matching them.
    const givesKeptName = (call: HelperCall): boolean => !(call.dependency?.entries ?? []).every(isRetired);
    const isRemovable = (call: HelperCall): boolean =>
      !needed.has(call) && (goesAtOnce(call) || !givesKeptName(call)) && (dropsRuntime || !call.hidesShims);
    return new Set(this.found.helperCalls.filter(isRemovable));
  }

  /** An autoloader finds a class by its old name through its old path, so the path stays as long as the alias. */
  private unneededForwarders({ keptBy }: Fates, neededByTests: Needs): Set<Forwarder> {
    const { own, legacy } = this.codebase;
    const listed = new Set(legacy.entries.map(({ from }) => from));
    const loneAliases = own
      .flatMap(({ facts }) => facts.aliases.map(({ alias }) => alias))
      .filter((each) => !listed.has(each));
    const keptNames = new Set([...[...keptBy.keys()].map(({ from }) => from), ...loneAliases, ...neededByTests.keys()]);
    const needed = new Set(this.judgement.keeping.flatMap((dependency) => dependency.forwarders ?? []));
    const isUnneeded = (each: Forwarder): boolean =>
      !keptNames.has(each.from) && !needed.has(each) && each.target.startsWith(this.folder);
    return new Set([...this.found.oldPaths.forwarders.values()].filter(isUnneeded));
  }

  /** No test has the data of a live system. And data cannot have been renewed while the helper wrote old names into it. */
  private storedDataFindings(going: readonly HelperCall[], isRetired: (entry: LegacyEntry) => boolean): Finding[] {
    const code = 'stored-data-outdated';
    const remedy =
      'If its data lasts, undo this, finalize with --ignore old-name-written first, and let the data be renewed.';
    const writers = going.some(readsOldNames) ? going.filter(writesOldNames) : [];
    const message = `Until now this wrote old names, which are no longer read. ${remedy}`;
    const written = writers.flatMap(({ dependency }) => (dependency ? { ...dependency, code, message } : []));
    const [read] = this.judgement.trusted.filter((each) => each.code === 'stored-name' && each.entries.some(isRetired));
    if (written.length > 0 || !read) return written;
    const unseen =
      'Objects that were stored under an old name can no longer be read, which no test can show. Empty or renew sessions, caches and queues when you deploy, or pass --keep for their classes.';
    return [{ ...read, code, message: unseen }];
  }
}

function outcomeOf(entry: LegacyEntry, { keptBy, unmapped }: Fates): ShimOutcome {
  const { from, to, isHeld } = entry;
  const reasons = [...(keptBy.get(entry) ?? [])].sort();
  const aliasOnly = (unmapped.has(entry) && !isHeld) || undefined;
  return { from, to, status: keptBy.has(entry) ? 'kept' : 'removed', keptBy: reasons, aliasOnly };
}

function heldFinding({ from }: LegacyEntry, { classes }: Codebase, losesNewName: boolean): Finding | [] {
  const declared = classes.find(from);
  const state = losesNewName ? 'stays a global class without a new name' : 'has its new name from the shims';
  const message = `${from} is held, and ${state}. \`modwright migrate status\` says why.`;
  return declared ? findingOn('class-held', declared, message) : [];
}
