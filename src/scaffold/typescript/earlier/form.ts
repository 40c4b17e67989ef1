import type { EarlierRequests, ModuleLocation } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { requireModule } from '../layout.js';
import { addForm, addFormTest, type FormVariables } from '../outputs/form.js';
import { Writer } from '../writer.js';
import { type EntityVariables, entityVariables } from './entity-variables.js';
import { resolveReferences } from './references.js';

export function writeForm({ entity, module: moduleName }: EarlierRequests['form'], workspace: Workspace): void {
  const module = requireModule(workspace, moduleName);
  const writer = Writer.forApplication(workspace);
  const variables = entityVariables(entity, resolveReferences(writer, entity, undefined));
  addFormTest(writer, module, addEarlierForm(writer, module, variables, { standalone: true, api: false }));
}

export function addEarlierForm(
  writer: Writer,
  module: ModuleLocation,
  entity: EntityVariables,
  { standalone, api }: { standalone: boolean; api: boolean },
): FormVariables {
  const services = entity.references.map(({ repository }) => repository);
  return addForm(writer, module, { ...entity, hasChoices: !api && services.length > 0 }, { services, standalone, api });
}
