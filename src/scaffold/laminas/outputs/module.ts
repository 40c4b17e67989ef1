import { nameOf } from '../../names.js';
import type { Requests } from '../../target.js';
import { addEmptyModule } from '../project/new-module.js';
import type { Project } from '../project/project.js';
import { addNavigation } from '../project/registration.js';

export async function addModule({ name, entity, pattern, api }: Requests['module'], project: Project): Promise<void> {
  const module = await addEmptyModule(project, name);
  if (entity) {
    const { writeCrud } = await import('./crud.js');
    await writeCrud(project, module, entity, pattern, api);
  } else {
    const { writeController } = await import('./controller.js');
    await writeController(project, module, name, [nameOf('index')], api);
  }
  // Otherwise /api[/:action] would take /api/album from the modules before it.
  if (name.kebab === 'api')
    project.report(project.moduleConfig(module).set(['router', 'routes', 'api', 'priority'], -1));
  if (!api) addNavigation(project, module, entity ? name.plural.label : name.label, name.kebab);
}
