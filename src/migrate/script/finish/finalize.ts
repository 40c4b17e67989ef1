import path from 'node:path';
import { folderPrefix } from '../../../changes/paths.js';
import type { Finding } from '../../../changes/plan.js';
import { applyEdits, replace } from '../../../changes/text-edits.js';
import { Tree } from '../../../changes/tree.js';
import { groupBy } from '../../../collections.js';
import { readJsonObject, removeJsonItem, strings } from '../../../project/json-file.js';
import { decodeText } from '../../../project/text.js';
import { LoadOrder } from '../../../script/load-order.js';
import type { Module } from '../../../script/module.js';
import type { PlannedFile } from '../../../script/type-check.js';
import { forgetInBaseline } from '../../finish/baseline.js';
import { findingsOf } from '../../finish/dependency.js';
import type { Finalization, FinalizeOptions, FinalizePlan, Needs, ShimOutcome } from '../../finish/types.js';
import type { LegacyClass } from '../classes.js';
import { assertTypesHold } from '../plan.js';
import { Judgement, type KeptBy, outcomeOf } from './decision.js';
import { FileEdits } from './edits.js';
import { cutGlobals } from './global-cuts.js';
import { writeFiles } from './later-code.js';
import type { Moved } from './leftovers.js';
import { ModuleCuts } from './module-cuts.js';
import { type Leftover, leftoversOf, placeOf, type ScriptNeed } from './need.js';
import { type Scripts, unmovedIn, withScripts } from './scripts.js';
import { Search } from './search.js';

const STORED =
  'Names that were stored, as in saved games, a database or a queue, are no longer those of their classes, which no test can show. Renew such data when you deploy, or pass --keep for those classes.';
const REBUILD = "Delete the compiler's output and build again: it still has the old paths.";

export function readFinalization(options: FinalizeOptions): Promise<Finalization> {
  return withScripts(options, (scripts) => new ScriptFinalization(scripts, options));
}

/** The outcome of one decision in the files. */
interface Cuts {
  keptBy: KeptBy;
  /** The old names of which something goes, and the classes of which everything does. */
  affected: Set<string>;
  retired: Set<Moved>;
  files: Map<string, PlannedFile>;
  shims: Module[];
  indexes: Module[];
  mends: ScriptNeed[];
  comments: number;
}

class ScriptFinalization implements Finalization {
  private readonly search: Search;
  private readonly judgement: Judgement;
  private readonly moduleCuts: ModuleCuts;
  private readonly unmoved: LegacyClass[];

  constructor(scripts: Scripts, options: FinalizeOptions) {
    this.search = new Search(scripts);
    const { leftovers, entries } = this.search;
    this.judgement = new Judgement(this.search, options);
    this.moduleCuts = new ModuleCuts(leftovers, new LoadOrder(leftovers.project), entries);
    const folder = folderPrefix(scripts.project.tree.root, options.folder);
    const hasBegun = leftovers.classes.length + leftovers.indexes.size > 0;
    this.unmoved = hasBegun ? unmovedIn(scripts).filter(({ module }) => module.file.startsWith(folder)) : [];

    // Once is enough: any later plan removes less, and is judged by the tests.
    const { files, shims, indexes } = this.cut(new Map());
    const emptied = [...shims, ...indexes].map((origin) => [origin.file, { text: 'export {};', origin }] as const);
    const planned = [...this.search.followed, ...files, ...emptied].map(
      ([file, { text, origin }]) => [file, { text, origin: scripts.project.modules.get(file) ?? origin }] as const,
    );
    assertTypesHold(scripts.project, new Map(planned), options, 'Keep the old names concerned, with --keep.');
  }

  plan(neededByTests: Needs = new Map()): FinalizePlan {
    const { project, classes } = this.search.leftovers;
    const cuts = this.cut(neededByTests);
    const { keptBy, affected, retired, shims, indexes } = cuts;
    const tree = this.treeOf(cuts, [...shims, ...indexes]);
    forgetInBaseline(
      tree,
      'js',
      [...retired].map(({ name }) => name),
    );
    const listed = new Map(
      classes.filter((moved) => leftoversOf(moved).length > 0).map((moved) => [moved.name, moved]),
    );
    const outcomes = [...listed.values()].map((moved) => outcomeOf(moved, keptBy, neededByTests));
    const unnamed = classes.filter((moved) => !keptBy.has(moved));
    return {
      language: 'js',
      tree,
      findings: findingsOf([...project.findings, ...this.findingsOn(cuts)]),
      classes: [...outcomes, ...this.unmoved.map(unmovedOutcomeOf)],
      removed: withoutZeros({
        'old path': shims.length,
        'index file': indexes.length,
        'name pin': unnamed.filter(({ pin }) => pin).length,
        accessor: unnamed.filter(({ accessor }) => accessor).length,
      }),
      mended: withoutZeros({ string: cuts.mends.length, comment: cuts.comments }),
      trusted: findingsOf(this.judgement.trusted).length,
      affected: [...affected].sort(),
      isComplete: outcomes.every(({ status }) => status === 'removed'),
      notes: shims.length + indexes.length > 0 && project.compiled.length > 0 ? [REBUILD] : [],
    };
  }

  private cut(neededByTests: Needs): Cuts {
    const { leftovers, globalUses, mentions, claimEdits } = this.search;
    const { project, classes } = leftovers;
    const keptBy = this.judgement.decide(neededByTests);
    const isGone = (leftover: Leftover): boolean => !keptBy.has(leftover);
    const indexes = [...leftovers.indexes.keys()].filter(isGone);
    const affected = new Set([
      ...classes.filter((moved) => leftoversOf(moved).some(isGone)).map(({ name }) => name),
      ...indexes.flatMap((index) => leftovers.indexes.get(index) ?? []),
    ]);
    const retired = new Set(classes.filter((moved) => affected.has(moved.name) && leftoversOf(moved).every(isGone)));

    const edited = new Map<Module, FileEdits>();
    const editsOf = (module: Module): FileEdits => {
      const edits = edited.get(module) ?? new FileEdits(module);
      edited.set(module, edits);
      return edits;
    };
    const shims = this.moduleCuts.cut(isGone, editsOf);
    for (const [moved, edits] of claimEdits) if (isGone(moved)) editsOf(moved.module).add(...edits);
    const mends = this.judgement.mendable.filter(({ keeps, spells }) =>
      keeps.length > 0 ? keeps.every(isGone) : spells && retired.has(spells),
    );
    for (const { file, mend } of mends) {
      const module = project.modules.get(file);
      if (mend && module) editsOf(module).add(mend.edit);
    }
    const comments = mentions.filter(({ kind, moved }) => kind === 'comment' && retired.has(moved));
    for (const { module, moved, start, end } of comments) {
      if (module) editsOf(module).reword(replace({ start, end }, moved.segments.join('.')));
    }
    // It comes last, since it may move text that has other edits.
    cutGlobals(
      classes.filter((moved) => moved.accessor && isGone(moved)),
      globalUses,
      editsOf,
    );
    const files = new Map([...edited].map(([origin, edits]) => [origin.file, { text: edits.toString(), origin }]));
    return { keptBy, affected, retired, files, shims, indexes, mends, comments: comments.length };
  }

  private treeOf({ files, mends }: Cuts, deleted: readonly Module[]): Tree {
    const { project } = this.search.leftovers;
    const tree = new Tree(project.tree.root);
    writeFiles(tree, new Map([...this.search.followed, ...files]));
    const inData = mends.filter(({ file }) => !project.modules.has(file));
    for (const [file, some] of groupBy(inData, (need) => need.file)) {
      const { text, encode } = decodeText(file, tree.read(file) ?? Buffer.alloc(0));
      tree.write(
        file,
        encode(
          applyEdits(
            text,
            some.flatMap(({ mend }) => mend?.edit ?? []),
          ),
        ),
      );
    }
    for (const { file, config } of deleted) {
      tree.delete(file);
      unlist(tree, path.posix.join(project.packages.of(file).folder, 'package.json'), ['files', 'sideEffects'], file);
      if (config.file?.startsWith('../') === false) unlist(tree, config.file, ['files', 'include'], file);
    }
    return tree;
  }

  private findingsOn({ keptBy, retired, mends, shims }: Cuts): Finding[] {
    const { keeping, trusted } = this.judgement;
    const [mended, deleted] = [new Set(mends), new Set(shims.map(({ file }) => file))];
    const left = this.search.needs.flatMap((need) => {
      const isLeft = need.spells && retired.has(need.spells) && !mended.has(need) && !deleted.has(need.file);
      const message = `${need.spells?.name} is still spelled here, and no class has that name now.`;
      return isLeft ? { ...need, code: 'old-name-left', message } : [];
    });
    const held = this.unmoved.flatMap(({ name, module, node, hold }) =>
      hold ? { code: 'class-held', ...placeOf(module, node), message: `${name} is held: ${hold.reason}.` } : [],
    );
    // No test has the data of a live system.
    const read = trusted.find(({ code, keeps }) => code === 'name-as-data' && keeps.some((at) => !keptBy.has(at)));
    const stored = read ? [{ ...read, code: 'stored-data-outdated', message: STORED }] : [];
    return [...keeping.filter(({ entries }) => entries.length > 0), ...left, ...held, ...stored];
  }
}

function unmovedOutcomeOf({ name, segments, hold }: LegacyClass): ShimOutcome {
  return { from: name, to: segments.join('.'), status: 'kept', keptBy: [hold ? 'class-held' : 'not-migrated'] };
}

/** Takes a deleted file out of the lists that name it. */
function unlist(tree: Tree, manifest: string, keys: readonly string[], file: string): void {
  const json = tree.read(manifest)?.includes(path.posix.basename(file)) ? readJsonObject(tree, manifest) : undefined;
  const isThatFile = (item: string): boolean => path.posix.join(path.posix.dirname(manifest), item) === file;
  for (const key of keys) {
    for (const item of strings(json?.[key]).filter(isThatFile)) removeJsonItem(tree, manifest, [key], item);
  }
}

function withoutZeros(counts: Record<string, number>): Record<string, number> {
  return Object.fromEntries(Object.entries(counts).filter(([, number]) => number > 0));
}
