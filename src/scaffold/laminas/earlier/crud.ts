import { UsageError } from '../../../errors.js';
import type { EarlierRequests } from '../../target.js';
import { EARLIER_FOLDER, listTemplates } from '../../templates.js';
import { type EntityVariables, entityVariables } from './variables.js';
import { type Lookup, serviceLookup, writeFactory } from '../factory/write-factory.js';
import { type Module, testClassIn } from '../project/modules.js';
import { versionOf } from '../project/platform.js';
import type { Project } from '../project/project.js';
import { addNavigation, addRoute, registerService, registerView } from '../project/registration.js';
import { cssClassesOf, viewFolderOf } from '../project/views.js';
import { containerTypeOf, writeClass, writePhp } from '../source/writer.js';
import { routeOf } from '../outputs/controller.js';
import { adapterServiceOf } from '../outputs/database.js';
import { addEmptyModule } from '../project/new-module.js';
import { FORMS } from '../outputs/form.js';
import { writeForm } from './form.js';
import { writeModel } from './model.js';

/** Everything that lists, adds, edits and deletes the rows of one table. */
export async function addModule(
  { name, entity, pattern, api }: EarlierRequests['module'],
  project: Project,
): Promise<void> {
  if (api) {
    throw new UsageError(
      "The project's own templates are from an earlier release, which had no JSON routes for Laminas.",
      'Leave out --api, or delete those templates and eject them again.',
    );
  }
  const module = await addEmptyModule(project, name);
  const given = entityVariables(project, module, entity, pattern);
  const { classes } = given;
  const controller = classes.controller.slice(1);
  const route = routeOf(module, entity.name);
  const dependencies = dependenciesOf(project, given);
  const viewFolder = viewFolderOf(project, module, entity.name);
  const variables = {
    ...given,
    route: route.name,
    url: route.path,
    viewFolder,
    dependencies,
    css: cssClassesOf(project),
  };

  addRoute(project, module, { ...route, controller, action: 'index', takesAction: true });
  await writeClass(project, module, 'crud/Controller.php', controller, variables);
  registerService(
    project,
    module,
    'controllers',
    controller,
    await writeFactory(project, module, 'controllers', controller, dependencies),
  );

  const hasTests = await writeModel(project, module, given);
  await writeForm(project, module, given);
  await writeClass(project, module, 'crud/DeleteForm.php', classes.deleteForm.slice(1), variables);
  registerService(project, module, FORMS, classes.deleteForm.slice(1));

  for (const view of listTemplates(`${EARLIER_FOLDER}/laminas/crud/view`)) {
    await writePhp(project, `crud/view/${view}`, `${module.folder}/view/${viewFolder}/${view}`, variables);
    registerView(project, module, `${viewFolder}/${view.replace(/\.phtml$/, '')}`);
  }
  if (hasTests) await writeTests(project, module, variables);
  addNavigation(project, module, name.plural.label, name.kebab);
  project.workspace.notes.push(`The new pages are at ${route.path}.`);
}

function dependenciesOf(project: Project, { pattern, classes, references, columns }: EntityVariables): Lookup[] {
  const storage = pattern === 'table' ? (['table'] as const) : (['repository', 'command', 'hydrator'] as const);
  const listed = references.filter((reference) => columns.some((column) => column.reference === reference));
  return [
    ...storage.map((role) => serviceLookup(role, classes[role])),
    ...listed.map(({ variable, lookup }) => serviceLookup(variable, lookup)),
    serviceLookup('forms', `\\${containerTypeOf(project)}`, "'FormElementManager'"),
  ];
}

async function writeTests(project: Project, module: Module, given: EntityVariables): Promise<void> {
  const { platform } = project;
  const phpunit = versionOf(platform, 'phpunit/phpunit');
  const isRecent = phpunit === undefined ? platform.php >= 701 : phpunit >= 705;
  const variables = {
    ...given,
    adapterService: `\\${adapterServiceOf(project)}`,
    // The second spelling works in every PHPUnit; the first came with 7.5.
    assertContains: (needle: string, text: string) =>
      isRecent
        ? `self::assertStringContainsString(${needle}, ${text})`
        : `self::assertThat(${text}, self::stringContains(${needle}))`,
    hasConsole: platform.generation === 2 || project.listedModules().includes(project.framework('Mvc\\Console')),
    rootDepth: `${module.folder}/test/Controller`.split('/').length,
  };
  for (const part of ['Form', 'Controller']) {
    await writeClass(
      project,
      module,
      `test/${part}Test.php`,
      testClassIn(module, part, `${given.entity.name.pascal}${part}Test`),
      variables,
    );
  }
}
