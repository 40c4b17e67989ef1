import type { EarlierRequests } from '../../target.js';
import { type EntityVariables, entityVariables } from './variables.js';
import { serviceLookup, writeFactory } from '../factory/write-factory.js';
import type { Module } from '../project/modules.js';
import { requireComponents } from '../project/packages.js';
import type { Project } from '../project/project.js';
import { enableComponent, registerService } from '../project/registration.js';
import { writeClass } from '../source/writer.js';
import { FORMS } from '../outputs/form.js';
import { adapterLookup } from '../outputs/model.js';
import { setUpAdapter } from '../outputs/database.js';

export async function addForm(
  { module: moduleName, entity }: EarlierRequests['form'],
  project: Project,
): Promise<void> {
  const module = project.moduleNamed(moduleName);
  const variables = entityVariables(project, module, entity, 'table');
  await writeForm(project, module, variables);
  project.workspace.notes.push(
    `Get it with $container->get('FormElementManager')->get(${variables.classes.form}::class).`,
  );
}

/** The form, its input filter, and a lookup for each table that it offers rows of. */
export async function writeForm(project: Project, module: Module, variables: EntityVariables): Promise<void> {
  const { classes, references } = variables;
  // The form's view helpers need i18n, and its token needs a session and random bytes.
  requireComponents(project, 'form', 'i18n', 'math', 'session');
  enableComponent(project, 'Form');
  if (references.length > 0) await setUpAdapter(project);

  for (const reference of references) {
    const lookup = reference.lookup.slice(1);
    const db = adapterLookup(project);
    await writeClass(project, module, 'model/Lookup.php', lookup, { reference });
    registerService(
      project,
      module,
      'service_manager',
      lookup,
      await writeFactory(project, module, 'service_manager', lookup, [db]),
    );
  }
  const form = classes.form.slice(1);
  await writeClass(project, module, 'form/Form.php', form, variables);
  await writeClass(project, module, 'form/InputFilter.php', classes.inputFilter.slice(1), variables);
  const lookups = references.map(({ variable, lookup }) => serviceLookup(variable, lookup));
  registerService(
    project,
    module,
    FORMS,
    form,
    lookups.length > 0 ? await writeFactory(project, module, FORMS, form, lookups) : undefined,
  );
}
