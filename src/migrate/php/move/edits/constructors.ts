import { indentAt, insertAt, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { foldCase } from '../../../../php/names.js';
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
  if (php >= 800 || declaration.kind !== 'class' || hasConstructor || !method?.signature?.body) return [];

  const { leadStart, nameSpan, parameterList, body } = method.signature;
  const modifiers = source.slice(method.start, nameSpan.start).replace(/&\s*/, '');
  if (/\bstatic\b/i.test(modifiers)) return [];
  const passed = method.signature.arguments;
  const call = /\bfunc_(get_args?|num_args)\b/i.test(source.slice(body.start, body.end))
    ? passAll(method.name, passed, source.slice(parameterList.start, parameterList.end), php)
    : [`self::${method.name}(${passed.join(', ')});`];
  const indent = indentAt(source, method.start);
  const lines = [`${modifiers}__construct${rewritten(parameterList)}`, '{', ...call.map((line) => step + line), '}'];
  return [insertAt(leadStart, lines.join(eol + indent) + eol + eol + indent)];
}

/** Passes on as many arguments as were given, those by reference as references. */
function passAll(name: string, passed: readonly string[], parameters: string, php: PhpVersion): string[] {
  const references = passed.flatMap((variable, index) =>
    new RegExp(`&\\s*\\${variable}\\b`).test(parameters)
      ? `if (func_num_args() > ${index}) $allArguments[${index}] = &${variable};`
      : [],
  );
  if (php >= 506 && references.length === 0) return [`self::${name}(...func_get_args());`];
  const call =
    php >= 506
      ? `self::${name}(...$allArguments);`
      : `call_user_func_array(array($this, 'self::${name}'), $allArguments);`;
  return ['$allArguments = func_get_args();', ...references, call];
}
