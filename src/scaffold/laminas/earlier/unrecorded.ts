import { entitiesFromSql } from '../../fields/from-sql.js';
import type { Entity, TableName } from '../../fields/model.js';
import { type Name, nameOf } from '../../names.js';
import type { Project } from '../project/project.js';
import { listSchemaFiles, schemaPath } from '../outputs/migration.js';
import { readableSchema } from './schema-files.js';

/** Reads an entity from the schema file that creates it, or else from an SQL file in a `data/` folder. */
export function unrecordedEntity(name: Name, project: Project): Entity | undefined {
  // MySQL's types are the most exact, and a foreign key there needs exactly the type of its key.
  const created = listSchemaFiles(project).flatMap((file) => {
    const own = /^\d+_create_(\w+)\.sql$/.exec(file.name)?.[1];
    const schema =
      readableSchema(project, schemaPath(file, 'mysql')) ?? readableSchema(project, schemaPath(file, 'sqlite'));
    return schema ? { schema, own: own === undefined ? undefined : nameOf(own) } : [];
  });
  const names = new Map<TableName | undefined, Name | undefined>(
    created.map(({ schema, own }) => [schema.tables[0], own]),
  );
  const [first] = created;
  const managed = first && { ...first.schema, tables: created.flatMap(({ schema }) => schema.tables) };
  const dumps = ['data', ...project.modules().map(({ folder }) => `${folder}/data`)].flatMap((folder) =>
    project.tree.namesIn(folder).flatMap((file) => (file.endsWith('.sql') ? `${folder}/${file}` : [])),
  );

  for (const source of [managed, ...dumps]) {
    const schema = typeof source === 'string' ? readableSchema(project, source) : source;
    const tables = schema
      ? entitiesFromSql(schema, { given: (table) => names.get(table), rule: undefined, taken: [], known: [] })
      : [];
    const entity = tables.find(
      (one) => one.entity.name.snake === name.snake || nameOf(one.entity.table).snake === name.snake,
    )?.entity;
    if (entity) return { ...entity, name, links: [], fromSql: source !== managed };
  }
  return undefined;
}
