import { describeDifference, differencesOf, type MapDifference } from '../../autoload/maps/compare.js';
import { type Candidate, MapContents } from '../../autoload/maps/contents.js';
import { type ExistingMap, mayList, openMap } from '../../autoload/maps/scope.js';
import { editMap } from '../../autoload/maps/write-map.js';
import { findMapFiles } from '../../autoload/refresh-maps.js';
import { lineAt } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { ModwrightError } from '../../errors.js';
import { type MapFile, readMap } from '../../php/config/path-map.js';
import { fromSource, SOURCE_ENCODING } from '../../php/literals.js';
import { isSideFile } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import { tryToParse } from '../../php/syntax/parser.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { isIncluded, mayBeCustomLoaded, ownFileAt, usesOf } from '../sources.js';

/** Class maps and template maps that differ from the files. */
export function checkMaps(program: Program): Diagnosis[] {
  const files = findMapFiles(program.root).filter((file) => ownFileAt(program, file) && !isSideFile(file));
  return files.flatMap((file) => openMap(program.tree, file) ?? []).flatMap((map) => checkMap(program, map));
}

function checkMap(program: Program, map: ExistingMap): Diagnosis[] {
  const { kind } = map.scope;
  const contents = new MapContents(program.root, map.scope);
  const candidates = candidatesOf(contents, map);
  if (!candidates) return [];
  const accepted: MapDifference[] = [];
  return differencesOf(map.entries, contents, candidates).flatMap((difference) => {
    const { entry, to } = difference;
    const key = fromSource(difference.key);
    const isNeeded = kind === 'class' && isNeededClass(program, key, difference);
    // Another tool's map may leave out what it likes, as long as that loads.
    if (!entry && !map.isOurs && !isNeeded) return [];
    const isDeadTemplate = kind === 'template' && entry !== undefined && to !== undefined;
    const place = { file: map.file, line: lineAt(map.source, entry?.start ?? map.close) };
    return errorIf(isNeeded || isDeadTemplate, `stale-${kind}-map`, place, {
      message: describeDifference(difference),
      fix: `${entry ? (to ? 'Correct' : 'Remove') : 'Add'} the entry, or run \`modwright autoload ${kind}map\` with --append.`,
      repair: (repairs) => {
        // All repairs of one map are made in one edit.
        if (accepted.push(difference) === 1) repairs.change(() => settle(program.tree, map, accepted));
      },
      names: [key],
      covers: ({ name }) => name === key,
    });
  });
}

/** Absent if a folder cannot be listed, whose entries would then look dead. */
function candidatesOf(contents: MapContents, map: ExistingMap): Candidate[] | undefined {
  try {
    return contents.candidates((file) => mayList(map, file));
  } catch (error) {
    if (error instanceof ModwrightError && error.code === 'unreadable-folder') return undefined;
    throw error;
  }
}

function isNeededClass(program: Program, name: string, { entry, to }: MapDifference): boolean {
  if (to === undefined || !usesOf(program, name, to).some((use) => use.autoloads)) return false;
  if (entry) return true;
  return (
    !program.loading.intended().loads(name) &&
    isIncluded(program, to) !== 'yes' &&
    !mayBeCustomLoaded(program, name, to)
  );
}

function settle(tree: Tree, map: MapFile, differences: readonly MapDifference[]): void {
  // Another repair may have edited the file, which moves its entries but keeps their order.
  const current = readMap(map.file, tryToParse(tree.readText(map.file, SOURCE_ENCODING))) ?? map;
  const moved = differences.map(({ key, entry, to }) => ({
    key,
    to,
    entry: entry && current.entries[map.entries.indexOf(entry)],
  }));
  tree.write(map.file, Buffer.from(editMap(tree.root, current, moved), SOURCE_ENCODING));
}
