import { ModwrightError } from '../../../errors.js';
import type { Entity, Field } from '../../fields/earlier.js';
import { INT_RANGE } from '../../fields/model.js';
import type { ModuleLocation, EarlierRequests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { type EntityVariables, entityVariables } from './entity-variables.js';
import { provide, serviceArgument } from '../factory/factory-file.js';
import { type EntityFiles, entityFiles, requireModule } from '../layout.js';
import { creationOf, type MigrationFile, migrationOfTable, nextMigration } from '../migrations.js';
import { assertOnlyModel } from '../outputs/model.js';
import { resolveReferences } from './references.js';
import { serviceKeyFor } from '../registration/services.js';
import { conventionsOf } from '../standalone/conventions.js';
import { Writer } from '../writer.js';

export type ModelVariables = EntityVariables & { files: EntityFiles; repository: string; standalone: boolean };

export function writeModel({ module, entity }: EarlierRequests['model'], workspace: Workspace): void {
  if (workspace.kind !== 'application') return writeStandaloneModel(entity, workspace);
  addModel(Writer.forApplication(workspace), requireModule(workspace, module), entity);
  workspace.suggest('npm run db:migrate');
}

export function addModel(writer: Writer, module: ModuleLocation, entity: Entity): ModelVariables {
  const { name } = entity;
  const files = entityFiles(module, name);
  const { tree } = writer.workspace;
  assertOnlyModel(writer.workspace, module, name);
  const migration = creationOf(tree, name) ?? nextMigration(tree, module, `create-${name.kebab}`);
  assertTableFree(writer.workspace, entity, migration);
  const type = { name: `${name.pascal}Repository`, file: files.repository };
  const repository = serviceKeyFor(writer, module, type);
  const references = resolveReferences(writer, entity, { module, repository });
  const variables = { ...entityVariables(entity, references), files, repository, standalone: false };

  writer.generate('model/entity.ts', files.entity, variables);
  writer.generate('model/repository.ts', files.repository, variables);
  writer.generate('model/sql-repository.ts', files.sqlRepository, variables);
  writer.generate('model/fixture.ts', files.fixture, variables);
  writer.generate('model/repository.test.ts', `${module.folder}/tests/${name.kebab}-repository.test.ts`, variables);
  addMigration(writer, migration, variables);
  const made = { name: `Sql${type.name}`, file: files.sqlRepository };
  provide(writer, module, { key: repository, made, type, args: [serviceArgument('database')] });
  return variables;
}

/** All modules share one database. */
function assertTableFree({ tree }: Workspace, { table }: Entity, own: MigrationFile): void {
  const creator = migrationOfTable(tree, table);
  if (creator && creator.file !== own.file) {
    throw new ModwrightError(
      'name-taken',
      `${creator.file} creates the table ${table} already.`,
      'Name another with --table.',
    );
  }
}

function addMigration(writer: Writer, { file, number }: MigrationFile, variables: ModelVariables): void {
  const { tree, findings } = writer.workspace;
  const before = tree.readText(file);
  const text = writer.render('model/migration.ts', file, variables);
  const report = (code: string, message: string): number => findings.push({ code, file, line: 1, message });
  if (before === undefined) writer.workspace.create(file, text);
  else if (before.replace(/\s/g, '') !== text.replace(/\s/g, '')) {
    report(
      'migration-changed',
      'This migration may have been applied, so it stays as it is. Change the table with `modwright scaffold migration`.',
    );
  }
  for (const { migration } of variables.references) {
    if (!migration || migration.number <= number) continue;
    report('migration-order', `This needs the table of ${migration.file}, which runs later. Renumber one of them.`);
  }
}

/** The project's database library is unknown, so the repository comes with an implementation that needs none. */
function writeStandaloneModel(entity: Entity, workspace: Workspace): void {
  const { writer, fileOf, folderFor } = conventionsOf(workspace);
  const folder = folderFor('model');
  const { pascal } = entity.name;
  const files = { entity: fileOf(folder, pascal), repository: fileOf(folder, `${pascal}Repository`) };
  const fields = entity.fields.map((field): Field =>
    field.type === 'ref' ? { ...field, type: 'int', ...INT_RANGE } : field,
  );
  const variables = { ...entityVariables({ ...entity, fields }, new Map()), files, standalone: true };
  writer.generate('model/entity.ts', files.entity, variables);
  writer.generate('model/repository.ts', files.repository, variables);
  writer.generate('model/in-memory-repository.ts', fileOf(folder, `InMemory${pascal}Repository`), variables);
}
