import type { NameRead, NameReadKind } from './facts.js';
import { foldCase } from '../names.js';
import type { Node } from '../syntax/parser.js';
import {
  argumentsOf,
  calleeOf,
  callTaking,
  CLASS_TYPES,
  closest,
  expressionNamedBy,
  functionNameAround,
  isField,
  isInConstantExpression,
  NAME_TYPES,
  partsOf,
  spanOf,
  stringValueOf,
  textOf,
} from '../syntax/nodes.js';
import { rareNodes, type ReadContext, type SkimmedContext } from './context.js';
import { isHelperArgument, isOnlyCalled, useOfName } from './name-flow.js';
import { readsReflectedTypes, type ReflectionTracer } from './reflection-flow.js';
import { declaredClassOf, isInOwnMethod, THIS_CLASS } from './value-classes.js';

const table = (kinds: Partial<Record<NameReadKind, string>>): Map<string, NameReadKind> =>
  new Map(
    Object.entries(kinds).flatMap(([kind, names]) => names.split(' ').map((name) => [name, kind as NameReadKind])),
  );

const FUNCTIONS = table({
  value: 'get_class get_called_class get_parent_class get_debug_type',
  list: 'class_parents class_implements class_uses',
  declared: 'get_declared_classes get_declared_interfaces get_declared_traits',
  trace: 'debug_backtrace',
  autoloaders: 'spl_autoload_functions',
});
const CONSTANTS = table({ own: '__class__', method: '__method__', trait: '__trait__', namespace: '__namespace__' });
const MEMBERS = table({
  value: 'getname name class',
  list: 'getinterfacenames gettraitnames getinterfaces gettraits',
  part: 'getshortname getnamespacename innamespace',
  trace: 'gettrace',
  docblock: 'getdoccomment',
});
export const NAME_READ = new RegExp(
  `\\b(?:${[...FUNCTIONS.keys(), ...CONSTANTS.keys()].join('|')})\\b|\\b(?:${[...MEMBERS.keys()].join('|')})\\b(?<=(?:->|::)\\s*\\w+)`,
  'iy',
);

const TAKES_VARIABLE =
  /^(isset|empty|array_(push|pop|shift|unshift|splice|walk)|[uak]{0,2}r?sort|shuffle|reset|end|next|prev|each|settype)$/;

type Found = Pick<NameRead, 'kind' | 'subject' | 'member' | 'receiver' | 'dependsOn'> & { node: Node };

/** The expressions whose value would change if a class were renamed. */
export function readNameReads(context: SkimmedContext, tracer: ReflectionTracer): NameRead[] {
  const { source } = context;
  const reads: NameRead[] = [];
  const named = rareNodes(context, NAME_READ).map((name) => identify(name, context, tracer));
  for (const found of [...named, ...typesCastToString(context, tracer)]) {
    if (!found || isHelperArgument(found.node, source)) continue;
    const { node, ...read } = found;
    if (/^(own|parent|method)$/.test(read.kind) && !isBoundToOwnClass(node, source)) {
      if (read.kind === 'method') continue;
      read.kind = 'value';
    }
    const isName = /^(written|own|parent|method|trait|value)$/.test(read.kind);
    const use = read.kind.endsWith('callback') ? 'data' : useOfName(node, source);
    reads.push({
      ...spanOf(node),
      ...read,
      use: use === 'class' && !isName ? 'data' : use,
      interpolation: interpolationOf(node, source),
      isInConstant: isInConstantExpression(node),
    });
  }
  return reads;
}

function identify(name: Node, context: ReadContext, tracer: ReflectionTracer): Found | undefined {
  const { source } = context;
  const word = foldCase(textOf(name, source));
  if (name.type === 'string_content') return callbackNamedBy(name.parent ?? name, source);
  const node = expressionNamedBy(name);
  if (!node || node.type === 'variable_name') return undefined;
  if (node.type === 'class_constant_access_expression' && word === 'class') return classConstant(node, context);
  if (/member_|scoped_call/.test(node.type) && isField(node, 'name', name))
    return memberRead(node, word, context, tracer);
  const constant = CONSTANTS.get(word);
  if (constant) return { node: name, kind: constant, member: functionNameAround(name, source) };
  const kind = calleeOf(node, source) === word ? FUNCTIONS.get(word) : undefined;
  if (!kind) return undefined;

  const [argument] = argumentsOf(node);
  if (argument?.type === 'variadic_placeholder') return { node, kind: 'callback', member: word };
  if (word === 'get_class' && !argument && isInOwnMethod(node)) return { node, kind: 'own' };
  if (word === 'get_called_class') return { node, kind, subject: isInOwnMethod(node) ? THIS_CLASS : undefined };
  const readsOwnName = word === 'get_class' || word === 'get_debug_type';
  return { node, kind, subject: readsOwnName && argument ? declaredClassOf(argument, context) : undefined };
}

/** In an anonymous class, or in a closure that can be rebound, `self` is not the named class around it. */
function isBoundToOwnClass(node: Node, source: string): boolean {
  const isLexical = textOf(node, source).startsWith('__');
  const owner = closest(node, [
    ...CLASS_TYPES,
    'anonymous_class',
    ...(isLexical ? [] : ['anonymous_function', 'arrow_function']),
  ]);
  return owner ? CLASS_TYPES.includes(owner.type) : isLexical;
}

/** `(string) $parameter->getType()`. */
function typesCastToString({ root, source }: ReadContext, tracer: ReflectionTracer): Found[] {
  if (!readsReflectedTypes(source)) return [];
  return root.descendantsOfType('cast_expression').flatMap((node) => {
    const value = /^\(\s*string/i.test(textOf(node, source)) ? node.childForFieldName('value') : null;
    return value && tracer.originOf(value) === true ? { node, kind: 'value' } : [];
  });
}

function callbackNamedBy(string: Node, source: string): Found | undefined {
  const member = foldCase(stringValueOf(string, source) ?? '').replace(/^\\/, '');
  if (!/^(value|list)$/.test(FUNCTIONS.get(member) ?? '') || member === 'get_called_class') return undefined;
  const { parent } = string;
  const variable = parent?.type === 'assignment_expression' ? parent.childForFieldName('left') : null;
  const isCalled =
    isOnlyCalled(string, source) ||
    (variable?.type === 'variable_name' && source.includes(`${textOf(variable, source)}(`));
  if (isCalled) return { node: string, kind: 'callback', member };
  const call = callTaking(string)?.call;
  const isOnlyLookedAt = call
    ? /^(function_exists|is_callable|in_array|(->|::)assert.*)$/.test(calleeOf(call, source) ?? '')
    : /^(binary_expression|case_statement|subscript_expression)$/.test(parent?.type ?? '');
  return isOnlyLookedAt ? undefined : { node: string, kind: 'possible-callback', member };
}

function classConstant(node: Node, context: ReadContext): Found | undefined {
  const [scope] = partsOf(node);
  if (!scope) return undefined;
  switch (foldCase(textOf(scope, context.source))) {
    case 'self':
      return { node, kind: 'own' };
    case 'parent':
      return { node, kind: 'parent' };
    case 'static':
      return { node, kind: 'value', subject: isInOwnMethod(node) ? THIS_CLASS : undefined };
    default:
      if (NAME_TYPES.includes(scope.type)) return { node, kind: 'written' };
      return { node, kind: 'value', subject: declaredClassOf(scope, context) };
  }
}

function memberRead(node: Node, word: string, context: ReadContext, tracer: ReflectionTracer): Found | undefined {
  const kind = MEMBERS.get(word);
  const object = node.childForFieldName('object') ?? node.childForFieldName('scope');
  const isCall = node.type.includes('call');
  if (!kind || !object || isCall === (word === 'name' || word === 'class')) return undefined;
  if (isCall ? argumentsOf(node).length > 0 : isWritten(node, context.source)) return undefined;
  if (kind === 'trace' || kind === 'docblock') return { node, kind };
  if (word === 'class')
    return tracer.reflectsMembers && textOf(object, context.source) !== '$this' ? { node, kind } : undefined;
  if (kind === 'part' && node.type === 'scoped_call_expression') return undefined;

  const origin = tracer.originOf(object);
  if (origin !== true && origin.returning.length + origin.receiving.length === 0) return undefined;
  const reflected = /^\(?\s*new\s+\\?Reflection(Class|Object)\s*\(\s*(\$this|static::class|get_called_class\(\))\s*\)/i;
  const isOwn =
    kind !== 'list' && object.type === 'parenthesized_expression' && reflected.test(textOf(object, context.source));
  return {
    node,
    kind,
    member: word,
    receiver: spanOf(object),
    subject: isOwn && isInOwnMethod(node) ? THIS_CLASS : undefined,
    dependsOn: origin === true ? undefined : origin,
  };
}

/** Whether a property stands where a call could not. */
function isWritten(property: Node, source: string): boolean {
  const { parent } = property;
  if (!parent) return false;
  if (parent.type.endsWith('assignment_expression'))
    return parent.type.startsWith('reference') || isField(parent, 'left', property);
  if (
    /^(update_expression|unset_statement|by_ref|list_literal|object_creation_expression|subscript_expression)$/.test(
      parent.type,
    )
  ) {
    return parent.type !== 'subscript_expression' || parent.startIndex === property.startIndex;
  }
  const call = callTaking(property)?.call;
  const isTested = call !== undefined && TAKES_VARIABLE.test(calleeOf(call, source) ?? '');
  return isTested || /^(\?\?|instanceof)$/.test(parent.childForFieldName('operator')?.type ?? '');
}

function interpolationOf(node: Node, source: string): NameRead['interpolation'] {
  const string = node.parent;
  if (!string || !/^(encapsed_string|heredoc_body|shell_command_expression)$/.test(string.type)) return undefined;
  const { start, end } = spanOf(node);
  const braces = Number(source[start - 1] === '{' && source[end] === '}');
  return {
    string: spanOf(string),
    place: { start: start - braces, end: end + braces },
    isHeredoc: string.type !== 'encapsed_string',
  };
}
