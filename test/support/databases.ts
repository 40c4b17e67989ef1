import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { freePort, startServer } from './servers.js';

const execute = promisify(execFile);
const succeeds = (attempt: Promise<unknown>) => attempt.then(() => true).catch(() => false);

/** The password needs quoting in PHP, JavaScript, URLs and the shell. */
const ACCOUNT = { host: '127.0.0.1', database: 'shop', user: 'shop', password: 'p@ss "w$rd" #1/%' };

export interface TestDatabase {
  driver: 'sqlite' | 'mysql' | 'pgsql';
  /** The arguments of `modwright scaffold config db` for it. */
  flags: string[];
  /** Runs SQL with the database's own client. Rows are lines, columns are separated by tabs. */
  query: (sql: string) => Promise<string>;
  /** Runs a file of SQL, as the application's account. */
  load: (file: string) => Promise<unknown>;
  /** Every row, as the database's own tool dumps it. */
  dump: () => Promise<string>;
}

export interface DatabaseServer extends TestDatabase, Readonly<typeof ACCOUNT> {
  driver: 'mysql' | 'pgsql';
  port: number;
  stop: () => Promise<void>;
}

/** A private data folder. Neither server runs as root, so root lends it to `nobody`. */
function createDataFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-db-'));
  if (process.getuid?.() !== 0) return { folder, options: { cwd: folder } };
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' })));
  fs.chownSync(folder, uid, gid);
  return { folder, options: { cwd: folder, uid, gid } };
}

function describeServer(
  driver: DatabaseServer['driver'],
  port: number,
  folder: string,
  tools: Pick<TestDatabase, 'query' | 'load' | 'dump'>,
  stopServer: () => Promise<void>,
): DatabaseServer {
  const flags = Object.entries({ driver, port, ...ACCOUNT }).flatMap(([flag, value]) => [`--${flag}`, String(value)]);
  const stop = () => stopServer().then(() => fs.rmSync(folder, { recursive: true, force: true }));
  return { ...ACCOUNT, driver, port, flags, ...tools, stop };
}

/** Latin-1 keeps the bytes that are not UTF-8. */
async function dumpWith(program: string, args: string[]) {
  return (await execute(program, args, { encoding: 'latin1' })).stdout;
}

/** @param file Absolute. */
export function openSqlite(file: string): TestDatabase {
  const query = async (sql: string) =>
    (await execute('sqlite3', ['-bail', '-cmd', '.timeout 20000', '-tabs', file, sql])).stdout.trimEnd();
  return {
    driver: 'sqlite',
    flags: ['--driver', 'sqlite', '--database', file],
    query,
    load: (source) => query(`.read '${source}'`),
    dump: () => dumpWith('sqlite3', [file, '.dump --data-only']),
  };
}

export async function startMariaDb() {
  const { folder, options } = createDataFolder();
  const port = await freePort();
  const settings = ['--no-defaults', `--datadir=${folder}/data`, '--innodb-log-file-size=8M'];
  const socket = `--socket=${folder}/socket`;
  await execute(
    'mariadb-install-db',
    [...settings, '--auth-root-authentication-method=normal', '--skip-test-db'],
    options,
  );
  const client = async (sql: string, ...database: string[]) => {
    const args = ['--no-defaults', socket, '-uroot', '--default-character-set=utf8mb4', '-NBre', sql, ...database];
    return (await execute('mariadb', args)).stdout.trimEnd();
  };
  const server = await startServer(
    '/usr/sbin/mariadbd',
    [...settings, socket, `--port=${port}`, `--bind-address=${ACCOUNT.host}`, '--skip-name-resolve'],
    options,
    () => succeeds(client('SELECT 1')),
  );
  await client(`CREATE DATABASE ${ACCOUNT.database};
    GRANT ALL ON ${ACCOUNT.database}.* TO ${ACCOUNT.user}@'${ACCOUNT.host}' IDENTIFIED BY '${ACCOUNT.password}'`);
  const query = (sql: string) => client(sql, ACCOUNT.database);
  const dumped = ['--compact', '--no-create-info', '--skip-extended-insert', '--hex-blob', ACCOUNT.database];
  const dump = () => dumpWith('mariadb-dump', ['--no-defaults', socket, '-uroot', ...dumped]);
  return describeServer('mysql', port, folder, { query, load: (file) => query(`source ${file}`), dump }, server.stop);
}

export async function startPostgres() {
  const { folder, options } = createDataFolder();
  const port = await freePort();
  const [version] = fs.readdirSync('/usr/lib/postgresql').sort((a, b) => Number(b) - Number(a));
  const program = (name: string) => `/usr/lib/postgresql/${version}/bin/${name}`;
  const access = ['--username=postgres', '--auth-local=trust', '--auth-host=scram-sha-256'];
  await execute(program('initdb'), ['-D', 'data', ...access, '--encoding=UTF8', '--no-locale', '--no-sync'], options);
  const client = async (sql: string, database = 'postgres') => {
    const args = ['-h', folder, '-p', String(port), '-U', 'postgres', '-XAtq', '-F', '\t', '-c', sql, database];
    return (await execute(program('psql'), args)).stdout.trimEnd();
  };
  const server = await startServer(
    program('postgres'),
    ['-D', 'data', '-p', String(port), '-h', ACCOUNT.host, '-k', folder, '-F'],
    options,
    () => succeeds(client('SELECT 1')),
    'SIGINT',
  );
  await client(`CREATE USER ${ACCOUNT.user} PASSWORD '${ACCOUNT.password}'`);
  await client(`CREATE DATABASE ${ACCOUNT.database} OWNER ${ACCOUNT.user}`);
  const query = (sql: string) => client(sql, ACCOUNT.database);
  const load = (file: string) => query(`SET ROLE ${ACCOUNT.user};\n${fs.readFileSync(file, 'utf8')}`);
  const dumped = ['-h', folder, '-p', String(port), '-U', 'postgres', '--data-only', ACCOUNT.database];
  // Its `\restrict` lines hold a new key each time.
  const dump = async () => (await dumpWith(program('pg_dump'), dumped)).replace(/^\\(un)?restrict .*/gm, '');
  return describeServer('pgsql', port, folder, { query, load, dump }, server.stop);
}
