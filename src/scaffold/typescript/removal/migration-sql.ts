import { quoteName } from '../../fields/column-types.js';
import type { MigrationSql } from '../../removal/hook.js';
import type { Workspace } from '../../workspace.js';
import { readSource } from '../syntax/source.js';
import { type ArrayLiteralExpression, type CallExpression, Node, SyntaxKind } from '../ts-morph.js';

const TAKES_TABLE =
  /^(createTable|alterTable|selectFrom|insertInto|updateTable|deleteFrom|(inner|left|right|full)Join)$/;

/** Every text of a migration, and the calls of the query builder as the SQL that names the same table. */
export function sqlIn(files: readonly string[], { tree }: Workspace): MigrationSql[] {
  return files
    .filter((file) => /\/migrations\/\d[^/]*\.ts$/.test(file))
    .flatMap((file) =>
      (readSource(tree, file)?.getDescendants() ?? []).flatMap((node) => {
        const sql = sqlOf(node);
        return sql === undefined ? [] : { file, line: node.getStartLineNumber(), sql };
      }),
    );
}

function sqlOf(node: Node): string | undefined {
  if (isJoined(node.getParent())) return undefined;
  if (isJoined(node)) return node.getElements().map(textOf).join('\n');
  return textOf(node);
}

/** Generated migrations write a statement as its lines: `[…].join('\n')`. */
function isJoined(node: Node | undefined): node is ArrayLiteralExpression {
  const method = node?.getParentIfKind(SyntaxKind.PropertyAccessExpression)?.getName();
  return Node.isArrayLiteralExpression(node) && method === 'join';
}

function textOf(node: Node): string | undefined {
  if (Node.isStringLiteral(node) || Node.isNoSubstitutionTemplateLiteral(node)) return node.getLiteralValue();
  if (Node.isTemplateExpression(node)) {
    const parts = [node.getHead(), ...node.getTemplateSpans().map((span) => span.getLiteral())];
    return parts.map((part) => part.getLiteralText()).join(' NULL ');
  }
  const table = Node.isCallExpression(node) ? tableOf(node) : undefined;
  if (table === undefined) return undefined;
  const quoted = table.name.split('.').map((part) => quoteName(part, 'sqlite'));
  return `${table.method === 'createTable' ? 'CREATE TABLE' : 'FROM'} ${quoted.join('.')}`;
}

/** The table that a call of the query builder names. */
export function tableOf(call: CallExpression): { method: string; name: string } | undefined {
  const callee = call.getExpression();
  const method = Node.isPropertyAccessExpression(callee) ? callee.getName() : callee.getText();
  const textAt = (index: number): string | undefined =>
    call.getArguments()[index]?.asKind(SyntaxKind.StringLiteral)?.getLiteralValue();
  let name: string | undefined;
  if (TAKES_TABLE.test(method)) name = textAt(0)?.replace(/ as .*/, '');
  else if (method === 'addForeignKeyConstraint') name = textAt(2);
  else if (method === 'references') name = textAt(0)?.replace(/\.[^.]*$/, '');
  return name === undefined ? undefined : { method, name };
}
