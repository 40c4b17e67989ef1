import path from 'node:path';
import { ModwrightError } from '../../../errors.js';
import { quotePhp } from '../../../php/names.js';
import { addIgnoreLines, ensureIgnored, ignoreDatabase } from '../../ignore-file.js';
import { nameOf } from '../../names.js';
import type { DatabaseRequest } from '../../target.js';
import { askDoctrineService, doctrineServicesOf } from '../project/doctrine.js';
import { isFolder, relativeTo } from '../project/folders.js';
import { classIn, fileOfClass, type Module, parentOf } from '../project/modules.js';
import { addEmptyModule } from '../project/new-module.js';
import { addScript, requireComponents } from '../project/packages.js';
import type { Project } from '../project/project.js';
import { registerService, settingsFolderOf } from '../project/registration.js';
import { startUpOf } from '../project/start-up.js';
import { writeClass, writePhp, writePhpIfMissing } from '../source/writer.js';

const MIGRATE_SCRIPT = 'bin/migrate.php';
const DOCTRINE_FACTORY = 'DoctrineAdapterFactory';
const DEFAULT_SQLITE_FILE = 'data/database.sqlite';

/** The name under which the application has its database adapter, or will have it. */
export function adapterServiceOf(project: Project): string {
  return (
    registeredAdapter(project) ??
    project.framework(`Db\\Adapter\\${project.platform.generation === 2 ? 'Adapter' : 'AdapterInterface'}`)
  );
}

/** The search reads every config, and each of a hundred modules asks several times. */
const adapters = new WeakMap<Project, string | undefined>();

function registeredAdapter(project: Project): string | undefined {
  const names = ['AdapterInterface', 'Adapter'].map((name) => project.framework(`Db\\Adapter\\${name}`));
  adapters.set(project, adapters.get(project) ?? project.registeredService(names));
  return adapters.get(project);
}

/** Also a config that cannot be read, or one that is still to be copied from its .dist file, may be the database's. */
function hasDatabaseConfig(project: Project): boolean {
  const files = [...project.allConfigs().map(({ file }) => file), ...project.listenerOptions.settingsFiles()];
  const mentionsIt = (file: string): boolean =>
    /^[^/*#\n]*['"]db['"]\s*(=>|\]\s*=)/m.test(project.tree.readText(file) ?? '');
  return project.allConfigs().some((config) => config.get('db')) || files.some(mentionsIt);
}

/** Gives the application an adapter, unless it has one: on its `db` config, else on Doctrine's connection, else SQLite. */
export async function setUpAdapter(project: Project): Promise<void> {
  requireComponents(project, 'db');
  if (registeredAdapter(project)) return;
  const hasConfig = hasDatabaseConfig(project);
  if (hasConfig && project.listedModules().includes(project.framework('Db'))) return;
  const service = hasConfig ? undefined : await askDoctrineService(project);
  if (service !== undefined) project.workspace.notes.push(`The tables are in Doctrine's database, that of ${service}.`);
  else if (!hasConfig) await useSqlite(project);

  // Not in the module that happens to need it first, which could then never be removed.
  const main = project.modules().find(({ name }) => name === 'Application');
  const host = main ?? (await addEmptyModule(project, nameOf('DbAdapter')));
  const className = service === undefined ? 'AdapterFactory' : DOCTRINE_FACTORY;
  const factory = classIn(host, 'Db', className);
  await writeClass(project, host, `database/${className}.php`, factory, { service });
  registerService(project, host, 'service_manager', adapterServiceOf(project), factory);
}

async function useSqlite(project: Project): Promise<void> {
  const { tree, workspace } = project;
  const file = `${settingsFolderOf(project)}/db.global.php`;
  await writePhpIfMissing(project, 'database/db.global.php', file, {
    databasePath: relativeTo(file, DEFAULT_SQLITE_FILE),
  });
  addIgnoreLines(tree, [`/${DEFAULT_SQLITE_FILE}*`]);
  keepFolder(project, path.posix.dirname(DEFAULT_SQLITE_FILE));
  if (workspace.kind !== 'application') return;
  workspace.notes.push(
    `There was no "db" config, so the database is ${DEFAULT_SQLITE_FILE}. For another: modwright scaffold config db`,
  );
}

/** An adapter, and the script that applies schema files. */
export async function setUpDatabase(project: Project, module: Module): Promise<void> {
  const { tree, workspace } = project;
  await setUpAdapter(project);
  const isForeign = (file: string): boolean => tree.readText(file)?.includes('applied_schema_files') === false;
  const script = isForeign(MIGRATE_SCRIPT) ? 'bin/migrate-modules.php' : MIGRATE_SCRIPT;
  if (!tree.exists(script)) {
    const modulesFolder = parentOf(module) ?? project.modulePaths()[0] ?? 'module';
    const isInSettings = project.listenerOptions.settingsFiles().some((file) => project.config(file).get('db'));
    await writePhpIfMissing(project, 'database/migrate.php', script, {
      ...startUpOf(project),
      modulesFolder,
      otherFolders: project.modules().filter((other) => parentOf(other) !== modulesFolder),
      // Without a plain `db` setting, only the adapter's factory knows the database.
      adapterService: isInSettings ? undefined : adapterServiceOf(project),
    });
  }
  workspace.suggest(addScript(project, 'db:migrate', script));
}

/** A `db` config would have no effect where the adapter is Doctrine's, and is otherwise a second connection. */
function assertNotDoctrines(project: Project): void {
  const factory = project
    .modules()
    .map((module) => fileOfClass(module, classIn(module, 'Db', DOCTRINE_FACTORY)))
    .find((file) => project.tree.exists(file));
  if (factory === undefined) return;
  throw new ModwrightError(
    'database-is-doctrines',
    `The modules use Doctrine's connection, through ${factory}, so a "db" config would have no effect.`,
    "To use another database, change Doctrine's settings.",
  );
}

export async function configureDatabase(request: DatabaseRequest, project: Project): Promise<void> {
  const { tree, workspace } = project;
  assertNotDoctrines(project);
  const [doctrine] = hasDatabaseConfig(project) ? [] : doctrineServicesOf(project);
  if (doctrine !== undefined) {
    workspace.notes.push(`Doctrine keeps its own connection, ${doctrine}. Generated modules will use this one.`);
  }
  const folder = settingsFolderOf(project);
  const file = `${folder}/db.local.php`;
  const variables = { user: '', ...request, dsn: dsnOf(request, file) };
  const placeholders =
    request.driver === 'sqlite' ? {} : { dsn: dsnOf({ ...request, host: '127.0.0.1' }, file), user: '' };
  await writePhp(project, 'database/db.local.php', file, { password: '', ...variables, isDist: false });
  await writePhp(project, 'database/db.local.php', `${file}.dist`, {
    ...variables,
    ...placeholders,
    password: '',
    isDist: true,
  });
  await ensureIgnored(tree, file, `/${folder}/*.local.php`);

  const sqliteFile =
    request.driver === 'sqlite' && (await ignoreDatabase(tree, request.database ?? DEFAULT_SQLITE_FILE));
  if (sqliteFile) keepFolder(project, path.posix.dirname(sqliteFile));
  const [host] = project.modules();
  if (host) await setUpDatabase(project, host);
  workspace.notes.push(`PHP needs its pdo_${request.driver} extension for this.`);
}

/** Git keeps no empty folder, and neither SQLite nor the config cache creates one. */
export function keepFolder({ tree }: Project, folder: string): void {
  if (!isFolder(tree, folder)) tree.write(`${folder}/.gitkeep`, '');
}

/** As a PHP expression in a file. */
function dsnOf(request: DatabaseRequest, file: string): string {
  if (request.driver === 'sqlite') {
    const { database = DEFAULT_SQLITE_FILE } = request;
    const isFixed = path.win32.isAbsolute(database) || database === ':memory:';
    return isFixed
      ? quotePhp(`sqlite:${database}`)
      : `'sqlite:' . __DIR__ . ${quotePhp(`/${relativeTo(file, '')}/${database}`)}`;
  }
  const { driver, host, port, database } = request;
  // PostgreSQL's client reads the string as settings separated by spaces.
  const value = (text: string): string =>
    driver === 'pgsql' && /[\s'\\]/.test(text) ? `'${text.replace(/['\\]/g, '\\$&')}'` : text;
  return quotePhp(
    `${driver}:host=${value(host)};port=${port};dbname=${value(database)}${driver === 'mysql' ? ';charset=utf8mb4' : ''}`,
  );
}
