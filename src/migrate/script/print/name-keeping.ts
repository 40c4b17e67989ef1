import { ts } from 'ts-morph';
import type { TextEdit } from '../../../changes/text-edits.js';
import { callableOf } from '../../../script/bindings.js';
import { isDecorated } from '../../../script/purity.js';
import type { Style } from '../../../script/style.js';
import { hasModifier } from '../../../script/syntax.js';
import type { Unit } from '../modules/placement.js';

/**
 * Gives a renamed class its old `name` again.
 * @returns An edit inside the class where code runs as the class is made, and otherwise a statement.
 */
export function keepName(
  unit: Unit,
  local: string,
  style: Style,
): TextEdit | { statement: string; after: ts.Node } | undefined {
  const declaration = callableOf(unit.binding);
  if (!declaration) return undefined;
  const statementFor = (subject: string): string =>
    `Object.defineProperty(${subject}, ${style.quote('name')}, ${style.braces([`value: ${style.quote(unit.name)}`])})${style.semicolon}`;
  const runsCode = (member: ts.ClassElement): boolean =>
    ts.isClassStaticBlockDeclaration(member) ||
    (ts.isPropertyDeclaration(member) &&
      hasModifier(member, ts.SyntaxKind.StaticKeyword) &&
      member.initializer !== undefined &&
      !ts.isLiteralExpression(member.initializer));
  if (!ts.isClassLike(declaration) || !(isDecorated(declaration) || declaration.members.some(runsCode))) {
    return { statement: statementFor(local), after: declaration };
  }
  return style.firstMember(declaration, `static { ${statementFor(ts.getDecorators(declaration) ? local : 'this')} }`);
}
