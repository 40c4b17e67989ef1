import { indentAt, insertAt, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { isByReference } from '../../../../php/facts/mentions.js';
import { foldCase } from '../../../../php/names.js';
import { callsIn } from '../../../../php/syntax/calls.js';
import { docblockOf, hasModifier, nameOf, parametersOf } from '../../../../php/syntax/nodes.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Candidate } from '../../migration.js';
import type { PhpVersion } from '../../php-version.js';
import type { FileStyle } from './style.js';

/**
 * In a namespace, a method named like its class is no constructor. It stays, for those who call it by name,
 * and a `__construct` calls it. PHP 8 never ran it, so there nothing is added.
 * @param rewritten Gives a span of the source with the other edits applied.
 */
export function keepPhp4Constructor(
  { file, declaration, from }: Candidate,
  { eol, step }: FileStyle,
  php: PhpVersion,
  rewritten: (span: Span) => string,
): TextEdit[] {
  const { source } = file;
  const method = declaration.methods.find(({ name }) => foldCase(name) === foldCase(from));
  const hasConstructor = declaration.methods.some(({ name }) => foldCase(name) === '__construct');
  if (php >= 800 || declaration.kind !== 'class' || hasConstructor || !method) return [];

  const node = file.nodeAt(method);
  const parameterList = node.field('parameters');
  if (!parameterList || !node.field('body') || hasModifier(node, 'static')) return [];
  const passed = parametersOf(node).map((each) => `${each.type === 'variadic_parameter' ? '...' : ''}$${nameOf(each)}`);
  const modifiers = source.slice(method.start, node.field('name')?.start).replace(/&\s*/, '');
  const countsArguments = callsIn(node, 'func_get_arg', 'func_get_args', 'func_num_args').length > 0;
  const call = countsArguments
    ? passAll(method.name, parametersOf(node), php)
    : [`self::${method.name}(${passed.join(', ')});`];
  const indent = indentAt(source, method.start);
  const lines = [`${modifiers}__construct${rewritten(parameterList)}`, '{', ...call.map((line) => step + line), '}'];
  return [insertAt((docblockOf(node) ?? node).start, lines.join(eol + indent) + eol + eol + indent)];
}

/** Passes on as many arguments as were given, those by reference as references. */
function passAll(name: string, parameters: readonly Node[], php: PhpVersion): string[] {
  const references = parameters.flatMap((parameter, index) =>
    isByReference(parameter) && parameter.type !== 'variadic_parameter'
      ? `if (func_num_args() > ${index}) $allArguments[${index}] = &$${nameOf(parameter)};`
      : [],
  );
  if (php >= 506 && references.length === 0) return [`self::${name}(...func_get_args());`];
  const setUp = ['$allArguments = func_get_args();', ...references];
  if (php >= 506) return [...setUp, `self::${name}(...$allArguments);`];
  return [...setUp, `call_user_func_array(array($this, 'self::${name}'), $allArguments);`];
}
