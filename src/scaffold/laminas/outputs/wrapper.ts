import { planLoader } from '../../../autoload/maps/loader-file.js';
import { planLibraryMap } from '../../../autoload/maps/plan-map.js';
import type { Requests } from '../../target.js';
import { relativeTo } from '../project/folders.js';
import { planModule, registerModule } from '../project/new-module.js';
import type { Project } from '../project/project.js';
import { writePhp } from '../source/writer.js';

export async function addWrapper({ name, folder }: Requests['wrapper'], project: Project): Promise<void> {
  const { tree, workspace } = project;
  const module = planModule(project, name);
  const mapFile = `${module.folder}/autoload_classmap.php`;
  const { findings } = planLibraryMap(tree, folder, mapFile);
  workspace.findings.push(...findings);
  // An application that leaves its modules to Composer never calls getAutoloaderConfig().
  if (module.isLoadedByComposer) planLoader(tree, mapFile, false);
  await writePhp(project, 'module/Module.php', module.classFile, {
    namespace: module.name,
    configPath: undefined,
    sourcePath: undefined,
    classMapPath: module.isLoadedByComposer ? undefined : relativeTo(module.classFile, mapFile),
    loaderPath: module.isLoadedByComposer
      ? relativeTo(module.classFile, `${module.folder}/autoload_register.php`)
      : undefined,
  });
  registerModule(project, module);
}
