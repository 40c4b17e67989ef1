import { lazy } from '../../../collections.js';
import type { NameRead } from '../../facts/facts.js';
import { isHelperArgument, isHelperCall } from '../../facts/helper.js';
import type { PhpFile } from '../../facts/php-file.js';
import { argumentsOf, calleeOf, callTaking } from '../../syntax/calls.js';
import { withoutBrackets } from '../../syntax/nodes.js';
import { classConstantOf, stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import type { Classes } from '../classes.js';
import type { ProgramFiles } from '../files.js';
import { Callees } from './callees.js';
import type { ArgumentTable } from './class-arguments.js';
import { testedTypesOf } from './guards.js';
import { LocalValues } from './local-values.js';
import { Members, type ObjectType } from './members.js';
import { endsInError } from './messages.js';
import { groupOf } from './name-groups.js';
import { type ObjectSinkKind, ObjectSteps } from './objects.js';
import { type Form, type Move, Onward, type SinkKind } from './onward.js';
import { findReflections, REFLECTS_CLASS } from './reflections.js';
import { type Sink, spread } from './sinks.js';
import { type Source, type SourceOptions, Sources } from './sources.js';
import { unknownAt } from './value.js';

/** `class`: a name provably goes only where either name of a class does the same. `message`: into an error's text. */
export type NameUse = 'class' | 'message' | 'data';

export interface ObjectOptions {
  form?: Form;
  /** For an argument: the one function to follow it into. */
  within?: Node;
  /** Where not to follow it. */
  isClosed?: (node: Node) => boolean;
}

/** The class of a call's object is looked for nearby, since every call on the way asks for it in turn. */
const NEARBY: SourceOptions = { maxSteps: 2, followsCallers: false };
const MAX_NESTED_QUESTIONS = 6;
const REFLECTS_ANY = /Reflection_?(Class|Object|Enum|Method|Property|ClassConstant)\b/i;
const OF_CLASS = /^Reflection(Class|Object|Enum)$/i;
const OF_MEMBER = /^Reflection(Method|Property|ClassConstant)$/i;
const MAX_PLACES = 500;
/** How many calls an object is followed through that are matched with a method by name alone. */
const MAX_GUESSES = 2;

/**
 * Answers where a value can have come from and where it can end up, across functions, properties, arrays and files,
 * foreign ones too. Nothing is computed before it is asked for. What cannot be traced is reported as unknown.
 */
export class Flow {
  readonly members: Members;
  readonly callees: Callees;
  private readonly objects: ObjectSteps;
  private readonly sources: Sources;
  readonly onward: Onward;
  private readonly reflections = lazy(() => findReflections([...this.files.own, ...this.files.foreign], this.onward));
  private nestedQuestions = 0;

  /** @param takesClass The arguments of packages' methods that only find a class. */
  constructor(
    private readonly files: ProgramFiles,
    private readonly classes: Classes,
    takesClass: readonly ArgumentTable[],
  ) {
    this.members = new Members(files, classes, (node) => this.likelyTypesOf(node));
    this.sources = new Sources(new LocalValues((argument) => this.members.mayBeSetByCall(argument)), this.members);
    this.onward = new Onward(this.members, takesClass);
    this.callees = new Callees(files, classes, this.members);
    this.objects = new ObjectSteps(
      this.onward,
      this.callees,
      (read) => !isHelperArgument(read) && this.useOfName(read) === 'data',
    );
  }

  /** The strings, objects and class names that an expression may give. */
  sourcesOf(node: Node, options?: SourceOptions): Iterable<Source> {
    return this.sources.of(node, options);
  }

  /** Where the value of an expression may end up. */
  *sinksOf(node: Node, isCallable: boolean = false): Generator<Sink> {
    for (const stop of spread(this.onward, [{ node, depth: 0, isCallable, guesses: 0 }], MAX_PLACES))
      if ('kind' in stop) yield stop;
  }

  /** Where the object that an expression gives may end up, or else a class in another form. */
  *sinksOfObject(
    node: Node,
    { form = 'object', isClosed, within }: ObjectOptions = {},
  ): Generator<Sink<ObjectSinkKind>> {
    const from = (move: Move): Iterable<Move | ObjectSinkKind> => {
      if (within && move.node === node) return this.objects.entering(within, node, move);
      return isClosed?.(move.node) ? [] : this.objects.from(move);
    };
    for (const stop of spread(
      { from },
      [{ node, depth: 0, isCallable: false, guesses: MAX_GUESSES, form }],
      MAX_PLACES,
    ))
      if ('kind' in stop) yield stop;
  }

  /** The worst that can happen to the class name that an expression gives. */
  useOfName(node: Node): NameUse {
    for (const { kind } of this.sinksOf(node))
      if (kind !== 'class') return endsInError(node) ? 'message' : this.meetsOnlyForeignNames(node) ? 'class' : 'data';
    return 'class';
  }

  /** A package that compares a name only with those of other people's classes cannot notice that ours change. */
  private meetsOnlyForeignNames(name: Node): boolean {
    const roleOf = (origin: Node): 'name' | 'fixed' | undefined => {
      const text = stringValueOf(origin) ?? classConstantOf(origin);
      if (text === undefined) return origin === name ? 'name' : undefined;
      return this.classes.own().named(text).length === 0 && this.classes.has(text) ? 'fixed' : undefined;
    };
    const rules = { roleOf, isInNoName: () => false, testsEquality: () => false };
    return this.members.isForeign(name) && groupOf(name, this.onward, rules) !== undefined;
  }

  /** Whether a fact reads a class name at all: `->name` does only on a reflection. */
  readsName(file: PhpFile, { receiver, member }: NameRead): boolean {
    if (!receiver) return true;
    const object = file.nodeAt(receiver);
    // Reflections of members are not traced, and few other objects have this property.
    if (member === 'class')
      return object.text !== '$this' && file.facts.references.some(({ name }) => REFLECTS_ANY.test(name));
    return this.mayBeReflection(object);
  }

  /** `useOfName` for a fact. A list or a part of names is never just a class. */
  useOf(file: PhpFile, read: NameRead): NameUse {
    const node = file.nodeAt(read);
    if (/^(written|own|parent|method|trait|value)$/.test(read.kind)) return this.useOfName(node);
    if (read.kind === 'trace' && !this.showsClassOfFrame(node)) return 'class';
    return endsInError(node) ? 'message' : 'data';
  }

  /** Most code that walks a stack trace wants only its files, lines or objects. */
  private showsClassOfFrame(trace: Node): boolean {
    const from = (move: Move): Iterable<Move | SinkKind> => {
      const { node, depth } = move;
      const isFrame = depth === 1 && node.parent?.type === 'subscript_expression' && node.parent.start === node.start;
      const key = isFrame ? stringValueOf(node.parent.children[1]) : undefined;
      const { call, index } = callTaking(node) ?? {};
      const isAddedTo = index === 0 && /^array_(push|unshift)$/.test(calleeOf(call) ?? '');
      return isAddedTo || (key ?? 'class') !== 'class' ? [] : this.onward.from(move);
    };
    for (const stop of spread({ from }, [{ node: trace, depth: 2, isCallable: false, guesses: 0 }], MAX_PLACES))
      if ('kind' in stop && stop.kind !== 'class') return true;
    return false;
  }

  /** Unlike `readsName`, this errs towards no, and asks for one whole name. */
  surelyReadsName(file: PhpFile, { kind, receiver, member }: NameRead): boolean {
    if (!/^(written|own|parent|trait|value)$/.test(kind)) return false;
    if (!receiver) return true;
    return member !== undefined && this.isReflection(file.nodeAt(receiver), member === 'class' ? OF_MEMBER : OF_CLASS);
  }

  private isReflection(expression: Node, kind: RegExp): boolean {
    const node = withoutBrackets(expression);
    const owner = /^->get(declaring|parent)class$/.test(calleeOf(node) ?? '') ? node.field('object') : undefined;
    if (owner) return kind.test('ReflectionClass') && this.isReflection(owner, /^Reflection[a-z]+$/i);
    const sources = [...this.sourcesOf(node, { maxSteps: 0 })];
    return sources.length > 0 && sources.every((each) => each.kind === 'object' && kind.test(each.type ?? ''));
  }

  mayBeReflection(node: Node): boolean {
    return this.reflections().has(withoutBrackets(node));
  }

  /** The classes whose name an expression gives, or that it reflects: sources of the kind `name`, or else unknown ones. */
  *classesNamedBy(expression: Node, options?: SourceOptions): Generator<Source> {
    const node = withoutBrackets(expression);
    const [argument] = isHelperCall(node) ? argumentsOf(node) : [];
    if (argument) return yield* this.classesNamedBy(argument, options);
    const receiver = node.field('object');
    for (const source of this.sourcesOf(receiver ?? node, options)) {
      const isReflection = source.kind === 'object' && source.isExact && REFLECTS_CLASS.test(source.type ?? '');
      const [reflected] = isReflection ? argumentsOf(source.node) : [];
      if (!reflected)
        yield source.kind === 'name' && !receiver ? source : { ...unknownAt(source.node), via: source.via };
      for (const inner of reflected ? this.sourcesOf(reflected, options) : [])
        yield inner.kind === 'object' ? { ...inner, kind: 'name' } : inner;
    }
  }

  /** The same as class names, if nothing else is possible. Each stands for its subclasses too. */
  typesNamedBy(expression: Node): string[] | undefined {
    const [object] = calleeOf(expression) === 'get_class' ? argumentsOf(expression) : [];
    const tested = object ? testedTypesOf(object, this.members).slice(-1) : [];
    const types = new Set<string>();
    for (const { kind, type } of this.classesNamedBy(expression, { maxSteps: 2 })) {
      if (kind !== 'name' || type === undefined) return tested.length > 0 ? tested : undefined;
      types.add(type);
    }
    return types.size > 0 ? [...types] : undefined;
  }

  /** Code outside the program may put another object there, but then that is taken to be of a subclass. */
  private likelyTypesOf(node: Node): ObjectType[] | undefined {
    if (this.nestedQuestions >= MAX_NESTED_QUESTIONS) return undefined;
    this.nestedQuestions++;
    try {
      const types: ObjectType[] = [];
      let isOpen = false;
      for (const { kind, type, isExact, text } of this.sourcesOf(node, NEARBY)) {
        if (kind === 'outside') isOpen = true;
        else if (type !== undefined && text === '') types.push({ type, isExact });
        else return undefined;
      }
      return types.length === 0 ? undefined : isOpen ? types.map(({ type }) => ({ type, isAssumed: true })) : types;
    } finally {
      this.nestedQuestions--;
    }
  }
}
