import { type Entity, type Field, titleFieldOf } from '../../fields/earlier.js';
import type { Name } from '../../names.js';
import { describeField, type TemplateField } from './fields.js';
import { variableOf } from '../names.js';
import type { Reference } from './references.js';

/** More would push the links of a row out of sight. */
const LISTED_COLUMNS = 7;

/** What the templates of an entity share. A type, not an interface, so that it counts as `Variables`. */
export type EntityVariables = {
  name: Name;
  entity: Entity;
  variable: string;
  fields: TemplateField[];
  /** The fields that the list shows, and what they refer to. */
  columns: TemplateField[];
  listedReferences: Reference[];
  titleField: TemplateField | undefined;
  changedField: TemplateField | undefined;
  references: Reference[];
  sample: string;
};

export function entityVariables(entity: Entity, referenceOf: ReadonlyMap<Field, Reference>): EntityVariables {
  const { name } = entity;
  const variable = variableOf(name);
  const fields = entity.fields.map((field) => describeField(field, variable, entity.fromSql, referenceOf.get(field)));
  const references = [...new Set(referenceOf.values())];
  const title = titleFieldOf(entity.fields);
  const short = fields.filter(({ type, name }) => type !== 'text' || /(^|_)(name|title)$/.test(name.snake));
  const columns = (short.length > 0 ? short : fields).slice(0, LISTED_COLUMNS);
  const insertsOthers = references.some(({ required }) => required);
  return {
    name,
    entity,
    variable,
    fields,
    columns,
    listedReferences: references.filter((reference) => columns.some((column) => column.reference === reference)),
    titleField: fields.find(({ column }) => column === title?.column),
    // An enum's value would need `as const` in a test.
    changedField: fields.find(({ type, otherSample }) => type !== 'enum' && otherSample !== undefined),
    references,
    sample: insertsOthers ? `await sample${name.pascal}(services)` : `sample${name.pascal}()`,
  };
}
