import { UsageError } from '../../errors.js';
import { type Name, nameOf } from '../names.js';
import { constraintName } from './ddl.js';
import {
  assertDistinct,
  type Entity,
  type Field,
  type ForeignKey,
  incrementedKey,
  isSameName,
  type Link,
  type Referenced,
  type TableName,
} from './model.js';
import type { FieldDefinition } from './parse.js';
import { referenceTo } from './roles.js';
import { guarded } from './secrets.js';

/** Finds the entity that a field points to, or throws. */
export type EntityFinder = (name: Name, field: string) => Promise<Entity>;

const NO_CONSTRAINTS = { links: [], uniques: [], checks: [], foreignKeys: [], fromSql: false };

/** A table with nothing but its key. */
export function emptyEntity(name: Name, table: string, key = 'id'): Entity {
  return { name, table, columns: [incrementedKey(key)], primaryKey: [key], ...NO_CONSTRAINTS };
}

/** The entity with the fields that the user typed. */
export async function withFields(
  entity: Entity,
  definitions: readonly FieldDefinition[],
  find: EntityFinder,
): Promise<Entity> {
  assertNew(entity, definitions);
  const valueFields = new Map(definitions.map((definition) => [definition, valueFieldOf(definition)]));
  const own = { ...entity, columns: [...entity.columns, ...[...valueFields.values()].flatMap((field) => field ?? [])] };
  const grown = {
    ...entity,
    columns: [...entity.columns],
    links: [...entity.links],
    uniques: [...entity.uniques],
    foreignKeys: [...entity.foreignKeys],
  };

  for (const [definition, valueField] of valueFields) {
    const { name, label, value, optional, unique } = definition;
    const column = name.snake;
    if (unique) grown.uniques.push({ name: constraintName(entity, column, 'key'), columns: [column] });
    if (valueField) grown.columns.push(valueField);
    if (!('entity' in value)) continue;
    const other = pickable(value.entity.snake === entity.name.snake ? own : await find(value.entity, column));
    if (value.type === 'many') {
      grown.links.push(linkOf(entity, name, other));
    } else {
      grown.columns.push({ type: 'ref', ...other, name, column, label, optional, filledBy: 'user' });
      grown.foreignKeys.push(foreignKeyOf(entity, column, other));
    }
  }
  return grown;
}

/** The table that pairs the rows of a many-to-many field. */
export function joinTableOf(entity: Entity, { join, other }: Link): Entity {
  const { table, schema, ownColumn, otherColumn } = join;
  const ends = [
    [ownColumn, pickable(entity)],
    [otherColumn, other],
  ] as const;
  return {
    ...NO_CONSTRAINTS,
    name: nameOf(table),
    table,
    schema,
    columns: ends.map(([column, end]): Field => {
      const name = nameOf(column);
      return { type: 'ref', ...end, name, column, label: name.label, optional: false, filledBy: 'user' };
    }),
    primaryKey: [ownColumn, otherColumn],
    foreignKeys: ends.map(([column, end]) => ({ ...foreignKeyOf(join, column, end), onDelete: 'CASCADE' })),
  };
}

function assertNew({ name: owner, columns, links }: Entity, definitions: readonly FieldDefinition[]): void {
  assertDistinct(definitions);
  for (const { name } of definitions) {
    const hasProperty = [...columns, ...links].some((field) => isSameName(field.name.pascal, name.pascal));
    if (hasProperty || columns.some(({ column }) => isSameName(column, name.snake))) {
      throw new UsageError(`${owner.pascal} has a field named ${name.snake} already.`, 'Choose another name.');
    }
  }
}

function valueFieldOf({ name, label, value, optional, default: given }: FieldDefinition): Field | undefined {
  if ('entity' in value) return undefined;
  const field: Field = { ...value, name, column: name.snake, label, optional, filledBy: 'user' };
  if (value.type === 'datetime' && given === 'now')
    return { ...field, filledBy: 'database', defaultSql: 'CURRENT_TIMESTAMP' };
  return guarded(given === undefined ? field : { ...field, default: given });
}

function pickable(entity: Entity): Referenced {
  const key = entity.columns.find(({ column }) => column === entity.primaryKey[0]);
  if (key && entity.primaryKey.length === 1) return referenceTo(entity, key);
  throw new UsageError(
    `A ref or a many needs rows with a key of one column, which ${entity.name.pascal} has not.`,
    'Add a plain field for each column of the key.',
  );
}

function linkOf(entity: Entity, name: Name, other: Referenced): Link {
  const isPlain = name.snake === other.entity.plural.snake && other.entity.snake !== entity.name.snake;
  const ownColumn = `${entity.name.snake}_id`;
  const otherColumn = other.entity.snake === entity.name.snake ? `other_${ownColumn}` : `${other.entity.snake}_id`;
  const table = `${entity.name.snake}_${isPlain ? other.entity.snake : name.snake}`;
  const join = { table, ...(entity.schema !== undefined && { schema: entity.schema }), ownColumn, otherColumn };
  return { name, label: name.label, ownKey: pickable(entity).key, join, other };
}

function foreignKeyOf(owner: TableName, column: string, { table, schema, key, keyOrigin }: Referenced): ForeignKey {
  return {
    name: constraintName(owner, column, 'fk'),
    columns: [column],
    table,
    ...(schema !== undefined && { schema }),
    keys: [key],
    ...(keyOrigin?.refusesKeys && { isLoose: true }),
  };
}
