import { posix } from 'node:path';
import { replace, type TextEdit } from '../../../../changes/text-edits.js';
import { type LocationConstant, UNKNOWN_PART } from '../../../../php/facts/facts.js';
import type { IncludeTargets } from '../../../../php/include-targets.js';
import { quotePath } from '../../../../php/legacy-map.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { FIRST_WITH_NAMESPACES, type PhpVersion } from '../../php-version.js';
import type { Unit } from '../units.js';

/** The statement by which one file of the project loads another. */
export function requireStatement(from: string, target: string, php: PhpVersion): string {
  const folder = php < FIRST_WITH_NAMESPACES ? 'dirname(__FILE__)' : '__DIR__';
  return `require_once ${folder} . ${quotePath(`/${relativePath(posix.dirname(from), target)}`)};`;
}

/** Keeps `__DIR__`, `__FILE__` and relative includes pointing where they did, in code that goes to another file. */
export function keepPaths(file: PhpFile, unit: Unit, includeTargets: IncludeTargets, php: PhpVersion): TextEdit[] {
  if (unit.path === file.path) return [];
  const { source, facts } = file;
  const [oldFolder, newFolder] = [posix.dirname(file.path), posix.dirname(unit.path)];
  const pathTo = (place: string, isInConstant: boolean): [string, string] => {
    const steps = relativePath(newFolder, place).split('/').filter(Boolean);
    const levels = isInConstant ? 0 : steps.filter((step) => step === '..').length;
    return [
      folderAbove(levels, php),
      steps
        .slice(levels)
        .map((step) => `/${step}`)
        .join(''),
    ];
  };
  const relocate = (location: LocationConstant): TextEdit[] => {
    if (location.kind === 'folder' && oldFolder === newFolder) return [];
    const [base, rest] = pathTo(location.kind === 'folder' ? oldFolder : file.path, location.isInConstant);
    if (rest === '') return [replace(location, base)];
    const joined = /^\s*\.\s*'/.exec(source.slice(location.end, location.end + 20))?.[0];
    if (joined && location.takesConcatenation) {
      return [
        replace(
          { start: location.start, end: location.end + joined.length },
          `${base} . ${quotePath(rest).slice(0, -1)}`,
        ),
      ];
    }
    const expression = `${base} . ${quotePath(rest)}`;
    return [replace(location, location.takesConcatenation ? expression : `(${expression})`)];
  };

  const edits = facts.locations.filter((location) => unit.covers(location)).flatMap(relocate);
  for (const { path, argument } of oldFolder === newFolder
    ? []
    : facts.includes.filter((include) => unit.covers(include))) {
    if (path.isFromFolder || path.text.includes(UNKNOWN_PART) || /^\.{0,2}[\\/]/.test(path.text)) continue;
    const beside = posix.join(oldFolder, path.text);
    if (!includeTargets.of(file.path, path).includes(beside)) continue;
    const [base, rest] = pathTo(beside, false);
    edits.push(replace(argument, `${base} . ${quotePath(rest)}`));
  }
  return edits;
}

export function relativePath(folder: string, target: string): string {
  // From the root, so that the working folder plays no part.
  return posix.relative(`/${folder}`, `/${target}`);
}

function folderAbove(levels: number, php: PhpVersion): string {
  if (levels > 1 && php >= 700) return `dirname(__DIR__, ${levels})`;
  return `${'dirname('.repeat(levels)}__DIR__${')'.repeat(levels)}`;
}
