import { ts } from 'ts-morph';
import type { Scopes } from './scopes.js';
import { accessOn, calleeOf, dottedName, hasModifier, isWritten, keyOf, wrapped } from './syntax.js';

/** One export that a link uses. */
export interface Member {
  name: string;
  /** An import or export specifier, a default import's name, a binding element, an access, or a name in a type. */
  node: ts.Node;
}

/** One place where a file names another module. */
export interface Link {
  specifier: ts.StringLiteralLike;
  /** `mock`: the path itself matters, as in a test's mock and `require.resolve()`. */
  form: 'import' | 'export' | 'require' | 'dynamic' | 'type' | 'augmentation' | 'mock';
  /** The declaration, call or type. */
  node: ts.Node;
  members: Member[];
  /** The variable that holds the whole module. */
  holder?: ts.Identifier;
  /** The module object is used in ways that `members` does not tell. */
  escapes: boolean;
  /** An export of the other module is assigned to, or replaced by a test library. */
  patches: boolean;
  /** For a mock that can be given a new path: what it does to the module, as in `mocks`. */
  verb?: string;
  /** For the key of a stand-in: the link to the module that writes this specifier. */
  subject?: Link;
}

/** The name of a member that stands for `...module` in the stand-in of a mock. */
export const SPREAD = '...';

/** Functions that replace members of their first argument. */
const PATCHING_CALL = /(^|\.)(spy(On)?|stub|mock|method|replace\w*|wrap|assign|definePropert(y|ies)|set)$/;

/** The link that a node makes, if any. Its members are complete after `traceUses`. */
export function linkAt(node: ts.Node): Link | undefined {
  const link = (form: Link['form'], specifier: ts.Node | undefined): Link | undefined =>
    specifier && ts.isStringLiteralLike(specifier) ? newLink(form, specifier, node) : undefined;

  if (ts.isCallExpression(node)) {
    if (node.expression.kind === ts.SyntaxKind.ImportKeyword) return link('dynamic', node.arguments[0]);
    if (!node.arguments[0] || !ts.isStringLiteralLike(node.arguments[0])) return undefined;
    const callee = dottedName(node.expression);
    if (callee === 'require') return link('require', node.arguments[0]);
    return callee === 'require.resolve' ? link('mock', node.arguments[0]) : undefined;
  }
  if (ts.isImportDeclaration(node)) return link('import', node.moduleSpecifier);
  if (ts.isExportDeclaration(node)) return link('export', node.moduleSpecifier);
  if (ts.isJSDocImportTag(node)) return link('type', node.moduleSpecifier);
  if (ts.isExternalModuleReference(node)) return link('require', node.expression);
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) return link('type', node.argument.literal);
  return ts.isModuleDeclaration(node) ? link('augmentation', node.name) : undefined;
}

export function newLink(form: Link['form'], specifier: ts.StringLiteralLike, node: ts.Node): Link {
  return { form, specifier, node, members: [], escapes: false, patches: false };
}

export function traceUses(link: Link, scopes: Scopes): void {
  const { node } = link;
  if (ts.isImportDeclaration(node) || ts.isJSDocImportTag(node)) {
    const { name, namedBindings } = node.importClause ?? {};
    if (name) link.members.push({ name: 'default', node: name });
    if (namedBindings && ts.isNamedImports(namedBindings)) addSpecifiers(link, namedBindings.elements);
    else if (namedBindings) traceBinding(link, namedBindings.name, scopes);
    if (ts.isJSDocImportTag(node) && link.holder) link.escapes = true;
  } else if (ts.isExportDeclaration(node)) {
    if (node.exportClause && ts.isNamedExports(node.exportClause)) addSpecifiers(link, node.exportClause.elements);
    else link.escapes = true;
  } else if (ts.isImportTypeNode(node)) {
    let first = node.qualifier;
    while (first && ts.isQualifiedName(first)) first = first.left;
    if (first) link.members.push({ name: first.text, node: first });
    else link.escapes = true;
  } else if (ts.isModuleDeclaration(node)) {
    for (const statement of node.body && ts.isModuleBlock(node.body) ? node.body.statements : []) {
      const name = ts.getNameOfDeclaration(statement as ts.DeclarationStatement);
      if (name && ts.isIdentifier(name)) link.members.push({ name: name.text, node: name });
    }
  } else if (ts.isImportEqualsDeclaration(node.parent)) {
    traceBinding(link, node.parent.name, scopes);
  } else if (link.form === 'require') {
    traceValue(link, node, scopes);
  } else if (link.form === 'dynamic') {
    tracePromise(link, node, scopes);
  }
}

/** Whether it only loads the module, and uses nothing of it. */
export function isBare({ members, holder, escapes }: Link): boolean {
  return members.length === 0 && !holder && !escapes;
}

export function isStarExport({ node }: Link): boolean {
  return ts.isExportDeclaration(node) && !node.exportClause;
}

/** The variable that a member is bound to, for the forms that bind one. */
export function localOf({ node }: Member): ts.Identifier | undefined {
  if (ts.isImportSpecifier(node)) return node.name;
  if (ts.isBindingElement(node)) return ts.isIdentifier(node.name) ? node.name : undefined;
  if (ts.isVariableDeclaration(node.parent) && ts.isIdentifier(node.parent.name)) return node.parent.name;
  return ts.isIdentifier(node) && ts.isImportClause(node.parent) ? node : undefined;
}

function addSpecifiers(link: Link, specifiers: readonly ts.ImportOrExportSpecifier[]): void {
  for (const node of specifiers) link.members.push({ name: (node.propertyName ?? node.name).text, node });
}

export function tracePromise(link: Link, promise: ts.Node, scopes: Scopes): void {
  const { parent } = wrapped(promise);
  if (ts.isAwaitExpression(parent)) return traceValue(link, parent, scopes);
  const access = accessOn(promise);
  const call = access && keyOf(access)?.text === 'then' ? access.parent : undefined;
  const callback = call && ts.isCallExpression(call) ? call.arguments[0] : undefined;
  if (callback && (ts.isArrowFunction(callback) || ts.isFunctionExpression(callback))) {
    if (callback.parameters[0]) traceBinding(link, callback.parameters[0].name, scopes);
  } else if (!ts.isExpressionStatement(parent)) {
    link.escapes = true;
  }
}

export function traceValue(link: Link, value: ts.Node, scopes: Scopes): void {
  const { parent } = value;
  const user = wrapped(value).parent;
  const access = accessOn(value);
  const name = access && keyOf(access)?.text;
  link.patches ||= access ? isWritten(access) : isHandedToPatcher(value);
  // Under a type assertion or annotation, a member's name is no longer the module's alone.
  const isRetyped = access !== undefined && access !== parent && !ts.isParenthesizedExpression(parent);
  if (access && name !== undefined && !isRetyped) link.members.push({ name, node: access });
  else if (link.form === 'mock' && ts.isSpreadAssignment(user)) link.members.push({ name: SPREAD, node: user });
  else if (ts.isVariableDeclaration(parent) && !parent.type) traceBinding(link, parent.name, scopes);
  else if (!ts.isExpressionStatement(parent)) link.escapes = true;
}

function isHandedToPatcher(value: ts.Node): boolean {
  const argument = wrapped(value);
  const call = argument.parent;
  return ts.isCallExpression(call) && call.arguments[0] === argument && PATCHING_CALL.test(calleeOf(call));
}

function traceBinding(link: Link, name: ts.BindingName, scopes: Scopes): void {
  if (ts.isObjectBindingPattern(name)) {
    for (const element of name.elements) {
      const key = element.propertyName ?? element.name;
      const isPlain = !element.dotDotDotToken && (ts.isIdentifier(key) || ts.isStringLiteral(key));
      if (isPlain) link.members.push({ name: key.text, node: element });
      else link.escapes = true;
    }
  } else if (ts.isIdentifier(name) && !link.holder) {
    link.holder = name;
    const statement = ts.findAncestor(name, (node) => ts.isStatement(node));
    if (statement && hasModifier(statement, ts.SyntaxKind.ExportKeyword)) link.escapes = true;
    for (const { node, use } of scopes.sameAs(name)) {
      if (use !== 'declaration') traceValue(link, node, scopes);
      else if (node !== name) link.escapes = true;
    }
  } else {
    link.escapes = true;
  }
}
