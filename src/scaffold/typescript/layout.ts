import type { Tree } from '../../changes/tree.js';
import { memoizeByName } from '../../collections.js';
import { ModwrightError } from '../../errors.js';
import { type Name, nameOf } from '../names.js';
import type { ModuleLocation } from '../target.js';
import type { Workspace } from '../workspace.js';

export const MODULE_LIST = 'config/modules.ts';
export const MODULE_TYPE = 'src/core/module.ts';
export const CONTAINER = 'src/core/container.ts';
export const MODULES_FOLDER = 'src/modules';
/** The module that takes whatever belongs to no other. */
export const MAIN_MODULE = 'Application';

export interface EntityFiles {
  entity: string;
  table: string;
  repository: string;
  sqlRepository: string;
  fixture: string;
  form: string;
}

export function entityFiles({ folder }: ModuleLocation, { kebab }: Name): EntityFiles {
  return {
    entity: `${folder}/model/${kebab}.ts`,
    table: `${folder}/model/${kebab}-table.ts`,
    repository: `${folder}/model/${kebab}-repository.ts`,
    sqlRepository: `${folder}/model/sql-${kebab}-repository.ts`,
    fixture: `${folder}/tests/${kebab}-fixture.ts`,
    form: `${folder}/forms/${kebab}-form.ts`,
  };
}

export function listModules(tree: Tree): ModuleLocation[] {
  return tree
    .namesIn(MODULES_FOLDER)
    .filter((entry) => tree.exists(`${MODULES_FOLDER}/${entry}/module.ts`))
    .map((entry) => moduleAt(entry));
}

/** Spelling a name is slow, and a run over many tables lists the modules thousands of times. */
const moduleAt = memoizeByName((entry): ModuleLocation => ({
  name: nameOf(entry).pascal,
  folder: `${MODULES_FOLDER}/${entry}`,
}));

export function requireApplication({ kind, tree }: Workspace): void {
  if (kind === 'application') return;
  const missing = [MODULE_LIST, MODULE_TYPE].filter((file) => !tree.exists(file));
  throw new ModwrightError(
    'no-application',
    `This generator needs an application made by \`scaffold app\`, and ${tree.root} has no ${missing.join(' or ')}.`,
    'Here, `scaffold factory`, `service` and `model` work. For a new application, name an empty folder: `modwright scaffold app DIR --target typescript`.',
  );
}

export function requireModule({ tree }: Workspace, name: string | undefined): ModuleLocation {
  const module = listModules(tree).find((candidate) => candidate.name === name);
  if (module) return module;
  const wanted = nameOf(name ?? MAIN_MODULE);
  throw new ModwrightError(
    'no-module',
    `${MODULES_FOLDER}/${wanted.kebab}/module.ts is missing.`,
    `Restore it, or create it with \`modwright scaffold module ${wanted.pascal} --bare\`.`,
  );
}

/** Where a controller's actions are served: `/album` for Album/Album, `/album/track` for Album/Track. */
export function routeOf(module: ModuleLocation, controller: Name, action?: Name): string {
  const own = nameOf(module.name).kebab;
  const base = module.name === MAIN_MODULE ? [] : [own];
  if (controller.kebab !== (module.name === MAIN_MODULE ? 'home' : own)) base.push(controller.kebab);
  return `/${[...base, ...(action && action.kebab !== 'index' ? [action.kebab] : [])].join('/')}`;
}
