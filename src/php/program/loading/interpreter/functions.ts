import { posix } from 'node:path';
import { asText, isArray, isTrue, itemsOf, keyOf, listOf, type PhpValue, unsupported } from './values.js';

type Operator = (left: PhpValue, right: () => PhpValue) => PhpValue;

const isAlike = (left: PhpValue, right: PhpValue): boolean =>
  typeof left === typeof right ? left === right : isTrue(left) === isTrue(right);
const asNumber = (value: PhpValue): number => (typeof value === 'number' ? value : unsupported());
const position = (index: number): PhpValue => index !== -1 && index;
const lower = (value: PhpValue): string => asText(value).toLowerCase();

export const OPERATORS: Record<string, Operator> = {
  '===': (left, right) => left === right(),
  '!==': (left, right) => left !== right(),
  '==': (left, right) => isAlike(left, right()),
  '!=': (left, right) => !isAlike(left, right()),
  '<': (left, right) => asNumber(left) < asNumber(right()),
  '>': (left, right) => asNumber(left) > asNumber(right()),
  '<=': (left, right) => asNumber(left) <= asNumber(right()),
  '>=': (left, right) => asNumber(left) >= asNumber(right()),
  '+': (left, right) => asNumber(left) + asNumber(right()),
  '-': (left, right) => asNumber(left) - asNumber(right()),
  '??': (left, right) => left ?? right(),
  '&&': (left, right) => isTrue(left) && isTrue(right()),
  and: (left, right) => isTrue(left) && isTrue(right()),
  '||': (left, right) => isTrue(left) || isTrue(right()),
  or: (left, right) => isTrue(left) || isTrue(right()),
};

/** In lower case. A migrated program runs on a PHP that has namespaces. */
export const CONSTANTS: Record<string, PhpValue> = {
  true: true,
  false: false,
  null: null,
  directory_separator: '/',
  php_version: '8.0.0',
  php_version_id: 80000,
};

function trimmed(string: PhpValue, marks: PhpValue, sides: 'left' | 'right' | 'both'): string {
  const [text, isKept] = [[...asText(string)], (mark: string): boolean => !asText(marks).includes(mark)];
  const start = sides === 'right' ? 0 : Math.max(0, text.findIndex(isKept));
  return text.slice(start, sides === 'left' && text.some(isKept) ? undefined : text.findLastIndex(isKept) + 1).join('');
}

function replaced(from: PhpValue, to: PhpValue, string: PhpValue): string {
  return itemsOf(from).reduce<string>((result, part, index) => {
    const replacement = asText(isArray(to) ? (itemsOf(to)[index] ?? '') : to);
    return part === '' ? result : result.split(asText(part)).join(replacement);
  }, asText(string));
}

function isVersion(one: PhpValue, other: PhpValue, operator: PhpValue): PhpValue {
  const order = asText(one).localeCompare(asText(other), 'en', { numeric: true });
  return (OPERATORS[asText(operator)] ?? unsupported)(order, () => 0);
}

/** PHP's functions that only compute, by name and number of arguments. */
export const FUNCTIONS: Record<string, (...values: PhpValue[]) => PhpValue> = {
  'dirname/1': (path) => posix.dirname(asText(path)),
  'dirname/2': (path, levels) => posix.join(asText(path), '../'.repeat(asNumber(levels)), '.'),
  'strlen/1': (string) => asText(string).length,
  'strtolower/1': lower,
  'ltrim/2': (string, marks) => trimmed(string, marks, 'left'),
  'rtrim/2': (string, marks) => trimmed(string, marks, 'right'),
  'trim/2': (string, marks) => trimmed(string, marks, 'both'),
  'strpos/2': (string, part) => position(asText(string).indexOf(asText(part))),
  'stripos/2': (string, part) => position(lower(string).indexOf(lower(part))),
  'strrpos/2': (string, part) => position(asText(string).lastIndexOf(asText(part))),
  'strripos/2': (string, part) => position(lower(string).lastIndexOf(lower(part))),
  'str_starts_with/2': (string, part) => asText(string).startsWith(asText(part)),
  'strncmp/3': (one, other, length) =>
    Number(asText(one).slice(0, asNumber(length)) !== asText(other).slice(0, asNumber(length))),
  'substr/2': (string, start) => asText(string).slice(asNumber(start)),
  'substr/3': (string, start, length) => asText(string).slice(asNumber(start)).slice(0, asNumber(length)),
  'strtr/3': (string, from, to) =>
    [...asText(string)].map((mark) => asText(to)[asText(from).indexOf(mark)] ?? mark).join(''),
  'str_replace/3': replaced,
  'explode/2': (separator, string) => listOf(asText(string).split(asText(separator))),
  'implode/2': (separator, parts) => itemsOf(parts).map(asText).join(asText(separator)),
  'array_key_exists/2': (key, array) => (isArray(array) ? array.has(keyOf(key)) : unsupported()),
  'in_array/2': (item, array) => itemsOf(array).includes(item),
  'is_null/1': (value) => value === null,
  'is_string/1': (value) => typeof value === 'string',
  'is_array/1': isArray,
  'version_compare/3': isVersion,
  'function_exists/1': (name) => lower(name).startsWith('spl_autoload') || unsupported(),
  // An autoloader is only asked for what is not there yet.
  'class_exists/2': () => false,
  'interface_exists/2': () => false,
  'trait_exists/2': () => false,
};
