import { ModwrightError } from '../../../errors.js';
import { qualify } from '../../../php/names.js';
import { COMPOSER_FILE } from '../../../project/composer.js';
import type { Name } from '../../names.js';
import { writePhp, writePhpIfMissing } from '../source/writer.js';
import { relativeTo } from './folders.js';
import { type Module, moduleLike } from './modules.js';
import { addAutoloadRule } from './packages.js';
import type { Project } from './project.js';
import { enableModule } from './registration.js';

/** A registered module that has its class and a config, and nothing more yet. */
export async function addEmptyModule(project: Project, name: Name): Promise<Module> {
  const module = planModule(project, name);
  const configFile = `${module.folder}/config/module.config.php`;
  await writePhp(project, 'module/Module.php', module.classFile, {
    namespace: module.name,
    configPath: relativeTo(module.classFile, configFile),
    sourcePath: module.isLoadedByComposer ? undefined : relativeTo(module.classFile, module.sourceFolder),
    classMapPath: undefined,
    loaderPath: undefined,
  });
  await writePhpIfMissing(project, 'module/module.config.php', configFile, { namespace: module.name });
  registerModule(project, module);
  return module;
}

/** Where a module goes: where it is already, else like the application's other modules. */
export function planModule(project: Project, { vendor = '', pascal }: Name): Module {
  const { tree, platform } = project;
  const name = qualify(vendor, pascal);
  const modules = project.modules();
  const same = modules.find((module) => module.name === name);
  if (same) return same;
  const rival = [...project.listedModules(), ...modules.map((module) => module.name)].find(
    (other) => other.toLowerCase() === name.toLowerCase(),
  );
  if (rival !== undefined && (rival !== name || isInstalledModule(project, rival))) {
    throw new ModwrightError(
      'module-taken',
      `The application already has a module named ${rival}.`,
      `Choose another name, such as ${name}Item.`,
    );
  }
  const isLoadedByComposer = tree.exists(COMPOSER_FILE) && platform.generation === 3;
  const sourceFolder = `module/Application/src${isLoadedByComposer ? '' : '/Application'}`;
  const usual = {
    name: 'Application',
    folder: 'module/Application',
    classFile: `${sourceFolder}/Module.php`,
    sourceFolder,
    isLoadedByComposer,
  };
  const example = modules.find((module) => module.name === usual.name) ?? modules[0] ?? usual;
  return moduleLike(example, name, project.modulePaths());
}

export function registerModule(project: Project, module: Module): void {
  enableModule(project, module.name);
  if (module.isLoadedByComposer) addAutoloadRule(project, 'autoload', module.name, module.sourceFolder);
}

function isInstalledModule({ platform }: Project, name: string): boolean {
  const keys = [name, `${name}\\`].map((prefix) => `${JSON.stringify(prefix)}:`);
  return [...platform.installed.values()].some(({ autoload }) =>
    keys.some((key) => JSON.stringify(autoload ?? {}).includes(key)),
  );
}
