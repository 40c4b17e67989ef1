import { ts } from 'ts-morph';
import { append } from '../../../collections.js';
import { type Binding, valueOf } from '../../../script/bindings.js';
import { dottedName, hasModifier, memberReadFrom } from '../../../script/syntax.js';
import type { Migration } from '../print/rewrite.js';

/** Tells which properties an index file may put on a class without changing what the project's code sees. */
export class StaticMembers {
  /** The names under which other files import each class. */
  private readonly imports = new Map<Binding, Binding[]>();

  constructor(private readonly migration: Migration) {
    const { project } = migration;
    for (const module of project.modules.values()) {
      for (const binding of module.bindings.values()) {
        const declaration = binding.from && project.declarationOf(binding);
        if (declaration) append(this.imports, declaration, binding);
      }
    }
  }

  /** The class has or inherits a member of that name, some file uses one, or it is frozen. */
  isTaken(binding: Binding, name: string): boolean {
    const usesOf = (at: Binding): ts.Node[] =>
      [at, ...(this.imports.get(at) ?? [])].flatMap(({ mentions }) => mentions.map(({ node }) => node));
    const hasMember = (at: Binding): boolean =>
      at.declarations.some((node) => declaresMember(node, name)) ||
      usesOf(at).some((node) => memberReadFrom(node) === name);
    return (
      name in Function.prototype ||
      usesOf(binding).some(isFrozen) ||
      this.migration.ancestry.lineageOf(binding).some(hasMember)
    );
  }
}

function declaresMember(declaration: ts.Node, name: string): boolean {
  const node = (ts.isVariableDeclaration(declaration) && valueOf(declaration)) || declaration;
  if (ts.isModuleDeclaration(node)) return new RegExp(`\\b${name.replaceAll('$', '\\$')}\\b`).test(node.getText());
  const members: readonly (ts.ClassElement | ts.EnumMember)[] =
    ts.isClassLike(node) || ts.isEnumDeclaration(node) ? node.members : [];
  return members.some(
    (member) =>
      member.name?.getText() === name && (ts.isEnumMember(member) || hasModifier(member, ts.SyntaxKind.StaticKeyword)),
  );
}

function isFrozen({ parent }: ts.Node): boolean {
  return ts.isCallExpression(parent) && /^Object\.(freeze|seal|preventExtensions)$/.test(dottedName(parent.expression));
}
