import type { Entity } from '../fields/model.js';
import { titleFieldsOf } from '../fields/roles.js';
import type { Name } from '../names.js';
import { describeField, describeLink, type TemplateField, type TemplateLink } from './fields.js';

/** What the templates of an entity share. A type, not an interface, so that it counts as `Variables`. */
export type EntityVariables = Record<
  'fields' | 'editable' | 'columns' | 'keyFields' | 'titleFields',
  TemplateField[]
> & {
  name: Name;
  entity: Entity;
  links: TemplateLink[];
  hasKey: boolean;
  hasPassword: boolean;
};

export function entityVariables(entity: Entity): EntityVariables {
  const fields = entity.columns.map((field) => describeField(field, entity));
  const named = (columns: readonly string[]): TemplateField[] =>
    columns.flatMap((column) => fields.filter((field) => field.column === column));
  return {
    name: entity.name,
    entity,
    fields,
    editable: fields.filter(({ isAdded }) => isAdded),
    columns: fields.filter(({ isListed }) => isListed),
    keyFields: named(entity.primaryKey),
    titleFields: named(titleFieldsOf(entity).map(({ column }) => column)),
    links: entity.links.map((link) => describeLink(link, entity)),
    hasKey: entity.primaryKey.length > 0,
    hasPassword: fields.some(({ type }) => type === 'password'),
  };
}
