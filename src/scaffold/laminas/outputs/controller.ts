import { ModwrightError } from '../../../errors.js';
import { shortNameOf } from '../../../php/names.js';
import { type Name, nameOf } from '../../names.js';
import type { Requests } from '../../target.js';
import { classIn, fileOfClass, type Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { addRoute, registerService, registerView } from '../project/registration.js';
import { viewFolderOf } from '../project/views.js';
import { writeClass, writePhp } from '../source/writer.js';

export function addController({ module, name, actions, api }: Requests['controller'], project: Project): Promise<void> {
  return writeController(project, project.moduleNamed(module), name, actions, api);
}

export async function writeController(
  project: Project,
  module: Module,
  name: Name,
  actions: readonly Name[],
  api: boolean,
): Promise<void> {
  const controller = classIn(module, 'Controller', `${name.pascal}Controller`);
  const route = routeOf(module, name);
  assertHidesNoAction(project, module, name);
  await writeClass(project, module, `controller/${api ? 'ApiController' : 'Controller'}.php`, controller, {
    name,
    actions,
  });
  const action = (actions.find(({ kebab }) => kebab === 'index') ?? actions[0])?.kebab ?? 'index';
  addRoute(project, module, { ...route, controller, action, takesAction: true });
  registerService(project, module, 'controllers', controller);
  for (const each of api ? [] : actions) await writeView(project, module, name, each);
  project.workspace.notes.push(`The new ${api ? 'route' : 'page'} is at ${route.path}.`);
}

/** The controller that is named like its module has the module's path; any other is below it. */
export function routeOf(module: Module, controller: Name): { name: string; path: string } {
  const own = nameOf(shortNameOf(module.name)).kebab;
  const segments = own === controller.kebab ? [own] : [own, controller.kebab];
  return { name: segments.join('.'), path: `/${segments.join('/')}` };
}

export async function writeView(project: Project, module: Module, controller: Name, action: Name): Promise<void> {
  const template = `${viewFolderOf(project, module, controller)}/${action.kebab}`;
  const file = `${module.folder}/view/${template}.phtml`;
  const title = action.kebab === 'index' ? controller.label : `${controller.label}: ${action.words}`;
  await writePhp(project, 'controller/view.phtml', file, { name: controller, action, title, file });
  registerView(project, module, template);
}

/** A controller `Album/Edit` would take over /album/edit. */
function assertHidesNoAction({ tree }: Project, module: Module, name: Name): void {
  const main = nameOf(shortNameOf(module.name));
  const file = fileOfClass(module, classIn(module, 'Controller', `${main.pascal}Controller`));
  if (
    main.kebab === name.kebab ||
    !new RegExp(`function\\s+${name.camel}Action\\b`, 'i').test(tree.readText(file) ?? '')
  )
    return;
  throw new ModwrightError(
    'route-taken',
    `${routeOf(module, name).path} leads to ${name.camel}Action() in ${file}.`,
    'Choose another name for the controller.',
  );
}
