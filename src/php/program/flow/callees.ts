import { lazy, memoize, memoizeByName } from '../../../collections.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { isBuiltinFunction } from '../../builtin-functions.js';
import { isHelperCall } from '../../facts/helper.js';
import { calledNameOf, MENTION } from '../../facts/mentions.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { isSideFile } from '../../php-files.js';
import { CALL_TYPES, calleeOf } from '../../syntax/calls.js';
import { declaredNameOf, ownerOf } from '../../syntax/namespaces.js';
import { nameOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { type Classes, methodOf } from '../classes.js';
import type { ProgramFiles } from '../files.js';
import { Acquaintances, componentOf, isNamedAround } from './acquaintances.js';
import { documentedTypesOf } from './documented-types.js';
import type { Members, ObjectType } from './members.js';

/** All the code that a call may run. */
export interface Callee {
  /** Functions and methods with a body, `__call` too. */
  definitions: Node[];
  /** Whether they are matched by name alone. */
  isGuess?: boolean;
  /** What it calls that no file declares: `name`, `Class::name`, or `->name` for an object of no known class. */
  undeclared?: string;
  /** Whether it may run code that is in the program, but cannot be told. */
  isUntraced?: boolean;
}

/** More foreign files than this are not read for one method's name. */
const MAX_DECLARING_FILES = 60;
/** A method that more files call is common. */
const MAX_CALLING_FILES = 20;
/** A method of a class that the project never names is guessed only if at most this many have its name. */
const MAX_STRANGERS = 3;
/** The methods of PHP's own classes that take an object or a class name. */
const BUILTIN_METHODS = new Set(
  `add addall addchild append appendchild attach attachiterator bindcolumn bindparam bindto bindvalue call contains detach
  diff enqueue exchangearray execute fetchall fetchobject fetch_object gethash getvalue implementsinterface importnode
  insert insertbefore invoke invokeargs isinitialized isinstance issubclassof newinstance newinstanceargs offsetexists
  offsetget offsetset offsetunset push registernodeclass registerphpfunctions removeall removechild replacechild send
  setattribute setclass setfetchmode setinfo setinfoclass setobject setstaticpropertyvalue settimezone setvalue sub throw
  unshift`.split(/\s+/),
);

/**
 * Tells what a call runs, also in the packages that `Members` has not searched: a subclass that only a package knows,
 * or a method of an object whose class is unknown.
 */
export class Callees {
  private readonly acquaintances: Acquaintances;
  /** A variable may be given the result of its own method. */
  private readonly documenting = new Set<Node>();

  constructor(
    private readonly files: ProgramFiles,
    private readonly classes: Classes,
    private readonly members: Members,
  ) {
    this.acquaintances = new Acquaintances(files, classes);
  }

  readonly of = memoize((call: Node): Callee => {
    const name = call.type === 'object_creation_expression' ? '__construct' : calledNameOf(call);
    if (name === undefined) return { definitions: [], isUntraced: true };
    if (isHelperCall(call)) return { definitions: [] };
    if (call.type === 'function_call_expression') {
      const { definitions } = this.members.targetsOf(call);
      const isKnown = definitions.length > 0 || isBuiltinFunction(name);
      return { definitions, undeclared: isKnown ? undefined : call.children[0]?.text.replace(/^\\/, '') };
    }
    const types = this.documentedTypesWith(call, name) ?? this.members.namedTypesOf(call);
    if (!types) return name === '__construct' ? { definitions: [], isUntraced: true } : this.guessFor(call, name);
    const callees = types.map((type) => this.methodsOf(type, call, name));
    return {
      definitions: [...new Set(callees.flatMap(({ definitions }) => definitions))],
      undeclared: callees.find(({ undeclared }) => undeclared)?.undeclared,
      isGuess: callees.some(({ isGuess }) => isGuess),
      isUntraced: callees.some(({ isUntraced }) => isUntraced),
    };
  });

  /** Whether a call of this name can lead out of the project's own code, whatever its object is. */
  readonly mayLeaveProject = memoizeByName((name): boolean => {
    if (this.files.foreignPathsDeclaring(name).length > 0 || this.classes.foreign().withShortNameOf(name).length > 0)
      return true;
    const isOwn =
      this.files.mentioning(MENTION.definition(name)).length > 0 || this.classes.own().withShortNameOf(name).length > 0;
    return !isOwn && !isBuiltinFunction(name) && !isBuiltinClass(name);
  });

  /**
   * Whether a call is of one of the project's most common methods, and nothing around it points to a package's namesake.
   * Tracing the objects of all those would take longer than the rest of a migration.
   */
  isCommonplace(call: Node): boolean {
    const name = calledNameOf(call) ?? '';
    const isCommon =
      this.files.mentioning(MENTION.call(name)).length > MAX_CALLING_FILES && this.ownMethodsNamed(name).length > 0;
    return isCommon && !(this.foreignMethodsNamed(name)?.some((method) => this.isLikely(call, method)) ?? true);
  }

  private isLikely(call: Node, method: Node): boolean {
    const file = fileOf(call);
    if (this.acquaintances.of(file).has(method)) return true;
    return this.files.isOwn(file.path) && isNamedAround(call, method) && this.acquaintances.ofProject().has(method);
  }

  /** They count only if one of them has the method. */
  private documentedTypesWith(call: Node, name: string): ObjectType[] | undefined {
    const receiver = call.field('object');
    if (!receiver || receiver.text === '$this' || this.documenting.has(call)) return undefined;
    this.documenting.add(call);
    const definitionsOf = (inner: Node): Node[] => {
      const { definitions, isGuess } = this.of(inner);
      return isGuess && definitions.length > 1 ? [] : definitions;
    };
    const types = documentedTypesOf(receiver, this.members, definitionsOf).filter((type) =>
      this.classes
        .lineageOf(this.classes.find(type))
        .members.some((each) => methodOf(each, name) ?? methodOf(each, '__call')),
    );
    this.documenting.delete(call);
    return types.length > 0 ? types.map((type) => ({ type })) : undefined;
  }

  private methodsOf({ type, isExact }: ObjectType, call: Node, name: string): Callee {
    const written = nameOf(call) ?? name;
    const member = this.classes.find(type);
    if (!member) return { definitions: [], undeclared: this.isDeclared(type) ? undefined : `${type}::${written}` };
    const { members, unknown } = this.classes.lineageOf(member);
    // A package that extends one of the project's classes is searched anyway.
    const isSearched = isExact === true || this.files.isOwn(member.file.path);
    const below = isSearched ? [] : this.foreignMethodsNamed(name)?.filter((method) => this.isBelow(method, type));
    const definitions = [...this.members.methodsOf({ type, isExact }, name).definitions, ...(below ?? [])].filter(
      hasBody,
    );
    if (definitions.length > 0 || members.some((each) => methodOf(each, name)))
      return { definitions, isUntraced: !below };
    const unseen = unknown.find((parent) => !this.isDeclared(parent));
    if (unseen !== undefined) return { definitions: [], undeclared: `${unseen}::${written}` };
    const magic =
      name === '__construct'
        ? []
        : members.flatMap((each) => ['__call', '__callStatic'].flatMap((word) => methodOf(each, word) ?? []));
    // A facade passes the call on under the same name.
    return magic.some(callsByName)
      ? { definitions: [...magic, ...this.guessFor(call, name, true).definitions], isGuess: true }
      : { definitions: magic };
  }

  /** Of the methods with that name, those of the classes that the calling code is most likely to have to do with. */
  private guessFor(call: Node, name: string, isForwarded = false): Callee {
    const file = fileOf(call);
    const isOwn = this.files.isOwn(file.path);
    const own = this.ownMethodsNamed(name);
    const foreign = this.foreignMethodsNamed(name);
    if (own.length === 0 && foreign?.length === 0) {
      const isServed = BUILTIN_METHODS.has(name) || this.hasMagicCalls();
      return { definitions: [], undeclared: isServed ? undefined : `->${nameOf(call)}` };
    }
    const near = this.acquaintances.of(file);
    const candidates = foreign ?? [];
    let chosen = candidates.filter((method) => this.isLikely(call, method));
    if (!isOwn && chosen.length === 0)
      chosen = candidates.filter((method) => componentOf(method) === componentOf(call));
    if (isOwn && chosen.length === 0 && !own.some(near.has) && (isForwarded || !this.hasOwnMagicCalls())) {
      chosen = candidates.filter(this.acquaintances.ofProject().has);
      if (chosen.length === 0 && Math.max(own.length, candidates.length) <= MAX_STRANGERS) chosen = candidates;
    }
    const inProject = isOwn && own.length <= MAX_DECLARING_FILES ? own : [];
    return {
      definitions: [...inProject, ...chosen].filter(hasBody),
      isGuess: true,
      isUntraced: !foreign || own.length > MAX_DECLARING_FILES,
    };
  }

  private readonly ownMethodsNamed = memoizeByName((name): Node[] => {
    const files = this.files.mentioning(MENTION.definition(name)).filter(({ path }) => this.files.isOwn(path));
    return methodsIn(files, name);
  });

  /** Absent if there are too many. */
  private readonly foreignMethodsNamed = memoizeByName((name): Node[] | undefined => {
    const paths = this.files.foreignPathsDeclaring(name).filter((path) => !isSideFile(path));
    if (paths.length > MAX_DECLARING_FILES) return undefined;
    return methodsIn(
      paths.flatMap((path) => this.files.at(path) ?? []),
      name,
    );
  });

  /** Then a method that is declared nowhere is no sign of unknown code. */
  private readonly hasMagicCalls = lazy(() => this.files.mentioning(MENTION.definition('__call')).length > 0);

  private readonly hasOwnMagicCalls = lazy(() => this.ownMethodsNamed('__call').length > 0);

  private isBelow(method: Node, type: string): boolean {
    const owner = declaredNameOf(ownerOf(method));
    return owner !== undefined && this.classes.isSubtype(owner, type);
  }

  private isDeclared(type: string): boolean {
    return isBuiltinClass(type) || this.classes.has(type);
  }
}

/** As `name` or `Class::name`. Empty outside functions. */
export function nameOfFunctionAround(node: Node): string {
  const definition = node.is(NAMED_FUNCTIONS) ? node : node.closest(NAMED_FUNCTIONS);
  if (definition?.type !== 'method_declaration') return declaredNameOf(definition) ?? '';
  return `${declaredNameOf(ownerOf(definition)) ?? ''}::${nameOf(definition)}`;
}

const NAMED_FUNCTIONS = ['method_declaration', 'function_definition'];

const callsByName = memoize((method: Node): boolean =>
  method.descendants(CALL_TYPES).some((call) => (calleeOf(call) ?? 'call_user_func').startsWith('call_user_func')),
);

function hasBody(definition: Node): boolean {
  return definition.field('body') !== undefined;
}

function methodsIn(files: readonly PhpFile[], name: string): Node[] {
  return files
    .flatMap((file) => file.mentionsOf(MENTION.definition(name)))
    .filter(({ type }) => type === 'method_declaration');
}
