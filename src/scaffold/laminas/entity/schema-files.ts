import { ModwrightError } from '../../../errors.js';
import type { Entity } from '../../fields/model.js';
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

/** Numbers run through the whole application, so that a table is created after those that it refers to. */
export function schemaFileFor(project: Project, module: Module, entity: Entity): SchemaFile {
  const files = listSchemaFiles(project);
  const own = files.find((file) => file.module.name === module.name && createsEntity(file, entity.name.snake));
  const creation = new RegExp(String.raw`CREATE TABLE (IF NOT EXISTS )?["\x60]?${entity.table}["\x60]?\s*\(`, 'i');
  const rival = files.find(
    (file) => file !== own && creation.test(project.tree.readText(schemaPath(file, 'sqlite')) ?? ''),
  );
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
