import { type Driver, DRIVERS, type Migration, type Requests } from '../../target.js';
import type { Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { renderTemplate } from '../source/writer.js';
import { setUpDatabase } from './database.js';

export interface SchemaFile {
  module: Module;
  name: string;
}

export async function addMigration(request: Requests['migration'], project: Project): Promise<void> {
  const module = project.moduleNamed(request.module);
  await setUpDatabase(project, module);
  const file = nextSchemaFile(project, module, request.name);
  for (const dialect of DRIVERS) {
    const variables = { dialect, statements: request.statements[dialect] };
    project.workspace.create(schemaPath(file, dialect), renderTemplate(project, 'migration/schema.sql', variables));
  }
}

export function migrationsOf(project: Project): Migration[] {
  return listSchemaFiles(project).map((file) => ({
    module: file.module.name,
    name: file.name.replace(/^\d+_|\.sql$/g, ''),
    file: schemaPath(file, 'sqlite'),
  }));
}

export function schemaPath({ module, name }: SchemaFile, dialect: Driver): string {
  return `${module.folder}/schema/${dialect}/${name}`;
}

/** The SQLite files stand for all three dialects, since the generated tests need them in any case. */
export function listSchemaFiles(project: Project, dialect: Driver = 'sqlite'): SchemaFile[] {
  return project.modules().flatMap((module) =>
    project.tree
      .namesIn(`${module.folder}/schema/${dialect}`)
      .filter((name) => name.endsWith('.sql'))
      .map((name) => ({ module, name })),
  );
}

/** Numbers run through the whole application, so that a table is created after those that it refers to. */
export function nextSchemaFile(project: Project, module: Module, name: string): SchemaFile {
  // Users may have written a file for their own database only.
  const files = DRIVERS.flatMap((dialect) => listSchemaFiles(project, dialect));
  const next = Math.max(0, ...files.map((file) => Number.parseInt(file.name, 10) || 0)) + 1;
  return { module, name: `${String(next).padStart(3, '0')}_${name}.sql` };
}
