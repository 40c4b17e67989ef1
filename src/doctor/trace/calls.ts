import { append, memoize } from '../../collections.js';
import { isBuiltinClass } from '../../php/builtin-classes.js';
import { isBuiltinFunction } from '../../php/builtin-functions.js';
import { calledNameOf, MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import { foldCase, qualify, shortNameOf } from '../../php/names.js';
import { classAround, type DeclaredClass, methodOf } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { resolveClassName } from '../../php/scope.js';
import { METHOD_CALL_TYPES } from '../../php/syntax/calls.js';
import { blockAround, classNamedBy, declaredNameOf } from '../../php/syntax/namespaces.js';
import { wordOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Loaded } from './loaded.js';

const CONSTRUCTS = ['isset', 'empty', 'exit', 'die', 'eval', 'unset', 'list', 'array'];
const TAKES_CALLBACK = /call|^array_(map|walk|filter|reduce)|^u\w?sort$|unserialize|^session_start$|^is_a$|_of$/;

/** The project's functions of this short name, in any namespace. */
export function homesOfFunction({ files }: Program, name: string): Node[] {
  const key = MENTION.definition(name);
  const definitions = files
    .mentioning(key)
    .flatMap((file) => (file.facts.globals.length > 0 ? file.mentionsOf(key) : []));
  return definitions.filter(({ type }) => type === 'function_definition');
}

/** Tells what a call runs, among the code that a run has loaded. An object can only be of a class that it has made. */
export class Calls {
  private readonly made = new Set<DeclaredClass>();
  private readonly methodsByName = new Map<string, Node[]>();

  constructor(
    private readonly program: Program,
    private readonly loaded: Loaded,
    private readonly classNamed: (name: string) => DeclaredClass | undefined,
  ) {}

  /** Several are a guess. Absent for a function that does not exist by now. */
  definitionsOf(call: Node): Node[] | undefined {
    const [first] = call.children;
    const name = call.type === 'object_creation_expression' ? '__construct' : calledNameOf(call);
    if (name !== undefined && call.type === 'function_call_expression') return this.functionsFor(call, name);
    const definitions = name === undefined ? [] : this.methodsFor(call, name);
    const isPlain = name === '__construct' ? wordOf(first) !== undefined : isBuiltinClass(classNamedBy(first) ?? '');
    const mayBeBuiltin = call.is(METHOD_CALL_TYPES) && name !== undefined && !this.isOwnMethod(name);
    this.loaded.hasStrayed ||= definitions.length === 0 && !isPlain && !mayBeBuiltin;
    return definitions;
  }

  private isOwnMethod(name: string): boolean {
    return [name, '__call'].some((each) => this.program.files.mentioning(MENTION.definition(each)).length > 0);
  }

  private functionsFor(call: Node, name: string): Node[] | undefined {
    const meanings = meaningsOf(call);
    if (meanings.some(isBuiltinFunction) || CONSTRUCTS.includes(name)) {
      this.loaded.hasStrayed ||= TAKES_CALLBACK.test(name);
      return [];
    }
    const isMeant = (declared: string | undefined): boolean => meanings.includes(foldCase(declared ?? ''));
    const own = homesOfFunction(this.program, name).concat(
      meanings.flatMap((each) => homesOfFunction(this.program, each)),
    );
    const found = own.find((node) => this.loaded.files.has(fileOf(node).path) && isMeant(declaredNameOf(node)));
    if (found) return [found];
    const isInPackage = meanings.some((each) => this.program.files.foreignPathsDeclaring(shortNameOf(each)).length > 0);
    this.loaded.hasStrayed ||= isInPackage;
    return isInPackage && (own.length === 0 || this.loaded.hasComposer) ? [] : undefined;
  }

  private methodsFor(call: Node, name: string): Node[] {
    const [first] = call.children;
    const owner = this.classNamed(classAround(fileOf(call), call)?.name ?? '');
    const isOnObject = call.is(METHOD_CALL_TYPES);
    const inOwnClass = isOnObject && first?.text === '$this' ? this.methodIn(owner, name) : [];
    if (isOnObject) return inOwnClass.length > 0 ? inOwnClass : (this.methodsByName.get(name) ?? []);
    const word = wordOf(first);
    const named = word === 'parent' ? owner?.declaration.parent : classNamedBy(first);
    const member = word === 'self' || word === 'static' ? owner : this.classNamed(named ?? '');
    if (member && call.type === 'object_creation_expression') this.make(member);
    return this.methodIn(member, name);
  }

  private methodIn(member: DeclaredClass | undefined, name: string): Node[] {
    const lineage = member ? lineageIn(this.program)(member) : [];
    return lineage.flatMap((each) => methodOf(each, name) ?? []).slice(0, 1);
  }

  private make(member: DeclaredClass): void {
    if (this.made.has(member)) return;
    this.made.add(member);
    const methods = lineageIn(this.program)(member).flatMap(({ declaration }) => declaration.methods);
    for (const name of new Set(methods.map((method) => foldCase(method.name))))
      for (const method of this.methodIn(member, name))
        if (!this.methodsByName.get(name)?.includes(method)) append(this.methodsByName, name, method);
  }
}

/** As far as the project declares it. */
const lineageIn = memoize((program: Program) =>
  memoize((member: DeclaredClass) =>
    program.lineageOf(member).members.filter(({ file }) => program.files.isOwn(file.path)),
  ),
);

/** The functions that a call can mean, in lower case. */
const meaningsOf = memoize((call: Node): string[] => {
  const [written, block] = [call.children[0]?.text ?? '', blockAround(call)];
  if (written.includes('\\')) return [foldCase(resolveClassName(written, block, call.start))];
  const isIt = ({ kind, alias, start }: (typeof block.imports)[number]): boolean =>
    kind === 'function' && start < call.start && foldCase(alias) === foldCase(written);
  const imported = block.imports.find(isIt);
  return (imported ? [imported.name] : [qualify(block.name, written), written]).map(foldCase);
});
