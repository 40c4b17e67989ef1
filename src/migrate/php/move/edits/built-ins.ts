import { byStart, insertAt, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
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

/**
 * Keeps calls of built-in functions as quick in a namespace as they were outside it.
 * Tests, and the statements around a class, run too seldom to gain from that.
 * @param others The other edits to the unit.
 */
export function qualifyBuiltIns(
  file: PhpFile,
  unit: Unit,
  { codebase, renaming }: { codebase: Codebase; renaming: Renaming },
  others: readonly Span[],
): { edits: TextEdit[]; imports: string[] } {
  if (unit.namespace === unit.block.name) return { edits: [], imports: [] };
  const replaced = others.filter(({ start, end }) => start < end).sort(byStart);
  const imported = unit.block.imports.filter(({ kind }) => kind === 'function').map(({ alias }) => foldCase(alias));
  const isBare = (name: Node): boolean => name.type === 'name' && !imported.includes(foldCase(name.text));
  const isTest = codebase.files.isTest(file.path);
  const pays = (name: Node): boolean =>
    LEAVES_NO_FRAME.test(name.text) || (!isTest && classAround(file, name) !== undefined);
  const calls = unit.select(file.mentionsOf(...COMPILED).sort(byStart));
  const names = calls
    .flatMap((call) => call.field('function') ?? [])
    .filter((name) => isBare(name) && pays(name) && !spanAround(name, replaced));
  if (renaming.php < FIRST_WITH_FUNCTION_IMPORTS)
    return { edits: names.map(({ start }) => insertAt(start, '\\')), imports: [] };
  return { edits: [], imports: [...new Set(names.map(({ text }) => `function ${foldCase(text)}`))] };
}
