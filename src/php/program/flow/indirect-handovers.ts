import { memoize, memoizeByName } from '../../../collections.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { isBuiltinFunction } from '../../builtin-functions.js';
import { MENTION } from '../../facts/mentions.js';
import type { PhpFile } from '../../facts/php-file.js';
import { argumentsOf } from '../../syntax/calls.js';
import { classNamedBy } from '../../syntax/namespaces.js';
import { PROPERTY_ACCESS_TYPES } from '../../syntax/node-types.js';
import { nameOf, withoutBrackets } from '../../syntax/nodes.js';
import { constantTextOf, stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { assignmentsOf } from '../../syntax/variables.js';
import { classesIn, type DeclaredClass, methodOf } from '../classes.js';
import type { ProgramParts } from '../knowledge.js';
import type { Callee } from './callees.js';
import { CALLS_FIRST } from './object-uses.js';
import { writeAt } from './places.js';

/** Values that leave the project at one place. A definition may also be the declaration of a property. */
export interface Passage extends Callee {
  call: Node;
  given: Node[];
}

const NEARBY = { maxSteps: 1, followsCallers: false };

/** Finds what a file hands to foreign code by callbacks, subscripts and properties. */
export const passagesOf = memoize((program: ProgramParts) => new Passages(program));

class Passages {
  constructor(private readonly program: ProgramParts) {}

  /** Only a file that names a class from outside is searched for more than callbacks. */
  in(file: PhpFile): Passage[] {
    const names = new Set(file.facts.references.map(({ name }) => name));
    const isNearOutside = [...names].some(this.isFromOutside);
    const callbacks = file.mentionsOf(...CALLS_FIRST.map(MENTION.call)).map((call): Passage => {
      const [callback = call, ...given] = argumentsOf(call);
      return { ...this.calleeBehind(callback, isNearOutside), call, given };
    });
    if (!isNearOutside) return callbacks;
    const namesPackage = [...names].some((name) => this.foreignLineageOf(name).length > 0);
    const writes = file.root.descendants('assignment_expression').flatMap((each) => this.writtenBy(each, namesPackage));
    return [...callbacks, ...this.computedCallsIn(file), ...writes, ...classesIn(file).flatMap(this.inheritedBy)];
  }

  private readonly isFromOutside = memoizeByName((name): boolean => {
    const { classes } = this.program;
    return !isBuiltinClass(name) && (classes.own().named(name).length === 0 || this.foreignLineageOf(name).length > 0);
  });

  private readonly foreignLineageOf = memoizeByName((name): DeclaredClass[] => {
    const { classes, files } = this.program;
    return classes.lineageOf(classes.find(name)).members.filter(({ file }) => !files.isOwn(file.path));
  });

  private computedCallsIn(file: PhpFile): Passage[] {
    const ofValues = file.root
      .descendants('function_call_expression', '', (text) => /^[$(]/.test(text))
      .map((call) => ({ ...this.calleeBehind(call.children[0] ?? call, true), call, given: argumentsOf(call) }));
    const ofMethods = file.mentionsOf(MENTION.call('')).map((call) => {
      const definitions = this.methodsOf(call.field('object'), constantTextOf(call.field('name'), true));
      return { definitions, call, given: argumentsOf(call) };
    });
    return [...ofValues, ...ofMethods];
  }

  private calleeBehind(expression: Node, mayBeObject: boolean): Callee {
    const { classes, files, flow } = this.program;
    const given = withoutBrackets(expression);
    const [only, other] = given.type === 'variable_name' ? assignmentsOf(given) : [];
    const callback = (!other && only?.field('right')) || given;
    if (argumentsOf(callback)[0]?.type === 'variadic_placeholder') return flow.callees.of(callback);
    const [object, method] = callback.type === 'array_creation_expression' ? callback.children : [];
    if (object && method) {
      const name = constantTextOf(method.children[0], true);
      return { definitions: this.methodsOf(object.children[0], name) };
    }
    const text = stringValueOf(callback)?.replace(/^\\/, '');
    if (text === undefined) return { definitions: mayBeObject ? this.methodsOf(given, '__invoke') : [] };
    const [name = '', member] = text.split('::');
    if (member !== undefined) {
      const isDeclared = classes.has(name) || isBuiltinClass(name) || /^(self|static|parent)$/i.test(name);
      return { definitions: this.methodOfType(name, member), undeclared: isDeclared ? undefined : text };
    }
    if (isBuiltinFunction(name)) return { definitions: [] };
    const key = MENTION.definition(name);
    const foreign = files.foreignPathsDeclaring(name).flatMap((path) => files.at(path) ?? []);
    const definitions = [...files.mentioning(key), ...foreign].flatMap((file) => file.mentionsOf(key));
    return {
      definitions: definitions.filter(({ type }) => type === 'function_definition'),
      undeclared: definitions.length > 0 ? undefined : name,
    };
  }

  private writtenBy(call: Node, namesPackage: boolean): Passage[] {
    const [target, value] = call.children;
    if (!target || !value || !this.mayCarryClass(value)) return [];
    const [base, key] = target.children;
    const offsetSet = namesPackage && target.type === 'subscript_expression' ? this.methodsOf(base, 'offsetSet') : [];
    if (offsetSet.length > 0) return [{ definitions: offsetSet, call, given: key ? [key, value] : [value] }];

    let place = target;
    while (place.type === 'subscript_expression' && place.children[0]) place = place.children[0];
    const [owner] = place.children;
    const name = place.is(PROPERTY_ACCESS_TYPES) ? nameOf(place) : undefined;
    if (name === undefined || !owner || owner.text === '$this') return [];
    const named = classNamedBy(owner);
    if (named !== undefined && !this.program.classes.has(named))
      return [{ definitions: [], undeclared: `${named}::$${name}`, call, given: [value] }];
    if (!namesPackage) return [];
    const types = named === undefined ? this.typesOf(owner) : [named];
    const declared = types.flatMap((type) => this.propertyOf(type, name));
    const definitions = declared.length > 0 ? declared : types.flatMap((type) => this.methodOfType(type, '__set'));
    return [{ definitions, call, given: [value] }];
  }

  /** A parent in a package reads what its subclass puts in a property. */
  private readonly inheritedBy = ({ file, declaration }: DeclaredClass): Passage[] => {
    if (this.foreignLineageOf(declaration.name).length === 0) return [];
    return file
      .nodeAt(declaration)
      .descendants(['property_element', 'member_access_expression'])
      .flatMap((call) => {
        const isOwn = call.field('object')?.text === '$this';
        const values =
          call.type === 'property_element' ? call.children.slice(1) : (isOwn && writeAt(call)?.values) || [];
        const given = values.filter((value) => this.mayCarryClass(value));
        const definitions = given.length > 0 ? this.propertyOf(declaration.name, nameOf(call) ?? '') : [];
        return { definitions, call, given };
      });
  };

  /** A quick test, before anything is traced. */
  private mayCarryClass(value: Node): boolean {
    const text = stringValueOf(value);
    if (text !== undefined) return this.program.classes.own().named(text.replace(/^\\/, '')).length > 0;
    return !value.is(['integer', 'float', 'boolean', 'null', 'unary_op_expression', 'cast_expression']);
  }

  private typesOf(object: Node | undefined): string[] {
    const sources = object ? [...this.program.flow.sourcesOf(object, NEARBY)] : [];
    return sources.flatMap(({ kind, type, text, depth }) => (depth !== 0 ? [] : kind === 'text' ? text : (type ?? [])));
  }

  private methodsOf(object: Node | undefined, name: string): Node[] {
    const isDeclaredOutside = this.program.files.foreignPathsDeclaring(name).length > 0;
    return isDeclaredOutside ? this.typesOf(object).flatMap((type) => this.methodOfType(type, name)) : [];
  }

  private methodOfType(type: string, name: string): Node[] {
    return this.foreignLineageOf(type)
      .flatMap((member) => methodOf(member, name) ?? [])
      .slice(0, 1);
  }

  private propertyOf(type: string, name: string): Node[] {
    const places = this.foreignLineageOf(type).flatMap(({ file }) => file.mentionsOf(MENTION.property(name)));
    const isOfThis = (place: Node): boolean =>
      place.type === 'property_element' || place.field('object')?.text === '$this';
    return places.filter(isOfThis).slice(0, 1);
  }
}
