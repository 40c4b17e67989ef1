import type { TableName } from '../fields/model.js';
import type { StoredEntity } from '../generators/known-entities.js';
import type { Dependency } from './hook.js';
import { tableKey, type TableMention } from './tables.js';

/** What some modules have to do with tables. */
export interface TableUse {
  entities: readonly StoredEntity[];
  /** In their migrations. */
  mentions: readonly TableMention[];
}

export interface TableSurvey {
  /** The names of the removed modules' tables, for people. */
  names: string[];
  /** The keys of those that no other module creates. */
  tables: Set<string>;
  dependencies: Dependency[];
}

/** A new database would lack the tables that only the removed modules create, so nothing else may need those. */
export function surveyTables(removed: TableUse, rest: TableUse): TableSurvey {
  const made = [...shownBy(removed), ...createdBy(removed)];
  const tables = keysOf(made, createdBy(rest));
  const wanted = new Set([...tables, ...keysOf(shownBy(removed), shownBy(rest))]);
  const byMigration = rest.mentions
    .filter(({ name }) => tables.has(tableKey(name)))
    .map(({ file, line, name }) => ({ file, line, what: `needs the table ${name.table}` }));
  const names = [...keysOf(made, [])].map((key) => {
    const inSchema = made.find((name) => tableKey(name) === key && name.schema !== undefined);
    return inSchema
      ? `${inSchema.schema}.${inSchema.table}`
      : (made.find((name) => tableKey(name) === key)?.table ?? key);
  });
  return {
    names,
    tables,
    dependencies: [...rest.entities.flatMap((one) => fieldsReferring(one, wanted)), ...byMigration],
  };
}

function fieldsReferring({ module, entity }: StoredEntity, tables: ReadonlySet<string>): Dependency[] {
  const fields = [
    ...entity.columns.flatMap((field) => (field.type === 'ref' ? { field, ends: [field] } : [])),
    ...entity.links.map((field) => ({ field, ends: [field.other, field.join] })),
  ];
  return fields.flatMap(({ field, ends }) => {
    const end = ends.find((table) => tables.has(tableKey(table)));
    if (!end) return [];
    const what = `the field ${field.name.snake} of ${entity.name.pascal} refers to the table ${end.table}`;
    return { file: module.folder, what };
  });
}

function shownBy({ entities }: TableUse): TableName[] {
  return entities.map(({ entity }) => entity);
}

function createdBy({ mentions }: TableUse): TableName[] {
  return mentions.filter(({ creates }) => creates).map(({ name }) => name);
}

function keysOf(names: readonly TableName[], except: readonly TableName[]): Set<string> {
  const excepted = new Set(except.map(tableKey));
  return new Set(names.map(tableKey).filter((key) => !excepted.has(key)));
}
