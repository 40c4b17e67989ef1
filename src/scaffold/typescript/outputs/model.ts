import { ModwrightError } from '../../../errors.js';
import type { Entity } from '../../fields/model.js';
import type { Name } from '../../names.js';
import type { ModuleLocation, Requests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { type EntityVariables, entityVariables } from '../entity-variables.js';
import { provide, serviceArgument } from '../factory/factory-file.js';
import { requireKit } from '../kit.js';
import { type EntityFiles, entityFiles, listModules, requireModule } from '../layout.js';
import { serviceKeyFor } from '../registration/services.js';
import { Writer } from '../writer.js';

export type ModelVariables = EntityVariables & { files: EntityFiles; repository: string; standalone: boolean };

export async function writeModel({ module, entity }: Requests['model'], workspace: Workspace): Promise<void> {
  if (workspace.kind !== 'application') return (await import('../standalone/parts.js')).writeModel(entity, workspace);
  const writer = Writer.forApplication(workspace);
  const location = requireModule(workspace, module);
  const test = `${location.folder}/tests/${entity.name.kebab}-repository.test.ts`;
  writer.generate('model/repository.test.ts', test, addModel(writer, location, entity));
}

export function addModel(writer: Writer, module: ModuleLocation, entity: Entity): ModelVariables {
  const { name } = entity;
  assertOnlyModel(writer.workspace, module, name);
  const files = entityFiles(module, name);
  const type = { name: `${name.pascal}Repository`, file: files.repository };
  const repository = serviceKeyFor(writer, module, type);
  const variables = { ...entityVariables(entity), files, repository, standalone: false };

  requireKit(writer, variables);
  writer.generate('model/entity.ts', files.entity, variables);
  writer.generate('model/table.ts', files.table, variables);
  writer.generate('model/repository.ts', files.repository, variables);
  writer.generate('model/sql-repository.ts', files.sqlRepository, variables);
  if (variables.hasKey) writer.generate('model/fixture.ts', files.fixture, variables);
  const made = { name: `Sql${type.name}`, file: files.sqlRepository };
  provide(writer, module, { key: repository, made, type, args: [serviceArgument('database')] });
  return variables;
}

/** `ref` finds an entity by its name alone. */
export function assertOnlyModel({ tree }: Workspace, module: ModuleLocation, name: Name): void {
  const namesake = listModules(tree).find(
    (other) => other.folder !== module.folder && tree.exists(entityFiles(other, name).repository),
  );
  if (!namesake) return;
  const message = `${entityFiles(namesake, name).entity} is a model named ${name.pascal} already.`;
  throw new ModwrightError('name-taken', message, 'Choose another name.');
}
