import type { Entity } from '../../fields/model.js';
import { type Name, nameOf } from '../../names.js';
import type { ModuleLocation } from '../../target.js';
import type { Variables } from '../../templates.js';
import { configArgument, provide, serviceArgument } from '../factory/factory-file.js';
import { routeOf } from '../layout.js';
import { assertRoutesFree } from '../registration/routes.js';
import type { Writer } from '../writer.js';
import { addRoutes, controllerOf, routesOf } from './controller.js';
import { addForm } from './form.js';
import { addModel } from './model.js';

/** @param api Whether JSON takes the place of the pages, and does not stand beside them. */
export function addCrud(writer: Writer, module: ModuleLocation, entity: Entity, api: boolean): void {
  const { name } = entity;
  const model = addModel(writer, module, entity);
  const services = [model.repository];
  if (model.hasKey) {
    services.push(addForm(writer, module, model, { services: ['database', ...services], standalone: false, api }).form);
  }
  const route = routeOf(module, name);
  addCrudController(writer, module, model, { kind: api ? 'api' : 'pages', controllerName: name, route, services });
  if (api) return;

  for (const view of model.hasKey ? ['index.tsx', 'show.tsx', 'delete.tsx'] : ['index.tsx']) {
    writer.generate(`crud/pages/${view}`, `${module.folder}/views/${name.kebab}/${view}`, { ...model, route });
  }
  const controllerName = nameOf(`${name.pascal} Api`);
  addCrudController(writer, module, model, { kind: 'api', controllerName, route: `/api${route}`, services });
}

/** A controller with its test, its factory and its routes. It gets `services` and the module's settings. */
export function addCrudController(
  writer: Writer,
  module: ModuleLocation,
  model: Variables & { name: Name },
  settings: { kind: 'pages' | 'api'; controllerName: Name; route: string; services: string[] },
): void {
  const { kind, controllerName, route, services } = settings;
  const { made, key } = controllerOf(writer, module, controllerName);
  const variables = { ...model, controllerName, route, controller: key };
  const test = `${module.folder}/tests/${controllerName.kebab}-controller.test.ts`;
  assertRoutesFree(writer, routesOf(module, controllerName).file, [route]);
  writer.generate(`crud/${kind}/controller.tsx`, made.file, variables);
  writer.generate(`crud/${kind}/controller.test.ts`, test, variables);
  provide(writer, module, { key, made, args: [...services.map(serviceArgument), configArgument([model.name.camel])] });
  addRoutes(writer, module, controllerName, `crud/${kind}/routes.ts`, variables);
}
