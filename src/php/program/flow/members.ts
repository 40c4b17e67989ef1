import { lazy, memoize, memoizeByName } from '../../../collections.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { isBuiltinFunction } from '../../builtin-functions.js';
import { placementOf } from '../../facts/declarations.js';
import { calledNameOf, MENTION } from '../../facts/mentions.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { foldCase, qualify, shortNameOf } from '../../names.js';
import { argumentsOf, calleeOf, callTaking, METHOD_CALL_TYPES } from '../../syntax/calls.js';
import { blockAround, classNamedBy, declaredNameOf, ownerOf } from '../../syntax/namespaces.js';
import { PROPERTY_ACCESS_TYPES } from '../../syntax/node-types.js';
import { hasModifier, nameOf, wordOf } from '../../syntax/nodes.js';
import { stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { type Classes, type DeclaredClass, methodOf, namesOf } from '../classes.js';
import type { ProgramFiles } from '../files.js';
import { isOnlyWritten, writeAt } from './places.js';

/** The class of an object, as far as it is known. */
export interface ObjectType {
  type: string;
  isExact?: boolean;
  /** Whether code outside the program may put an object of another class there. */
  isAssumed?: boolean;
}

/** The functions that a call may run. */
export interface Targets {
  definitions: Node[];
  /** Whether they are matched by name alone, since the object's class is not known. */
  isGuess: boolean;
  /** Whether no code outside the program can override or replace them. */
  isComplete: boolean;
}

export interface Callers {
  calls: { call: Node; isGuess: boolean }[];
  /** Whether it has others that cannot be listed: it is named in a string, or is called by PHP, or by too many. */
  isUntraced: boolean;
}

export interface PropertyPlaces {
  declarations: Node[];
  /** The accesses that may mean it. Telling that takes the class of each one's object. */
  writes: () => Node[];
  reads: () => Node[];
  isPrivate: boolean;
  isStatic: boolean;
  /** Whether it may have others that cannot be listed. */
  isUntraced: boolean;
}

/** A name that stands in more files is too common to tell its owners apart. */
const MAX_FILES = 150;
/** The same for foreign files, which are parsed just for this. */
const MAX_FOREIGN_FILES = 20;
const MAY_SET_ARGUMENT = /^(preg_match(_all)?|parse_str|sscanf|settype|exec|is_callable|array_(splice|walk\w*))$/;
const NO_TARGETS: Targets = { definitions: [], isGuess: false, isComplete: false };

/** Connects calls with functions, and accesses with properties and constants, across files. */
export class Members {
  /** @param typesOf The classes that an expression's objects have, if all of them are known. */
  constructor(
    private readonly files: ProgramFiles,
    private readonly classes: Classes,
    private readonly typesOf: (node: Node) => ObjectType[] | undefined,
  ) {}

  readonly targetsOf = memoize((call: Node): Targets => {
    const name = call.type === 'object_creation_expression' ? '__construct' : calledNameOf(call);
    if (name === undefined) return NO_TARGETS;
    if (call.type === 'function_call_expression') return this.functionsCalledBy(call, name);
    const types = this.receiverTypesOf(call);
    if (!types) return name === '__construct' ? NO_TARGETS : this.methodsNamed(name);
    const targets = types.map((type) => this.methodsOf(type, name));
    return {
      definitions: [...new Set(targets.flatMap(({ definitions }) => definitions))],
      isGuess: false,
      isComplete: targets.every(({ isComplete }) => isComplete) && !types.some(({ isAssumed }) => isAssumed),
    };
  });

  readonly callersOf = memoize((definition: Node) => this.findCallers(definition, true));

  /** The same without the project's own calls, of which a package's method can have thousands. */
  readonly foreignCallersOf = memoize((definition: Node) => this.findCallers(definition, false));

  private findCallers(definition: Node, withOwn: boolean): Callers {
    const name = foldCase(nameOf(definition) ?? '');
    const isConstructor = name === '__construct';
    if (name === '' || (name.startsWith('__') && !isConstructor))
      return { calls: [], isUntraced: name !== '__autoload' };
    const owner = definition.type === 'method_declaration' ? declaredNameOf(ownerOf(definition)) : undefined;
    const classNames = isConstructor && owner !== undefined ? this.classes.familyOf(owner).flatMap(namesOf) : [];
    const isHidden = hasModifier(definition, 'private') || hasModifier(definition, 'protected');
    const relatives = this.filesRelatedTo(owner, definition);
    const search = (key: string, word: string): Node[] | undefined =>
      isHidden ? relatives.flatMap((file) => file.mentionsOf(key)) : this.mentionsOf(key, word, definition);
    const found = isConstructor
      ? [
          relatives.flatMap((file) => file.mentionsOf(...[name, 'self', 'static', 'parent'].map(MENTION.call))),
          ...classNames.map((each) => search(MENTION.call(each), shortNameOf(each))),
        ]
      : [search(MENTION.call(name), name)];
    const strings = isConstructor ? [] : search(MENTION.string(name), '');
    const calls = [...new Set(found.flatMap((some) => some ?? []))].flatMap((call) => {
      if (!withOwn && this.files.isOwn(fileOf(call).path)) return [];
      const isGuess = this.isGuess(call);
      const mayCall = isGuess ? owner !== undefined : this.targetsOf(call).definitions.includes(definition);
      return mayCall ? { call, isGuess } : [];
    });
    const hasComputedCall = isHidden && search(MENTION.call(''), '')?.length !== 0;
    return { calls, isUntraced: hasComputedCall || found.includes(undefined) || !strings?.every(isGivenAsAutoloader) };
  }

  isForeign(node: Node): boolean {
    return !this.files.isOwn(fileOf(node).path);
  }

  /** For an access or a declaration. Absent if the property's name or its object's class is not known. */
  placesOf(property: Node): PropertyPlaces | undefined {
    const name = nameOf(property);
    const types = property.is(PROPERTY_ACCESS_TYPES) ? this.receiverTypesOf(property) : ownTypeAt(property);
    const [first, ...others] = (name === undefined ? [] : (types ?? [])).map(({ type }) =>
      this.placesOfProperty(`${type}::${name}`),
    );
    if (!first || others.length === 0) return first;
    const all = [first, ...others];
    return {
      declarations: all.flatMap(({ declarations }) => declarations),
      writes: () => all.flatMap(({ writes }) => writes()),
      reads: () => all.flatMap(({ reads }) => reads()),
      isPrivate: false,
      isStatic: false,
      isUntraced: all.some(({ isUntraced }) => isUntraced),
    };
  }

  /** The expressions that a constant may be defined as. */
  definitionsOf(constant: Node): Node[] {
    const name = shortNameOf((constant.children[1] ?? constant).text);
    const valuesIn = (elements: Node[]): Node[] => elements.flatMap(({ children }) => children.slice(1));
    if (constant.type === 'class_constant_access_expression') {
      const types = this.receiverTypesOf(constant) ?? [];
      const elements = types.flatMap(({ type }) =>
        this.filesRelatedTo(type)
          .flatMap((file) => file.mentionsOf(MENTION.constant(name)))
          .filter((element) => this.belongsTo(type, ownTypeAt(element))),
      );
      return valuesIn(elements);
    }
    return definitionsOfGlobal(this.files, name);
  }

  /** Whether a call may take it by reference. By the call's name alone, since its object may not be known yet. */
  mayBeSetByCall(argument: Node): boolean {
    const call = callTaking(argument)?.call;
    const name = call && calledNameOf(call);
    if (name === undefined) return call !== undefined && call.type !== 'object_creation_expression';
    return MAY_SET_ARGUMENT.test(name) || this.takesReference(name);
  }

  private readonly takesReference = memoizeByName((name): boolean => {
    const key = MENTION.byReference(name);
    const isTaker = (path: string): boolean => this.files.at(path)?.facts.mentions.includes(key) === true;
    return this.files.mentioning(key).length > 0 || this.files.foreignPathsWithReferences(name).some(isTaker);
  });

  private isGuess(call: Node): boolean {
    return call.is([...METHOD_CALL_TYPES, 'scoped_call_expression']) && !this.receiverTypesOf(call);
  }

  /** The classes of the object in a call, `new` or an access, whether any file declares them or not. */
  readonly namedTypesOf = memoize(({ children: [receiver] }: Node): ObjectType[] | undefined => {
    return receiver && (wordOf(receiver) ? typeNamedBy(receiver) : this.typesOf(receiver));
  });

  /** The same, but a type that no file declares tells nothing. */
  private readonly receiverTypesOf = memoize((member: Node): ObjectType[] | undefined => {
    const [receiver] = member.children;
    const types = this.namedTypesOf(member);
    const isKnown = ({ type }: ObjectType): boolean => isBuiltinClass(type) || this.classes.has(type);
    return types?.every(isKnown) || (receiver && wordOf(receiver)) ? types : undefined;
  });

  private functionsCalledBy(call: Node, written: string): Targets {
    const block = blockAround(call);
    const imported = block.imports.find(({ kind, alias }) => kind === 'function' && foldCase(alias) === written);
    const name = foldCase(imported?.name ?? written);
    const names = imported ? [name] : [foldCase(qualify(block.name, name)), name];
    const key = MENTION.definition(name);
    const among = (files: readonly PhpFile[]): Node[] =>
      files
        .flatMap((file) => file.mentionsOf(key))
        .filter((node) => node.type === 'function_definition' && names.includes(foldCase(declaredNameOf(node) ?? '')));
    const near = among(this.filesDeclaringFunction(name));
    const definitions = near.length > 0 ? near : among([fileOf(call), ...this.foreignFunctionFiles(shortNameOf(name))]);
    // Under a condition, it may stand in for a function of PHP or of another package.
    const isComplete = definitions.length > 0 && definitions.every((node) => placementOf(node) === 'top');
    return { definitions: [...new Set(definitions)], isGuess: false, isComplete };
  }

  private filesDeclaringFunction(name: string): PhpFile[] {
    return this.files.mentioning(MENTION.definition(name)).filter(({ facts }) => facts.globals.length > 0);
  }

  private foreignFunctionFiles(name: string): PhpFile[] {
    // Many classes have a method that is named like one of PHP's functions.
    const paths = isBuiltinFunction(name) ? [] : this.files.foreignPathsDeclaring(name);
    return paths.flatMap((path) => this.files.at(path) ?? []);
  }

  private readonly methodsNamed = memoizeByName((name): Targets => {
    const named = this.mentionsOf(MENTION.definition(name)) ?? [];
    return { definitions: named.filter(({ type }) => type === 'method_declaration'), isGuess: true, isComplete: false };
  });

  /** What a call of this name may run on an object of some type. */
  methodsOf({ type, isExact }: ObjectType, name: string): Targets {
    return this.methodsByKey(`${type} ${name} ${isExact ? 'exact' : ''}`);
  }

  /** A base class can have thousands of descendants. */
  private readonly methodsByKey = memoizeByName((key): Targets => {
    const [type = '', name = '', exact] = key.split(' ');
    return this.findMethods({ type, isExact: exact === 'exact' }, name);
  });

  private findMethods({ type, isExact }: ObjectType, name: string): Targets {
    const declarations = this.classes.all(type);
    const members = isExact ? declarations : this.classes.familyOf(type);
    const inherited = (member: DeclaredClass): (Node | undefined)[] => {
      const owners = this.lineageOf(member).filter((each) => methodOf(each, name));
      // Of several traits, `insteadof` may pick any.
      const traits = owners.filter(({ declaration }) => declaration.kind === 'trait');
      const [first] = owners;
      return (first && traits.includes(first) ? traits : [first]).map((owner) => owner && methodOf(owner, name));
    };
    const own = declarations.flatMap(inherited);
    const isPrivate = own.length > 0 && own.every((method) => hasModifier(method, 'private'));
    const isFinal = own.length > 0 && own.every((method) => hasModifier(method, 'final'));
    // A class overrides what it has from a trait, even what is private.
    const isFixed =
      isExact || ((isPrivate || isFinal) && declarations.every(({ declaration }) => declaration.kind !== 'trait'));
    const methods = isFixed ? own : members.flatMap(inherited);
    const definitions = [...new Set(methods)].filter((method) => method !== undefined);
    const hasBodies = own.length > 0 && own.every((method) => method?.field('body'));
    return { definitions, isGuess: false, isComplete: isFixed && hasBodies };
  }

  private readonly lineageOf = memoize((member: DeclaredClass) => this.classes.lineageOf(member).members);

  private readonly placesOfProperty = memoizeByName((qualified): PropertyPlaces => {
    const [type = '', name = ''] = qualified.split('::');
    const key = MENTION.property(name);
    const relatives = this.filesRelatedTo(type);
    const near = relatives.flatMap((file) => file.mentionsOf(key));
    const declarations = near.filter(
      (place) => !place.is(PROPERTY_ACCESS_TYPES) && this.belongsTo(type, ownTypeAt(place)),
    );
    const statements = declarations.map((place) => (place.type === 'property_element' ? place.parent : place));
    const allHave = (...modifiers: string[]): boolean =>
      statements.length > 0 && statements.every((each) => modifiers.some((modifier) => hasModifier(each, modifier)));
    const far = allHave('private', 'protected') ? [] : this.mentionsOf(key);
    const candidates = [...new Set([...near, ...(far ?? [])])].filter((place) => place.is(PROPERTY_ACCESS_TYPES));
    const accesses = (isWanted: (place: Node) => boolean): Node[] =>
      candidates.filter((place) => isWanted(place) && this.belongsTo(type, this.receiverTypesOf(place)));
    const hasComputedAccess = (file: PhpFile): boolean => file.mentionsOf(MENTION.property('')).length > 0;
    return {
      declarations,
      writes: lazy(() => accesses((place) => writeAt(place) !== undefined || this.mayBeSetByCall(place))),
      reads: lazy(() => accesses((place) => !isOnlyWritten(place))),
      isPrivate: allHave('private') && !relatives.some(hasComputedAccess),
      isStatic: allHave('static'),
      isUntraced: far === undefined,
    };
  });

  /** An object of unknown class may be of any. */
  private belongsTo(type: string, others: ObjectType[] | undefined): boolean {
    return others?.some((other) => this.classes.overlap(other.type, type)) ?? true;
  }

  /** The files of a class, its descendants, and the ancestors of all those. */
  private filesRelatedTo(type: string | undefined, place?: Node): PhpFile[] {
    const files = type === undefined ? [] : this.filesOfFamily(type);
    return place && !files.includes(fileOf(place)) ? [fileOf(place), ...files] : files;
  }

  private readonly filesOfFamily = memoizeByName((type): PhpFile[] => {
    const members = this.classes.familyOf(type).flatMap((member) => this.classes.withAncestors(member));
    return [...new Set(members.map(({ file }) => file))];
  });

  /**
   * Absent if there are too many.
   * @param word For a foreign `definition`: what to search the packages for, since they call each other too.
   */
  private mentionsOf(key: string, word?: string, definition?: Node): Node[] | undefined {
    const isForeign = word && definition && !this.files.isOwn(fileOf(definition).path);
    const [files, paths] = [this.files.mentioning(key), isForeign ? this.files.foreignPathsNaming(word) : []];
    if (files.length > MAX_FILES) return undefined;
    const more = paths.length > MAX_FOREIGN_FILES ? [] : paths.flatMap((path) => this.files.at(path) ?? []);
    return [...new Set([...files, ...more])].flatMap((file) => file.mentionsOf(key));
  }
}

/** What the `define()` calls and `const` statements in the program make a global constant. */
export function definitionsOfGlobal(files: ProgramFiles, name: string): Node[] {
  const mentioned = (key: string): Node[] => files.mentioning(key).flatMap((file) => file.mentionsOf(key));
  const defined = mentioned(MENTION.string(name)).flatMap((string) => {
    const taking = callTaking(string);
    const isDefinition = taking?.index === 0 && calleeOf(taking.call) === 'define' && stringValueOf(string) === name;
    return isDefinition ? argumentsOf(taking.call).slice(1, 2) : [];
  });
  const declared = mentioned(MENTION.constant(name)).filter((element) => !ownerOf(element));
  return [...defined, ...declared.flatMap(({ children }) => children.slice(1))];
}

function ownTypeAt(node: Node): ObjectType[] | undefined {
  const type = declaredNameOf(ownerOf(node));
  return type === undefined ? undefined : [{ type }];
}

/** For what stands before `::` or after `new`. */
function typeNamedBy(name: Node): ObjectType[] | undefined {
  const word = wordOf(name);
  const owner = ownerOf(name);
  const type = word === 'parent' ? classNamedBy(owner?.childOf('base_clause')?.children[0]) : classNamedBy(name);
  if (type !== undefined) return [{ type, isExact: true }];
  const isExact = word === 'self' && owner?.type !== 'trait_declaration';
  return word === 'parent' ? undefined : ownTypeAt(name)?.map((own) => ({ ...own, isExact }));
}

/** PHP gives an autoloader only the names that other code asks for. */
export function isGivenAsAutoloader(callback: Node): boolean {
  const pair = callback.parent?.type === 'array_element_initializer' ? callback.parent.parent : undefined;
  return /^spl_autoload_(un)?register$/.test(calleeOf(callTaking(pair ?? callback)?.call) ?? '');
}
