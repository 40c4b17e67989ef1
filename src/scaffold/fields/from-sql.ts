import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import { type Name, nameOf, type NameRule } from '../names.js';
import {
  type Entity,
  type Field,
  type ForeignKey,
  isSameName,
  isSameTable,
  type Link,
  type TableName,
} from './model.js';
import { referenceTo } from './roles.js';
import { secrecyOf } from './secrets.js';
import { type SqlTable } from './sql-definitions.js';
import { allowedValuesOf, mentions } from './sql-expressions.js';
import { fieldFromSql } from './sql-fields.js';
import { codeNameOf, entityNamesOf } from './sql-names.js';
import { type SqlSchema, tableNamed } from './sql-tables.js';
import { textOf } from './sql-tokens.js';

/** A table of a dump. One that `isJoin` only pairs rows, and is a many-to-many field of the two others. */
export interface DumpedTable {
  entity: Entity;
  isJoin: boolean;
  findings: Finding[];
}

export interface Naming {
  /** The name of a table's entity, where the user or the project has chosen one. */
  given: (table: TableName) => Name | undefined;
  rule: NameRule | undefined;
  /** Names that other modules have. */
  taken: readonly string[];
  /** The entities of the project, which a foreign key may point to. */
  known: readonly Entity[];
}

export function findingAt({ file, sql }: SqlSchema, offset: number, message: string): Finding {
  return { code: 'sql-not-carried-over', file, line: lineAt(sql, offset), message };
}

/** Every table of a dump as an entity, with its references and its many-to-many fields. */
export function entitiesFromSql(schema: SqlSchema, { given, rule, taken, known }: Naming): DumpedTable[] {
  const names = entityNamesOf(
    schema.tables.filter(({ columns }) => columns.length > 0),
    given,
    rule,
    taken,
  );
  const dumped = [...names].map(([table, name]) => {
    const findings: Finding[] = [];
    const note = (offset: number, message: string): number => findings.push(findingAt(schema, offset, message));
    return { table, note, findings, entity: entityOf(table, name, schema, rule, note) };
  });
  const entities = [...dumped.map(({ entity }) => entity), ...structuredClone(known)];
  for (const { table, entity, note } of dumped) {
    for (const key of table.foreignKeys) {
      const spelled = tableNamed(schema, key);
      const other =
        dumped.find((one) => one.table === spelled)?.entity ?? entities.find((one) => isSameTable(one, key));
      if (other && addForeignKey(entity, key, other)) continue;
      note(
        table.offset,
        `${table.table} refers to ${key.table}, whose key the file lacks. ${key.columns.join(', ')} gets no picker.`,
      );
    }
  }
  return dumped.map(({ entity, findings }) => ({ entity, findings, isJoin: addLinks(entity, entities, rule) }));
}

function entityOf(
  table: SqlTable,
  name: Name,
  schema: SqlSchema,
  rule: NameRule | undefined,
  note: (offset: number, message: string) => void,
): Entity {
  const used = new Set<string>();
  const columns = table.columns.map((column) => {
    const field = fieldFromSql(
      column,
      codeNameOf(column.name, 'field', undefined, () => false),
      table,
      schema,
    );
    return { field, column };
  });
  const counted = columns.find(
    ({ field }) => field.filledBy === 'increment' && table.primaryKey.join() === field.column,
  );
  if (counted) used.add('id');
  for (const { field, column } of columns) {
    // A column cannot be renamed, but its property can.
    field.name =
      field === counted?.field
        ? nameOf('id')
        : codeNameOf(field.column, 'field', rule, ({ pascal }) => used.has(pascal.toLowerCase()));
    used.add(field.name.pascal.toLowerCase());
    const reason = field.hidden && whyHidden(field, column.isConditional);
    if (reason) note(column.offset, `${table.table}.${field.column} ${reason}. The pages leave it as it is.`);
  }

  const fields = columns.map(({ field }) => field);
  const uniques = table.uniques.map(({ name, columns }) => ({ ...(name !== undefined && { name }), columns }));
  const isUsable = (key: readonly string[]): boolean =>
    key.length > 0 &&
    key.every((part) =>
      fields.some(
        ({ column, optional, hidden, type }) => column === part && !optional && !hidden && type !== 'password',
      ),
    );
  const keys = [table.primaryKey, ...table.uniques.filter(({ isPartial }) => !isPartial).map(({ columns }) => columns)];
  const primaryKey = keys.find(isUsable) ?? [];
  if (primaryKey.length === 0)
    note(table.offset, `${table.table} has no key that a page could show, so it is a read-only list.`);

  const checks = table.checks.flatMap(({ name, expression }) => {
    const concerned = fields.filter(({ column }) => mentions(expression, column));
    const [{ type, column } = { type: undefined, column: '' }] = concerned;
    // The field's type says as much.
    if (type === 'json' || ((type === 'enum' || type === 'bool') && allowedValuesOf(expression, column))) return [];
    const columns = concerned.map((field) => field.column);
    return { ...(name !== undefined && { name }), columns, sql: textOf(expression), dialect: schema.dialect };
  });
  const place = { table: table.table, ...(table.schema !== undefined && { schema: table.schema }) };
  return { name, ...place, columns: fields, primaryKey, links: [], uniques, checks, foreignKeys: [], fromSql: true };
}

/** A hidden token is what users expect, so only the rest is reported. */
function whyHidden({ name, origin }: Field, isConditional: boolean): string | undefined {
  if (isConditional) return 'stands in a comment that only some servers read';
  const secrecy = secrecyOf(name);
  if (secrecy) return secrecy === 'password' ? 'cannot hold the 60 characters of a bcrypt hash' : undefined;
  return `is of the type ${origin?.type}, which no control can show`;
}

function addForeignKey(entity: Entity, key: ForeignKey, other: Entity): boolean {
  const wanted = key.keys.length > 0 ? key.keys : other.primaryKey;
  const keys = wanted.flatMap((name) => other.columns.find(({ column }) => isSameName(column, name)) ?? []);
  const own = key.columns.flatMap((name) => entity.columns.find(({ column }) => column === name) ?? []);
  if (keys.length !== key.columns.length || own.length !== keys.length) return false;
  entity.foreignKeys.push({ ...key, table: other.table, keys: keys.map(({ column }) => column) });

  const [[field], [target]] = [own, keys];
  if (!field || !target || keys.length > 1 || field.hidden || target.hidden || field.type === 'ref') return true;
  const { name, column, label, optional, filledBy, origin, default: value, defaultSql } = field;
  entity.columns[entity.columns.indexOf(field)] = {
    type: 'ref',
    ...referenceTo(other, target),
    ...{ name, column, label: label.replace(/(?<=.) id$/i, ''), optional, filledBy, origin },
    ...(value !== undefined && { default: value }),
    ...(defaultSql !== undefined && { defaultSql }),
  };
  return true;
}

/** If the table only pairs rows, gives the entities at both ends a field for it. */
function addLinks(join: Entity, entities: readonly Entity[], rule: NameRule | undefined): boolean {
  const ends = join.columns.filter((field) => field.type === 'ref');
  const pair = ends
    .map(({ column }) => column)
    .toSorted()
    .join();
  const isPairUnique = [join.primaryKey, ...join.uniques.map(({ columns }) => columns)].some(
    (key) => key.toSorted().join() === pair,
  );
  // Unlinking deletes the row, so it may hold nothing that a person typed.
  const isStamp = ({ filledBy }: Field): boolean => filledBy === 'creation-time' || filledBy === 'change-time';
  const holdsData = join.columns.some((field) => field.type !== 'ref' && ['user', 'random'].includes(field.filledBy));
  const isReferred = entities.some(({ foreignKeys }) => foreignKeys.some((key) => isSameTable(key, join)));
  const isOnlyPairs = isPairUnique || join.primaryKey.length === 0;
  const [first, second] = ends;
  if (!first || !second || ends.length > 2 || holdsData || isReferred || !isOnlyPairs) return false;

  const stamps = join.columns.filter(isStamp).map(({ column }) => column);
  const owners = [first, second].map((end) => entities.find((entity) => isSameTable(entity, end)));
  if (owners.some((owner) => owner?.primaryKey.length === 0)) return false;
  for (const [owner, own, other] of [
    [owners[0], first, second],
    [owners[1], second, first],
  ] as const) {
    if (!owner) continue;
    const isTaken = ({ pascal }: Name): boolean =>
      [...owner.columns, ...owner.links].some(({ name }) => isSameName(name.pascal, pascal));
    const role = isSameTable(own, other) ? nameOf(other.name.label.replace(/(?<=.) id$/i, '')) : other.entity;
    const name = codeNameOf(
      (isTaken(nameOf(role.plural.label)) ? join.name : role).plural.label,
      'field',
      rule,
      isTaken,
    );
    const place = { table: join.table, ...(join.schema !== undefined && { schema: join.schema }) };
    const { entity, table, schema, key, keyType, titleColumns } = other;
    const link: Link = {
      name,
      label: name.label,
      ownKey: own.key,
      join: { ...place, ownColumn: own.column, otherColumn: other.column, ...(stamps.length > 0 && { stamps }) },
      other: { entity, table, ...(schema !== undefined && { schema }), key, keyType, titleColumns },
    };
    owner.links.push(link);
  }
  return true;
}
