import { describeDifference, differencesOf } from '../../autoload/maps/compare.js';
import { MapContents } from '../../autoload/maps/contents.js';
import { type ExistingMap, openMap } from '../../autoload/maps/existing.js';
import { belongsIn } from '../../autoload/maps/follow-changes.js';
import { editMap, type MapDifference } from '../../autoload/maps/write-map.js';
import { findMapFiles } from '../../autoload/refresh-maps.js';
import { lineAt } from '../../changes/text-edits.js';
import { readMap } from '../../php/config/path-map.js';
import { fromSource, SOURCE_ENCODING } from '../../php/literals.js';
import { isSideFile } from '../../php/php-files.js';
import { tryToParse } from '../../php/syntax/parser.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import type { PhpSources } from '../sources.js';

/** A diagnosis, with the class or template that it is about. */
export type MapDiagnosis = Diagnosis & { key: string };

/** Class maps and template maps that differ from the files. */
export function checkMaps(sources: PhpSources): MapDiagnosis[] {
  const { program } = sources;
  const files = findMapFiles(program.root).filter((file) => sources.byPath.has(file) && !isSideFile(file));
  return files.flatMap((file) => {
    const map = openMap(program.tree, file);
    if (!map) return [];
    const contents = new MapContents(program.root, map.scope);
    const candidates = contents
      .files()
      .flatMap((place) => (belongsIn(map, contents, place) ? contents.candidatesIn(place) : []));
    return differencesOf(map, contents, candidates).flatMap((difference): MapDiagnosis | [] => {
      const key = fromSource(difference.key);
      const isNeeded = map.scope.kind === 'class' && isNeededClass(sources, key, difference);
      // Another tool's map may leave out what it likes, as long as that loads.
      if (!difference.entry && !map.isOurs && !isNeeded) return [];
      const isDeadTemplate =
        map.scope.kind === 'template' && difference.entry !== undefined && difference.to !== undefined;
      return {
        code: `stale-${map.scope.kind}-map`,
        severity: errorIf(isNeeded || isDeadTemplate),
        file,
        line: lineAt(map.source, difference.entry?.start ?? map.close),
        message: describeDifference(difference),
        fix: `${difference.entry ? (difference.to ? 'Correct' : 'Remove') : 'Add'} the entry, or run \`modwright autoload ${map.scope.kind}map\` with --append.`,
        repair: settle(map, difference),
        key,
      };
    });
  });
}

function isNeededClass(sources: PhpSources, name: string, { entry, to }: MapDifference): boolean {
  if (to === undefined || !sources.usesOf(name, to).some((use) => use.autoloads)) return false;
  if (entry) return true;
  return (
    !sources.program.loading.intended().loads(name) &&
    sources.isIncluded(to) !== 'yes' &&
    !sources.mayBeCustomLoaded(to)
  );
}

const pending = new WeakMap<ExistingMap, MapDifference[]>();

/** All repairs of one map are made in one edit. */
function settle(map: ExistingMap, difference: MapDifference): Repair {
  return (repairs) => {
    const differences = pending.get(map) ?? [];
    pending.set(map, differences);
    if (differences.push(difference) > 1) return;
    repairs.change(() => {
      // Another repair may have edited the file, which moves its entries but keeps their order.
      const current = readMap(map.file, tryToParse(repairs.tree.readText(map.file, SOURCE_ENCODING))) ?? map;
      const moved = differences.map((one) => ({
        ...one,
        entry: one.entry && current.entries[map.entries.indexOf(one.entry)],
      }));
      repairs.tree.write(map.file, Buffer.from(editMap(repairs.tree.root, current, moved), SOURCE_ENCODING));
    });
  };
}
