import { ModwrightError, UsageError } from '../../../errors.js';
import type { Entity, Field } from '../../fields/earlier.js';
import { type Name, nameOf } from '../../names.js';
import type { ModuleLocation } from '../../target.js';
import { type EntityFiles, entityFiles, listModules } from '../layout.js';
import { creationOf, type MigrationFile, migrationOfTable, tableCreatedBy } from '../migrations.js';
import { findService } from '../registration/services.js';
import type { Writer } from '../writer.js';

/** An entity that `ref` fields point to. */
export interface Reference {
  name: Name;
  files: EntityFiles;
  /** The key of its repository's service. */
  repository: string;
  table: string;
  key: string;
  /** Whether it is the entity that has the fields. */
  isSelf: boolean;
  /** Whether one of the fields needs a value. */
  required: boolean;
  migration?: MigrationFile;
}

type RefField = Extract<Field, { type: 'ref' }>;

/** The entity that is being generated, which its own fields may point to. */
export interface OwnModel {
  module: ModuleLocation;
  repository: string;
}

/** Fields that point to one entity share one Reference. */
export function resolveReferences(writer: Writer, entity: Entity, own: OwnModel | undefined): Map<Field, Reference> {
  const references = new Map<Field, Reference>();
  for (const field of entity.fields) {
    if (field.type !== 'ref') continue;
    const isSelf = field.table
      ? field.table.toLowerCase() === entity.table.toLowerCase()
      : field.entity.kebab === entity.name.kebab;
    const found = own && isSelf ? selfReference(field, entity, own) : otherReference(writer, field);
    if (field.key !== undefined && field.key.toLowerCase() !== found.key.toLowerCase()) {
      throw new UsageError(
        `${field.column} refers to ${found.table}.${field.key}, which is not the primary key.`,
        'Remove that foreign key from the statement, or use --fields.',
      );
    }
    const reference = [...references.values()].find(({ files }) => files.entity === found.files.entity) ?? found;
    reference.required ||= !field.optional;
    references.set(field, reference);
  }
  return references;
}

function selfReference(field: RefField, { name, table, key }: Entity, { module, repository }: OwnModel): Reference {
  if (!field.optional) {
    throw new UsageError(
      `${field.column} must refer to another ${name.words}, so the first one could never be added.`,
      `Make it optional, as in ref(${name.pascal})?.`,
    );
  }
  return { name, files: entityFiles(module, name), repository, table, key, isSelf: true, required: false };
}

function otherReference(writer: Writer, field: RefField): Reference {
  const { tree } = writer.workspace;
  const migration =
    (field.table === undefined ? undefined : migrationOfTable(tree, field.table)) ?? creationOf(tree, field.entity);
  const name = migration?.name.startsWith('create-') ? nameOf(migration.name.slice('create-'.length)) : field.entity;
  const module = listModules(tree).find((candidate) => tree.exists(entityFiles(candidate, name).repository));
  const files = module && entityFiles(module, name);
  const declared = files && /\binterface (\w+)Repository\b/.exec(tree.readText(files.repository) ?? '')?.[1];
  // A file's name does not tell `APIKey` from `ApiKey`.
  const pascal = declared?.toLowerCase() === name.pascal.toLowerCase() ? declared : name.pascal;
  const service = files && findService(writer, { name: `${pascal}Repository`, file: files.repository });
  if (!files || !service) {
    throw new ModwrightError(
      'unknown-reference',
      `The field ${field.column} refers to ${name.pascal}, but no module registers a repository for it.`,
      `Generate it first, with \`modwright scaffold module ${name.pascal}\` or \`modwright scaffold model\`.`,
    );
  }
  const { table, key } = (migration && tableCreatedBy(tree, migration)) ?? {
    table: field.table ?? name.snake,
    key: field.key ?? 'id',
  };
  const repository = service.key;
  return { name: { ...name, pascal }, files, repository, table, key, isSelf: false, required: false, migration };
}
