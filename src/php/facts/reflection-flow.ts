import type { ReflectionFlow } from './facts.js';
import { foldCase } from '../names.js';
import type { Node } from '../syntax/parser.js';
import type { PlainCode } from '../skim/plain-statements.js';
import {
  argumentsOf,
  calleeOf,
  closest,
  functionNameAround,
  isField,
  NAME_TYPES,
  nodeAt,
  occurrencesOf,
  parameterFor,
  partsOf,
  textOf,
  variableScopeOf,
  withoutBrackets,
} from '../syntax/nodes.js';
import { classNamedBy, type SkimmedContext } from './context.js';

const REFLECTS_CLASS = /Reflection_?(Class|Object|Enum|NamedType|Type)\b/i;
const REFLECTS_MEMBER = /Reflection_?(Method|Property|ClassConstant)\b/i;
/** Methods of PHP's reflection classes that give reflections of classes or types, or lists of them. */
const GIVES_CLASS = /^->get(parentclass|declaringclass|closurescopeclass)$/;
const PASSES_ELEMENTS_ON =
  /^(array_(shift|pop|values|reverse|merge|filter|slice|unique|first|last)|reset|end|current|next|prev)$/;
const MAY_GIVE_CLASS = /^->get(class|type|types|returntype|interfaces|traits|attributes)$/;
/** What follows a variable that is neither assigned, nor a loop's, nor tested with `instanceof`. */
const ONLY_PASSED_ON = /\w|\s*(?:[,;\]]|->)|(?<=[(,!][ \t]*\$\w+)\s*\)|\[[^[\]'"]*(?:'\w*')?\]\s*(?:[,;)[\]]|->)/y;
const CALL_TYPES = [
  'function_call_expression',
  'member_call_expression',
  'scoped_call_expression',
  'object_creation_expression',
];

/** `true`: a reflection of a class. Otherwise the functions that it comes from, which other files may tell more about. */
export type Origin = true | ReflectionFlow;

/** The plain code that can be hidden. Where there are reflections, whole functions are searched for them. */
export function withoutReflections(plain: PlainCode[], source: string): PlainCode[] {
  if (!/reflection/i.test(source)) return plain;
  const readsTypes = readsReflectedTypes(source);
  if (!readsTypes && !REFLECTS_CLASS.test(source)) return plain;
  const mayHoldReflection = reflectionTest(source);
  return plain.filter(({ start, end, member }) => {
    const text = member?.method && source.slice(start, end);
    return text && !mayHoldReflection(text) && !(readsTypes && /\(\s*string/i.test(text));
  });
}

/** Tells whether a function's text names a reflection, or a property that is given one. */
function reflectionTest(source: string): (text: string) => boolean {
  const properties = source
    .split(/\bfunction\b/)
    .filter((body) => REFLECTS_CLASS.test(body))
    .flatMap((body) => body.match(/(?<=->|::\$)\w+(?=(\[[^\]]*\])?\s*(\?\?)?=[^=>])/g) ?? []);
  return (text) =>
    /refl|getParentClass|getDeclaringClass/i.test(text) || properties.some((name) => text.includes(name));
}

export function readsReflectedTypes(source: string): boolean {
  return source.includes('Reflection') && /->get(Return)?Type\(/.test(source);
}

/** Traces values back to see whether they reflect a class. It errs towards yes, which costs a needless helper call. */
export class ReflectionTracer {
  private readonly usesReflection: boolean;

  constructor(private readonly context: SkimmedContext) {
    this.usesReflection = /reflect/i.test(context.source);
  }

  originOf(node: Node): Origin {
    const flow: ReflectionFlow = { returning: [], receiving: [] };
    return this.trace(node, flow, new Set()) || flow;
  }

  /** Whether `->class` on some object in this file can be a reflected member's. */
  get reflectsMembers(): boolean {
    return REFLECTS_MEMBER.test(this.context.source) || REFLECTS_CLASS.test(this.context.source);
  }

  /** The functions that this file returns a reflection from, or passes one to. */
  exports(): ReflectionFlow {
    const flow: ReflectionFlow = { returning: [], receiving: [] };
    const { root, source, hidden } = this.context;
    if (!this.usesReflection || !REFLECTS_CLASS.test(source)) return flow;
    // What a fruitless search has visited needs no second visit.
    let barren = new Set<string>();
    const reflects = (value: Node | undefined): boolean => {
      const isReflection = this.trace(value, { returning: [], receiving: [] }, barren);
      if (isReflection) barren = new Set();
      return isReflection;
    };
    const functions = root.descendantsOfType(['method_declaration', 'function_definition']);
    const mayHoldReflection = reflectionTest(source);
    const isScript = functions.length + hidden.members.length === 0;
    const places = isScript ? [root] : functions.filter((node) => mayHoldReflection(textOf(node, source)));
    for (const node of places.flatMap((place) => place.descendantsOfType(['return_statement', ...CALL_TYPES]))) {
      if (node.type === 'return_statement') {
        if (reflects(partsOf(node)[0])) flow.returning.push(foldCase(functionNameAround(node, source) ?? ''));
      } else if (argumentsOf(node).some(reflects)) flow.receiving.push(bareName(calleeOf(node, source)));
    }
    return flow;
  }

  private trace(expression: Node | null | undefined, flow: ReflectionFlow, seen: Set<string>): boolean {
    if (!expression) return false;
    const { source } = this.context;
    const node = withoutBrackets(expression);
    const trace = (next: Node | null | undefined): boolean => this.trace(next, flow, seen);
    switch (node.type) {
      case 'object_creation_expression':
        return this.namesReflection(partsOf(node)[0]);
      case 'function_call_expression':
      case 'member_call_expression':
      case 'nullsafe_member_call_expression':
      case 'scoped_call_expression': {
        const callee = calleeOf(node, source) ?? '';
        if (PASSES_ELEMENTS_ON.test(callee)) return argumentsOf(node).some(trace);
        flow.returning.push(bareName(callee));
        return GIVES_CLASS.test(callee) || (this.usesReflection && MAY_GIVE_CLASS.test(callee));
      }
      case 'subscript_expression':
        return trace(partsOf(node)[0]);
      case 'assignment_expression':
        return trace(node.childForFieldName('right'));
      case 'conditional_expression':
      case 'binary_expression':
      case 'clone_expression':
      case 'array_creation_expression':
      case 'array_element_initializer':
        return partsOf(node).some(trace);
      case 'relative_scope':
        return this.extendsReflection(node);
      case 'variable_name':
        return textOf(node, source) === '$this' ? this.extendsReflection(node) : this.traceVariable(node, flow, seen);
      case 'member_access_expression':
      case 'nullsafe_member_access_expression':
      case 'scoped_property_access_expression':
        return this.traceProperty(node, flow, seen);
      default:
        return false;
    }
  }

  private traceVariable(variable: Node, flow: ReflectionFlow, seen: Set<string>): boolean {
    const { source } = this.context;
    const name = textOf(variable, source);
    const scope = variableScopeOf(variable);
    if (seen.has(name + scope.id)) return false;
    seen.add(name + scope.id);
    if (/refl/i.test(name)) return true;
    const parameter = parameterFor(variable, source);
    const type = parameter?.childForFieldName('type');
    if (type) return type.descendantsOfType(NAME_TYPES).some((part) => this.namesReflection(part));
    if (parameter) {
      const owner = functionNameAround(parameter, source);
      if (owner === undefined) return this.usesReflection;
      flow.receiving.push(foldCase(owner));
    }
    return occurrencesOf(name, scope, source, ONLY_PASSED_ON).some((place) => {
      const use = place.parent?.type === 'pair' ? place.parent.parent : place.parent;
      if (use?.type === 'foreach_statement') return this.trace(partsOf(use)[0], flow, seen);
      if (use?.type === 'binary_expression') return this.namesReflection(use.childForFieldName('right'));
      return this.traceAssignmentTo(place, flow, seen);
    });
  }

  private traceProperty(access: Node, flow: ReflectionFlow, seen: Set<string>): boolean {
    const { root, source } = this.context;
    const name = textOf(access.childForFieldName('name') ?? access, source).replace('$', '');
    if (seen.has(name) || !/^\w+$/.test(name)) return false;
    seen.add(name);
    if (/refl/i.test(name)) return true;
    if (this.usesReflection && new RegExp(`${REFLECTS_CLASS.source}[^;$(){}]*\\$${name}\\b`, 'i').test(source))
      return true;
    return [...source.matchAll(new RegExp(`(?<=->|::\\$)${name}(?=(\\[[^\\]]*\\])?\\s*(\\?\\?)?=[^=>])`, 'g'))].some(
      ({ index }) => {
        const member = nodeAt(root, index, index + 1);
        const target = member && closest(member, ['member_access_expression', 'scoped_property_access_expression']);
        return target ? this.traceAssignmentTo(target, flow, seen) : false;
      },
    );
  }

  private traceAssignmentTo(place: Node, flow: ReflectionFlow, seen: Set<string>): boolean {
    const target = place.parent?.type === 'subscript_expression' ? place.parent : place;
    const assignment = target.parent;
    if (!assignment?.type.endsWith('assignment_expression') || !isField(assignment, 'left', target)) return false;
    return this.trace(assignment.childForFieldName('right'), flow, seen);
  }

  private extendsReflection(node: Node): boolean {
    const base = this.usesReflection ? closest(node, ['class_declaration'])?.namedChildren : undefined;
    return this.namesReflection(partsOf(base?.find(({ type }) => type === 'base_clause'))[0]);
  }

  private namesReflection(name: Node | null | undefined): boolean {
    return !!name && NAME_TYPES.includes(name.type) && REFLECTS_CLASS.test(classNamedBy(name, this.context));
  }
}

function bareName(callee: string | undefined): string {
  return callee?.startsWith('new ') ? '__construct' : (callee ?? '').replace(/^(->|::)/, '');
}
