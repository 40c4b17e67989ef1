import type { Entity } from '../../fields/model.js';
import type { Pattern } from '../../target.js';
import { listTemplates } from '../../templates.js';
import { type EntityVariables, entityVariables } from '../entity/variables.js';
import { type Lookup, serviceLookup, writeFactory } from '../factory/write-factory.js';
import { type Module, testClassIn } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { addRoute, registerService, registerView } from '../project/registration.js';
import { viewFolderOf } from '../project/views.js';
import { containerTypeOf, writeClass, writePhp } from '../source/writer.js';
import { routeOf } from './controller.js';
import { writeForm } from './form.js';
import { writeModel } from './model.js';

const KEY = '[A-Za-z0-9_~,-]+';
const PAGES = { pattern: '[/:action[/:id]]', constraints: { action: '[a-z][a-z0-9-]*', id: KEY } };
const JSON_ROUTES = { pattern: '[/:id]', constraints: { id: KEY } };

/** Everything that lists, adds, edits and deletes the rows of one table. With `api`, JSON takes the place of the pages. */
export async function writeCrud(
  project: Project,
  module: Module,
  entity: Entity,
  pattern: Pattern,
  api: boolean,
): Promise<void> {
  const given = entityVariables(project, module, entity, pattern);
  const { classes, hasKey } = given;
  const pages = routeOf(module, entity.name);
  const json = api ? pages : { name: `api.${pages.name}`, path: `/api${pages.path}` };
  const variables = {
    ...given,
    route: pages.name,
    url: pages.path,
    apiRoute: json.name,
    apiUrl: json.path,
    viewFolder: viewFolderOf(project, module, entity.name),
    dependencies: dependenciesOf(given),
  };
  const controllers = [
    ...(api ? [] : [{ template: 'Controller', className: classes.controller, route: { ...pages, tail: PAGES } }]),
    { template: 'ApiController', className: classes.apiController, route: { ...json, tail: JSON_ROUTES } },
  ];

  for (const { template, className, route } of controllers) {
    const controller = className.slice(1);
    addRoute(project, module, { ...route, controller, action: 'index', takesAction: false });
    await writeClass(project, module, `crud/${template}.php`, controller, variables);
    const factory = await writeControllerFactory(project, module, controller, variables.dependencies);
    registerService(project, module, 'controllers', controller, factory);
  }
  const hasTests = await writeModel(project, module, given);
  if (hasKey) await writeForm(project, module, given, true);

  const views = hasKey ? listTemplates('laminas/crud/view') : ['index.phtml'];
  for (const view of api ? [] : views) {
    await writePhp(project, `crud/view/${view}`, `${module.folder}/view/${variables.viewFolder}/${view}`, variables);
    registerView(project, module, `${variables.viewFolder}/${view.replace(/\.phtml$/, '')}`);
  }

  const tested = [...(given.canAdd ? ['Form'] : []), ...controllers.map(({ template }) => template)];
  for (const part of hasTests ? tested : []) {
    const test = testClassIn(module, part.replace('Api', ''), `${entity.name.pascal}${part}Test`);
    await writeClass(project, module, `test/${part}Test.php`, test, variables);
  }
  project.workspace.notes.push(
    api ? `The new JSON routes are at ${json.path}.` : `The new pages are at ${pages.path}, and JSON at ${json.path}.`,
  );
}

function dependenciesOf({ pattern, classes, hasKey }: EntityVariables): Lookup[] {
  const [reading, ...writing] = pattern === 'table' ? (['table'] as const) : (['repository', 'command'] as const);
  const form = { variable: 'form', type: classes.form, expression: `$forms->get(${classes.form}::class)` };
  const services = [reading, ...(hasKey ? writing : [])].map((role) => serviceLookup(role, classes[role]));
  return hasKey ? [...services, form] : services;
}

function writeControllerFactory(
  project: Project,
  module: Module,
  controller: string,
  dependencies: readonly Lookup[],
): Promise<string> {
  const forms = serviceLookup('forms', `\\${containerTypeOf(project)}`, "'FormElementManager'");
  const lookups = dependencies.flatMap((lookup) => (lookup.variable === 'form' ? [forms, lookup] : lookup));
  const parameters = dependencies.map(({ variable }) => `$${variable}`);
  return writeFactory(project, module, 'controllers', controller, lookups, parameters);
}
