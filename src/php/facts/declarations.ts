import type { ClassDeclaration, ClassKind, GlobalDeclaration, Method, Placement, Signature } from './facts.js';
import { foldCase, qualify } from '../names.js';
import type { Node } from '../syntax/parser.js';
import { blockAt } from '../scope.js';
import { ancestorsOf, FUNCTION_TYPES, NAME_TYPES, partsOf, spanOf, textOf } from '../syntax/nodes.js';
import { classNamedBy, type ReadContext, type SkimmedContext } from './context.js';

export function readClass(node: Node, context: SkimmedContext): ClassDeclaration {
  const { source, blocks } = context;
  const nameSpan = spanOf(node.childForFieldName('name') ?? node);
  const shortName = source.slice(nameSpan.start, nameSpan.end);
  const namesIn = (clause: Node): string[] =>
    clause.namedChildren.filter(({ type }) => NAME_TYPES.includes(type)).map((name) => classNamedBy(name, context));
  const body = node.childForFieldName('body');
  const hidden = context.hidden.members.filter(({ owner }) => owner === body?.startIndex);
  const declaration: ClassDeclaration = {
    start: node.startIndex,
    end: node.endIndex,
    kind: node.type.replace('_declaration', '') as ClassKind,
    name: qualify(blockAt(blocks, node.startIndex).name, shortName),
    nameSpan,
    placement: placementOf(node, source),
    isAbstract: false,
    interfaces: [],
    traits: [],
    methods: hidden.map(({ method }) => method).filter((method) => method !== undefined),
    hasPrivateState: hidden.some(({ isPrivateState }) => isPrivateState),
  };
  for (const part of node.namedChildren) {
    if (part.type === 'abstract_modifier') declaration.isAbstract = true;
    else if (part.type === 'base_clause' && declaration.kind === 'class') [declaration.parent] = namesIn(part);
    else if (part.type === 'base_clause' || part.type === 'class_interface_clause')
      declaration.interfaces = namesIn(part);
  }
  for (const member of body?.namedChildren ?? []) {
    const { type } = member;
    if (type === 'use_declaration') declaration.traits.push(...namesIn(member));
    else if (type === 'method_declaration') declaration.methods.push(readMethod(member, shortName, source));
    else if (type === 'property_declaration') {
      const modifiers = source.slice(member.startIndex, source.indexOf('$', member.startIndex));
      declaration.hasPrivateState ||= /\bprivate\b(?!\()/i.test(modifiers) && !/\bstatic\b/i.test(modifiers);
    }
  }
  declaration.methods.sort((a, b) => a.start - b.start);
  declaration.hasPrivateState ||= declaration.methods.some(
    ({ signature }) =>
      signature &&
      /[(,\]]\s*(\w+\s+)?private\s/i.test(source.slice(signature.parameterList.start, signature.parameterList.end)),
  );
  return declaration;
}

/** A `function_definition`, or a `const_declaration` outside a class. */
export function readGlobals(node: Node, { source, blocks }: ReadContext): GlobalDeclaration[] {
  const kind = node.type === 'function_definition' ? 'function' : 'const';
  const names =
    kind === 'function' ? [node.childForFieldName('name')] : partsOf(node).map(({ firstChild }) => firstChild);
  const namespace = blockAt(blocks, node.startIndex).name;
  return names.flatMap((name) =>
    name ? { ...spanOf(node), kind, name: qualify(namespace, textOf(name, source)) } : [],
  );
}

function readMethod(node: Node, className: string, source: string): Method {
  const nameNode = node.childForFieldName('name') ?? node;
  const name = textOf(nameNode, source);
  const method: Method = { start: node.startIndex, end: node.endIndex, name };
  const isConstructor =
    /^__construct$/i.test(name) || (name.length === className.length && foldCase(name) === foldCase(className));
  if (isConstructor) method.signature = readSignature(node, nameNode, source);
  return method;
}

function readSignature(method: Node, name: Node, source: string): Signature {
  const parameters = method.childForFieldName('parameters') ?? name;
  const body = method.childForFieldName('body');
  const above = method.previousNamedSibling;
  return {
    leadStart:
      above?.type === 'comment' && source.startsWith('/**', above.startIndex) ? above.startIndex : method.startIndex,
    nameSpan: spanOf(name),
    parameterList: spanOf(parameters),
    arguments: partsOf(parameters).map((parameter) => {
      const variable = textOf(parameter.childForFieldName('name') ?? parameter, source).replace(/^&\s*/, '');
      return parameter.type === 'variadic_parameter' ? `...${variable}` : variable;
    }),
    body: body ? spanOf(body) : undefined,
  };
}

function placementOf(node: Node, source: string): Placement {
  let placement: Placement = 'top';
  let inner = node;
  const [, ...ancestors] = ancestorsOf(node);
  for (const above of ancestors.reverse()) {
    if (FUNCTION_TYPES.includes(above.type)) return 'function';
    if (above.type === 'if_statement' && above.childForFieldName('body')?.id === inner.id) {
      const condition = above.childForFieldName('condition');
      if (condition && /^\(\s*(\\?false|0)\s*\)$/i.test(textOf(condition, source))) return 'stub';
    }
    if (![above.type, above.parent?.type].includes('namespace_definition')) placement = 'conditional';
    inner = above;
  }
  return placement;
}
