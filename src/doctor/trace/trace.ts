import { isCallOnLoader, mapsHandedOverIn, placesTriedBy } from '../../autoload/own-loaders.js';
import { isAmong } from '../../frameworks/index.js';
import { isBuiltinClass } from '../../php/builtin-classes.js';
import type { Include } from '../../php/facts/facts.js';
import { fileOf, type PhpFile } from '../../php/facts/php-file.js';
import { LEGACY_AUTOLOAD } from '../../php/legacy-map.js';
import { fromSource } from '../../php/literals.js';
import { shortNameOf } from '../../php/names.js';
import { matchesParts, UNKNOWN_PART } from '../../php/patterns.js';
import { isSideFile } from '../../php/php-files.js';
import { keyOfClass } from '../../php/program/class-directory.js';
import { classesIn, type DeclaredClass } from '../../php/program/classes.js';
import { definitionsOfGlobal } from '../../php/program/flow/members.js';
import { hoistingOf } from '../../php/program/loading/hoisting.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, CALL_TYPES, calleeOf } from '../../php/syntax/calls.js';
import { classNamedBy } from '../../php/syntax/namespaces.js';
import { CLASS_TYPES, CLOSURE_TYPES, INCLUDE_TYPES } from '../../php/syntax/node-types.js';
import { constantTextOf, exactTextOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { Calls, homesOfFunction } from './calls.js';
import { Failures } from './failures.js';
import { Loaded } from './loaded.js';
import { DOUBTFUL, lesserOf, momentsIn, POSSIBLE, type Reach, SURE } from './moments.js';
import { wrongClassStringsOf } from './named-classes.js';
import { filesInTurn, mayBeSupplied, targetOf } from './targets.js';

/** Deeper than this, calls are not followed. */
const MAX_DEPTH = 200;
const MAX_DISPATCHED = 200;
const EXISTENCE_TEST = /^(class|interface|trait|enum)_exists$/;

/** Follows one script through its includes, autoloaders and calls, as PHP would if it took every branch. */
export class Trace {
  readonly loaded: Loaded;
  readonly failures: Failures;
  /** Classes that are surely declared twice. `by` is the include that brings the second. */
  readonly redeclarations: { member: DeclaredClass; first: DeclaredClass; by?: Node }[] = [];
  /** The includes and class names that the run gets to. For a name, whether its class surely exists by then. */
  readonly reached = new Map<Node, boolean>();
  /** Whether it calls a function that no file declares, as a plug-in does. It is then no script of its own. */
  hasHost = false;

  private readonly classes = new Map<string, { member?: DeclaredClass; reach: Reach }>();
  private readonly constants = new Set<string>();
  private readonly tested = new Set<string>();
  private readonly entered = new Map<Node, Reach>();
  private readonly later: [Node, Reach][] = [];
  private readonly stack: Node[] = [];
  private readonly calls: Calls;

  constructor(
    private readonly program: Program,
    readonly script: PhpFile,
  ) {
    this.loaded = new Loaded(program, script);
    this.failures = new Failures(this.loaded, this.stack);
    this.calls = new Calls(program, this.loaded, (name) => this.classes.get(keyOfClass(name))?.member);
    this.load(script.path, SURE);
    // Nothing tells when a closure or an action is called, so it gets all that the script has in the end.
    for (const [definition, reach] of this.later) this.enter(definition, lesserOf(reach, POSSIBLE));
  }

  private load(path: string, reach: Reach): void {
    const { loaded, program } = this;
    const { composer } = program.loading;
    loaded.files.set(path, reach);
    if (path === LEGACY_AUTOLOAD) return this.declare('LegacyName', reach);
    if (path === composer?.file) {
      this.failures.arrive(true, ({ kind, name }) => kind === 'class' && program.loading.intended().loads(name));
      const eager = (composer.generated() ?? composer.declared).files;
      for (const each of eager) if (!loaded.files.has(each)) this.load(each, reach);
      return;
    }
    const file = program.files.at(path);
    loaded.isOpen ||= !file || file.facts.evals.length > 0 || file.facts.globals.some(isMagicLoader);
    if (!file) return;
    for (const { name } of file.facts.globals) this.constants.add(shortNameOf(name));
    this.failures.arrive(false, ({ homes }) => homes.includes(path));
    for (const member of classesIn(file).filter(this.isHoisted)) {
      // PHP does not hoist a class whose name is taken, so an early `return` can still spare it.
      if (!this.has(member.declaration.name) || isAlwaysDeclared(member))
        this.declare(member.declaration.name, reach, member);
    }
    this.run(file.root, reach);
  }

  private readonly isHoisted = ({ file, declaration }: DeclaredClass): boolean => {
    const hoisting = hoistingOf(file, declaration);
    const hasParent = (name: string): boolean =>
      this.has(name) || file.facts.classes.some((other) => other.name === name && other.start < declaration.start);
    return hoisting === 'always' || (hoisting === 'maybe' && hasParent(declaration.parent ?? 'stdClass'));
  };

  private enter(definition: Node, reach: Reach): void {
    if ((this.entered.get(definition) ?? -1) >= reach) return;
    this.loaded.hasStrayed ||= this.stack.length > MAX_DEPTH;
    if (this.stack.length > MAX_DEPTH) return;
    this.entered.set(definition, reach);
    this.run(definition, reach);
  }

  private run(scope: Node, outer: Reach): void {
    const file = fileOf(scope);
    for (const { node, reach: inner } of momentsIn(scope)) {
      const reach = lesserOf(outer, inner);
      const startsHere = ({ start }: { start: number }): boolean => start === node.start;
      this.stack.push(node);
      if (node.is(INCLUDE_TYPES)) this.include(node, file.facts.includes.find(startsHere), reach);
      else if (node.is(CLASS_TYPES)) {
        const member = classesIn(file).find(({ declaration }) => startsHere(declaration));
        if (member && this.classes.get(keyOfClass(member.declaration.name))?.member !== member)
          this.declare(member.declaration.name, reach, member);
      } else if (this.loaded.isOpen) this.reached.set(node, false);
      else if (node.is(CLOSURE_TYPES)) this.later.push([node, reach]);
      else if (node.is(CALL_TYPES)) this.call(node, reach);
      else this.need(classNamedBy(node), node, reach);
      this.stack.pop();
    }
  }

  private include(node: Node, include: Include | undefined, reach: Reach): void {
    if (!include) return;
    const { loaded, program } = this;
    const target = targetOf(program, fileOf(node), include, [loaded.workingFolder]);
    if (reach > DOUBTFUL) this.reached.set(node, false);
    const constant = include.leadingConstant;
    if (constant !== undefined && !this.constants.has(constant)) {
      const homes = definitionsOfGlobal(program.files, constant).map((value) => fileOf(value).path);
      if (homes.length > 0) this.failures.add('constant', constant, node, reach, homes);
    }
    const inTurn = target.kind === 'some' ? filesInTurn(program, node, target.paths) : [];
    for (const path of inTurn) if (!loaded.files.has(path)) this.load(path, lesserOf(reach, POSSIBLE));
    if (target.kind === 'some') for (const path of target.paths) loaded.maybe.add(path);
    else if (target.kind === 'unknown') loaded.isOpen = true;
    else if (target.kind === 'missing') loaded.isOpen ||= mayBeSupplied(program, include, target);
    else if (!loaded.files.has(target.path)) this.load(target.path, reach);
    else if (!include.keyword.endsWith('_once') && reach === SURE && loaded.files.get(target.path) === SURE) {
      const file = program.files.at(target.path);
      const member = file && classesIn(file).find(isAlwaysDeclared);
      if (member) this.redeclarations.push({ member, first: member, by: node });
    }
  }

  private call(call: Node, reach: Reach): void {
    const callee = calleeOf(call) ?? '';
    const nameAt = (index: number): string | undefined => exactTextOf(argumentsOf(call)[index])?.replace(/^\\/, '');
    if (callee === 'spl_autoload_register') return this.register(call);
    if (EXISTENCE_TEST.test(callee)) {
      const name = nameAt(0);
      this.loaded.hasStrayed ||= name === undefined;
      if (name !== undefined) this.tested.add(keyOfClass(name));
      if (argumentsOf(call).length === 1) this.need(name, call, reach);
      return;
    }
    if (callee === 'define') {
      this.constants.add(nameAt(0) ?? '');
      return this.failures.arrive(false, ({ kind, name }) => kind === 'constant' && name === nameAt(0));
    }
    if (callee === 'class_alias') {
      const [original, alias] = [nameAt(0), nameAt(1)];
      this.need(original, argumentsOf(call)[0] ?? call, reach);
      if (alias === undefined) this.loaded.isOpen = true;
      else this.declare(alias, reach, this.classes.get(keyOfClass(original ?? ''))?.member, false);
      return;
    }
    const takesMap = callee === '->addclassmap' && this.loaded.hasComposer && argumentsOf(call)[0]?.is(INCLUDE_TYPES);
    const maps = takesMap ? mapsHandedOverIn(this.program, fileOf(call)) : [];
    if (maps.length > 0) return void this.loaded.maps.push(...maps);
    for (const { name, node } of wrongClassStringsOf(this.program, call))
      this.need(name, node, lesserOf(reach, POSSIBLE));
    if (call.type === 'object_creation_expression' && callee === '') this.dispatch(call, lesserOf(reach, POSSIBLE));
    const definitions = this.calls.definitionsOf(call);
    if (!definitions) return this.lackFunction(call, reach);
    if (definitions.length === 0 && isCallOnLoader(call)) this.loaded.isOpen = true;
    for (const definition of definitions) this.enter(definition, definitions.length > 1 ? DOUBTFUL : reach);
  }

  /** A dispatcher makes any class that fits a name such as `$page . 'Controller'`, and calls any of its methods. */
  private dispatch(creation: Node, reach: Reach): void {
    const { loaded, program } = this;
    const parts = fromSource(constantTextOf(creation.children[0], true)).replace(/^\\/, '').split(UNKNOWN_PART);
    const fitting =
      parts.join('') === '' ? [] : program.classes.own().all.filter(({ name }) => matchesParts(name, parts));
    if (parts.length === 1 && fitting.length > 0) this.need(parts[0], creation, reach);
    for (const { name, file } of fitting.slice(0, MAX_DISPATCHED)) {
      const isAtHand = loaded.maybe.has(file) || [...loaded.filesFor(name)].includes(file);
      if (isAtHand && !loaded.files.has(file) && !isSideFile(file)) this.load(file, reach);
      const member = this.classes.get(keyOfClass(name))?.member;
      for (const method of member?.declaration.methods ?? [])
        if (member) this.later.push([member.file.nodeAt(method), reach]);
    }
  }

  private register(call: Node): void {
    const { program, loaded } = this;
    const loaders = program.loading
      .ownLoaders()
      .filter(({ file, registration }) => file === fileOf(call) && registration.start === call.start);
    for (const loader of loaders) loaded.loaders.add(loader);
    loaded.isOpen ||= loaders.length === 0;
    const mayFind = (name: string): boolean =>
      loaders.some(
        (loader) => placesTriedBy(program, loader, name)?.some((place) => program.disk.exists(place)) ?? true,
      );
    this.failures.arrive(true, ({ kind, name, homes }) => kind === 'class' && homes.length > 0 && mayFind(name));
  }

  private need(spelled: string | undefined, node: Node, reach: Reach): void {
    if (spelled === undefined || isBuiltinClass(spelled)) return;
    const { loaded, program } = this;
    const [name, key] = [fromSource(spelled), keyOfClass(spelled)];
    this.reached.set(node, this.classes.get(key)?.reach === SURE && this.reached.get(node) !== false);
    for (const path of this.has(name) ? [] : loaded.filesFor(name)) {
      if (loaded.files.has(path)) continue;
      if (program.files.isOwn(path)) this.load(path, reach);
      else this.loadFromPackage(name, path, reach);
      if (this.has(name)) break;
    }
    loaded.isOpen ||= isAmong('loaderClasses', name);
    if (this.has(name) || this.tested.has(key)) return;
    const homes = [program.classes.own(), program.classes.foreign()].flatMap((all) => all.named(name));
    this.failures.add('class', name, node, reach, [...new Set(homes.map(({ file }) => file))]);
  }

  /** Packages are taken to work, so their code is not followed. */
  private loadFromPackage(name: string, path: string, reach: Reach): void {
    if (this.program.loading.actual().providerFrom(path, name) === undefined) return;
    this.loaded.maybe.add(path);
    this.loaded.hasStrayed = true;
    this.declare(name, reach);
  }

  private lackFunction(call: Node, reach: Reach): void {
    const name = fromSource(call.children[0]?.text ?? '');
    const homes = homesOfFunction(this.program, name).map((definition) => fileOf(definition).path);
    if (homes.length > 0) this.failures.add('function', name, call, reach, homes);
    else if (reach > DOUBTFUL) this.hasHost = this.loaded.isOpen = true;
  }

  private has(name: string): boolean {
    return this.classes.has(keyOfClass(name)) || isBuiltinClass(name);
  }

  private declare(name: string, reach: Reach, member?: DeclaredClass, isDeclaration: boolean = true): void {
    const key = keyOfClass(name);
    const first = this.classes.get(key);
    const isTwice = isDeclaration && reach === SURE && first?.reach === SURE;
    if (isTwice && member && first.member) this.redeclarations.push({ member, first: first.member });
    if (!first) this.classes.set(key, { member, reach });
    this.failures.arrive(false, (failure) => failure.kind === 'class' && keyOfClass(failure.name) === key);
  }
}

function isAlwaysDeclared({ file, declaration }: DeclaredClass): boolean {
  return momentsIn(file.root).some(({ node, reach }) => node.start === declaration.start && reach === SURE);
}

function isMagicLoader({ name }: { name: string }): boolean {
  return name.toLowerCase() === '__autoload';
}
