import path from 'node:path';
import { leavesProject } from '../../../changes/paths.js';
import { quotePhp } from '../../../php/names.js';
import { addIgnoreLines, ensureIgnored } from '../../ignore-file.js';
import type { DatabaseRequest } from '../../target.js';
import { isFolder } from '../project/folders.js';
import { classIn, type Module } from '../project/modules.js';
import { addScript, requireComponents } from '../project/packages.js';
import { AUTOLOAD_FOLDER, type Project } from '../project/project.js';
import { registerService } from '../project/registration.js';
import { writeClass, writePhp, writePhpIfMissing } from '../source/writer.js';

const MIGRATE_SCRIPT = 'bin/migrate.php';
const DEFAULT_SQLITE_FILE = 'data/database.sqlite';

/** The name under which the application has its database adapter, or will have it. */
export function adapterServiceOf(project: Project): string {
  return (
    registeredAdapter(project) ??
    project.framework(`Db\\Adapter\\${project.platform.generation === 2 ? 'Adapter' : 'AdapterInterface'}`)
  );
}

function registeredAdapter(project: Project): string | undefined {
  const sections = [
    ...project.allConfigs().map((config) => ({ config, keys: ['service_manager'] })),
    ...project.modules().map(({ classFile }) => ({ config: project.config(classFile, 'getServiceConfig'), keys: [] })),
  ];
  return ['AdapterInterface', 'Adapter']
    .map((name) => project.framework(`Db\\Adapter\\${name}`))
    .find((name) =>
      sections.some(
        ({ config, keys }) => config.get(...keys, 'factories', name) ?? config.get(...keys, 'aliases', name),
      ),
    );
}

/** Also a config that cannot be read, or one that is still to be copied from its .dist file, may be the database's. */
function hasDatabaseConfig(project: Project): boolean {
  const files = [
    ...project.allConfigs().map(({ file }) => file),
    `${AUTOLOAD_FOLDER}/local.php.dist`,
    `${AUTOLOAD_FOLDER}/db.local.php.dist`,
  ];
  const mentionsIt = (file: string): boolean =>
    /^[^/*#\n]*['"]db['"]\s*(=>|\]\s*=)/m.test(project.tree.readText(file) ?? '');
  return project.allConfigs().some((config) => config.get('db')) || files.some(mentionsIt);
}

/** Gives the application an adapter, unless it has one. Without any database config, that is SQLite. */
export async function setUpAdapter(project: Project, fallbackHost: Module): Promise<void> {
  const { tree, workspace } = project;
  requireComponents(project, 'db');
  if (registeredAdapter(project)) return;
  const service = adapterServiceOf(project);
  const host = project.modules().find(({ name }) => name === 'Application') ?? fallbackHost;

  if (!hasDatabaseConfig(project)) {
    await writePhpIfMissing(project, 'database/db.global.php', `${AUTOLOAD_FOLDER}/db.global.php`);
    addIgnoreLines(tree, [`/${DEFAULT_SQLITE_FILE}*`]);
    keepFolder(project, path.posix.dirname(DEFAULT_SQLITE_FILE));
    if (workspace.kind === 'application') {
      workspace.notes.push(
        `There was no "db" config, so the database is ${DEFAULT_SQLITE_FILE}. For another: modwright scaffold config db`,
      );
    }
  } else if (project.listedModules().includes(project.framework('Db'))) {
    return;
  }
  const factory = classIn(host, 'Db', 'AdapterFactory');
  await writeClass(project, host, 'database/AdapterFactory.php', factory);
  registerService(project, host, 'service_manager', service, factory);
}

/** An adapter, and the script that applies schema files. */
export async function setUpDatabase(project: Project, fallbackHost: Module): Promise<void> {
  const { tree, workspace, platform } = project;
  await setUpAdapter(project, fallbackHost);
  const isForeign = (file: string): boolean => tree.readText(file)?.includes('applied_schema_files') === false;
  const script = isForeign(MIGRATE_SCRIPT) ? 'bin/migrate-modules.php' : MIGRATE_SCRIPT;
  await writePhpIfMissing(project, 'database/migrate.php', script, {
    autoloader: tree.exists('init_autoloader.php') ? 'init_autoloader.php' : `${platform.vendorFolder}/autoload.php`,
    modulesFolder: fallbackHost.folder.slice(0, -fallbackHost.name.length - 1) || 'module',
  });
  workspace.suggest(addScript(project, 'db:migrate', script));
}

export async function configureDatabase(request: DatabaseRequest, project: Project): Promise<void> {
  const { tree, workspace } = project;
  const file = `${AUTOLOAD_FOLDER}/db.local.php`;
  const variables = { user: '', ...request, dsn: dsnOf(request) };
  const placeholders = request.driver === 'sqlite' ? {} : { dsn: dsnOf({ ...request, host: '127.0.0.1' }), user: '' };
  await writePhp(project, 'database/db.local.php', file, { password: '', ...variables, isDist: false });
  await writePhp(project, 'database/db.local.php', `${file}.dist`, {
    ...variables,
    ...placeholders,
    password: '',
    isDist: true,
  });
  await ensureIgnored(tree, file, `/${AUTOLOAD_FOLDER}/*.local.php`);

  const sqliteFile = request.driver === 'sqlite' ? projectFileOf(request.database) : undefined;
  if (sqliteFile !== undefined) {
    await ensureIgnored(tree, sqliteFile, `/${sqliteFile}*`);
    keepFolder(project, path.posix.dirname(sqliteFile));
  }
  const [host] = project.modules();
  if (host) await setUpDatabase(project, host);
  workspace.notes.push(`PHP needs its pdo_${request.driver} extension for this.`);
}

/** Git keeps no empty folder, and neither SQLite nor the config cache creates one. */
export function keepFolder({ tree }: Project, folder: string): void {
  if (!isFolder(tree, folder)) tree.write(`${folder}/.gitkeep`, '');
}

function projectFileOf(database: string = DEFAULT_SQLITE_FILE): string | undefined {
  const file = path.posix.normalize(database.replaceAll('\\', '/'));
  return leavesProject(file) || file === ':memory:' ? undefined : file;
}

/** As a PHP expression. */
function dsnOf(request: DatabaseRequest): string {
  if (request.driver === 'sqlite') {
    const { database = DEFAULT_SQLITE_FILE } = request;
    const isFixed = path.win32.isAbsolute(database) || database === ':memory:';
    return isFixed ? quotePhp(`sqlite:${database}`) : `'sqlite:' . __DIR__ . ${quotePhp(`/../../${database}`)}`;
  }
  const { driver, host, port, database } = request;
  // PostgreSQL's client reads the string as settings separated by spaces.
  const value = (text: string): string =>
    driver === 'pgsql' && /[\s'\\]/.test(text) ? `'${text.replace(/['\\]/g, '\\$&')}'` : text;
  return quotePhp(
    `${driver}:host=${value(host)};port=${port};dbname=${value(database)}${driver === 'mysql' ? ';charset=utf8mb4' : ''}`,
  );
}
