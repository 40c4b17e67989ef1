import type { Tree } from '../../../changes/tree.js';
import { emptyEntity } from '../../fields/design.js';
import { type Entity, type Field, type FieldType, INT_RANGE, type ValueType } from '../../fields/model.js';
import { guarded } from '../../fields/secrets.js';
import { type Name, nameOf } from '../../names.js';
import type { Workspace } from '../../workspace.js';
import { creationOf, migrationOfTable, tableCreatedBy } from '../migrations.js';
import { readSource } from '../syntax/source.js';
import { type Node, SyntaxKind } from '../ts-morph.js';

/** Reads an entity from the calls of `createTable` and `addColumn` in the migration that is named for it. */
export function unrecordedEntity(name: Name, { tree }: Workspace): Entity | undefined {
  const migration = creationOf(tree, name);
  const created = migration && tableCreatedBy(tree, migration);
  if (!created) return undefined;
  const calls = readSource(tree, migration.file)?.getDescendantsOfKind(SyntaxKind.CallExpression) ?? [];
  const argumentsOf = (method: string): Node[][] =>
    calls
      .filter((call) => call.getExpression().asKind(SyntaxKind.PropertyAccessExpression)?.getName() === method)
      .map((call) => call.getArguments())
      .toReversed();
  const references = new Map(
    argumentsOf('addForeignKeyConstraint').map(([, column, table, key]) => [
      textIn(column),
      referenceOf(tree, textIn(table), textIn(key)),
    ]),
  );
  const fields = argumentsOf('addColumn').map(([first, type, rules]): Field => {
    const column = textIn(first);
    const own = nameOf(column);
    const reference = references.get(column);
    const label = reference ? own.label.replace(/ id$/i, '') : own.label;
    return guarded({
      ...(reference ?? valueTypeOf(type)),
      name: own,
      column,
      label,
      optional: !rules,
      filledBy: 'user',
    });
  });
  const entity = emptyEntity(name, created.table, created.key);
  return { ...entity, columns: [...entity.columns, ...fields] };
}

/** Of a string, or of the first in a list. */
function textIn(node: Node | undefined): string {
  return (
    (
      node?.asKind(SyntaxKind.StringLiteral) ?? node?.getFirstDescendantByKind(SyntaxKind.StringLiteral)
    )?.getLiteralValue() ?? ''
  );
}

function referenceOf(tree: Tree, table: string, key: string): FieldType {
  const entity = nameOf(migrationOfTable(tree, table)?.name.replace(/^create-/, '') ?? table);
  return { type: 'ref', entity, table, key, keyType: { type: 'int', ...INT_RANGE }, titleColumns: [key] };
}

function valueTypeOf(node: Node | undefined): ValueType {
  const [type, size = '', scale = ''] = node?.getText().replace('types.', '').match(/\w+/g) ?? [];
  if (type === 'varchar') return { type: 'string', length: Number(size) };
  if (type === 'decimal') return { type, precision: Number(size), scale: Number(scale) };
  if (type === 'datetime') return { type, fraction: 0, zoned: false };
  if (type === 'integer' || type === 'bigint') return { type: 'int', ...INT_RANGE };
  return { type: type === 'boolean' ? 'bool' : type === 'date' ? 'date' : 'text' };
}
