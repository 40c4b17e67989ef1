import { ModwrightError } from '../../../errors.js';
import { type Entity, type Field, titleFieldOf } from '../../fields/model.js';
import type { SqlTable } from '../../fields/sql-tables.js';
import { type Name, nameOf } from '../../names.js';
import { namesIn } from '../project/folders.js';
import { classIn, type Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { createsEntity, listSchemaFiles, schemaPath } from './schema-files.js';

/** A table that fields point to. */
export interface Reference {
  name: Name;
  table: string;
  key: string;
  titleColumn: string;
  isSelf: boolean;
  /** Whether a schema file of the application creates the table. If none does, a foreign key could not be created. */
  isManaged: boolean;
  /** The class that lists its rows, with a leading backslash, and the name of a variable for that. */
  lookup: string;
  variable: string;
}

type RefField = Field & { type: 'ref' };

/** One for each entity that is referred to, however many fields do. */
export async function resolveReferences(project: Project, module: Module, entity: Entity): Promise<Reference[]> {
  const references: Reference[] = [];
  for (const field of entity.fields) {
    if (field.type !== 'ref' || references.some(({ name }) => name.pascal === field.entity.pascal)) continue;
    const name = field.entity;
    const isSelf = name.snake === entity.name.snake;
    const { table, key } = entity;
    references.push({
      ...(isSelf
        ? { table, key, titleColumn: titleFieldOf(entity.fields)?.column ?? key, isManaged: true }
        : await findTable(project, module, field)),
      name,
      isSelf,
      lookup: `\\${classIn(module, 'Model', `${name.pascal}Lookup`)}`,
      variable: `${name.camel}Lookup`,
    });
  }
  return references;
}

async function findTable(
  project: Project,
  module: Module,
  field: RefField,
): Promise<Pick<Reference, 'table' | 'key' | 'titleColumn' | 'isManaged'>> {
  const [{ describeReferenced, isPlainSqlName }, { readSqlTables }] = await Promise.all([
    import('../../fields/from-sql.js'),
    import('../../fields/sql-tables.js'),
  ]);
  const { tree } = project;
  const tablesIn = (file: string): SqlTable[] => {
    try {
      return readSqlTables(file, tree.readText(file) ?? '').filter(({ name, primaryKey }) =>
        [name, ...primaryKey].every(isPlainSqlName),
      );
    } catch (error) {
      // Some other SQL file of the project need not be one that can be read here.
      if (error instanceof ModwrightError) return [];
      throw error;
    }
  };
  const wanted =
    field.table === undefined ? [field.entity.snake, field.entity.plural.snake] : [nameOf(field.table).snake];
  const isWanted = ({ name }: SqlTable): boolean => wanted.includes(nameOf(name).snake);

  const isHere = ({ module: owner }: { module: Module }): number => Number(owner.name === module.name);
  const schemas = listSchemaFiles(project).sort((one, other) => isHere(other) - isHere(one));
  const [managed] = schemas.flatMap((file) =>
    tablesIn(schemaPath(file, 'sqlite')).filter(
      (table, index) => isWanted(table) || (index === 0 && !field.table && createsEntity(file, field.entity.snake)),
    ),
  );
  if (managed) return { ...describeReferenced(managed), ...(field.key && { key: field.key }), isManaged: true };
  if (field.table !== undefined) {
    const key = field.key ?? 'id';
    return { table: field.table, key, titleColumn: field.titleColumn ?? key, isManaged: false };
  }

  const dumps = ['data', ...project.modules().map(({ folder }) => `${folder}/data`)].flatMap((folder) =>
    namesIn(tree, folder).flatMap((name) => (name.endsWith('.sql') ? `${folder}/${name}` : [])),
  );
  const described = dumps.flatMap(tablesIn).find(isWanted);
  if (described) return { ...describeReferenced(described), isManaged: false };
  throw new ModwrightError(
    'unknown-reference',
    `The field "${field.column}" refers to ${field.entity.pascal}, but no SQL file in a module's schema folder or in data/ creates its table.`,
    `Run \`modwright scaffold module ${field.entity.pascal}\` first, or save that table's CREATE TABLE statement in data/.`,
  );
}
