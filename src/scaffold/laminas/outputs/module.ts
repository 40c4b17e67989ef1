import { ModwrightError } from '../../../errors.js';
import { COMPOSER_FILE } from '../../../project/composer.js';
import { type Name, nameOf } from '../../names.js';
import type { Requests } from '../../target.js';
import { relativeTo } from '../project/folders.js';
import { type Module, moduleLike } from '../project/modules.js';
import { addAutoloadRule } from '../project/packages.js';
import type { Project } from '../project/project.js';
import { addNavigation, enableModule } from '../project/registration.js';
import { writePhp, writePhpIfMissing } from '../source/writer.js';

export async function addModule({ name, entity, pattern }: Requests['module'], project: Project): Promise<void> {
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

  if (entity) {
    const { writeCrud } = await import('./crud.js');
    await writeCrud(project, module, entity, pattern);
  } else {
    const { writeController } = await import('./controller.js');
    await writeController(project, module, name, [nameOf('index')]);
  }
  addNavigation(project, module, entity ? name.plural.label : name.label, name.kebab);
}

/** Where a module goes: where it is already, else like the application's other modules. */
export function planModule(project: Project, name: Name): Module {
  const { tree, platform } = project;
  const modules = project.modules();
  const same = modules.find((module) => module.name === name.pascal);
  if (same) return same;
  const rival = [...project.listedModules(), ...modules.map((module) => module.name)].find(
    (other) => other.toLowerCase() === name.pascal.toLowerCase(),
  );
  if (rival !== undefined && (rival !== name.pascal || isInstalledModule(project, rival))) {
    throw new ModwrightError(
      'module-taken',
      `The application already has a module named ${rival}.`,
      `Choose another name, such as ${name.pascal}Item.`,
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
  return moduleLike(modules.find((module) => module.name === usual.name) ?? modules[0] ?? usual, name.pascal);
}

export function registerModule(project: Project, module: Module): void {
  enableModule(project, module.name);
  if (module.isLoadedByComposer) addAutoloadRule(project, 'autoload', module.name, module.sourceFolder);
}

function isInstalledModule({ platform }: Project, name: string): boolean {
  return [...platform.installed.values()].some(({ autoload }) =>
    new RegExp(`"${name}(\\\\\\\\)?":`).test(JSON.stringify(autoload ?? {})),
  );
}
