import path from 'node:path';
import { fromSource } from '../literals.js';
import { foldCase } from '../names.js';
import { UNKNOWN_PART } from '../patterns.js';
import { argumentsOf, calleeOf, callTaking } from '../syntax/calls.js';
import { blockAround } from '../syntax/namespaces.js';
import { CLOSURE_TYPES, FUNCTION_TYPES, INCLUDE_TYPES, NAME_TYPES } from '../syntax/node-types.js';
import { nameOf, spanOf, withoutBrackets } from '../syntax/nodes.js';
import { constantTextOf, OWN_FOLDER, piecesOf } from '../syntax/strings.js';
import type { Node } from '../syntax/tree.js';
import { assignmentTo, occurrencesOf, scopeOf } from '../syntax/variables.js';
import type { ConfigArray, ConfigDocument, ConfigEntry, ConfigValue } from './values.js';

/** Reads what a file returns, or with `method` what that method returns. Undefined if there is no such method. */
export function readConfig(file: string, root: Node, method?: string): ConfigDocument | undefined {
  const isIt = (node: Node): boolean => foldCase(nameOf(node) ?? '') === foldCase(method ?? '');
  const owner = method === undefined ? root : root.descendants('method_declaration').find(isIt);
  return owner && documentOf(file, owner);
}

/** @param owner A file's root, or a method. */
export function documentOf(file: string, owner: Node): ConfigDocument {
  const { source, root } = owner.tree;
  const [first = owner, other] = owner.descendants('return_statement', FUNCTION_TYPES);
  const expression = first === owner || other ? undefined : first.children[0];
  const value: ConfigValue = expression ? readValue(file, expression, []) : { kind: 'dynamic', ...spanOf(first) };
  return { file, source, root, block: blockAround(first), value };
}

/** The first segment of every name in a file, in lower case. */
export function takenNamesIn(root: Node): Set<string> {
  return new Set(root.descendants(NAME_TYPES).map(({ text }) => foldCase(text.split('\\', 1)[0] ?? '')));
}

/** @param followed The variables that led here, so that `$a = [$a]` ends. */
function readValue(file: string, expression: Node, followed: string[]): ConfigValue {
  const node = withoutBrackets(expression);
  const span = spanOf(node);
  const { type } = node;
  if (type === 'array_creation_expression') return readArray(node, (part) => readValue(file, part, followed));
  const list = listWithin(node, (part) => readValue(file, part, followed));
  if (list) return list;
  if (node.is(CLOSURE_TYPES)) return { kind: 'closure', ...span };
  if (type === 'variable_name') return readVariable(file, node, followed) ?? { kind: 'dynamic', ...span };
  if (node.is(INCLUDE_TYPES)) {
    const target = textOf(file, node.children[0]);
    // An application's working folder is its root.
    const isKnown = target !== undefined && (target.isPath || !path.win32.isAbsolute(target.text));
    return isKnown ? { kind: 'include', file: normalize(target.text), ...span } : { kind: 'dynamic', ...span };
  }
  const known = textOf(file, node);
  if (known?.isPath) return { kind: 'path', value: normalize(known.text), ...span };
  if (known) return { kind: 'string', value: known.text, isClassConstant: type.startsWith('class_constant'), ...span };
  const written = node.text.toLowerCase();
  const isScalar = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/.test(written);
  return isScalar ? { kind: 'scalar', value: JSON.parse(written), ...span } : { kind: 'dynamic', ...span };
}

function readArray(node: Node, read: (part: Node) => ConfigValue): ConfigArray {
  const elements = node.children.filter(({ type }) => type === 'array_element_initializer');
  const entries = elements.map((element, index): ConfigEntry => {
    const [value = element, key] = element.children.toReversed();
    const comma = node.offsetOf(',', { start: element.end, end: elements[index + 1]?.start ?? node.end });
    return {
      ...spanOf(element),
      key: key && read(key),
      arrow: key && element.offsetOf('=>', { start: key.end, end: value.start }),
      value: read(value),
      valueSpan: spanOf(value),
      commaEnd: comma === undefined ? undefined : comma + 1,
    };
  });
  const isPartial =
    entries.some(({ key }) => key?.kind === 'dynamic') || elements.some((each) => each.childOf('variadic_unpacking'));
  const opening = node.text.startsWith('[') ? node.start : (node.offsetOf('(') ?? node.start);
  return { kind: 'array', ...spanOf(node), entries, inside: { start: opening + 1, end: node.end - 1 }, isPartial };
}

/** The one list that is written out in `array_merge()` or `array_unique()`. Unlike a key, an item is never overridden. */
function listWithin(call: Node, read: (part: Node) => ConfigValue): ConfigArray | undefined {
  if (!['array_merge', 'array_unique'].includes(calleeOf(call) ?? '')) return undefined;
  const [only, other] = argumentsOf(call)
    .map(read)
    .filter((value) => value.kind === 'array');
  const isList = only && only.entries.length > 0 && only.entries.every(({ key }) => !key);
  return isList && !other ? { ...only, isPartial: true } : undefined;
}

/** Follows a variable that is assigned once, for certain, and otherwise at most appended to. */
function readVariable(file: string, variable: Node, followed: string[]): ConfigValue | undefined {
  const scope = scopeOf(variable);
  const isSearched = (place: Node): boolean => calleeOf(callTaking(place)?.call) === 'in_array';
  const [first, ...others] = occurrencesOf(variable).filter((place) => place !== variable && !isSearched(place));
  const assignment = first && assignmentTo(first);
  const right = assignment?.type === 'assignment_expression' ? assignment.field('right') : undefined;
  const isCertain = assignment?.parent?.parent === (scope.field('body') ?? scope) && assignment.start < variable.start;
  if (!right || !isCertain || !others.every(isAppendedTo) || followed.includes(variable.text)) return undefined;
  const value = readValue(file, right, [...followed, variable.text]);
  return value.kind === 'array' && others.length > 0 ? { ...value, isPartial: true } : value;
}

/** A string that is known, or a path of which `text` follows the project's root. */
function textOf(file: string, expression: Node | undefined): { text: string; isPath: boolean } | undefined {
  const [first] = expression ? (piecesOf(withoutBrackets(expression)) ?? [expression]) : [];
  const isFromRoot = typeof first === 'object' && calleeOf(first) === 'getcwd';
  const whole = constantTextOf(expression);
  const [start, rest] = [whole.charAt(0), fromSource(whole.slice(1))];
  if (rest.includes(UNKNOWN_PART) || rest.includes(OWN_FOLDER)) return undefined;
  if (start === OWN_FOLDER) return { text: path.posix.dirname(file) + rest, isPath: true };
  if (start === UNKNOWN_PART) return isFromRoot ? { text: `.${rest}`, isPath: true } : undefined;
  return { text: fromSource(whole), isPath: false };
}

/** As in `$config[] = …`. */
function isAppendedTo({ parent }: Node): boolean {
  const hasEmptyBrackets = parent?.type === 'subscript_expression' && parent.children.length === 1;
  return hasEmptyBrackets && assignmentTo(parent)?.type === 'assignment_expression';
}

function normalize(place: string): string {
  return path.posix.normalize(place.replaceAll('\\', '/')).replace(/\/$/, '');
}
