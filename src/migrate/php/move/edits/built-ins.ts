import { insertAt, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { PhpVersion } from '../../php-version.js';
import type { Unit } from '../units.js';

const FIRST_WITH_FUNCTION_IMPORTS = 506;

/** PHP compiles these to instructions of their own, but only where it can tell that no namespace has the name. */
const COMPILED = `array_key_exists boolval call_user_func call_user_func_array chr count defined doubleval floatval
  func_get_args func_num_args get_called_class get_class gettype in_array intval is_array is_bool is_double is_float
  is_int is_integer is_long is_null is_object is_resource is_scalar is_string ord sizeof strlen strval`
  .split(/\s+/)
  .map(MENTION.call);

/**
 * Keeps calls of built-in functions as quick in a namespace as they were outside it. What runs once gains nothing.
 * @param replaced Spans that another edit replaces, in order.
 */
export function qualifyBuiltIns(
  file: PhpFile,
  unit: Unit,
  php: PhpVersion,
  replaced: readonly Span[],
): { edits: TextEdit[]; imports: string[] } {
  if (unit.namespace === unit.block.name) return { edits: [], imports: [] };
  const imported = unit.block.imports.filter(({ kind }) => kind === 'function').map(({ alias }) => foldCase(alias));
  const isOpen = (name: Node): boolean =>
    name.type === 'name' && unit.covers(name) && !imported.includes(foldCase(name.text));
  const names = file
    .mentionsOf(...COMPILED)
    .flatMap((call) => call.field('function') ?? [])
    .filter((name) => isOpen(name) && !spanAround(name, replaced) && name.closest('method_declaration'));
  if (php < FIRST_WITH_FUNCTION_IMPORTS) return { edits: names.map(({ start }) => insertAt(start, '\\')), imports: [] };
  return { edits: [], imports: [...new Set(names.map(({ text }) => `function ${foldCase(text)}`))] };
}
