import path from 'node:path';
import { folderPrefix } from '../../../changes/paths.js';
import type { Finding } from '../../../changes/plan.js';
import { applyEdits, replace, type TextEdit } from '../../../changes/text-edits.js';
import { Tree } from '../../../changes/tree.js';
import { append, groupsOf } from '../../../collections.js';
import { globMatcher } from '../../../project/files.js';
import { readJsonObject, removeJsonItem, strings } from '../../../project/json-file.js';
import { decodeText } from '../../../project/text.js';
import { withoutExtension } from '../../../script/extensions.js';
import { reachableFrom } from '../../../script/graphs.js';
import { LoadOrder } from '../../../script/load-order.js';
import type { Module } from '../../../script/module.js';
import type { PlannedFile } from '../../../script/type-check.js';
import { forgetInBaseline } from '../../finish/baseline.js';
import { findingsOf, Verdicts } from '../../finish/dependency.js';
import type { Finalization, FinalizeOptions, FinalizePlan, Needs, ShimOutcome } from '../../finish/types.js';
import { assertTypesHold } from '../plan.js';
import { FileEdits } from './edits.js';
import { cutGlobals } from './global-cuts.js';
import { writeFiles } from './later-code.js';
import { type Moved, spellsPath } from './leftovers.js';
import { ModuleCuts } from './module-cuts.js';
import type { Leftover, ScriptNeed } from './need.js';
import { readScripts, type Scripts, Search } from './search.js';

const STORED =
  'Names that were stored, as in saved games, a database or a queue, are no longer those of their classes, which no test can show. Renew such data when you deploy, or pass --keep for those classes.';

export async function readFinalization(options: FinalizeOptions): Promise<Finalization> {
  return new ScriptFinalization(await readScripts(options), options);
}

/** What there is to remove of a class's old name. */
export function leftoversOf(moved: Moved): Leftover[] {
  return [...moved.aliases, ...((moved.pin ?? moved.accessor) ? [moved] : [])];
}

class ScriptFinalization implements Finalization {
  private readonly search: Search;
  private readonly entries: Set<Module>;
  private readonly cuts: ModuleCuts;
  private readonly keeping: ScriptNeed[];
  private readonly mendable: ScriptNeed[];
  private readonly trusted: ScriptNeed[];

  constructor(
    private readonly scripts: Scripts,
    private readonly options: FinalizeOptions,
  ) {
    this.search = new Search(scripts);
    const { leftovers, publications, needs } = this.search;
    this.entries = new Set(publications.flatMap(({ isEntry, modules }) => (isEntry ? modules : [])));
    this.cuts = new ModuleCuts(leftovers, new LoadOrder(leftovers.project), this.entries);
    const verdicts = new Verdicts(options);
    const isMendable = (need: ScriptNeed): boolean =>
      verdicts.allowsMend(need, need.mend?.isTestable && need.keeps.length > 0) &&
      !scripts.loading.isExcluded(need.file);
    const open = needs.filter((need) => !isMendable(need) && need.keeps.length > 0);
    this.mendable = needs.filter(isMendable);
    this.keeping = open.filter((need) => need.isBinding || !verdicts.isPassedOver(need));
    this.trusted = open.filter((need) => verdicts.isTrusted(need) && need.entries.length > 0);
  }

  plan(neededByTests: Needs = new Map()): FinalizePlan {
    const { leftovers, globalUses, mentions, needs } = this.search;
    const { project, classes, indexes } = leftovers;
    const keptBy = this.decide(neededByTests);
    const isGone = (leftover: Leftover): boolean => !keptBy.has(leftover);
    const goneIndexes = [...indexes.keys()].filter(isGone);
    const affected = new Set([
      ...classes.filter((moved) => leftoversOf(moved).some(isGone)).map(({ name }) => name),
      ...goneIndexes.flatMap((index) => indexes.get(index) ?? []),
    ]);
    const retired = new Set(classes.filter((moved) => affected.has(moved.name) && leftoversOf(moved).every(isGone)));

    const edited = new Map<Module, FileEdits>();
    const editsOf = (module: Module): FileEdits => {
      const edits = edited.get(module) ?? new FileEdits(module);
      edited.set(module, edits);
      return edits;
    };
    const shims = this.cuts.cut(isGone, editsOf);
    for (const [moved, edits] of this.search.claimEdits) if (isGone(moved)) editsOf(moved.module).add(...edits);
    const globals = classes.filter((moved) => moved.accessor && isGone(moved));
    const mends = this.mendable.filter(({ keeps, spells }) =>
      keeps.length > 0 ? keeps.every(isGone) : spells && retired.has(spells),
    );
    const inData = new Map<string, TextEdit[]>();
    for (const { file, mend } of mends) {
      const module = project.modules.get(file);
      if (mend && module) editsOf(module).add(mend.edit);
      else if (mend) append(inData, file, mend.edit);
    }
    const comments = mentions.filter(({ kind, moved }) => kind === 'comment' && retired.has(moved));
    for (const mention of comments)
      if (mention.module?.isEditable)
        editsOf(mention.module).reword(replace(mention, mention.moved.segments.join('.')));
    cutGlobals(globals, globalUses, editsOf);

    const deleted = [...shims, ...goneIndexes];
    const files = new Map<string, PlannedFile>([
      ...[...edited.values()].map(
        (edits) => [edits.module.file, { text: edits.toString(), origin: edits.module }] as const,
      ),
      // For the type check, which has no way to leave a file out.
      ...deleted.map((module) => [module.file, { text: 'export {};', origin: module }] as const),
    ]);
    const tree = this.treeWith(files, inData, deleted);
    if (neededByTests.size === 0) this.checkTypes(files);
    forgetInBaseline(
      tree,
      'js',
      [...retired].map(({ name }) => ({ from: name })),
    );

    const outcomes = groupsOf(
      classes.filter((moved) => leftoversOf(moved).length > 0),
      ({ name }) => name,
    ).flatMap(([, [moved]]) => (moved ? outcomeOf(moved, keptBy, neededByTests) : []));
    const isLeft = (need: ScriptNeed): boolean =>
      need.spells !== undefined &&
      retired.has(need.spells) &&
      !mends.includes(need) &&
      !shims.some(({ file }) => file === need.file);
    const counts = {
      'old path': shims.length,
      'index file': goneIndexes.length,
      'name pin': classes.filter((moved) => moved.pin && isGone(moved)).length,
      accessor: globals.length,
    };
    return {
      language: 'js',
      tree,
      findings: findingsOf([
        ...project.findings,
        ...this.keeping.filter(({ entries }) => entries.length > 0),
        ...needs.filter(isLeft).map((need) => ({
          ...need,
          code: 'old-name-left',
          message: `${need.spells?.name} is still spelled here, and no class has that name now.`,
        })),
        ...this.storedDataFindings(isGone),
      ]),
      classes: outcomes,
      removed: withoutZeros(counts),
      mended: withoutZeros({ string: mends.length, comment: comments.length }),
      trusted: findingsOf(this.trusted).length,
      affected: [...affected].sort(),
      isComplete: outcomes.every(({ status }) => status === 'removed'),
      notes:
        deleted.length > 0 && project.compiled.length > 0
          ? ["Delete the compiler's output and build again: it still has the old paths."]
          : [],
    };
  }

  /** The codes of what keeps each leftover. All others go. */
  private decide(neededByTests: Needs): Map<Leftover, Set<string>> {
    const { project, classes, indexes } = this.search.leftovers;
    const keptBy = new Map<Leftover, Set<string>>();
    const keep = (some: Iterable<Leftover>, reason: string): void => {
      for (const leftover of some) keptBy.set(leftover, (keptBy.get(leftover) ?? new Set<string>()).add(reason));
    };
    for (const { keeps, code } of this.keeping) keep(keeps, code);
    const folder = folderPrefix(project.tree.root, this.options.folder);
    const isRequested = globMatcher(this.options.keep ?? []);
    const listed = new Set<string>();
    for (const moved of classes) {
      const { name, module, pin } = moved;
      const need = neededByTests.get(name);
      const isAskedFor = isRequested(name) || !module.file.startsWith(folder) || !module.isEditable;
      if (isAskedFor) keep(leftoversOf(moved), 'requested');
      if (need) keep(need === 'alias' && pin ? [moved] : leftoversOf(moved), 'needed-by-tests');
      // Without its index file, a later run could not tell that such a class has been migrated.
      const isDisguised =
        !spellsPath(name, withoutExtension(module.file)) && leftoversOf(moved).some((at) => keptBy.has(at));
      if (isAskedFor || isDisguised) listed.add(name);
    }
    const isListed = (name: string): boolean =>
      listed.has(name) ||
      isRequested(name) ||
      neededByTests.get(name) === 'shims' ||
      (neededByTests.has(name) && !classes.some((moved) => moved.name === name && moved.pin));
    const isOutOfReach = ({ file }: Module): boolean =>
      this.scripts.loading.isExcluded(file) || !file.startsWith(folder);
    const staying = [...indexes].flatMap(([index, names]) =>
      keptBy.has(index) || this.entries.has(index) || isOutOfReach(index) || names.some(isListed) ? index : [],
    );
    const below = ({ links }: Module): Module[] =>
      links.flatMap((link) => project.targetOf(link) ?? []).filter((at) => indexes.has(at));
    keep(reachableFrom(staying, below), 'old-path');
    return keptBy;
  }

  private treeWith(files: Map<string, PlannedFile>, inData: Map<string, TextEdit[]>, deleted: readonly Module[]): Tree {
    const { project } = this.search.leftovers;
    const tree = new Tree(project.tree.root);
    for (const { file, after } of project.tree.changes()) if (after) tree.write(file, after.content);
    writeFiles(tree, files);
    for (const [file, edits] of inData) {
      const { text, encode } = decodeText(file, tree.read(file) ?? Buffer.alloc(0));
      tree.write(file, encode(applyEdits(text, edits)));
    }
    for (const { file, config } of deleted) {
      tree.delete(file);
      unlist(tree, path.posix.join(project.packages.of(file).folder, 'package.json'), ['files', 'sideEffects'], file);
      if (config.file !== undefined && !config.file.startsWith('../'))
        unlist(tree, config.file, ['files', 'include'], file);
    }
    return tree;
  }

  private checkTypes(files: ReadonlyMap<string, PlannedFile>): void {
    assertTypesHold(this.search.leftovers.project, files, this.options, 'Keep the old names concerned, with --keep.');
  }

  /** No test has the data of a live system. */
  private storedDataFindings(isGone: (leftover: Leftover) => boolean): Finding[] {
    const read = this.trusted.find(({ code, keeps }) => code === 'name-as-data' && keeps.some(isGone));
    return read ? [{ ...read, code: 'stored-data-outdated', message: STORED }] : [];
  }
}

function outcomeOf(moved: Moved, keptBy: ReadonlyMap<Leftover, Set<string>>, neededByTests: Needs): ShimOutcome {
  const reasons = new Set(leftoversOf(moved).flatMap((leftover) => [...(keptBy.get(leftover) ?? [])]));
  const hasPinAlone =
    neededByTests.get(moved.name) === 'alias' && moved.pin && !moved.aliases.some((at) => keptBy.has(at));
  const status = reasons.size > 0 ? 'kept' : 'removed';
  return {
    from: moved.name,
    to: moved.segments.join('.'),
    status,
    keptBy: [...reasons].sort(),
    aliasOnly: hasPinAlone ? true : undefined,
  };
}

/** Takes a deleted file out of the lists that name it. */
function unlist(tree: Tree, manifest: string, keys: readonly string[], file: string): void {
  const json = tree.read(manifest)?.includes(path.posix.basename(file)) ? readJsonObject(tree, manifest) : undefined;
  const isThatFile = (item: string): boolean => path.posix.join(path.posix.dirname(manifest), item) === file;
  for (const key of keys)
    for (const item of strings(json?.[key]).filter(isThatFile)) removeJsonItem(tree, manifest, [key], item);
}

function withoutZeros(counts: Record<string, number>): Record<string, number> {
  return Object.fromEntries(Object.entries(counts).filter(([, number]) => number > 0));
}
