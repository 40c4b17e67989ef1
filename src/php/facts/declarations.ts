import { foldCase, qualify } from '../names.js';
import { blockAround, classNamedBy, declaredNameOf, topLevelOf } from '../syntax/namespaces.js';
import { CLASS_TYPES, FUNCTION_TYPES } from '../syntax/node-types.js';
import { docblockOf, hasModifier, nameOf, parametersOf, spanOf, withoutBrackets } from '../syntax/nodes.js';
import type { Node } from '../syntax/tree.js';
import type { ClassDeclaration, ClassKind, GlobalDeclaration, Method, Placement, Signature } from './facts.js';

export function readClasses(root: Node): ClassDeclaration[] {
  return root.descendants(CLASS_TYPES).map(readClass);
}

function readClass(node: Node): ClassDeclaration {
  const kind = node.type.replace('_declaration', '') as ClassKind;
  const namesIn = (clause: Node | undefined): string[] =>
    clause?.children.flatMap((name) => classNamedBy(name) ?? []) ?? [];
  const bases = namesIn(node.childOf('base_clause'));
  const members = node.field('body')?.children ?? [];
  return {
    start: node.start,
    end: node.end,
    kind,
    name: declaredNameOf(node) ?? '',
    nameSpan: spanOf(node.field('name') ?? node),
    placement: placementOf(node),
    isAbstract: hasModifier(node, 'abstract'),
    parent: kind === 'class' ? bases[0] : undefined,
    interfaces: kind === 'interface' ? bases : namesIn(node.childOf('class_interface_clause')),
    traits: members.filter(({ type }) => type === 'use_declaration').flatMap(namesIn),
    methods: members.filter(({ type }) => type === 'method_declaration').map((method) => readMethod(method, node)),
    hasPrivateState: propertiesOf(node).some((each) => hasModifier(each, 'private') && !hasModifier(each, 'static')),
  };
}

/** The property declarations of a class, and the parameters that its constructor promotes. */
export function propertiesOf(declaration: Node): Node[] {
  return (declaration.field('body')?.children ?? []).flatMap((member) => {
    if (member.type === 'property_declaration') return member;
    const isConstructor = foldCase(nameOf(member) ?? '') === '__construct';
    return isConstructor ? parametersOf(member).filter(({ type }) => type === 'property_promotion_parameter') : [];
  });
}

/** Named functions at any depth, and `const` constants outside classes, in order. */
export function readGlobals(root: Node): GlobalDeclaration[] {
  const functions = root
    .descendants('function_definition')
    .map((node): GlobalDeclaration => ({ ...spanOf(node), kind: 'function', name: declaredNameOf(node) ?? '' }));
  const constants = topLevelOf(root)
    .filter(({ type }) => type === 'const_declaration')
    .flatMap((node) =>
      node.descendants('const_element').map(({ children: [name] }): GlobalDeclaration => {
        return { ...spanOf(node), kind: 'const', name: qualify(blockAround(node).name, name?.text ?? '') };
      }),
    );
  return [...functions, ...constants].sort((a, b) => a.start - b.start);
}

function readMethod(node: Node, owner: Node): Method {
  const name = nameOf(node) ?? '';
  const isConstructor = ['__construct', foldCase(nameOf(owner) ?? '')].includes(foldCase(name));
  return { start: node.start, end: node.end, name, signature: isConstructor ? readSignature(node) : undefined };
}

function readSignature(method: Node): Signature {
  const body = method.field('body');
  return {
    leadStart: (docblockOf(method) ?? method).start,
    nameSpan: spanOf(method.field('name') ?? method),
    parameterList: spanOf(method.field('parameters') ?? method),
    arguments: parametersOf(method).map(
      (parameter) => `${parameter.type === 'variadic_parameter' ? '...' : ''}$${nameOf(parameter)}`,
    ),
    body: body && spanOf(body),
  };
}

/** When a declaration, or any other code, comes to run. */
export function placementOf(node: Node): Placement {
  let placement: Placement = 'top';
  for (let inner = node; inner.parent?.parent; inner = inner.parent) {
    const above = inner.parent;
    if (above.is(FUNCTION_TYPES)) return 'function';
    if (above.type === 'if_statement' && inner.role === 'body' && isNever(above.field('condition'))) return 'stub';
    if (![above.type, above.parent?.type].includes('namespace_definition')) placement = 'conditional';
  }
  return placement;
}

function isNever(condition: Node | undefined): boolean {
  return condition !== undefined && ['false', '\\false', '0'].includes(foldCase(withoutBrackets(condition).text));
}
