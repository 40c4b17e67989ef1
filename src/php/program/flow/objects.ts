import { contains } from '../../../changes/text-edits.js';
import { isByReference } from '../../facts/mentions.js';
import { fileOf } from '../../facts/php-file.js';
import { exposureOf } from '../../facts/name-givers.js';
import { argumentsOf, calleeOf, callsIn, callTaking, METHOD_CALL_TYPES } from '../../syntax/calls.js';
import { CLOSURE_TYPES, FUNCTION_TYPES, INCLUDE_TYPES } from '../../syntax/node-types.js';
import { nameOf, parametersOf } from '../../syntax/nodes.js';
import { stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { scopeOf, variablesIn } from '../../syntax/variables.js';
import type { Callees } from './callees.js';
import { TAKES_ITEM } from './class-arguments.js';
import {
  ACCESS_TYPES,
  as,
  isInstanceProperty,
  isOnlyRead,
  isPathTakenApart,
  partsTakenAt,
  positionOf,
  readerOf,
  reflectionMadeBy,
  textAround,
} from './object-uses.js';
import { type Form, type Move, moved, type Onward, type SinkKind } from './onward.js';
import { writeAt } from './places.js';

/**
 * - `name`, `ancestor-name`, `type-name`: that name of its class, of an ancestor, or of a type in its signatures is read as data.
 * - `part-name`: the same for the objects in its properties, however deep.
 * - `docblock`: one of its docblocks is read. `keys`: the keys of its private properties, which hold its name, are.
 * - `file`: the path of its file is.
 * - `storage`: it is serialized. `property`: another object keeps it. `key`: as text, it is compared or used as a key.
 * - `unknown-code`: a function or class that is declared nowhere gets it.
 * - `open`: it is returned, or put in a global or a public place, where a caller outside the program can take it.
 * - `unknown`: its way cannot be traced.
 */
export type ObjectSinkKind =
  | 'name'
  | 'ancestor-name'
  | 'type-name'
  | 'part-name'
  | 'docblock'
  | 'keys'
  | 'file'
  | 'storage'
  | 'property'
  | 'key'
  | 'unknown-code'
  | 'open'
  | 'unknown';

type Steps = Iterable<Move | ObjectSinkKind>;

const table = <Value>(entries: [Value, string][]): Map<string, Value> =>
  new Map(entries.flatMap(([value, names]) => names.split(' ').map((name) => [name, value])));

/** What the methods and properties of a reflection give. */
const REFLECTED = table<Form | 'name' | 'owner-name'>([
  ['name', 'getname name getshortname getnamespacename __tostring'],
  ['owner-name', 'class'],
  ['object', 'newinstance newinstanceargs newinstancewithoutconstructor'],
  ['class', 'getdeclaringclass'],
  ['ancestor', 'getparentclass getinterfaces gettraits'],
  ['member', 'getconstructor getmethod getmethods getproperty getproperties getparameters'],
  ['type', 'gettype gettypes getclass getreturntype'],
]);
const NAME_OF: Partial<Record<Form, ObjectSinkKind>> = { class: 'name', ancestor: 'ancestor-name', type: 'type-name' };
const AS_PART: Partial<Record<Form, Form>> = { object: 'part', text: 'part', part: 'part', class: 'part-class' };
const CALLS_BACK = /^(call_user_func|forward_static_call)(_array)?$|^->(invoke|newinstance)(args)?$/;
const ADDS_ITEM = /^(array_(push|unshift)|->(append|attach|enqueue|insert|offsetset|push|unshift))$/;
const PASSES_ITEMS = /^(array_(?!key|search|sum)\w+|iterator_to_array|new \w*(iterator|arrayobject))$/;

/** Tells where a class goes in one step, as an object, a name or a reflection. `Onward` knows the plain steps. */
export class ObjectSteps {
  /** @param isData Whether the class name that an expression gives is used as data. */
  constructor(
    private readonly onward: Onward,
    private readonly callees: Callees,
    private readonly isData: (node: Node) => boolean,
  ) {}

  *from(move: Move): Steps {
    const { node, form } = move;
    const { parent } = node;
    if (!parent) return;
    if (form === 'part' || form === 'part-class') return yield* this.fromPart(move);
    const longer = form === 'prefix' ? textAround(node) : undefined;
    if (longer) return yield moved(move, longer);
    if (form === 'object') yield* partsTakenAt(move);
    const { storage } = fileOf(node).facts;
    if (
      form === 'object' &&
      storage.some(({ kind, value }) => kind !== 'unserialize' && contains(node, value) && contains(value, node))
    )
      yield 'storage';
    const exposure = form === 'object' ? exposureOf(node) : undefined;
    if (exposure?.gives === 'name') return yield* this.named(move, exposure.by);
    if (exposure?.gives === 'dump' && this.isData(exposure.by)) yield* ['name', 'part-name'] as const;
    if (exposure?.gives === 'keys' && move.depth === 0) yield 'keys';
    if (parent.type === 'argument') return yield* this.passed(move);
    if (parent.type === 'variadic_unpacking') return yield moved(move, parent, -1);
    const isFirst = parent.children[0] === node;
    if (isFirst && parent.is(ACCESS_TYPES)) return yield* this.askedFor(move, parent);
    if (isFirst && parent.type === 'object_creation_expression') return yield as('object', move, parent);
    if (isFirst && parent.type === 'function_call_expression')
      return yield* form === 'maker' ? [as('object', move, parent)] : [];
    if (form === 'type' && parent.is(['cast_expression', 'encapsed_string']))
      return yield* this.read('type-name', parent);
    // An object as a key is an item of an `SplObjectStorage` or a `WeakMap`.
    if (form === 'object' && !isFirst && parent.type === 'subscript_expression' && writeAt(parent))
      return yield* this.plain(move, this.onward.storedIn(parent, move));
    if (parent.type === 'cast_expression') return yield moved(move, parent);
    if (parent.type === 'assignment_expression' && node.role === 'right' && isInstanceProperty(parent.field('left')))
      yield 'property';
    yield* this.plain(move, this.onward.from(move));
  }

  /** Into one of the functions that a call may run. */
  *entering(definition: Node, argument: Node, move: Move): Steps {
    if (definition.type === 'catch_clause')
      return yield* this.plain(move, this.onward.storedIn(definition.field('name'), move));
    if (!definition.is(FUNCTION_TYPES)) return yield* this.plain(move, this.onward.inProperty(definition, move));
    const parameters = parametersOf(definition);
    const { index: place, isRest } = positionOf(argument);
    const label = argument.parent?.field('name')?.text;
    const index = place ?? parameters.findIndex((parameter) => nameOf(parameter) === label);
    const isMagic = /^__call(static)?$/i.test(nameOf(definition) ?? '');
    const rest = parameters.find(({ type }, position) => type === 'variadic_parameter' && position <= index);
    const reached = isMagic
      ? parameters.slice(1)
      : rest
        ? [rest]
        : parameters.slice(index, isRest ? undefined : index + 1);
    for (const parameter of reached) {
      const arrival = moved(move, parameter, Number(isMagic || rest !== undefined));
      const name = parameter.field('name');
      if (isByReference(parameter)) yield 'open';
      if (parameter.type === 'property_promotion_parameter')
        yield* ['property' as const, ...this.plain(move, this.onward.inProperty(parameter, arrival))];
      yield* this.plain(move, this.onward.storedIn(name?.type === 'by_ref' ? name.children[0] : name, arrival));
    }
    for (const all of callsIn(definition, 'func_get_args', 'func_get_arg')) yield moved(move, all);
  }

  private *plain({ form }: Move, steps: Iterable<Move | SinkKind>): Steps {
    for (const step of steps) {
      if (typeof step === 'object') yield step;
      else if (step === 'unknown') yield 'open';
      else if (step === 'data' && form === 'text') yield 'key';
    }
  }

  /** A part takes the steps of an object, and only its name counts. */
  private *fromPart(move: Move): Steps {
    for (const step of this.from({ ...move, form: move.form === 'part' ? 'object' : 'class' })) {
      const form = typeof step === 'object' ? AS_PART[step.form ?? 'object'] : undefined;
      if (step === 'name' || step === 'part-name') yield 'part-name';
      else if (typeof step === 'object' && form) yield { ...step, form };
    }
  }

  /** A name that only finds a class may still find a reflection, which is then asked for it. */
  private *named(move: Move, read: Node): Steps {
    const kind = readerOf(calleeOf(read)) ?? 'name';
    if (calleeOf(read) === 'is_callable' || this.isData(read)) yield kind;
    else if (kind === 'name') yield as('text', move, read);
  }

  private *read(kind: ObjectSinkKind | undefined, read: Node): Steps {
    if (kind && this.isData(read)) yield kind;
  }

  /** A member of the value itself. What an object does with `$this` is a search of its own. */
  private *askedFor(move: Move, access: Node): Steps {
    const { form = 'object' } = move;
    const member = nameOf(access)?.toLowerCase() ?? '';
    // Collections give their items through methods.
    if (move.depth > 0) return yield* access.is(METHOD_CALL_TYPES) ? [moved(move, access, -1)] : [];
    if (/^(object|text|maker|prefix)$/.test(form)) return;
    const given = REFLECTED.get(member);
    if (given === 'name') yield* this.read(NAME_OF[form], access);
    else if (given === 'owner-name') yield* this.read('name', access);
    else if (member === 'getfilename' && form === 'class') yield* isPathTakenApart(access) ? ['file' as const] : [];
    else if (member === 'getdoccomment' && form !== 'type') yield 'docblock';
    else if (/^get(interface|trait)names$/.test(member)) yield 'ancestor-name';
    // What lies behind a type is another class.
    else if (given && (form !== 'type' || given === 'type')) yield as(given, move, access);
  }

  private *passed(move: Move): Steps {
    const { node, form } = move;
    const { call, index } = callTaking(node) ?? {};
    if (!call) return yield 'unknown';
    const reflection = index === 0 ? reflectionMadeBy(call) : undefined;
    if (reflection) return yield as(form === 'type' ? form : reflection, move, call);
    const { definitions, isGuess, undeclared, isUntraced } = this.callees.of(call);
    if (undeclared !== undefined) yield 'unknown-code';
    if (isUntraced) yield 'unknown';
    for (const definition of definitions) yield* this.entering(definition, node, { ...move, isGuess });
    if ((definitions.length === 0 || isGuess) && undeclared === undefined) yield* this.givenToPhp(move, call, index);
  }

  private *givenToPhp(move: Move, call: Node, index: number | undefined): Steps {
    const { form } = move;
    const callee = calleeOf(call) ?? '';
    const given = argumentsOf(call);
    const reader = readerOf(callee) ?? given.map((each) => readerOf(stringValueOf(each))).find(Boolean);
    if (reader && (form === 'object' || (form === 'text' && reader === 'ancestor-name')))
      return yield* this.read(reader, call);
    if (CALLS_BACK.test(callee)) {
      if (index !== 0 || callee.startsWith('->')) return yield 'unknown';
      return yield* form === 'maker' ? [as('object', move, call)] : [];
    }
    if (callee === 'extract') {
      const unset = [...variablesIn(scopeOf(call)).values()].filter((places) => places.every(isOnlyRead));
      for (const place of unset.flat()) yield moved(move, place, -1);
      // A template gets the variables too.
      return yield* scopeOf(call).descendants(INCLUDE_TYPES).length > 0 ? ['unknown' as const] : [];
    }
    if (ADDS_ITEM.test(callee)) {
      const [collection] = callee.startsWith('->') ? call.children : given;
      return yield* this.plain(move, this.onward.storedIn(collection, moved(move, call, 1)));
    }
    if (call.type !== 'function_call_expression' && !PASSES_ITEMS.test(callee)) return;
    for (const callback of given.filter((each) => each.is(CLOSURE_TYPES) && each !== move.node)) {
      for (const parameter of parametersOf(callback))
        yield* this.plain(move, this.onward.storedIn(parameter.field('name'), moved(move, parameter, -1)));
    }
    if (form === 'text' && /^(in_array|array_(key_exists|search)|str(case)?cmp)$/.test(callee)) yield 'key';
    if (form === 'text' && /^([lr]?trim|strtolower|ucfirst)$/.test(callee)) yield moved(move, call);
    if (TAKES_ITEM.test(callee)) yield moved(move, call, -1);
    else if (PASSES_ITEMS.test(callee) && callee !== 'array_map') yield moved(move, call);
  }
}
