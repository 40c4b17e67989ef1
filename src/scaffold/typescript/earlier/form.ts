import type { ModuleLocation, EarlierRequests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { type EntityVariables, entityVariables } from './entity-variables.js';
import { provide, serviceArgument } from '../factory/factory-file.js';
import { entityFiles, requireModule, routeOf } from '../layout.js';
import { resolveReferences } from './references.js';
import { serviceKeyFor } from '../registration/services.js';
import { Writer } from '../writer.js';

export function writeForm(request: EarlierRequests['form'], workspace: Workspace): void {
  const { name, entity } = request;
  const module = requireModule(workspace, request.module);
  const writer = Writer.forApplication(workspace);
  const variables = entityVariables(entity, resolveReferences(writer, entity, undefined));
  const form = addForm(writer, module, variables, { standalone: true, api: false });
  writer.generate('form/form.test.ts', `${module.folder}/tests/${name.kebab}-form.test.ts`, { ...variables, form });
  workspace.notes.push(`Factories can ask for it as ${form}.`);
}

/**
 * @param standalone Whether it declares the type of its data itself, having no entity.
 * @returns The key of its service.
 */
export function addForm(
  writer: Writer,
  module: ModuleLocation,
  entity: EntityVariables,
  { standalone, api }: { standalone: boolean; api: boolean },
): string {
  const { name, references } = entity;
  const files = entityFiles(module, name);
  const variables = {
    ...entity,
    files,
    standalone,
    route: routeOf(module, name),
    dataType: `${name.pascal}${standalone ? 'Form' : ''}Data`,
    hasChoices: !api && references.length > 0,
  };
  const made = { name: `${name.pascal}Form`, file: files.form };
  const key = serviceKeyFor(writer, module, made);
  writer.generate('form/form.ts', files.form, variables);
  if (!api) writer.generate('form/view.tsx', `${module.folder}/views/${name.kebab}/form.tsx`, variables);
  provide(writer, module, { key, made, args: references.map(({ repository }) => serviceArgument(repository)) });
  return key;
}
