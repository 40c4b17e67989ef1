import type { Entity } from '../../fields/earlier.js';
import type { EarlierRequests, ModuleLocation } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { configArgument, provide, serviceArgument } from '../factory/factory-file.js';
import { routeOf } from '../layout.js';
import { addRoutes, controllerOf, routesOf } from '../outputs/controller.js';
import { addModule } from '../outputs/module.js';
import { assertRoutesFree } from '../registration/routes.js';
import type { Writer } from '../writer.js';
import { addForm } from './form.js';
import { addModel } from './model.js';

export function writeModule({ name, entity, api }: EarlierRequests['module'], workspace: Workspace): void {
  addModule(workspace, { name, api, bare: false }, (writer, module) => addCrud(writer, module, entity, api));
}

function addCrud(writer: Writer, module: ModuleLocation, entity: Entity, api: boolean): void {
  const { name } = entity;
  const { folder } = module;
  const model = addModel(writer, module, entity);
  const form = addForm(writer, module, model, { standalone: false, api });
  const { made, key } = controllerOf(writer, module, name);
  const variables = {
    ...model,
    route: routeOf(module, name),
    controller: key,
    hasChoices: model.references.length > 0,
  };
  const templates = api ? 'crud/api' : 'crud/pages';

  assertRoutesFree(writer, routesOf(module, name).file, [variables.route]);
  writer.generate(`${templates}/controller.tsx`, made.file, variables);
  writer.generate(`${templates}/controller.test.ts`, `${folder}/tests/${name.kebab}-controller.test.ts`, variables);
  for (const view of api ? [] : ['index.tsx', 'delete.tsx']) {
    writer.generate(`${templates}/${view}`, `${folder}/views/${name.kebab}/${view}`, variables);
  }
  const listed = api ? [] : model.listedReferences;
  const others = listed.filter(({ isSelf }) => !isSelf).map(({ repository }) => repository);
  const args = [...[model.repository, form, ...others].map(serviceArgument), configArgument([name.camel])];
  provide(writer, module, { key, made, args });
  addRoutes(writer, module, name, `${templates}/routes.ts`, variables);
}
