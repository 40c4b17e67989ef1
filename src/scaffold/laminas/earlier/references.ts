import { type Entity, type Field, titleFieldOf } from '../../fields/earlier.js';
import type { Name } from '../../names.js';
import { classIn, type Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { creatorOf } from './schema-files.js';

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
export function resolveReferences(project: Project, module: Module, entity: Entity): Reference[] {
  const references: Reference[] = [];
  for (const field of entity.fields) {
    if (field.type !== 'ref' || references.some(({ name }) => name.pascal === field.entity.pascal)) continue;
    const name = field.entity;
    const isSelf = name.snake === entity.name.snake;
    const { table, key } = entity;
    references.push({
      ...(isSelf
        ? { table, key, titleColumn: titleFieldOf(entity.fields)?.column ?? key, isManaged: true }
        : tableOf(project, field)),
      name,
      isSelf,
      lookup: `\\${classIn(module, 'Model', `${name.pascal}Lookup`)}`,
      variable: `${name.camel}Lookup`,
    });
  }
  return references;
}

function tableOf(project: Project, field: RefField): Pick<Reference, 'table' | 'key' | 'titleColumn' | 'isManaged'> {
  const { table = field.entity.snake, key = 'id', titleColumn = key } = field;
  return { table, key, titleColumn, isManaged: creatorOf(project, table) !== undefined };
}
