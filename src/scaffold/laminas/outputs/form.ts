import type { Requests } from '../../target.js';
import { type EntityVariables, entityVariables } from '../entity/variables.js';
import { writeFactory } from '../factory/write-factory.js';
import type { Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { registerService } from '../project/registration.js';
import { writeClass } from '../source/writer.js';
import { setUpAdapter } from './database.js';
import { setUpKit } from './kit.js';
import { adapterLookup } from './model.js';

export const FORMS = 'form_elements';

export async function addForm({ module: name, entity }: Requests['form'], project: Project): Promise<void> {
  const module = project.moduleNamed(name);
  const variables = entityVariables(project, module, entity, 'table');
  await setUpKit(project);
  await writeForm(project, module, variables, false);
  project.workspace.notes.push(
    `Get it with $container->get('FormElementManager')->get(${variables.classes.form}::class).`,
  );
}

/** A form without a table describes its fields itself, and gets the adapter only to offer rows. */
export async function writeForm(
  project: Project,
  module: Module,
  variables: EntityVariables,
  hasTable: boolean,
): Promise<void> {
  const form = variables.classes.form.slice(1);
  const offersRows = variables.links.length > 0 || variables.fields.some(({ type }) => type === 'ref');
  if (!hasTable && offersRows) await setUpAdapter(project);
  await writeClass(project, module, 'form/Form.php', form, { ...variables, hasTable });
  const factory =
    hasTable || offersRows ? await writeFactory(project, module, FORMS, form, [adapterLookup(project)]) : undefined;
  registerService(project, module, FORMS, form, factory);
}
