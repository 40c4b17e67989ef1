import fs from 'node:fs';
import path from 'node:path';
import { messageOf, ModwrightError } from '../../errors.js';
import { decodeText } from '../../project/text.js';
import { type DumpedTable, entitiesFromSql } from '../fields/from-sql.js';
import { isSameName, isSameTable, type TableName } from '../fields/model.js';
import { readSqlSchema, type SqlSchema } from '../fields/sql-tables.js';
import { sqlError } from '../fields/sql-tokens.js';
import { type Name, nameOf } from '../names.js';
import type { Session } from '../session.js';
import { storedEntities } from './known-entities.js';

export function readDump({ workspace }: Session, file: string): SqlSchema {
  let sql: string;
  try {
    sql = decodeText(file, fs.readFileSync(path.resolve(workspace.cwd, file))).text;
  } catch (error) {
    if (error instanceof ModwrightError) throw error;
    throw new ModwrightError(
      'unreadable-file',
      `Cannot read ${file}: ${messageOf(error)}`,
      'Name a file that holds a CREATE TABLE statement. Dump a large database without its rows.',
    );
  }
  const schema = readSqlSchema({ file, sql });
  if (schema.tables.some(({ columns }) => columns.length > 0)) return schema;
  const nextStep = 'Name a file of plain SQL that has one. Unpack a compressed dump first.';
  throw sqlError(schema, 0, 'there is no CREATE TABLE statement with columns', nextStep);
}

export function spelled({ table, schema }: TableName): string {
  return schema === undefined ? table : `${schema}.${table}`;
}

/** Finds `album` or `archive.album`. The schema may be left out where that leaves no doubt. */
export function tableCalled(schema: SqlSchema, text: string, flag: string): TableName {
  const inSchemas = schema.tables.filter(({ table }) => isSameName(table, text));
  const found =
    schema.tables.find((table) => spelled(table) === text) ??
    schema.tables.find((table) => isSameName(spelled(table), text.replace(/^public\./, ''))) ??
    (inSchemas.length === 1 ? inSchemas[0] : undefined);
  if (found) return found;
  throw sqlError(
    schema,
    0,
    `no table is named ${text}`,
    `Choose with ${flag}: ${schema.tables.map(spelled).join(', ')}.`,
  );
}

/** The only table, or the one named like the entity. */
export function tableFor(schema: SqlSchema, name: Name): TableName {
  const { tables } = schema;
  const alike = tables.filter(
    ({ table }) => tables.length === 1 || [name.snake, name.plural.snake].includes(nameOf(table).snake),
  );
  return alike.find((table) => table.schema === undefined) ?? alike[0] ?? tableCalled(schema, name.snake, '--table');
}

/** A table that has a module keeps its name. */
export async function dumpedTables(
  session: Session,
  schema: SqlSchema,
  chosen?: { table: TableName; name: Name },
): Promise<DumpedTable[]> {
  const { target, workspace } = session;
  const known = (await storedEntities(session)).map(({ entity }) => entity);
  return entitiesFromSql(schema, {
    given: (table) =>
      chosen && isSameTable(table, chosen.table) ? chosen.name : known.find((one) => isSameTable(one, table))?.name,
    rule: target.refuseName,
    taken: [
      ...(await target.modules(workspace)).map(({ name }) => name),
      ...known.map(({ name }) => name.pascal),
      ...(target.ownNames ?? []),
    ],
    known,
  });
}
