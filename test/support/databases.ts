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

export interface DatabaseServer extends Readonly<typeof ACCOUNT> {
  driver: 'mysql' | 'pgsql';
  port: number;
  /** The arguments of `modwright scaffold config db` for this server. */
  flags: string[];
  /** Runs SQL with the server's own client. Rows are lines, columns are separated by tabs. */
  query: (sql: string) => Promise<string>;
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
  query: DatabaseServer['query'],
  stopServer: () => Promise<void>,
): DatabaseServer {
  const flags = Object.entries({ driver, port, ...ACCOUNT }).flatMap(([flag, value]) => [`--${flag}`, String(value)]);
  const stop = () => stopServer().then(() => fs.rmSync(folder, { recursive: true, force: true }));
  return { ...ACCOUNT, driver, port, flags, query, stop };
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
  return describeServer('mysql', port, folder, (sql) => client(sql, ACCOUNT.database), server.stop);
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
  return describeServer('pgsql', port, folder, (sql) => client(sql, ACCOUNT.database), server.stop);
}
