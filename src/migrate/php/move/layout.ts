import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import { assertWritablePath, leavesProject, projectPath, shellWordOf } from '../../../changes/paths.js';
import type { Finding } from '../../../changes/plan.js';
import { UsageError } from '../../../errors.js';
import { conventionsOf } from '../../../frameworks/index.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import type { PrefixRule } from '../../../project/composer.js';
import { ChosenNames, splitName } from '../../names/renames.js';
import type { MigrationOptions } from '../../types.js';
import type { Codebase } from '../codebase.js';
import { type Candidate, findingOn, type Stay } from '../migration.js';
import { gateKeeperOf } from '../shipping.js';
import { freePathsOf } from './free-paths.js';
import { flagAgainstStay, overrulingsOf } from './overruling.js';
import { choosePsr4Rules, flatPrefixOf, psr4PathOf } from './psr4.js';
import { Stays } from './stays.js';

export interface Layout {
  /** The rule that finds each class. A class that had to stay off its PSR-4 path has none. */
  rules: Map<Candidate, PrefixRule>;
  findings: Finding[];
  notes: string[];
}

const FLAT_FOLDER = 'src';

/** Sets each class's `target`: its PSR-4 path, unless it has to stay where it is. */
export function planLayout(moving: readonly Candidate[], codebase: Codebase, options: MigrationOptions): Layout {
  const { tree, files } = codebase;
  const rules = rulesFor(moving, codebase, options);
  const inPlaceBecause = whyInPlace(codebase, options);
  const isInPlace = options.inPlace ?? inPlaceBecause !== undefined;
  const stays = new Stays(codebase);
  const gateAgainst = gateKeeperOf(tree);
  const { obstacleAt, occupy } = freePathsOf(codebase);
  const isOverruled = overrulingsOf(options.overrule ?? []).stay;
  const stayOf = (candidate: Candidate, target: string): Stay | undefined => {
    for (const stay of stays.against(candidate, target))
      if (stay.isFirm === true || !isOverruled(candidate, stay.reason)) return stay;
    const reason = obstacleAt(target) ?? gateAgainst(candidate.file.path, target);
    return reason === undefined ? undefined : { reason, isFirm: true };
  };

  const findings: Finding[] = [];
  for (const candidate of moving) {
    const { file, to } = candidate;
    // Neither composer.json nor, on most systems, a path can hold other bytes.
    if (!isUtf8(Buffer.from(to, SOURCE_ENCODING))) {
      rules.delete(candidate);
      const message = `${to} has its namespace, but stays in this file: its name is not UTF-8.`;
      if (!isInPlace) findings.push(findingOn('file-kept', candidate, message));
    }
    const rule = rules.get(candidate);
    const target = (rule && psr4PathOf(to, rule)) ?? file.path;
    if (target === file.path) continue;
    const stay = isInPlace ? undefined : stayOf(candidate, target);
    if (isInPlace || stay) rules.delete(candidate);
    else occupy((candidate.target = target));
    if (stay && !files.isTest(file.path)) findings.push(findingOf(candidate, target, stay, codebase));
  }
  const note = `Every class stays in its file, ${inPlaceBecause}. --no-in-place moves them to their PSR-4 paths.`;
  const notes = inPlaceBecause !== undefined && moving.length > 0 ? [note] : takenFolderNotes(rules, codebase, options);
  return { rules, findings, notes };
}

function takenFolderNotes(rules: Layout['rules'], { composer }: Codebase, { flat, to }: MigrationOptions): string[] {
  const folder = `${(to ?? FLAT_FOLDER).replace(/\/$/, '')}/`;
  const owner = flat ? composer?.autoload.autoload.psr4.find((rule) => rule.folder === folder) : undefined;
  const [guest] = [...rules].find(([, rule]) => rule.folder.startsWith(folder) && rule.folder !== folder) ?? [];
  if (!owner || !guest || guest.to.startsWith(owner.prefix)) return [];
  const rule = `${guest.from.split('_')[0]}_=${splitName(owner.prefix).join('/')}`;
  return [
    `${folder} belongs to ${owner.prefix} already, so these classes get a folder in it. --rename ${shellWordOf(rule)} joins the two.`,
  ];
}

function whyInPlace({ program }: Codebase, { inPlace, to, flat, naming }: MigrationOptions): string | undefined {
  if (inPlace !== undefined || to !== undefined || flat) return undefined;
  const conventions = conventionsOf(program);
  if (conventions?.findsByPath) return `since ${conventions.name} finds files by their path`;
  return naming === 'words' ? 'since its name spells no path' : undefined;
}

function rulesFor(moving: readonly Candidate[], codebase: Codebase, options: MigrationOptions): Layout['rules'] {
  const { composer, tree, files, legacy } = codebase;
  const psr4 = Object.values(composer?.autoload ?? {}).flatMap((section) => section.psr4);
  const existing = psr4.filter(({ folder }) => !leavesProject(folder));
  const rootLength = options.rootNamespace ? splitName(options.rootNamespace).length : 0;
  const folder = options.inPlace ? undefined : (options.to ?? (options.flat ? FLAT_FOLDER : undefined));
  const to = folder === undefined ? undefined : destinationOf(folder, tree.root);
  const isTest = (file: string): boolean => files.isTest(file);

  const placed = [...legacy.entries, ...moving.map((candidate) => ({ ...candidate, file: candidate.file.path }))];
  const shipped = placed.filter(({ file }) => !isTest(file)).map((each) => each.to);
  const roots = new ChosenNames(options).prefixes.map(({ segments }) => `${segments.join('\\')}\\`);
  const flatPrefix = options.flat ? flatPrefixOf(shipped, roots, rootLength) : undefined;
  return choosePsr4Rules({ moving, existing, rootLength, to, isTest, flatPrefix });
}

function findingOf(candidate: Candidate, target: string, { reason, isFirm }: Stay, codebase: Codebase): Finding {
  const remedy = isFirm
    ? ''
    : ` To move it all the same, add ${flagAgainstStay(candidate, reason, codebase)} to the run that migrates it.`;
  const message = `${candidate.to} has its namespace, but stays in this file and not ${target}: ${reason}.${remedy}`;
  return { ...findingOn('file-kept', candidate, message), kept: { class: candidate.to, reason } };
}

function destinationOf(to: string, root: string): string {
  const folder = projectPath(root, path.resolve(root, to));
  if (leavesProject(folder))
    throw new UsageError(`--to ${to} is outside the project, ${root}.`, 'Name a folder inside it, such as src.');
  assertWritablePath(folder);
  return folder;
}
