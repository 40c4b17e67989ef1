import { isJsonObject, readJsonObject, setJsonValue } from '../../../project/json-file.js';
import { ensureIgnored, ignoreDatabase } from '../../ignore-file.js';
import type { Requests } from '../../target.js';
import type { Variables } from '../../templates.js';
import type { Workspace } from '../../workspace.js';
import { MAIN_MODULE, requireModule } from '../layout.js';
import { BUILT_IN_SECTIONS } from '../names.js';
import { ownerOfSection, registerSection } from '../registration/module-definition.js';
import { Writer } from '../writer.js';

const TEMPLATE = 'config/section.ts';
const OWNER_ONLY = 0o600;
const LOCAL_FILES = '/config/*.local.ts';

type Settings = Record<string, string | number>;

function globalFile(section: string, settings: Settings): Variables {
  return { section, settings, comment: 'Settings for every installation. Keep passwords out of this file.' };
}

function localFile(section: string, settings: Settings): Variables {
  return {
    section,
    settings,
    comment: 'Settings for this machine alone. Git ignores this file, and keeps its .dist copy.',
  };
}

export async function writeDatabaseConfig(request: Requests['databaseConfig'], workspace: Workspace): Promise<void> {
  const writer = Writer.forApplication(workspace);
  const { driver, database } = request;
  const shared: Settings = driver === 'sqlite' && database !== undefined ? { driver, file: database } : { driver };
  writer.generate(TEMPLATE, 'config/database.global.ts', globalFile('database', shared));
  workspace.suggest('npm run db:migrate');
  if (driver === 'sqlite' && database !== undefined) await ignoreDatabase(workspace.tree, database);
  if (request.driver === 'sqlite') return;

  const { host, port, user, password } = request;
  const file = 'config/database.local.ts';
  const credentials = { host, port, name: request.database, user, password };
  await ensureIgnored(workspace.tree, file, LOCAL_FILES);
  writer.generate(TEMPLATE, file, localFile('database', credentials), workspace.tree.modeOf(file) ?? OWNER_ONLY);
  const blank = { host: '127.0.0.1', name: '', user: '', password: '' };
  writer.generateIfMissing(TEMPLATE, `${file}.dist`, localFile('database', blank));
}

export async function writeConfig({ name }: Requests['config'], workspace: Workspace): Promise<void> {
  const writer = Writer.forApplication(workspace);
  const section = name.camel;
  const local = `config/${name.kebab}.local.ts`;
  await ensureIgnored(workspace.tree, local, LOCAL_FILES);
  writer.generateIfMissing(TEMPLATE, `config/${name.kebab}.global.ts`, globalFile(section, {}));
  writer.generateIfMissing(TEMPLATE, local, localFile(section, {}), OWNER_ONLY);
  writer.generateIfMissing(TEMPLATE, `${local}.dist`, localFile(section, {}));
  if (BUILT_IN_SECTIONS.includes(section) || ownerOfSection(workspace.tree, section)) return;

  const module = requireModule(workspace, MAIN_MODULE);
  const schema = { name: `${section}Config`, file: `${module.folder}/${name.kebab}-config.ts` };
  writer.generateIfMissing('module/config.ts', schema.file, { name, bare: true });
  registerSection(writer, module, section, schema);
  workspace.notes.push(`Declare each setting in ${schema.file}. Factories find them at config.${section}.`);
}

/** The configuration is read once, at start. What can be done ahead of time here is compiling it, with the modules. */
export function writeBuildConfig(workspace: Workspace): void {
  const { tree } = workspace;
  workspace.generateIfMissing('typescript/config/tsconfig.build.json', 'tsconfig.build.json');
  const scripts = {
    // A file that was deleted since the last build must not live on in dist/.
    build: `node -e "fs.rmSync('dist', { recursive: true, force: true })" && tsc -p tsconfig.build.json`,
    'start:production': 'node --enable-source-maps dist/src/main.js',
  };
  const present = readJsonObject(tree, 'package.json')?.scripts;
  for (const [name, command] of Object.entries(scripts)) {
    const existing = isJsonObject(present) ? present[name] : undefined;
    if (existing === undefined) setJsonValue(tree, 'package.json', ['scripts', name], command);
    else if (existing !== command) {
      const line = `${JSON.stringify(name)}: ${JSON.stringify(command)}`;
      workspace.askToAdd('package.json', 1, `A script named ${name} exists, and was left in place.`, line);
    }
  }
  workspace.suggest('npm run build', 'npm run start:production');
  workspace.notes.push('The build holds the modules and the files of config/. Build again after changing either.');
}
