import { type Driver, isSameTable, type TableName } from './model.js';
import {
  addColumn,
  addDefinitions,
  addUnique,
  clauseOf,
  columnOf,
  nameIn,
  type Spelling,
  type SqlTable,
} from './sql-definitions.js';
import {
  after,
  dialectOf,
  firstGroup,
  isSymbol,
  keywordOf,
  readStatements,
  splitAtCommas,
  type SqlFile,
  type SqlToken,
  withoutLeading,
} from './sql-tokens.js';

/** What a file says of its tables once all its statements have run. */
export interface SqlSchema extends SqlFile {
  dialect: Driver;
  tables: SqlTable[];
  /** By name in upper case: the values of PostgreSQL's enums, and what follows AS in its domains. */
  enums: Map<string, string[]>;
  domains: Map<string, SqlToken[]>;
  /** What was passed over, each as a sentence. */
  skipped: { offset: number; table?: TableName; message: string }[];
}

const DEFAULT_SCHEMAS = ['public', 'main', 'dbo'];
/** SQLite's full-text search keeps such tables, and writes their names as strings. */
const SEARCH_INDEX = /_(data|idx|content|docsize|config|segments|segdir|stat)$/;
const MODIFIERS = /^(OR|REPLACE|UNLOGGED|MATERIALIZED|RECURSIVE|CONSTRAINT)$/;
const CONDITIONS = /^(IF|NOT|EXISTS|ONLY|CONCURRENTLY)$/;
/** The actions of ALTER TABLE that change nothing which the pages know. */
const HARMLESS =
  /^(OWNER|DISABLE|ENABLE|FORCE|NO|AUTO_INCREMENT|ENGINE|COMMENT|CLUSTER|REPLICA|SET|VALIDATE|DEFAULT|CONVERT|ROW_FORMAT|ALGORITHM|LOCK)$/;

export function readSqlSchema(source: SqlFile): SqlSchema {
  const dialect = dialectOf(source.sql);
  const reader = new SchemaReader({
    ...source,
    dialect,
    tables: [],
    enums: new Map(),
    domains: new Map(),
    skipped: [],
  });
  for (const statement of readStatements(source, dialect)) reader.read(statement);
  return reader.schema;
}

class SchemaReader implements Spelling {
  readonly dialect: Driver;
  /** Where a name without a schema lies, by USE or `search_path`. */
  private current: string | undefined;
  /** In MySQL, the database of the first table is the one that the application connects to. */
  private home: string | undefined;

  constructor(readonly schema: SqlSchema) {
    this.dialect = schema.dialect;
  }

  tableAt(tokens: readonly SqlToken[]): { name: TableName; rest: SqlToken[] } {
    let index = 0;
    while (isSymbol(tokens[index + 1], '.')) index += 2;
    const schema = index > 0 ? nameIn(tokens[index - 2], this.dialect) : this.current;
    const isDefault = schema === undefined || schema === this.home || DEFAULT_SCHEMAS.includes(schema);
    return {
      name: { table: nameIn(tokens[index], this.dialect), ...(!isDefault && { schema }) },
      rest: tokens.slice(index + 1),
    };
  }

  read(statement: SqlToken[]): void {
    // The end of a routine, with MySQL's own delimiter, runs into the next statement.
    const start = statement.findIndex((token) => keywordOf(token) === 'CREATE');
    const [verb, ...tokens] = keywordOf(statement[0]) === 'END' && start > 0 ? statement.slice(start) : statement;
    const [noun, ...rest] = withoutLeading(tokens, MODIFIERS);
    const { name, rest: body } = this.tableAt(withoutLeading(rest, CONDITIONS));
    const offset = verb?.offset ?? 0;
    switch (`${keywordOf(verb)} ${keywordOf(noun)}`) {
      case 'CREATE TABLE':
        return this.create(withoutLeading(rest, CONDITIONS), offset);
      case 'ALTER TABLE':
        for (const action of splitAtCommas(body)) this.alter(this.find(name), action);
        return;
      case 'DROP TABLE':
        return this.drop(name);
      case 'CREATE UNIQUE':
        return this.addIndex(withoutLeading(rest.slice(1), CONDITIONS));
      case 'CREATE TYPE':
        if (after(body, 'ENUM'))
          this.schema.enums.set(name.table.toUpperCase(), splitAtCommas(firstGroup(body)).map(lastText));
        return;
      case 'CREATE DOMAIN':
        this.schema.domains.set(name.table.toUpperCase(), withoutLeading(body, /^AS$/));
        return;
      case 'CREATE VIRTUAL':
      case 'CREATE FOREIGN':
        return this.skip(this.tableAt(withoutLeading(rest.slice(1), CONDITIONS)).name, offset, 'is no ordinary table');
      case 'SET SEARCH_PATH':
        if (this.dialect === 'pgsql') this.current = nameIn(rest[1], this.dialect) || undefined;
        return;
    }
    if (keywordOf(verb) === 'USE') this.current = noun?.text;
    if (keywordOf(verb) === 'CREATE') this.readViewOrTrigger(tokens, offset);
  }

  /** MySQL puts a definer and more between CREATE and the noun. */
  private readViewOrTrigger(tokens: SqlToken[], offset: number): void {
    const head = tokens.slice(0, 24);
    const view = after(head, 'VIEW');
    if (view) return this.skip(this.tableAt(withoutLeading(view, CONDITIONS)).name, offset, 'is a view');
    const event = after(head, 'TRIGGER') && after(tokens, 'BEFORE');
    const place = event && after(event, 'ON');
    const table = place && this.find(this.tableAt(place).name);
    if (table && after(event.slice(0, -place.length), 'INSERT')) table.hasInsertTrigger = true;
  }

  private create(tokens: SqlToken[], offset: number): void {
    if (this.dialect === 'mysql' && this.schema.tables.length === 0)
      this.home = this.tableAt(tokens).name.schema ?? this.home;
    const { name, rest } = this.tableAt(tokens);
    const [body] = rest;
    if (name.table.startsWith('sqlite_')) return;
    if (tokens[0]?.kind === 'string' && SEARCH_INDEX.test(name.table))
      return this.skip(name, offset, 'is part of a search index');
    if (after(rest, 'PARTITION', 'OF')) return this.skip(name, offset, 'is a partition of another table');
    if (after(rest, 'INHERITS'))
      return this.skip(name, offset, 'inherits from another table, whose pages show its rows');
    if (body?.kind !== 'group' || after(body.inner.slice(0, 1), 'LIKE'))
      return this.skip(name, offset, 'does not list its columns');
    const table: SqlTable = {
      ...name,
      offset,
      ...{ columns: [], primaryKey: [], uniques: [], checks: [], foreignKeys: [] },
      hasInsertTrigger: false,
      options: rest.slice(1),
    };
    addDefinitions(table, splitAtCommas(body.inner), this);
    this.drop(name);
    this.schema.tables.push(table);
  }

  private alter(table: SqlTable | undefined, action: SqlToken[]): void {
    if (!table) return;
    const verb = keywordOf(action[0]);
    const rest = withoutLeading(action.slice(1), /^(COLUMN|IF|NOT|EXISTS)$/);
    const [first, ...more] = rest;
    const column = columnOf(table, nameIn(first, this.dialect));
    const keepsName = verb === 'CHANGE' && more[0]?.text === first?.text;
    if (verb === 'ADD') addDefinitions(table, first?.kind === 'group' ? splitAtCommas(first.inner) : [rest], this);
    else if (verb === 'ATTACH')
      this.skip(this.tableAt(more).name, action[0]?.offset ?? 0, 'is a partition of another table');
    else if (column && first && (verb === 'MODIFY' || keepsName))
      addColumn(table, first, more.slice(Number(keepsName)), this);
    else if (column && verb === 'ALTER') {
      const has = (...keywords: string[]): boolean => after(more, ...keywords) !== undefined;
      if (has('IDENTITY')) column.isIncremented = has('ADD');
      else if (has('DEFAULT')) column.default = after(more, 'SET', 'DEFAULT');
      else if (has('NOT', 'NULL')) column.nullable = has('DROP');
      else if (has('TYPE')) column.type = clauseOf(after(more, 'TYPE') ?? [], 1);
    } else if (!HARMLESS.test(verb) && !(verb === 'DROP' && !column)) {
      const message = `This ${verb} of ${table.table} is not followed. Dump the database as it is now.`;
      this.schema.skipped.push({ offset: action[0]?.offset ?? 0, table, message });
    }
  }

  private addIndex(tokens: SqlToken[]): void {
    const { name, rest } = this.tableAt(withoutLeading(after(tokens, 'ON') ?? [], CONDITIONS));
    const table = this.find(name);
    const index = keywordOf(tokens[0]) === 'ON' ? {} : { name: this.tableAt(tokens).name.table };
    if (table) addUnique(table, firstGroup(rest), { ...index, isPartial: after(rest, 'WHERE') !== undefined });
  }

  private find(name: TableName): SqlTable | undefined {
    return tableNamed(this.schema, name);
  }

  private drop(name: TableName): void {
    this.schema.tables = this.schema.tables.filter(
      ({ table, schema }) => table !== name.table || schema !== name.schema,
    );
  }

  /** Dumps hold a stand-in table for a view, and a whole table for a partition. */
  private skip(table: TableName, offset: number, reason: string): void {
    const message = `${table.table} ${reason}, so it gets no module.`;
    this.drop(table);
    if (!this.schema.skipped.some((other) => other.message === message))
      this.schema.skipped.push({ offset, table, message });
  }
}

export function tableNamed({ tables }: SqlSchema, name: TableName): SqlTable | undefined {
  const alike = tables.filter((table) => isSameTable(table, name));
  return alike.find(({ table }) => table === name.table) ?? alike[0];
}

function lastText(tokens: readonly SqlToken[]): string {
  return tokens.at(-1)?.text ?? '';
}
