import type { Name } from '../../names.js';
import type { ModuleLocation, Requests } from '../../target.js';
import type { Variables } from '../../templates.js';
import type { Workspace } from '../../workspace.js';
import { provide } from '../factory/factory-file.js';
import { requireModule, routeOf } from '../layout.js';
import { registerRoutes } from '../registration/module-definition.js';
import { assertRoutesFree } from '../registration/routes.js';
import { serviceKeyFor } from '../registration/services.js';
import type { Export } from '../syntax/imports.js';
import { Writer } from '../writer.js';

export interface TemplateAction {
  name: Name;
  route: string;
  title: string;
  /** The view's component, and its file. */
  view: string;
  viewFile: string;
}

export function writeController(request: Requests['controller'], workspace: Workspace): void {
  const { name, actions, api } = request;
  const module = requireModule(workspace, request.module);
  addController(Writer.forApplication(workspace), module, name, actions, api);
  workspace.notes.push(`Routes: ${actions.map((action) => routeOf(module, name, action)).join(', ')}.`);
}

export function addController(
  writer: Writer,
  module: ModuleLocation,
  name: Name,
  actionNames: readonly Name[],
  api: boolean,
): void {
  const { made, key } = controllerOf(writer, module, name);
  const actions = actionNames.map((action) => describeAction(module, name, action));
  assertRoutesFree(
    writer,
    routesOf(module, name).file,
    actions.map(({ route }) => route),
  );
  const variables = { name, actions, api, controller: key };
  writer.generate('controller/controller.tsx', made.file, variables);
  writer.generate(
    'controller/controller.test.ts',
    `${module.folder}/tests/${name.kebab}-controller.test.ts`,
    variables,
  );
  for (const action of api ? [] : actions) writer.generate('controller/view.tsx', action.viewFile, { name, action });
  provide(writer, module, { key, made, args: [] });
  addRoutes(writer, module, name, 'controller/routes.ts', variables);
}

export function controllerOf(writer: Writer, module: ModuleLocation, name: Name): { made: Export; key: string } {
  const made = { name: `${name.pascal}Controller`, file: `${module.folder}/controllers/${name.kebab}-controller.tsx` };
  return { made, key: serviceKeyFor(writer, module, made) };
}

export function describeAction(module: ModuleLocation, controller: Name, name: Name): TemplateAction {
  return {
    name,
    route: routeOf(module, controller, name),
    title: name.kebab === 'index' ? controller.label : `${controller.label}: ${name.words}`,
    view: `${controller.pascal}${name.pascal}View`,
    viewFile: `${module.folder}/views/${controller.kebab}/${name.kebab}.tsx`,
  };
}

export function routesOf({ folder }: ModuleLocation, controller: Name): Export {
  return { name: `${controller.camel}Routes`, file: `${folder}/routes/${controller.kebab}-routes.ts` };
}

export function addRoutes(
  writer: Writer,
  module: ModuleLocation,
  controller: Name,
  template: string,
  variables: Variables,
): void {
  const routes = routesOf(module, controller);
  writer.generate(template, routes.file, variables);
  registerRoutes(writer, module, routes);
}
