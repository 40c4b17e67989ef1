import { posix } from 'node:path';
import { leavesProject } from '../../../../changes/paths.js';
import { replace, type TextEdit } from '../../../../changes/text-edits.js';
import type { LocationConstant } from '../../../../php/facts/facts.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { quotePath } from '../../../../php/legacy-map.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import type { Includes } from '../../../../php/program/loading/includes.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { wordOf } from '../../../../php/syntax/nodes.js';
import { operandAfter } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { FIRST_WITH_NAMESPACES, type PhpVersion } from '../../php-version.js';
import type { Unit } from '../units.js';

/** The statement by which one file of the project loads another. */
export function requireStatement(from: string, target: string, php: PhpVersion): string {
  const folder = php < FIRST_WITH_NAMESPACES ? 'dirname(__FILE__)' : '__DIR__';
  return `require_once ${folder} . ${quotePath(`/${relativePath(posix.dirname(from), target)}`)};`;
}

/** Keeps `__DIR__`, `__FILE__` and relative includes pointing where they did, in code that goes to another file. */
export function keepPaths(file: PhpFile, unit: Unit, includes: Includes, php: PhpVersion): TextEdit[] {
  if (unit.path === file.path) return [];
  const { source, facts } = file;
  const [oldFolder, newFolder] = [posix.dirname(file.path), posix.dirname(unit.path)];
  const pathTo = (place: string, isInConstant: boolean): [string, string] => {
    const steps = relativePath(newFolder, place).split('/').filter(Boolean);
    const levels = isInConstant ? 0 : steps.filter((step) => step === '..').length;
    return [folderAbove(levels, php), ['', ...steps.slice(levels)].join('/')];
  };
  const relocate = (location: LocationConstant): TextEdit[] => {
    if (location.kind === 'folder' && oldFolder === newFolder) return [];
    const node = file.nodeAt(location);
    if (location.kind === 'file' && standsWithLine(node)) return [];
    const place = location.kind === 'folder' ? oldFolder : file.path;
    const outer = callTaking(node)?.call;
    const isLeft = outer && calleeOf(outer) === 'dirname' && argumentsOf(outer).length === 1 && place !== '.';
    if (isLeft && location.kind === 'folder') {
      const [base, rest] = pathTo(posix.dirname(place), location.isInConstant);
      if (rest === '' || outer.parent?.type === 'assignment_expression')
        return [replace(outer, rest === '' ? base : `${base} . ${quotePath(rest)}`)];
    }
    const [base, rest] = pathTo(place, location.isInConstant);
    if (rest === '') return [replace(location, base)];
    const after = location.takesConcatenation ? operandAfter(node) : undefined;
    const isMergeable = after?.text.startsWith("'") && source.slice(location.end, after.start).trim() === '.';
    if (after && isMergeable) {
      // The old folder may be gone one day, so a path that only leaves it again does not go through it.
      const written = location.kind === 'folder' ? (/^'((?:\/\.\.(?=[/']))*)/.exec(after.text)?.[1] ?? '') : '';
      const ups = leavesProject(posix.join(place, written)) ? '' : written;
      const [start, way] = pathTo(posix.join(place, ups), location.isInConstant);
      if (way === '' && after.text === `'${ups}'`) return [replace({ start: location.start, end: after.end }, start)];
      const merged = { start: location.start, end: after.start + 1 + ups.length };
      return [replace(merged, start + source.slice(location.end, after.start) + quotePath(way).slice(0, -1))];
    }
    const expression = `${base} . ${quotePath(rest)}`;
    return [replace(location, location.takesConcatenation ? expression : `(${expression})`)];
  };

  const edits = unit.select(facts.locations).flatMap(relocate);
  for (const include of oldFolder === newFolder ? [] : unit.select(facts.includes)) {
    const { path, argument } = include;
    if (path.isFromFolder || path.text.includes(UNKNOWN_PART) || /^\.{0,2}[\\/]/.test(path.text)) continue;
    const beside = posix.join(oldFolder, path.text);
    if (!includes.targetsOf(file, include).includes(beside)) continue;
    const [base, rest] = pathTo(beside, false);
    edits.push(replace(argument, `${base} . ${quotePath(rest)}`));
  }
  return edits;
}

/** Such a pair tells people where to look, and the line is one of the new file. */
function standsWithLine(file: Node): boolean {
  const around = file.closest('arguments') ?? file.closest('expression_statement');
  return around?.descendants('name').some((name) => wordOf(name) === '__line__') ?? false;
}

export function relativePath(folder: string, target: string): string {
  // From the root, so that the working folder plays no part.
  return posix.relative(`/${folder}`, `/${target}`);
}

function folderAbove(levels: number, php: PhpVersion): string {
  if (levels > 1 && php >= 700) return `dirname(__DIR__, ${levels})`;
  return `${'dirname('.repeat(levels)}__DIR__${')'.repeat(levels)}`;
}
