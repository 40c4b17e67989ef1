import { ts } from 'ts-morph';
import type { TextEdit } from '../../../changes/text-edits.js';
import { Tree } from '../../../changes/tree.js';
import { groupBy, lazy } from '../../../collections.js';
import { someOf } from '../../../counting.js';
import { openScripts } from '../../../frameworks/script-tools.js';
import { isValue } from '../../../script/bindings.js';
import type { Module } from '../../../script/module.js';
import { keyOf } from '../../../script/syntax.js';
import type { PlannedFile } from '../../../script/type-check.js';
import { shortNameOf } from '../classes.js';
import { Ancestry } from '../modules/ancestry.js';
import { NameReads, type NameReason } from '../modules/name-reads.js';
import { GlobalNeeds, type GlobalUse } from './global-needs.js';
import { followEarlierRuns, writeFiles } from './later-code.js';
import { Leftovers, type Moved } from './leftovers.js';
import { type Mention, mentionsOf, needOfMention } from './mentions.js';
import { moduleNeedsOf } from './module-needs.js';
import { type Leftover, needAt, type ScriptNeed } from './need.js';
import { publicationsOf } from './published.js';
import type { Scripts } from './scripts.js';

/** What is left of old names once every import that can has been led past them, and each place that needs some of it. */
export class Search {
  readonly leftovers: Leftovers;
  /** The files whose imports were led past shims. All else here is about the project with those. */
  readonly followed: Map<string, PlannedFile>;
  /** The files that package.json names. */
  readonly entries: Set<Module>;
  readonly isExcluded: (file: string) => boolean;
  readonly globalUses: GlobalUse[];
  readonly mentions: Mention[];
  readonly needs: ScriptNeed[];
  /** What takes the place of a class's pin. */
  readonly claimEdits = new Map<Moved, TextEdit[]>();

  constructor({ project: present, choices, loading }: Scripts) {
    const found = new Leftovers(present, choices.root);
    const { files } = followEarlierRuns(found, { emptiesShims: true });
    this.followed = files;
    this.isExcluded = loading.isExcluded;
    const tree = new Tree(present.tree.root);
    writeFiles(tree, files);
    this.leftovers = files.size > 0 ? new Leftovers(openScripts(tree, loading), choices.root) : found;
    const { project, classes } = this.leftovers;
    const globals = new GlobalNeeds(
      project,
      classes.filter(({ accessor }) => accessor),
    );
    this.globalUses = globals.uses;
    const publications = publicationsOf(project);
    this.entries = new Set(publications.flatMap(({ isEntry, modules }) => (isEntry ? modules : [])));
    const accesses = new Set<ts.Node | undefined>(globals.uses.map(({ node }) => keyOf(node)).filter(Boolean));
    const reads = lazy(() => new NameReads(project, new Ancestry(project), [], globals.values));
    const isClaimed = (moved: Moved): boolean => reads().claimOn(moved) !== undefined;
    // `@ChildEntity('Shop_Book')` tells a package what is in its data, and has to stay as it is.
    const isToldToPackage = ({ kind, node, moved }: Mention): boolean =>
      kind === 'string' && ts.findAncestor(node, (at) => at === moved.node) !== undefined && isClaimed(moved);
    this.mentions = mentionsOf(this.leftovers).filter((at) => !accesses.has(at.node) && !isToldToPackage(at));
    const ofModules = moduleNeedsOf(this.leftovers, publications, isClaimed);
    this.needs = [...ofModules, ...globals.needs, ...this.needsOfNames(ofModules, reads)];
  }

  private needsOfNames(ofModules: readonly ScriptNeed[], reads: () => NameReads): ScriptNeed[] {
    const { classes } = this.leftovers;
    const named = classes.filter(
      ({ pin, accessor, binding }) =>
        (pin ?? accessor) && isValue(binding) && !binding.declarations.some(ts.isEnumDeclaration),
    );
    const reasons = named.flatMap((moved) => {
      const all = reads().reasonsFor({ ...moved, declaration: moved.node });
      // An earlier release pinned the name where a package would rather be told what it derives from it.
      const claim = moved.pin && reads().claimOn(moved);
      if (claim?.isEnough) this.claimEdits.set(moved, claim.edits);
      return all.filter(({ what }) => !claim?.isEnough || what !== claim.what).map((reason) => ({ ...reason, moved }));
    });

    const asKeys = new Set(ofModules.flatMap(({ code, keeps }) => (code === 'name-at-run-time' ? keeps : [])));
    const read = new Set(reasons.map(({ moved }) => moved));
    const exposedOf = (moved: Moved): Leftover[] => [
      ...(moved.accessor || read.has(moved) ? [moved] : []),
      ...moved.aliases.filter((alias) => asKeys.has(alias)),
    ];
    const namesakes = groupBy(classes, shortNameOf);
    const printed = new Set(reasons.map(({ file, offset }) => `${offset} ${file}`));
    const spelled = new Set(this.mentions.map(({ file, start }) => `${start} ${file}`));
    const ofMentions = this.mentions
      .filter(({ kind }) => kind !== 'comment')
      .map((mention) =>
        needOfMention(mention, exposedOf(mention.moved), {
          isPrinted: printed.has(`${mention.start} ${mention.file}`),
          isShortNameFree: namesakes.get(shortNameOf(mention.moved))?.length === 1,
        }),
      );
    const others = reasons.filter(({ file, offset }) => !spelled.has(`${offset} ${file}`));
    const byPlace = groupBy(others, ({ file, line, what }) => `${line} ${file} ${what}`);
    return [...ofMentions, ...[...byPlace.values()].map(needOfReasons)];
  }
}

type Reason = NameReason & { moved: Moved };

function needOfReasons(some: readonly [Reason, ...Reason[]]): ScriptNeed {
  const [{ file, line, what, isCertain }] = some;
  const keeps = [...new Set(some.map(({ moved }) => moved))];
  const message = `${what}: ${someOf(keeps.map(({ name }) => name))}.`;
  return needAt({ file, line }, isCertain ? 'stored-name' : 'name-as-data', keeps, message, { isCertain });
}
