import { type DumpedTable, findingAt } from '../fields/from-sql.js';
import { type Entity, isSameTable } from '../fields/model.js';
import type { SqlSchema } from '../fields/sql-tables.js';
import type { Generator } from '../session.js';
import type { Pattern } from '../target.js';
import { openOrCreateApplication } from './app.js';
import { dumpedTables, readDump, spelled, tableCalled } from './dump.js';
import { type EntityRequest, outputEntities } from './entity-output.js';
import { askPattern } from './entity-questions.js';
import { storedEntities } from './known-entities.js';
import { checkApi } from './part-questions.js';

export interface ModulesOptions {
  'from-sql': string;
  tables?: string;
  except?: string;
  pattern?: Pattern;
  api?: boolean;
}

/** Generated applications keep their lists of migrations here, and their logins. */
const BOOKKEEPING = /^(applied_schema_files|kysely_migration(_lock)?|auth_login_(user|session|attempt))$/;

export const generateModules: Generator<ModulesOptions> = async (options, invocation) => {
  const session = await openOrCreateApplication(invocation);
  const { target, workspace } = session;
  target.assertUsable?.('module', workspace);
  const api = checkApi(session, options.api);
  const pattern = await askPattern(session, options);
  const schema = readDump(session, options['from-sql']);
  const all = await dumpedTables(session, schema);
  const known = await storedEntities(session);

  const wanted = choose(all, schema, options);
  const isDone = ({ entity }: DumpedTable): boolean => known.some((one) => isSameTable(one.entity, entity));
  const fresh = wanted.filter((table) => !isDone(table));
  const entities = parentsFirst(fresh.map(({ entity }) => entity));
  const requests = entities.map((entity): EntityRequest => ({
    generator: 'module',
    name: entity.name,
    module: undefined,
    entity,
    pattern,
    api,
  }));
  const notes = workspace.notes.length;
  await outputEntities(
    session,
    requests,
    all.map(({ entity }) => entity),
  );

  const skipped = schema.skipped.filter(
    ({ table }) => options.tables === undefined || entities.some((entity) => table && isSameTable(entity, table)),
  );
  workspace.findings.push(
    ...fresh.flatMap(({ findings }) => findings),
    ...skipped.map(({ offset, message }) => findingAt(schema, offset, message)),
  );
  const joins = all.filter(
    (table) => table.isJoin && entities.some(({ links }) => links.some(({ join }) => isSameTable(join, table.entity))),
  );
  const list = (start: string, names: readonly string[]): string[] =>
    names.length > 0 ? [`${start}: ${names.join(', ')}.`] : [];
  const tablesOf = (tables: readonly DumpedTable[]): string[] => tables.map(({ entity }) => spelled(entity));
  // One sentence takes the place of each module's own.
  const isAboutOne = (note: string): boolean => entities.some(({ name }) => note.includes(`/${name.kebab}`));
  const general = new Set(workspace.notes.splice(notes).filter((note) => !isAboutOne(note)));
  if (workspace.isNewApplication) {
    const flags = schema.dialect === 'sqlite' ? 'FILE' : 'NAME --user NAME';
    workspace.notes.push(
      `It starts on an empty SQLite file. For the rows that you have, first run: modwright scaffold config db --driver ${schema.dialect} --database ${flags}`,
    );
  }
  workspace.notes.push(
    ...general,
    ...list(
      api ? 'New modules' : 'New modules, which the home page links to',
      entities.map(({ name }) => name.pascal).toSorted(),
    ),
    ...list('These tables became many-to-many fields', tablesOf(joins)),
    ...list('These tables have a module already, which stays as it is', tablesOf(wanted.filter(isDone))),
  );
  return session;
};

/** A join table gets a module only if it is named. */
function choose(all: readonly DumpedTable[], schema: SqlSchema, { tables, except }: ModulesOptions): DumpedTable[] {
  const named = (list: string, flag: string): DumpedTable[] => {
    const names = list
      .split(',')
      .filter((text) => text.trim() !== '')
      .map((text) => tableCalled(schema, text.trim(), flag));
    return all.filter(({ entity }) =>
      names.some(({ table, schema }) => table === entity.table && schema === entity.schema),
    );
  };
  const left = named(except ?? '', '--except');
  const wanted =
    tables === undefined
      ? all.filter(({ isJoin, entity }) => !isJoin && !BOOKKEEPING.test(entity.table))
      : named(tables, '--tables');
  return wanted.filter((table) => !left.includes(table));
}

/** Each after those that it refers to, as far as mutual references allow. */
function parentsFirst(entities: readonly Entity[]): Entity[] {
  const seen = new Set<Entity>();
  const visit = (entity: Entity): Entity[] => {
    if (seen.has(entity)) return [];
    seen.add(entity);
    return [
      ...entities.filter((other) => entity.foreignKeys.some((key) => isSameTable(key, other))).flatMap(visit),
      entity,
    ];
  };
  return entities.flatMap(visit);
}
