import { ts } from 'ts-morph';
import type { Module } from './module.js';
import { isAssignment, isWritten, memberReadFrom, thisOwnerOf, unwrap } from './syntax.js';

export const GLOBAL_OBJECTS = ['window', 'self', 'globalThis'];

/** The targets of `Old_Name = …` and `window.Old_Name = …`, which make or replace a global without declaring it. */
export function globalWritesIn(module: Module): { name: string; node: ts.Node; assignment: ts.BinaryExpression }[] {
  const { scopes } = module;
  const targets = [
    ...[...scopes.names()]
      .filter((name) => name.includes('_'))
      .flatMap((name) => scopes.free(name).map(({ node }) => ({ name, node: node as ts.Node }))),
    ...globalObjectsIn(module).map((node) => ({ name: memberReadFrom(node) ?? '', node: node.parent })),
  ];
  return targets.flatMap(({ name, node }) =>
    name.includes('_') && isAssignment(node.parent) && node.parent.left === node && !isInSetter(node)
      ? { name, node, assignment: node.parent }
      : [],
  );
}

/** The accessor of a dotted name passes a value on to the old global, and so makes none. */
function isInSetter(node: ts.Node): boolean {
  const { parent } = thisOwnerOf(node);
  return parent !== undefined && ts.isPropertyAssignment(parent) && parent.name.getText() === 'set';
}

/** The expressions that are the global object in a script: its names, `this`, and parameters that are given those. */
export function globalObjectsIn({ scopes, notable }: Module): ts.Node[] {
  const direct = [
    ...GLOBAL_OBJECTS.flatMap((name) => scopes.free(name)).map(({ node }) => node),
    ...notable.filter((node) => node.kind === ts.SyntaxKind.ThisKeyword && ts.isSourceFile(thisOwnerOf(node))),
  ];
  const aliases = direct.flatMap((node) => {
    const name = parameterFor(node)?.name;
    const uses = name && ts.isIdentifier(name) ? scopes.sameAs(name).filter(({ use }) => use === 'value') : [];
    return uses.some((use) => isWritten(use.node)) ? [] : uses.map((use) => use.node);
  });
  return [...direct, ...aliases];
}

/** `root` for the last word of `(function (root) { … })(this)`. */
function parameterFor(argument: ts.Node): ts.ParameterDeclaration | undefined {
  const call = argument.parent;
  if (!ts.isCallExpression(call)) return undefined;
  const callee = unwrap(call.expression);
  return ts.isFunctionLike(callee) ? callee.parameters[call.arguments.findIndex((at) => at === argument)] : undefined;
}
