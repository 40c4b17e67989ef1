import { byStart, insertAt, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import { groupBy, memoize } from '../../../../collections.js';
import { conventionsOf } from '../../../../frameworks/index.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase, namespaceOf } from '../../../../php/names.js';
import { classAround } from '../../../../php/program/classes.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import type { Renaming } from '../../migration.js';
import type { Unit } from '../units.js';

const FIRST_WITH_FUNCTION_IMPORTS = 506;

/** PHP compiles these to instructions of their own, but only where it can tell that no namespace has the name. */
const COMPILED = `array_key_exists boolval call_user_func call_user_func_array chr count defined doubleval floatval
  func_get_args func_num_args get_called_class get_class gettype in_array intval is_array is_bool is_double is_float
  is_int is_integer is_long is_null is_object is_resource is_scalar is_string ord sizeof strlen strval`
  .split(/\s+/)
  .map(MENTION.call);

/** These also leave no frame in a stack trace then. */
const LEAVES_NO_FRAME = /^call_user_func/i;

/** By namespace in lower case, the functions that it has. */
const functionsOf = memoize(({ own, foreign }: Codebase) => {
  const functions = [...own, ...foreign].flatMap(({ facts }) =>
    facts.globals.filter(({ kind }) => kind === 'function'),
  );
  return groupBy(functions, ({ name }) => foldCase(namespaceOf(name)));
});

const needsOf = memoize(({ program, own }: Codebase) => ({
  // An application waits for its database, and would only gain lines.
  speed: conventionsOf(program) === undefined,
  frames: own.some(({ facts }) => facts.nameReads.some(({ kind }) => kind === 'trace')),
}));

/**
 * Makes calls of global functions mean the same in a namespace as outside it, and keeps them as quick.
 * Tests, and the statements around a class, run too seldom to gain from that.
 * @param others The other edits to the unit.
 */
export function qualifyFunctions(
  file: PhpFile,
  unit: Unit,
  { codebase, renaming }: { codebase: Codebase; renaming: Renaming },
  others: readonly Span[],
): { edits: TextEdit[]; imports: string[] } {
  if (unit.namespace === unit.block.name) return { edits: [], imports: [] };
  const replaced = others.filter(({ start, end }) => start < end).sort(byStart);
  const imported = unit.block.imports.filter(({ kind }) => kind === 'function').map(({ alias }) => foldCase(alias));
  const isBare = (name: Node): boolean => name.type === 'name' && !imported.includes(foldCase(name.text));
  const namesOf = (keys: readonly string[]): Node[] =>
    file
      .mentionsOf(...new Set(keys))
      .flatMap((call) => call.field('function') ?? [])
      .filter((name) => unit.covers(name) && isBare(name) && !spanAround(name, replaced));

  const needs = needsOf(codebase);
  const isWorthSpeed = needs.speed && !codebase.files.isTest(file.path);
  const pays = (name: Node): boolean =>
    (needs.frames && LEAVES_NO_FRAME.test(name.text)) || (isWorthSpeed && classAround(file, name) !== undefined);
  const shadows = (functionsOf(codebase).get(foldCase(unit.namespace)) ?? []).map(({ name }) => MENTION.call(name));
  const names = [...new Set([...namesOf(COMPILED).filter(pays), ...namesOf(shadows)])];
  if (renaming.php < FIRST_WITH_FUNCTION_IMPORTS)
    return { edits: names.map(({ start }) => insertAt(start, '\\')), imports: [] };
  return { edits: [], imports: [...new Set(names.map(({ text }) => `function ${foldCase(text)}`))] };
}
