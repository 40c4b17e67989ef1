import { entitiesFromSql } from '../../fields/from-sql.js';
import type { Entity } from '../../fields/model.js';
import { type Name, nameOf } from '../../names.js';
import { namesIn } from '../project/folders.js';
import type { Project } from '../project/project.js';
import { createsEntity, listSchemaFiles, readableSchema, schemaPath } from './schema-files.js';

/** Reads an entity from the schema file that creates it, or else from an SQL file in a `data/` folder. */
export function unrecordedEntity(name: Name, project: Project): Entity | undefined {
  const schemas = listSchemaFiles(project);
  const own = schemas.find((file) => createsEntity(file, name.snake));
  const dumps = ['data', ...project.modules().map(({ folder }) => `${folder}/data`)].flatMap((folder) =>
    namesIn(project.tree, folder).flatMap((file) => (file.endsWith('.sql') ? `${folder}/${file}` : [])),
  );
  // MySQL's types are the most exact, and a foreign key there needs exactly the type of its key.
  const files = own
    ? [schemaPath(own, 'mysql'), schemaPath(own, 'sqlite')]
    : [...schemas.map((file) => schemaPath(file, 'sqlite')), ...dumps];
  for (const file of files) {
    const schema = readableSchema(project, file);
    const table = schema?.tables.find(
      (one) => own ?? [name.snake, name.plural.snake].includes(nameOf(one.table).snake),
    );
    if (!schema || !table) continue;
    const tables = entitiesFromSql(schema, {
      given: (one) => (one === table ? name : undefined),
      rule: undefined,
      taken: [],
      known: [],
    });
    const entity = tables.find((one) => one.entity.name === name)?.entity;
    if (entity) return { ...entity, fromSql: !own };
  }
  return undefined;
}
