import { applyEdits } from '../../../../changes/text-edits.js';
import type { Tree } from '../../../../changes/tree.js';
import { memoize } from '../../../../collections.js';
import { conventionsOf, openProgram } from '../../../../frameworks/index.js';
import type { Forwarder } from '../../../../php/forwarders.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { withChoices } from '../../../choices.js';
import type { Codebase } from '../../codebase.js';
import { type Candidate, writeSource } from '../../migration.js';
import { keepPaths } from '../../move/edits/paths.js';
import { freePathsOf } from '../../move/free-paths.js';
import { sourceReadersOf } from '../../move/other-hands/source-readers.js';
import { overrulingsOf } from '../../move/overruling.js';
import { psr4PathOf } from '../../move/psr4.js';
import { Stays } from '../../move/stays.js';
import { divide, movesWhole } from '../../move/units.js';
import { phpOf } from '../../php-version.js';
import { gateKeeperOf } from '../../shipping.js';
import { dropFromClassMaps, repointEntries } from '../composer-entries.js';
import { OldPaths, repoint } from '../dependencies/old-paths.js';
import { otherFilesOf } from '../dependencies/other-files.js';
import { ruleOf } from './branches.js';

/** A file that a migration left in place, and that nothing pins there once its class's old name is gone. */
interface Move extends Forwarder {
  candidate: Candidate;
  includers: string[];
}

export const movesOf = memoize((codebase: Codebase): Map<LegacyEntry, Move> => {
  const { program, legacy, classes, files, composer, choices, tree } = codebase;
  const { inPlace } = withChoices({ folder: tree.root, prefixes: [], exclude: [] }, choices, tree.root);
  const isInPlace = inPlace ?? (conventionsOf(program)?.findsByPath === true || legacy.naming === 'words');
  const placed = legacy.entries.flatMap((entry) => {
    const member = isInPlace || entry.isHeld || entry.isForTests ? undefined : classes.find(entry.to);
    return member && files.isOwn(member.file.path) ? { entry, ...member, name: entry.to, path: member.file.path } : [];
  });
  const listed = composer?.autoload.autoload.psr4 ?? [];
  const rules = [...listed, ...placed.flatMap((each) => ruleOf(each) ?? [])];
  // A path may spell the new name, and yet lie outside the folder that the classes were sent to.
  const strays = placed.filter((each) => {
    const paths = choices.flat || choices.to ? listed.flatMap((rule) => psr4PathOf(each.name, rule) ?? []) : [];
    return !ruleOf(each) || (paths.length > 0 && !paths.includes(each.path));
  });
  if (strays.length === 0) return new Map();

  const [stays, gateAgainst, { obstacleAt, occupy }] = [new Stays(codebase), gateKeeperOf(tree), freePathsOf(codebase)];
  const isOverruled = overrulingsOf(choices.overrule ?? []).stay;
  const { whole, searched } = sourceReadersOf(program);
  const moves = strays.flatMap(({ entry, file, declaration }): [LegacyEntry, Move][] => {
    const { from, to } = entry;
    const target = rules.map((rule) => psr4PathOf(to, rule)).find(Boolean);
    const candidate: Candidate = { from, to, file, declaration, aliases: [], target: target ?? file.path };
    if (!target || !movesWhole(file, [candidate]) || whole.has(file) || searched.has(file)) return [];
    // Code may come to its file by either name.
    const isPinned = [...stays.against(candidate, target), ...stays.against({ ...candidate, from: to }, target)].some(
      (stay) => stay.isFirm ?? !isOverruled(candidate, stay.reason),
    );
    if (isPinned || (obstacleAt(target) ?? gateAgainst(file.path, target)) !== undefined) return [];
    occupy(target);
    return [[entry, { path: file.path, target, from, candidate, includers: [] }]];
  });
  if (moves.length === 0) return new Map();

  const paths = new OldPaths(
    codebase,
    moves.map(([, move]) => move),
  );
  const uses = [
    ...codebase.own.flatMap((file) => paths.inOwnFile(file)),
    ...[...otherFilesOf(codebase)].flatMap((other) => paths.inText(other)),
  ];
  const repointable = new Set(paths.includes.map(({ dependency }) => dependency));
  const pinned = new Set(uses.flatMap((use) => (repointable.has(use) ? [] : (use.forwarders ?? []))));
  for (const [, move] of moves)
    move.includers = paths.includes.flatMap(({ file, forwarder }) => (forwarder === move ? file.path : []));
  return new Map(moves.filter(([, move]) => !pinned.has(move)));
});

/** Moves the files as the tree has them by now, so they are read again. */
export function moveKeptFiles(codebase: Codebase, tree: Tree, moves: readonly Move[]): void {
  const php = phpOf(codebase);
  const before = openProgram(tree);
  for (const path of new Set(moves.flatMap(({ includers }) => includers))) {
    const file = tree.exists(path) ? before.files.at(path) : undefined;
    const edits = file?.facts.includes.flatMap((include) => {
      const [target, other] = before.includes.targetsOf(file, include);
      const forwarder = other ? undefined : moves.find((move) => move.path === target);
      return forwarder ? repoint({ file, include, forwarder }) : [];
    });
    if (file && edits) writeSource(tree, path, applyEdits(file.source, edits));
  }
  const { files, includes } = openProgram(tree);
  for (const { path, target, candidate } of moves) {
    const file = files.at(path);
    const [unit] = file ? divide(file, []).kept : [];
    if (!file || !unit) continue;
    const edits = keepPaths(file, { ...unit, path: target }, includes, php);
    writeSource(tree, target, applyEdits(file.source, edits), tree.modeOf(path));
    tree.delete(path);
    const hasRule = codebase.composer?.autoload.autoload.psr4.some((rule) => psr4PathOf(candidate.to, rule) === target);
    if (hasRule) dropFromClassMaps(tree, path);
  }
  repointEntries(tree, moves);
}
