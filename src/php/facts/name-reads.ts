import { foldCase } from '../names.js';
import { argumentsOf, calleeOf, callTaking } from '../syntax/calls.js';
import { ownerOf } from '../syntax/namespaces.js';
import { CLASS_TYPES, CLOSURE_TYPES, FUNCTION_TYPES, NAME_TYPES } from '../syntax/node-types.js';
import { isInConstantExpression, nameOf, spanOf, wordOf } from '../syntax/nodes.js';
import { stringValueOf } from '../syntax/strings.js';
import type { Node } from '../syntax/tree.js';
import type { NameRead, NameReadKind } from './facts.js';
import { isHelperArgument, isHelperCall } from './helper.js';
import { MENTION } from './mentions.js';
import { castTypeOf, giftOf, giversOf } from './name-givers.js';

/** The gifts that a call has wherever it stands, or that its object alone decides. */
const KINDS = ['value', 'list', 'declared', 'part', 'trace', 'autoloaders', 'docblock'] as const;
const CALLS = giversOf(...KINDS).map((callee) => MENTION.call(callee.replace('->', '')));
const CALLBACKS = giversOf('value', 'list').filter((callee) => !/^(->|get_called)/.test(callee));
const CONSTANTS = new Map<string, NameReadKind>([
  ['__class__', 'own'],
  ['__method__', 'method'],
  ['__trait__', 'trait'],
  ['__namespace__', 'namespace'],
]);

const TAKES_VARIABLE =
  /^(isset|empty|array_(push|pop|shift|unshift|splice|walk)|[uak]{0,2}r?sort|shuffle|reset|end|next|prev|each|settype)$/;
const WRITES_ITS_OPERAND = ['update_expression', 'unset_statement', 'by_ref', 'list_literal'];
const ONLY_LOOKS = /^(function_exists|is_callable|in_array|(->|::)assert.*)$/;
const CLASS_OR_CLOSURE = [...CLASS_TYPES, 'anonymous_class', ...CLOSURE_TYPES];

type Found = Pick<NameRead, 'kind' | 'member' | 'receiver'> & { node: Node };

/** The expressions whose value could change if a class were renamed, in order. */
export function readNameReads(root: Node, mentions: ReadonlyMap<string, Node[]>, constants: Node[]): NameRead[] {
  const mentioned = (keys: string[]): Node[] => keys.flatMap((key) => mentions.get(key) ?? []);
  const readsTypes = mentioned(['getType', 'getReturnType'].map(MENTION.call)).length > 0;
  const found = [
    ...constants.map(magicConstant),
    ...root.descendants('class_constant_access_expression').map(classConstant),
    ...mentioned(CALLS).map(callRead),
    ...mentioned(['name', 'class'].map(MENTION.property)).map(propertyRead),
    ...mentioned(CALLBACKS.map(MENTION.string)).map(callbackNamedBy),
    ...(readsTypes ? root.descendants('cast_expression').map(castRead) : []),
  ];
  return found.flatMap((each) => (each && completed(each)) ?? []).sort((a, b) => a.start - b.start || a.end - b.end);
}

function completed({ node, kind, member, receiver }: Found): NameRead | undefined {
  const isRebound = ['own', 'parent', 'method'].includes(kind) && !isBoundToOwnClass(node);
  if (isHelperArgument(node) || (isRebound && kind === 'method')) return undefined;
  return {
    ...spanOf(node),
    kind: isRebound ? 'value' : kind,
    member,
    receiver,
    interpolation: interpolationOf(node),
    isInConstant: isInConstantExpression(node),
  };
}

/** In an anonymous class, or in a closure that can be rebound, `self` is not the named class around it. */
function isBoundToOwnClass(node: Node): boolean {
  const isLexical = node.is(NAME_TYPES);
  return (isLexical ? ownerOf(node) : node.closest(CLASS_OR_CLOSURE))?.is(CLASS_TYPES) ?? isLexical;
}

/** In a method of a named class, and not in a closure, which can be bound to another. */
export function isInOwnMethod(node: Node): boolean {
  const owner = node.closest(FUNCTION_TYPES);
  return owner?.type === 'method_declaration' && owner.parent?.parent?.type !== 'anonymous_class';
}

function magicConstant(node: Node): Found | undefined {
  const kind = CONSTANTS.get(wordOf(node) ?? '');
  return kind && { node, kind, member: nameOf(node.closest(FUNCTION_TYPES)) };
}

function classConstant(node: Node): Found | undefined {
  const [scope, member] = node.children;
  if (!scope || wordOf(member) !== 'class') return undefined;
  const word = wordOf(scope);
  if (word === 'self') return { node, kind: 'own' };
  if (word === 'parent') return { node, kind: 'parent' };
  return { node, kind: word === undefined || word === 'static' ? 'value' : 'written' };
}

function callRead(node: Node): Found | undefined {
  const callee = calleeOf(node) ?? '';
  const [argument] = argumentsOf(node);
  const gift = KINDS.find((each) => each === giftOf(node));
  const kind = node.type === 'function_call_expression' ? gift : undefined;
  if (kind && argument?.type === 'variadic_placeholder') return { node, kind: 'callback', member: callee };
  if (callee === 'get_class' && !argument && isInOwnMethod(node)) return { node, kind: 'own' };
  if (kind) return { node, kind };

  const member = foldCase(nameOf(node) ?? '');
  const memberKind = argument ? undefined : gift;
  if (memberKind === 'trace' || memberKind === 'docblock') return { node, kind: memberKind };
  if (memberKind === 'part' && node.type === 'scoped_call_expression') return undefined;
  return memberKind && readOn(node.children[0], { node, kind: memberKind, member });
}

function propertyRead(node: Node): Found | undefined {
  if (!node.type.endsWith('member_access_expression') || isWritten(node)) return undefined;
  // Inside a call, a missing property would no longer be passed over in silence.
  const fallback = node.role === 'left' && node.parent?.operator === '??' ? node.parent : undefined;
  return readOn(node.field('object'), { node: fallback ?? node, kind: 'value', member: nameOf(node) });
}

/** `(string) $parameter->getType()`. */
function castRead(node: Node): Found | undefined {
  return castTypeOf(node) === 'string' ? readOn(node.field('value'), { node, kind: 'value' }) : undefined;
}

function readOn(receiver: Node | undefined, found: Found): Found | undefined {
  return receiver && !isHelperCall(receiver) ? { ...found, receiver: spanOf(receiver) } : undefined;
}

function callbackNamedBy(node: Node): Found | undefined {
  const member = foldCase(stringValueOf(node) ?? '').replace(/^\\/, '');
  return CALLBACKS.includes(member) ? { node, kind: 'named-function', member } : undefined;
}

/** Whether a string is compared or looked up, and so is plainly not called there. */
export function isOnlyLookedAt(string: Node): boolean {
  const call = callTaking(string)?.call;
  if (call) return ONLY_LOOKS.test(calleeOf(call) ?? '');
  return string.parent?.is(['binary_expression', 'case_statement', 'subscript_expression']) ?? false;
}

/** Whether a property stands where a call could not. */
function isWritten(property: Node): boolean {
  const { parent } = property;
  if (!parent) return false;
  if (parent.type.endsWith('assignment_expression'))
    return parent.type.startsWith('reference') || property.role === 'left';
  if (parent.is(WRITES_ITS_OPERAND) || parent.type === 'object_creation_expression') return true;
  if (parent.type === 'subscript_expression') return parent.start === property.start;
  const isTested = TAKES_VARIABLE.test(calleeOf(callTaking(property)?.call) ?? '');
  return isTested || parent.operator === 'instanceof';
}

export function interpolationOf({ parent: string, start, end, tree: { source } }: Node): NameRead['interpolation'] {
  if (!string?.is(['encapsed_string', 'heredoc_body', 'shell_command_expression'])) return undefined;
  const braces = Number(source[start - 1] === '{' && source[end] === '}');
  return {
    string: spanOf(string),
    place: { start: start - braces, end: end + braces },
    isHeredoc: string.type !== 'encapsed_string',
  };
}
