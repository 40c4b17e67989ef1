import { UsageError } from '../../../errors.js';
import type { Name } from '../../names.js';
import type { ModuleLocation, Requests } from '../../target.js';
import type { Variables } from '../../templates.js';
import type { Workspace } from '../../workspace.js';
import { entityVariables } from '../entity-variables.js';
import { provide, serviceArgument } from '../factory/factory-file.js';
import { requireKit } from '../kit.js';
import { entityFiles, requireModule, routeOf } from '../layout.js';
import { serviceKeyFor } from '../registration/services.js';
import { Writer } from '../writer.js';

/** `form` is the key of its service. */
export type FormVariables = Variables & { name: Name; form: string };

export function writeForm(request: Requests['form'], workspace: Workspace): void {
  const { entity } = request;
  const [link] = entity.links;
  if (link) {
    throw new UsageError(
      `The field ${link.name.snake} links rows, and a form alone has no row to link.`,
      'Leave it out, or use `modwright scaffold module`.',
    );
  }
  const module = requireModule(workspace, request.module);
  const writer = Writer.forApplication(workspace);
  const described = entityVariables(entity);
  // A form needs no key.
  const editable = described.fields.filter(({ filledBy, hidden }) => filledBy === 'user' && !hidden);
  const hasPassword = editable.some(({ type }) => type === 'password');
  requireKit(writer, { hasPassword });
  const settings = { services: ['database'], standalone: true, api: false };
  addFormTest(writer, module, addForm(writer, module, { ...described, editable, hasPassword }, settings));
}

export function addFormTest(writer: Writer, { folder }: ModuleLocation, variables: FormVariables): void {
  writer.generate('form/form.test.ts', `${folder}/tests/${variables.name.kebab}-form.test.ts`, variables);
  writer.workspace.notes.push(`Factories can ask for it as ${variables.form}.`);
}

/** @param standalone Whether it declares the type of its data itself, having no entity. */
export function addForm(
  writer: Writer,
  module: ModuleLocation,
  entity: Variables & { name: Name },
  { services, standalone, api }: { services: string[]; standalone: boolean; api: boolean },
): FormVariables {
  const { name } = entity;
  const files = entityFiles(module, name);
  const made = { name: `${name.pascal}Form`, file: files.form };
  const form = serviceKeyFor(writer, module, made);
  const dataType = `${name.pascal}${standalone ? 'Form' : ''}Data`;
  const variables = { ...entity, files, standalone, route: routeOf(module, name), dataType, form };
  writer.generate('form/form.ts', files.form, variables);
  if (!api) writer.generate('form/view.tsx', `${module.folder}/views/${name.kebab}/form.tsx`, variables);
  provide(writer, module, { key: form, made, args: services.map(serviceArgument) });
  return variables;
}
