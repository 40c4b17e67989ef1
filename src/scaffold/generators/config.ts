import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../errors.js';
import { parseName } from '../names.js';
import { type Generator, Session } from '../session.js';
import { type DatabaseRequest, type Driver, DRIVERS } from '../target.js';
import { applicationNameOf } from './app.js';

export interface ConfigOptions {
  name?: string;
  driver?: Driver;
  host?: string;
  port?: string;
  database?: string;
  user?: string;
  password?: string;
}

const SERVER_FLAGS = ['host', 'port', 'user', 'password'] as const;
const DEFAULT_PORTS = { mysql: '3306', pgsql: '5432' };
const DRIVER_TITLES: Record<Driver, string> = { sqlite: 'SQLite', mysql: 'MySQL or MariaDB', pgsql: 'PostgreSQL' };

export const generateConfig: Generator<ConfigOptions> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  session.target.assertUsable?.('config', session.workspace);
  const name = await invocation.questions.text({
    message: 'What to configure: db, cache, or a name of your own',
    given: options.name,
    parse: (answer) => parseName(answer, 'config', session.target.refuseName),
    missing: ['What to configure is missing.', 'Give db, cache, or a name of your own.'],
  });
  if (name.kebab === 'db') return session.output('databaseConfig', await askDatabase(session, options));
  refuseFlags(options, ['driver', 'database', ...SERVER_FLAGS], 'is for `scaffold config db` only');
  return name.kebab === 'cache' ? session.output('cacheConfig', {}) : session.output('config', { name });
};

async function askDatabase(
  { workspace: { questions, tree, notes } }: Session,
  options: ConfigOptions,
): Promise<DatabaseRequest> {
  const driver =
    options.driver ??
    (await questions.choice(
      'Which database?',
      DRIVERS.map((value) => ({ name: DRIVER_TITLES[value], value })),
      ['The driver is missing.', `Add --driver ${DRIVERS.join('|')}.`],
    ));
  if (driver === 'sqlite') {
    refuseFlags(options, SERVER_FLAGS, 'has no meaning for SQLite');
    if (options.database === undefined) return { driver, database: undefined };
    const file = path.resolve(tree.root, plainValue(options.database));
    const isMissing = options.database !== ':memory:' && !fs.existsSync(file);
    if (isMissing) notes.push(`There is no ${file} yet, so the migrations will create it with empty tables.`);
    return { driver, database: options.database };
  }
  const application = applicationNameOf(tree.root).snake;
  const ask = (message: string, given: string | undefined, usual: string): Promise<string> =>
    questions.text({ message, given, default: usual, parse: plainValue });
  const address = {
    host: await ask('Host', options.host, '127.0.0.1'),
    port: await questions.text({
      message: 'Port',
      given: options.port,
      default: DEFAULT_PORTS[driver],
      parse: parsePort,
    }),
    database: await ask('Database', options.database, application),
    user: await ask('User', options.user, application),
  };
  const password =
    options.password ?? process.env.MODWRIGHT_DB_PASSWORD ?? (await questions.guide?.password('Password'));
  if (password === undefined) {
    notes.push('The password is empty. To give one, set MODWRIGHT_DB_PASSWORD and run this again with --force.');
  }
  return { driver, ...address, password: password ?? '' };
}

function refuseFlags(options: ConfigOptions, flags: readonly (keyof ConfigOptions)[], reason: string): void {
  const given = flags.find((flag) => options[flag] !== undefined);
  if (given) throw new UsageError(`--${given} ${reason}.`, 'Leave it out.');
}

/** Drivers join these values into a connection string, where a semicolon would start another setting. */
function plainValue(text: string): string {
  if (/^[^;\p{Cc}]+$/u.test(text)) return text;
  throw new UsageError(`"${text}" cannot be part of a database address.`, 'Give a value without ";" or line breaks.');
}

function parsePort(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`"${text}" is not a port.`, 'Give a number from 1 to 65535.');
}
