import { UsageError } from '../../../errors.js';
import type { Entity } from '../../fields/model.js';
import type { Name } from '../../names.js';
import type { Workspace } from '../../workspace.js';
import { entityVariables } from '../entity-variables.js';
import { FACTORY_TEMPLATE, factoryVariables } from '../factory/factory-file.js';
import { quote } from '../printing.js';
import { conventionsOf } from './conventions.js';

export function writeService(name: Name, workspace: Workspace): void {
  const { writer, fileOf, folderFor } = conventionsOf(workspace);
  const folder = folderFor('service');
  const className = `${name.pascal}Service`;
  const made = { name: className, file: fileOf(folder, className), form: writer.style.exports };
  const factory = { name: `create${className}`, file: fileOf(folder, `${className}Factory`) };
  writer.generate('service/service.ts', made.file, { name });
  writer.generate(FACTORY_TEMPLATE, factory.file, factoryVariables(writer, made, factory, []));
}

/** The project's database library is unknown, so the repository comes with an implementation that needs none. */
export function writeModel(entity: Entity, workspace: Workspace): void {
  const { writer, fileOf, folderFor } = conventionsOf(workspace);
  const folder = folderFor('model');
  const { pascal } = entity.name;
  const files = { entity: fileOf(folder, pascal), repository: fileOf(folder, `${pascal}Repository`) };
  if (entity.primaryKey.length === 0) {
    throw new UsageError(
      `The table ${entity.table} has no key, so a repository could not find its rows.`,
      'Use --fields.',
    );
  }
  const described = entityVariables(entity);
  const { keyFields } = described;
  const [first, second] = keyFields;
  const properties = keyFields.map(({ property }) => quote(property)).join(' | ');
  const keyParameter = second ? `key: Pick<${pascal}, ${properties}>` : `id: ${first?.propertyType}`;
  const counted = keyFields.find(({ filledBy }) => filledBy === 'increment');
  const variables = { ...described, files, keyParameter, counted, standalone: true };
  writer.generate('model/entity.ts', files.entity, variables);
  writer.generate('model/repository.ts', files.repository, variables);
  writer.generate('model/in-memory-repository.ts', fileOf(folder, `InMemory${pascal}Repository`), variables);
}
