import { ModwrightError } from '../../../errors.js';
import type { Entity } from '../../fields/model.js';
import { nameOf } from '../../names.js';
import type { ModuleLocation, Requests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { configArgument, provide, serviceArgument } from '../factory/factory-file.js';
import { MAIN_MODULE, MODULES_FOLDER, routeOf } from '../layout.js';
import { ownerOfSection } from '../registration/module-definition.js';
import { registerModule } from '../registration/module-list.js';
import { assertRoutesFree } from '../registration/routes.js';
import { Writer } from '../writer.js';
import { suggestStart } from './app.js';
import { addController, addRoutes, controllerOf, routesOf } from './controller.js';
import { addForm } from './form.js';
import { addModel } from './model.js';

export function writeModule({ name, entity, api }: Requests['module'], workspace: Workspace): void {
  const writer = Writer.forApplication(workspace);
  const module = { name: nameOf(name.kebab).pascal, folder: `${MODULES_FOLDER}/${name.kebab}` };
  const owner = ownerOfSection(workspace.tree, name.camel);
  if (owner && (owner.folder !== module.folder || owner.name === MAIN_MODULE)) {
    throw new ModwrightError(
      'name-taken',
      `${owner.folder}/module.ts has a section of the configuration named ${name.camel} already.`,
      `Choose another name, such as ${name.pascal}Item.`,
    );
  }

  const route = routeOf(module, name);
  const variables = { name, api, route, bare: !entity };
  for (const file of ['module.ts', 'factories.ts']) {
    writer.generateIfMissing(`module/${file}`, `${module.folder}/${file}`, variables);
  }
  const config = `${module.folder}/config.ts`;
  // The user's own settings stay, unless the controller would miss the one that it needs.
  if (entity && !workspace.tree.readText(config)?.includes('pageSize'))
    writer.generate('module/config.ts', config, variables);
  else writer.generateIfMissing('module/config.ts', config, variables);

  if (entity) addCrud(writer, module, entity, api);
  else addController(writer, module, name, [nameOf('index')], api);
  registerModule(writer, { name: `${name.camel}Module`, file: `${module.folder}/module.ts` });
  suggestStart(workspace);
  workspace.notes.push(`${api ? 'The JSON routes are' : 'The module is'} at ${route}.`);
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
