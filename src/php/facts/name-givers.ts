import { argumentsOf, calleeOf, callTaking } from '../syntax/calls.js';
import { wordOf } from '../syntax/nodes.js';
import { stringValueOf } from '../syntax/strings.js';
import type { Node } from '../syntax/tree.js';
import { isHelperArgument } from './helper.js';

/**
 * All of PHP's own functions and methods that give out a class's name, as `calleeOf` spells them, by what they give.
 * Those that only look a class up take either name, and are in `program/flow/class-arguments.ts`.
 */
const GIVERS = {
  /** One name. */
  value: 'get_class get_called_class get_parent_class get_debug_type ->getname',
  /** An array of names. */
  list: 'class_parents class_implements class_uses ->getinterfacenames ->gettraitnames ->getinterfaces ->gettraits',
  declared: 'get_declared_classes get_declared_interfaces get_declared_traits',
  part: '->getshortname ->getnamespacename ->innamespace',
  trace: 'debug_backtrace ->gettrace',
  autoloaders: 'spl_autoload_functions',
  docblock: '->getdoccomment',
  /** Text with the class of each object in a value, and of each private property. */
  dump: 'print_r var_export var_dump debug_zval_dump',
  /** An array in which the key of a private property holds its class's name, as `(array)` gives it. */
  keys: 'get_mangled_object_vars',
  /** The same keys, but not as the result: the call treats an object as an array. */
  walk: `array_walk array_walk_recursive key each settype ->exchangearray
    new:arrayobject new:arrayiterator new:recursivearrayiterator`,
  /** The same keys, at some depth of the result, for a descendant of one of PHP's collections or dates. */
  state: '->__serialize ->__debuginfo',
  /** Serialized data, as `serialize()` gives it. The method is that of PHP's collections. */
  serialized: 'session_encode ->serialize',
  /** Nothing, but it looks for private properties under their class's name in such data. */
  unserializing: 'session_decode ->unserialize',
  /** Text or an array with names in it. `getAttribute()` has one only for PDO's statement class. */
  text: 'var_representation wddx_serialize_value wddx_serialize_vars wddx_packet_end ->getiteratorclass ->getattribute',
  /** `Class::method`, in the third argument. */
  callable: 'is_callable',
  /** `Class::member`, alone or in an array. */
  member: 'ob_list_handlers ob_get_status ->getdefaultvalueconstantname ->gettraitaliases ->getmangledname ->export',
  /** The calls that are under way, as text. */
  stack: 'debug_print_backtrace ->gettraceasstring',
  /** The text of an error, in which PHP names classes. */
  error: 'error_get_last ->getmessage',
  /** The same, in the second parameter of its callback. */
  handler: 'set_error_handler',
  /** An object whose text has names, as that of an exception has. */
  reflection: `new:reflectionclass new:reflectionobject new:reflectionenum new:reflectionmethod new:reflectionproperty
    new:reflectionclassconstant new:reflectionfunction new:reflectionparameter ->getmethod ->getconstructor
    ->getproperty ->getreflectionconstant ->getparentclass ->getdeclaringclass ->getdeclaringfunction ->getprototype
    ->getenum ->getclosurescopeclass ->getclosurecalledclass ->getclass ->getcase ->getfunction ->gethook
    ->createfrommethodname`,
  /** An array of those. */
  reflections: `->getmethods ->getproperties ->getparameters ->getreflectionconstants ->getattributes ->gettypes
    ->getcases ->gethooks`,
  /** An object whose text is a type. */
  type: '->gettype ->getreturntype ->gettentativereturntype ->getsettabletype',
  /** Nothing, but it compares the class of each object that it sends with those in its option `classmap`. */
  soap: 'new:soapclient new:soapserver',
} as const;

export type Gift = keyof typeof GIVERS;

/** The callees that give one of these. */
export function giversOf(...gifts: Gift[]): string[] {
  return gifts.flatMap((gift) => GIVERS[gift].split(/\s+/)).map((callee) => callee.replace('new:', 'new '));
}

const GIFTS = new Map((Object.keys(GIVERS) as Gift[]).flatMap((gift) => giversOf(gift).map((name) => [name, gift])));

/** By the call's name alone: whether a method's object is a reflection or an exception is for flow to tell. */
export function giftOf(call: Node | undefined): Gift | undefined {
  return GIFTS.get(calleeOf(call)?.replace('::', '->') ?? '');
}

/** The type that a cast makes, in lower case. */
export function castTypeOf(node: Node | undefined): string | undefined {
  return node?.type === 'cast_expression' ? node.field('type')?.text.toLowerCase() : undefined;
}

/** A use of an object that gives out the name of its class. */
export interface Exposure {
  /**
   * - `name`: `by` is the name. `dump`: `by` gives or prints the names of all objects in the value, at any depth.
   * - `keys`: only the classes that declare a private property are named.
   * - `text`: the object becomes a string, which names it only if it is an exception.
   */
  gives: 'name' | 'dump' | 'keys' | 'text';
  /** The call, the cast or the string. */
  by: Node;
}

/** Whether the expression around one that holds an object gives out its class's name, and no helper mends that. */
export function exposureOf(object: Node): Exposure | undefined {
  const exposure = exposureByCall(object) ?? exposureByOperator(object);
  return exposure && !isHelperArgument(exposure.by) ? exposure : undefined;
}

function exposureByCall(object: Node): Exposure | undefined {
  const { call: by, index = 0 } = callTaking(object) ?? {};
  const gift = giftOf(by);
  if (!by || !gift) return undefined;
  const [, second, third] = argumentsOf(by);
  if (gift === 'dump') return index === 0 || calleeOf(by)?.endsWith('dump') ? { gives: 'dump', by } : undefined;
  if (index > 0) return undefined;
  if (calleeOf(by) === 'settype' && stringValueOf(second) !== 'array') return undefined;
  if (gift === 'keys' || gift === 'walk') return { gives: 'keys', by };
  const isName = gift === 'callable' ? third !== undefined : gift === 'value' || gift === 'list';
  // A method tells of its own object, and not of its argument.
  return isName && by.type === 'function_call_expression' ? { gives: 'name', by } : undefined;
}

function exposureByOperator(object: Node): Exposure | undefined {
  const by = object.parent;
  if (!by) return undefined;
  if (castTypeOf(by) === 'array') return { gives: 'keys', by };
  if (by.type === 'class_constant_access_expression' && wordOf(by.children[1]) === 'class')
    return { gives: 'name', by };
  const isAsked = object.role === 'object' && calleeOf(by) === '->__tostring';
  const isJoined = by.operator === '.' || by.operator === '.=' || by.is(['encapsed_string', 'heredoc_body']);
  return isAsked || isJoined || castTypeOf(by) === 'string' ? { gives: 'text', by } : undefined;
}
