import { ModwrightError } from '../../../errors.js';
import type { Entity } from '../../fields/earlier.js';
import { isSameName } from '../../fields/model.js';
import { readSqlSchema, type SqlSchema } from '../../fields/sql-tables.js';
import type { Driver } from '../../target.js';
import { namesIn } from '../project/folders.js';
import type { Module } from '../project/modules.js';
import type { Project } from '../project/project.js';

export interface SchemaFile {
  module: Module;
  name: string;
}

export function schemaPath({ module, name }: SchemaFile, dialect: Driver): string {
  return `${module.folder}/schema/${dialect}/${name}`;
}

/** The SQLite files stand for all three dialects, since the generated tests need them in any case. */
export function listSchemaFiles(project: Project): SchemaFile[] {
  return project.modules().flatMap((module) =>
    namesIn(project.tree, `${module.folder}/schema/sqlite`)
      .filter((name) => name.endsWith('.sql'))
      .map((name) => ({ module, name })),
  );
}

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

/** Numbers run through the whole application, so that a table is created after those that it refers to. */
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
  const next = Math.max(0, ...files.map(({ name }) => Number.parseInt(name, 10) || 0)) + 1;
  return own ?? { module, name: `${String(next).padStart(3, '0')}_create_${entity.name.snake}.sql` };
}
