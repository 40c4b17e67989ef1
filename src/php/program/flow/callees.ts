import { lazy, memoize, memoizeByName } from '../../../collections.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { isBuiltinFunction } from '../../builtin-functions.js';
import { isHelperCall } from '../../facts/helper.js';
import { calledNameOf, MENTION } from '../../facts/mentions.js';
import { fileOf } from '../../facts/php-file.js';
import { isSideFile } from '../../php-files.js';
import { declaredNameOf, ownerOf } from '../../syntax/namespaces.js';
import { nameOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { scopeOf } from '../../syntax/variables.js';
import { type Classes, methodOf } from '../classes.js';
import type { ProgramFiles } from '../files.js';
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
const WORD_TYPES = ['name', 'qualified_name', 'variable_name', 'string'];
/** The methods of PHP's own classes that take an object or a class name. */
const BUILTIN_METHOD =
  /^(a(dd|ppend|ttach)\w*|bind\w*|call|contains|detach|diff|enqueue|exchangearray|execute|fetch\w*|get(hash|value)|i(mplementsinterface|mportnode|nsert\w*|nvoke\w*|s\w+)|new\w+|offset\w+|push|re(gister(nodeclass|phpfunctions)|(mov|plac)e\w+)|s(end|et(attribute|class|fetchmode|info\w*|object|timezone|value)|ub)|throw|unshift)$/;

/**
 * Tells what a call runs, also in the packages that `Members` has not searched: a subclass that only a package knows,
 * or a method of an object whose class is unknown.
 */
export class Callees {
  constructor(
    private readonly files: ProgramFiles,
    private readonly classes: Classes,
    private readonly members: Members,
  ) {}

  readonly of = memoize((call: Node): Callee => {
    const name = call.type === 'object_creation_expression' ? '__construct' : calledNameOf(call);
    if (name === undefined) return { definitions: [], isUntraced: true };
    if (isHelperCall(call)) return { definitions: [] };
    if (call.type === 'function_call_expression') {
      const { definitions } = this.members.targetsOf(call);
      const isKnown = definitions.length > 0 || isBuiltinFunction(name);
      return { definitions, undeclared: isKnown ? undefined : call.children[0]?.text.replace(/^\\/, '') };
    }
    const types = this.members.namedTypesOf(call);
    if (!types) return name === '__construct' ? { definitions: [], isUntraced: true } : this.guessFor(call, name);
    const callees = types.map((type) => this.methodsOf(type, call, name));
    return {
      definitions: [...new Set(callees.flatMap(({ definitions }) => definitions))],
      undeclared: callees.find(({ undeclared }) => undeclared)?.undeclared,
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

  private methodsOf({ type, isExact }: ObjectType, call: Node, name: string): Callee {
    const written = nameOf(call) ?? name;
    const member = this.classes.find(type);
    if (!member) return { definitions: [], undeclared: this.isDeclared(type) ? undefined : `${type}::${written}` };
    const { members, unknown } = this.classes.lineageOf(member);
    const below = isExact ? [] : this.foreignMethodsNamed(name)?.filter((method) => this.isBelow(method, type));
    const definitions = [...this.members.targetsOf(call).definitions, ...(below ?? [])].filter(hasBody);
    if (definitions.length > 0 || members.some((each) => methodOf(each, name)))
      return { definitions, isUntraced: !below };
    const unseen = unknown.find((parent) => !this.isDeclared(parent));
    if (unseen !== undefined) return { definitions: [], undeclared: `${unseen}::${written}` };
    const magic =
      name === '__construct'
        ? []
        : members.flatMap((each) => ['__call', '__callStatic'].flatMap((word) => methodOf(each, word) ?? []));
    // A facade passes the call on under the same name.
    return { definitions: magic.length > 0 ? [...magic, ...this.guessFor(call, name).definitions] : [] };
  }

  private guessFor(call: Node, name: string): Callee {
    const { path } = fileOf(call);
    const own = this.files.mentioning(MENTION.definition(name)).filter((file) => this.files.isOwn(file.path));
    const foreign = this.foreignMethodsNamed(name);
    if (own.length === 0 && foreign?.length === 0) {
      const isServed = BUILTIN_METHOD.test(name) || this.hasMagicCalls();
      return { definitions: [], undeclared: isServed ? undefined : `->${nameOf(call)}` };
    }
    const isOwn = this.files.isOwn(path);
    const isPlausible = (method: Node): boolean =>
      isOwn ? own.length === 0 || isNamedAround(call, method) : vendorOf(method) === vendorOf(call);
    const near = isOwn
      ? this.members.targetsOf(call).definitions.filter((each) => this.files.isOwn(fileOf(each).path))
      : [];
    const definitions = [...near, ...(foreign ?? []).filter(isPlausible)].filter(hasBody);
    return { definitions, isGuess: true, isUntraced: !foreign };
  }

  /** Absent if there are too many. */
  private readonly foreignMethodsNamed = memoizeByName((name): Node[] | undefined => {
    const paths = this.files.foreignPathsDeclaring(name).filter((path) => !isSideFile(path));
    if (paths.length > MAX_DECLARING_FILES) return undefined;
    const definitions = paths.flatMap((path) => this.files.at(path)?.mentionsOf(MENTION.definition(name)) ?? []);
    return definitions.filter(({ type }) => type === 'method_declaration');
  });

  /** Then a method that is declared nowhere is no sign of unknown code. */
  private readonly hasMagicCalls = lazy(() => this.files.mentioning(MENTION.definition('__call')).length > 0);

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

function hasBody(definition: Node): boolean {
  return definition.field('body') !== undefined;
}

function wordsOfClassAround(node: Node): string[] {
  return (declaredNameOf(ownerOf(node)) ?? '').toLowerCase().split(/[_\\]/);
}

/** The first word of the class around a node. */
export function vendorOf(node: Node): string | undefined {
  return wordsOfClassAround(node)[0];
}

/** Method names such as `save` are everywhere, so the calling function must also name the method's class by some word. */
export function isNamedAround(call: Node, method: Node): boolean {
  const [vendor = '', ...words] = wordsOfClassAround(method);
  const telling = words.length > 0 ? words : [vendor];
  const isTelling = (name: string): boolean => telling.some((word) => name.toLowerCase().includes(word));
  return scopeOf(call).descendants(WORD_TYPES, '', isTelling).length > 0;
}
