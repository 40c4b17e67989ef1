import path from 'node:path';
import { ts } from 'ts-morph';
import { projectPath } from '../../../changes/paths.js';
import type { TextEdit } from '../../../changes/text-edits.js';
import { Tree } from '../../../changes/tree.js';
import { groupBy, groupsOf } from '../../../collections.js';
import { openScripts } from '../../../frameworks/script-tools.js';
import { globMatcher } from '../../../project/files.js';
import type { Choices } from '../../../project/settings.js';
import { isValue } from '../../../script/bindings.js';
import type { LoadOptions, ScriptProject } from '../../../script/project.js';
import { keyOf } from '../../../script/syntax.js';
import { recallChoices } from '../../choices.js';
import type { ProjectOptions } from '../../finish/types.js';
import { shortNameOf } from '../classes.js';
import { Ancestry } from '../modules/ancestry.js';
import { NameReads, type NameReason } from '../modules/name-reads.js';
import { scriptRootOf } from '../plan.js';
import { GlobalNeeds, type GlobalUse } from './global-needs.js';
import { followEarlierRuns, writeFiles } from './later-code.js';
import { Leftovers, type Moved } from './leftovers.js';
import { type Mention, mentionsOf, needOfMention } from './mentions.js';
import { moduleNeedsOf } from './module-needs.js';
import { type Leftover, needAt, type ScriptNeed } from './need.js';
import { type Publication, publicationsOf } from './published.js';

/** The scripts of a project, under the flags that earlier runs were given. */
export interface Scripts {
  project: ScriptProject;
  choices: Choices;
  loading: LoadOptions;
}

export async function readScripts({ folder, exclude = [], onProgress }: ProjectOptions): Promise<Scripts> {
  const tree = new Tree(scriptRootOf(folder));
  const choices = await recallChoices(tree, 'js');
  const loading = {
    isExcluded: globMatcher([...(choices.exclude ?? []), ...exclude]),
    includeGenerated: false,
    onProgress,
  };
  return { project: openScripts(tree, loading), choices, loading };
}

/** What is left of old names once every import that can has been led past them, and each place that needs some of it. */
export class Search {
  readonly leftovers: Leftovers;
  readonly publications: Publication[];
  readonly globalUses: GlobalUse[];
  readonly mentions: Mention[];
  readonly needs: ScriptNeed[];
  /** What takes the place of a class's pin. */
  readonly claimEdits = new Map<Moved, TextEdit[]>();

  constructor({ project: present, choices, loading }: Scripts) {
    const found = new Leftovers(present, choices.root);
    const { files } = followEarlierRuns(found, { emptiesShims: true });
    const tree = new Tree(present.tree.root);
    writeFiles(tree, files);
    this.leftovers = files.size > 0 ? new Leftovers(openScripts(tree, loading), choices.root) : found;
    const { project, classes } = this.leftovers;
    const globals = new GlobalNeeds(
      project,
      classes.filter(({ accessor }) => accessor),
    );
    this.globalUses = globals.uses;
    this.publications = publicationsOf(project);
    const nameMap = choices.map && projectPath(tree.root, path.resolve(tree.root, choices.map));
    const accesses = new Set<ts.Node | undefined>(globals.uses.map(({ node }) => keyOf(node)).filter(Boolean));
    this.mentions = mentionsOf(this.leftovers, nameMap).filter(({ node }) => !accesses.has(node));
    const ofModules = moduleNeedsOf(this.leftovers, this.publications);
    this.needs = [...ofModules, ...globals.needs, ...this.needsOfNames(ofModules, globals)];
  }

  private needsOfNames(ofModules: readonly ScriptNeed[], { values }: GlobalNeeds): ScriptNeed[] {
    const { project, classes } = this.leftovers;
    const named = classes.filter(
      ({ pin, accessor, binding }) =>
        (pin ?? accessor) && isValue(binding) && !binding.declarations.some(ts.isEnumDeclaration),
    );
    const reads = named.length > 0 ? new NameReads(project, new Ancestry(project), [], values) : undefined;
    const reasons = named.flatMap((moved) => {
      const all = reads?.reasonsFor({ ...moved, declaration: moved.node }) ?? [];
      // An earlier release pinned the name where a package would rather be told what it derives from it.
      const claim = moved.pin && reads?.claimOn(moved);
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
    const ofReasons = groupsOf(others, ({ file, line, what }) => `${line} ${file} ${what}`).map(([, some]) =>
      needOfReason(some),
    );
    return [...ofMentions, ...ofReasons];
  }
}

function needOfReason(some: readonly (NameReason & { moved: Moved })[]): ScriptNeed {
  const [{ file, line, what, isCertain, moved }] = some as [NameReason & { moved: Moved }];
  const keeps = [...new Set(some.map((reason) => reason.moved))];
  const message = `${what}, which would no longer be ${keeps.length > 1 ? 'the old one' : moved.name}.`;
  return needAt(
    { file, line },
    isCertain ? 'stored-name' : 'name-as-data',
    keeps,
    isCertain ? `${what}: ${moved.name}.` : message,
    { isCertain },
  );
}
