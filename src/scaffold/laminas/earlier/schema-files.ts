import { ModwrightError } from '../../../errors.js';
import type { Entity } from '../../fields/earlier.js';
import { isSameName } from '../../fields/model.js';
import { readSqlSchema, type SqlSchema } from '../../fields/sql-tables.js';
import { listSchemaFiles, nextSchemaFile, type SchemaFile, schemaPath } from '../outputs/migration.js';
import type { Module } from '../project/modules.js';
import type { Project } from '../project/project.js';

export function createsEntity({ name }: SchemaFile, entitySnake: string): boolean {
  return name.replace(/^\d+_/, '') === `create_${entitySnake}.sql`;
}

export function creatorOf(project: Project, table: string): SchemaFile | undefined {
  return listSchemaFiles(project).find((file) =>
    readableSchema(project, schemaPath(file, 'sqlite'))?.tables.some((other) => isSameName(other.table, table)),
  );
}

/** Some other SQL file of the project need not be one that can be read here. */
export function readableSchema({ tree }: Project, file: string): SqlSchema | undefined {
  try {
    return readSqlSchema({ file, sql: tree.readText(file) ?? '' });
  } catch (error) {
    if (error instanceof ModwrightError) return undefined;
    throw error;
  }
}

export function schemaFileFor(project: Project, module: Module, entity: Entity): SchemaFile {
  const files = listSchemaFiles(project);
  const own = files.find((file) => file.module.name === module.name && createsEntity(file, entity.name.snake));
  const rival = own ? undefined : creatorOf(project, entity.table);
  if (rival && !entity.fromSql) {
    throw new ModwrightError(
      'table-taken',
      `${schemaPath(rival, 'sqlite')} already creates the table ${entity.table}.`,
      'Name another with --table.',
    );
  }
  return own ?? nextSchemaFile(project, module, `create_${entity.name.snake}`);
}
