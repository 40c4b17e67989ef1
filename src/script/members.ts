import { ts } from 'ts-morph';
import { append } from '../collections.js';
import { accessOn, assignedTo, isAssignment, keyOf, memberReadFrom, walk, wrapped } from './syntax.js';

/** What a function, class or literal is called: by the variable or key that it is given to, or else by itself. */
export function nameOf(value: ts.Node): ts.MemberName | ts.StringLiteralLike | undefined {
  if (ts.isSourceFile(value)) return undefined;
  const { parent } = wrapped(value);
  const holder = ts.isExpression(value) && ts.hasOnlyExpressionInitializer(parent) ? parent : value;
  const name = isAssignment(parent) ? (keyOf(parent.left) ?? parent.left) : (holder as ts.NamedDeclaration).name;
  return name && (ts.isMemberName(name) || ts.isStringLiteralLike(name)) ? name : undefined;
}

/** The expressions that a function returns. */
export function returnsOf(node: ts.Node): ts.Node[] {
  const body = ts.isFunctionLike(node) && 'body' in node ? node.body : undefined;
  if (!body || !ts.isBlock(body)) return body ? [body] : [];
  const results: ts.Node[] = [];
  walk(body, (at) => {
    if (ts.isReturnStatement(at) && at.expression) results.push(at.expression);
    return ts.isExpression(at) || ts.isFunctionLike(at) ? 'skip' : undefined;
  });
  return results;
}

/**
 * The code of each member of a class, function or literal, static or not. What a list is given later is under `push`.
 * @param references Those to the variable that holds it.
 */
export function declaredMembersOf(owner: ts.Node, references: readonly { node: ts.Node }[]): Map<string, ts.Node[]> {
  const members = new Map<string, ts.Node[]>();
  const addListed = (node: ts.Node): void => {
    for (const member of ts.isClassLike(node)
      ? node.members
      : ts.isObjectLiteralExpression(node)
        ? node.properties
        : []) {
      const initializer = ts.hasOnlyExpressionInitializer(member) ? member.initializer : undefined;
      const code = ts.isShorthandPropertyAssignment(member) ? member.name : (initializer ?? member);
      if (member.name && 'text' in member.name && !ts.isAccessor(member)) append(members, member.name.text, code);
    }
  };
  const addAssigned = (object: ts.Node): void => {
    const access = accessOn(object);
    const key = memberReadFrom(object) ?? '';
    const value = access && assignedTo(access);
    if (!access) return;
    if (key === 'prototype') return value ? addListed(value) : addAssigned(access);
    const isPush = key === 'push' && ts.isCallExpression(access.parent) && ts.isArrayLiteralExpression(owner);
    for (const code of isPush ? access.parent.arguments : value ? [value] : []) append(members, key, code);
  };
  addListed(owner);
  for (const { node } of references) addAssigned(node);
  if (ts.isClassLike(owner) || ts.isFunctionLike(owner))
    walk(owner, (node) => void (node.kind === ts.SyntaxKind.ThisKeyword && addAssigned(node)));
  return members;
}
