import { ts } from 'ts-morph';
import type { ProjectListing } from '../../project/files.js';
import { valueOf } from '../bindings.js';
import type { ScriptHost } from '../host.js';
import { type Link, localOf } from '../links.js';
import type { Module } from '../module.js';
import type { Packages } from '../packages.js';
import type { Pages } from '../pages.js';
import { accessOn, isAccess, isAssignment, isCalled, keyOf, unwrap, walk, wrapped } from '../syntax.js';

/** A parsed script or JSON file. */
export interface Code {
  file: string;
  ast: ts.SourceFile;
  module?: Module;
}

/** What the tools need of a project. */
export interface Project {
  modules: ReadonlyMap<string, Module>;
  listing: ProjectListing;
  refused: ReadonlySet<string>;
  host: ScriptHost;
  packages: Packages;
  pages: Pages;
  fileOf(link: Link): string | undefined;
  importersOf(module: Module): readonly [Module, Link][];
}

/** What reading a value needs of the project. */
export interface Sources {
  host: ScriptHost;
  codeBehind(specifier: string, importer: string): Code | undefined;
  /** Absolute. Commands are taken to run there. */
  packageFolderOf(file: string): string;
  importersOf(module: Module): readonly [Module, Link][];
}

export interface Argument {
  argument: ts.Expression;
  caller: Code;
  /** The function is called with each of its items. */
  isList?: boolean;
}

export function codeOf(module: Module): Code {
  return { file: module.file, ast: module.ast, module };
}

/** The expression or name that a file exports. Without a name: the one that `require` gives for the whole file. */
export function exportOf({ ast, module }: Code, name?: string): ts.Node | undefined {
  const [first] = ast.statements;
  if (!module) return name === undefined && first && ts.isExpressionStatement(first) ? first.expression : undefined;
  const target =
    name === undefined ? /^module\.exports$/ : new RegExp(`^(module\\.)?exports\\.${name.replace(/\W/g, '.')}$`);
  const assigned = module.commonJs.assignments.findLast(({ chain }) =>
    chain.some(({ left }) => target.test(left.getText())),
  );
  if (assigned || name === undefined) return assigned?.value;
  const entry = module.exports.get(name);
  if (entry && ts.isExportAssignment(entry.node)) return entry.node.expression;
  return entry?.binding?.mentions[0]?.node ?? (entry && ts.isFunctionDeclaration(entry.node) ? entry.node : undefined);
}

/** What the class around `this.name` sets that field to. */
export function fieldValuesOf(access: ts.Node): ts.Node[] {
  const name = keyOf(access)?.text;
  const values: ts.Node[] = [];
  walk(ts.findAncestor(access, ts.isClassLike) ?? access, (node) => {
    if (ts.isPropertyDeclaration(node) && node.name.getText() === name && node.initializer)
      values.push(node.initializer);
    if (isAssignment(node) && node.left.getText() === `this.${name}`) values.push(node.right);
  });
  return values;
}

/** What the calls of a function, in its file and in those that import it, pass for a parameter. */
export function argumentsFor(parameter: ts.ParameterDeclaration, code: Code, sources: Sources): Argument[] {
  const callable = parameter.parent;
  const index = callable.parameters.indexOf(parameter);
  const { parent } = wrapped(callable);
  const { module } = code;
  if (ts.isCallExpression(parent) && isAccess(parent.expression) && index === 0) {
    const isLoop = /^(forEach|map|flatMap|filter)$/.test(keyOf(parent.expression)?.text ?? '');
    return isLoop ? [{ argument: parent.expression.expression, caller: code, isList: true }] : [];
  }
  if (!module) return [];
  const name = ts.isVariableDeclaration(parent) ? parent.name : callable.name;
  const own = name && ts.isIdentifier(name) ? module.scopes.sameAs(name).map(({ node }) => node) : [];
  const isThis = (node: ts.Node | undefined): boolean =>
    node === callable || (node !== undefined && ts.isIdentifier(node) && own.includes(node));
  const isOffered = (exported: string): boolean =>
    isThis(exportOf(code, exported)) ||
    (name !== undefined &&
      module.exports.get(exported)?.binding === module.bindingOf(name) &&
      exported === name.getText());
  const foreign = sources.importersOf(module).flatMap(([importer, link]) => {
    const holders = [
      ...(isThis(exportOf(code)) && link.holder ? [link.holder] : []),
      ...link.members.filter((member) => isOffered(member.name)).map((member) => localOf(member) ?? member.node),
    ];
    const uses = holders.flatMap((node): ts.Node[] =>
      ts.isIdentifier(node) ? importer.scopes.sameAs(node).map((at) => at.node) : [node],
    );
    return uses.map((use) => [use, codeOf(importer)] as const);
  });
  return [...own.map((use) => [use, code] as const), ...foreign].flatMap(([use, caller]) => {
    const call = wrapped(use).parent;
    const argument = isCalled(use) && ts.isCallExpression(call) ? call.arguments[index] : undefined;
    return argument ? [{ argument, caller }] : [];
  });
}

/**
 * The names of a function, with `()` for each call with arguments on the way: first by where it comes from, and then as it is written.
 * After `const load = require('stubs').strict()`, `load` is `stubs.strict` and `load`.
 */
export function spellingsOf(callee: ts.Expression, { module }: Code): string[] {
  const spell = (expression: ts.Node, depth: number): string => {
    const node = ts.isExpression(expression) ? unwrap(expression) : expression;
    if (isAccess(node)) return `${spell(node.expression, depth)}.${keyOf(node)?.text ?? '?'}`;
    if (ts.isCallExpression(node) || ts.isAwaitExpression(node)) {
      const [first] = ts.isCallExpression(node) ? node.arguments : [];
      const isLoad = first && ts.isStringLiteralLike(first) && /^(require|import)$/.test(node.expression.getText());
      return isLoad ? first.text.replace(/^node:/, '') : spell(node.expression, depth) + (first ? '()' : '');
    }
    if (ts.isMetaProperty(node) || node.kind === ts.SyntaxKind.ImportKeyword) return node.getText();
    if (!ts.isIdentifier(node)) return '?';
    return (depth > 0 && originOf(node, depth - 1)) || node.text;
  };
  const originOf = (name: ts.Identifier, depth: number): string | undefined => {
    const uses = module?.scopes.sameAs(name) ?? [];
    const declaration = uses.find(({ use }) => use === 'declaration')?.node.parent;
    if (!declaration) return undefined;
    const owner = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
    const isMember = ts.isBindingElement(declaration) || ts.isImportSpecifier(declaration);
    const member = isMember ? `.${(declaration.propertyName ?? declaration.name).getText()}` : '';
    const from = ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier;
    if (from)
      return (
        from
          .getText()
          .slice(1, -1)
          .replace(/^node:/, '') + member
      );
    if (ts.isImportEqualsDeclaration(owner)) return /\(.(?:node:)?(.*).\)/.exec(owner.moduleReference.getText())?.[1];
    if (!ts.isVariableDeclaration(owner)) return undefined;
    const assignment = uses.map(({ node }) => node.parent).find(isAssignment);
    const value = valueOf(owner) ?? (assignment && !accessOn(assignment.left) ? assignment.right : undefined);
    const origin = value && spell(value, depth);
    return origin === undefined || origin === '?' ? undefined : origin + member;
  };
  return [...new Set([spell(callee, 3), spell(callee, 0)])];
}
