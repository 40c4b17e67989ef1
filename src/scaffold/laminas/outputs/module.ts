import { nameOf } from '../../names.js';
import type { Requests } from '../../target.js';
import { addEmptyModule } from '../project/new-module.js';
import type { Project } from '../project/project.js';
import { addNavigation } from '../project/registration.js';

export async function addModule({ name }: Requests['module'], project: Project): Promise<void> {
  const module = await addEmptyModule(project, name);
  const { writeController } = await import('./controller.js');
  await writeController(project, module, name, [nameOf('index')]);
  addNavigation(project, module, name.label, name.kebab);
}
