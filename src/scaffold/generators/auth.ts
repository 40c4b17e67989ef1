import { shellWordOf } from '../../changes/paths.js';
import { ModwrightError } from '../../errors.js';
import { createTable, forEachDialect } from '../fields/ddl.js';
import { emptyEntity } from '../fields/design.js';
import { type Entity, type Field, INT_RANGE, isSameTable, type ValueType } from '../fields/model.js';
import { nameOf } from '../names.js';
import { type Generator, Session } from '../session.js';
import { storedEntities } from './known-entities.js';

const MIGRATION = 'create_login';
/** Long enough that no database has them already: `users`, `auth_user` and `login_attempt` are all common. */
export const LOGIN_TABLES = { user: 'auth_login_user', session: 'auth_login_session', attempt: 'auth_login_attempt' };

const NAME: ValueType = { type: 'string', length: 190 };
const SHA_256: ValueType = { type: 'string', length: 64 };
const SECONDS: ValueType = { type: 'int', min: 0, max: INT_RANGE.max * 2 ** 16, big: true };

export const generateAuth: Generator<object> = async (_options, invocation) => {
  const session = await Session.inProject(invocation);
  const { target, workspace } = session;
  target.assertUsable?.('module', workspace);
  const name = nameOf('auth');
  const migrations = (await target.migrations?.(workspace)) ?? [];
  const isPresent = migrations.some((one) => one.module === name.pascal && one.name === MIGRATION);
  const rival = (await target.modules(workspace)).find((module) => module.name.toLowerCase() === name.snake);
  if (rival && !isPresent) {
    const problem = `${rival.folder} is a module of yours, and the login needs its name.`;
    throw new ModwrightError('module-taken', problem, 'If it is not a login already, rename it first.');
  }
  const tables = loginTables();
  const owner = (await storedEntities(session)).find(({ entity }) =>
    tables.some((table) => isSameTable(table, entity)),
  );
  if (owner) {
    const problem = `${owner.module.folder} has pages for the table ${owner.entity.table}, which the login needs.`;
    throw new ModwrightError(
      'table-taken',
      problem,
      `Remove it first: \`modwright scaffold remove ${shellWordOf(owner.module.name)}\`.`,
    );
  }

  await session.output('auth', { name, tables: LOGIN_TABLES }).catch((error: unknown) => {
    if (!(error instanceof ModwrightError) || error.code !== 'route-taken') throw error;
    const nextStep =
      'If the application has a login of its own, put that before the new pages. Else rename that route.';
    throw new ModwrightError(error.code, error.message, nextStep);
  });
  if (isPresent) return session;
  const statements = forEachDialect((dialect) => tables.flatMap((table) => createTable(table, dialect)));
  await session.output('migration', { module: name.pascal, name: MIGRATION, statements });
  workspace.notes.push('Every page and JSON route now needs a login at /login. There is no user until you create one.');
  return session;
};

function loginTables(): Entity[] {
  const tableOf = (table: string, key: string | undefined, types: Record<string, ValueType>): Entity => {
    const empty = emptyEntity(nameOf(table), table);
    const columns = Object.entries(types).map(([column, type]): Field => ({
      ...type,
      name: nameOf(column),
      column,
      label: column,
      optional: false,
      filledBy: 'user',
    }));
    return key === undefined
      ? { ...empty, columns: [...empty.columns, ...columns] }
      : { ...empty, columns, primaryKey: [key] };
  };
  return [
    tableOf(LOGIN_TABLES.user, 'name', { name: NAME, password_hash: { type: 'string', length: 255 } }),
    tableOf(LOGIN_TABLES.session, 'token_hash', { token_hash: SHA_256, name: NAME, expires_at: SECONDS }),
    tableOf(LOGIN_TABLES.attempt, undefined, { name_hash: SHA_256, address_hash: SHA_256, made_at: SECONDS }),
  ];
}
