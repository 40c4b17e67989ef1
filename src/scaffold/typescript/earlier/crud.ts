import type { EarlierRequests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { routeOf } from '../layout.js';
import { addCrudController } from '../outputs/crud.js';
import { addModule } from '../outputs/module.js';
import { addEarlierForm } from './form.js';
import { addModel } from './model.js';

export function writeModule({ name, entity, api }: EarlierRequests['module'], workspace: Workspace): void {
  addModule(workspace, { name, api, bare: false }, (writer, module) => {
    const model = addModel(writer, module, entity);
    const { form } = addEarlierForm(writer, module, model, { standalone: false, api });
    const route = routeOf(module, name);
    const variables = { ...model, route, hasChoices: model.references.length > 0 };
    for (const view of api ? [] : ['index.tsx', 'delete.tsx']) {
      writer.generate(`crud/pages/${view}`, `${module.folder}/views/${name.kebab}/${view}`, variables);
    }
    const listed = api ? [] : model.listedReferences.filter(({ isSelf }) => !isSelf);
    const services = [model.repository, form, ...listed.map(({ repository }) => repository)];
    addCrudController(writer, module, variables, {
      kind: api ? 'api' : 'pages',
      controllerName: name,
      route,
      services,
    });
  });
}
