import { emptyEntity } from '../../fields/design.js';
import { type Entity, type Field, INT_RANGE, type ValueType } from '../../fields/model.js';
import { guarded } from '../../fields/secrets.js';
import { type Name, nameOf } from '../../names.js';
import type { Workspace } from '../../workspace.js';
import { listMigrations, tableCreatedBy } from '../migrations.js';
import { readSource } from '../syntax/source.js';
import { SyntaxKind } from '../ts-morph.js';

/** Reads an entity from the calls of `createTable` and `addColumn` in the migration that is named for it. */
export function unrecordedEntity(name: Name, { tree }: Workspace): Entity | undefined {
  const migration = listMigrations(tree).find(({ entity }) => entity?.kebab === name.kebab);
  const created = migration && tableCreatedBy(tree, migration);
  if (!created) return undefined;
  const calls = readSource(tree, migration.file)?.getDescendantsOfKind(SyntaxKind.CallExpression) ?? [];
  const fields = calls.toReversed().flatMap((call): Field[] => {
    const [first, type, rules] = call.getArguments();
    const column = first?.asKind(SyntaxKind.StringLiteral)?.getLiteralValue();
    const method = call.getExpression().asKind(SyntaxKind.PropertyAccessExpression)?.getName();
    if (method !== 'addColumn' || column === undefined) return [];
    const value = valueTypeOf(type?.asKind(SyntaxKind.StringLiteral)?.getLiteralValue() ?? '');
    const own = nameOf(column);
    return [guarded({ ...value, name: own, column, label: own.label, optional: !rules, filledBy: 'user' })];
  });
  const entity = emptyEntity(name, created.table, created.key);
  return { ...entity, columns: [...entity.columns, ...fields] };
}

/** Only what makes a field the title of a row has to be exact. */
function valueTypeOf(type: string): ValueType {
  const length = /^varchar\((\d+)\)$/.exec(type)?.[1];
  if (length) return { type: 'string', length: Number(length) };
  if (type === 'integer' || type === 'bigint') return { type: 'int', ...INT_RANGE };
  return { type: type === 'boolean' ? 'bool' : type === 'date' ? 'date' : 'text' };
}
