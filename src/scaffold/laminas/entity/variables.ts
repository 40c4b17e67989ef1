import type { Entity } from '../../fields/model.js';
import { titleFieldsOf } from '../../fields/roles.js';
import type { Pattern } from '../../target.js';
import { classIn, type Module, testClassIn } from '../project/modules.js';
import type { Project } from '../project/project.js';
import {
  type FieldVariables,
  fieldVariables,
  type LinkVariables,
  linkVariables,
  refersToOwnTable,
  tableOf,
} from './field-code.js';

/** Names that the templates use for something else. */
const TAKEN_VARIABLES = /^(this|db|form|refusal|values|table|repository|command|content)$/;

type ClassRole =
  | 'entity'
  | 'definition'
  | 'table'
  | 'repository'
  | 'command'
  | 'sqlRepository'
  | 'sqlCommand'
  | 'form'
  | 'controller'
  | 'apiController'
  | 'fixture';

/** What every template about an entity gets. templates/README.md describes each. */
export type EntityVariables = {
  entity: Entity;
  pattern: Pattern;
  php: number;
  table: string;
  keyNames: string[];
  hasKey: boolean;
  canAdd: boolean;
  fields: FieldVariables[];
  shownFields: FieldVariables[];
  columns: FieldVariables[];
  titleFields: FieldVariables[];
  links: LinkVariables[];
  formFields: (FieldVariables | LinkVariables)[];
  /** With a leading backslash. */
  classes: Record<ClassRole, string>;
  one: string;
};

export function entityVariables(project: Project, module: Module, entity: Entity, pattern: Pattern): EntityVariables {
  const { pascal, camel } = entity.name;
  const fields = entity.columns.map((field) => fieldVariables(field, entity, pattern));
  const shownFields = fields.filter(({ isShown }) => isShown);
  const inColumn = (wanted: string): FieldVariables[] => shownFields.filter(({ column }) => column === wanted);
  const links = entity.links.flatMap((link) => inColumn(link.ownKey).map((own) => linkVariables(link, own, pattern)));
  const hasKey = entity.primaryKey.length > 0;
  const needsOwnRow = fields.some((field) => field.isRequired && refersToOwnTable(field, entity));
  const own = (folder: string, name: string): string => `\\${classIn(module, folder, name)}`;
  return {
    entity,
    pattern,
    php: project.platform.php,
    table: tableOf(entity),
    keyNames: entity.primaryKey.flatMap(inColumn).map(({ name }) => name.camel),
    hasKey,
    canAdd: hasKey && !needsOwnRow,
    fields,
    shownFields,
    columns: fields.filter(({ isListed }) => isListed),
    titleFields: titleFieldsOf(entity).flatMap(({ column }) => inColumn(column)),
    links,
    formFields: [...fields.filter(({ isAdded }) => isAdded), ...links],
    classes: {
      entity: own('Model', pascal),
      definition: own('Model', `${pascal}Definition`),
      table: own('Model', `${pascal}Table`),
      repository: own('Model', `${pascal}RepositoryInterface`),
      command: own('Model', `${pascal}CommandInterface`),
      sqlRepository: own('Model', `Sql${pascal}Repository`),
      sqlCommand: own('Model', `Sql${pascal}Command`),
      form: own('Form', `${pascal}Form`),
      controller: own('Controller', `${pascal}Controller`),
      apiController: own('Controller', `${pascal}ApiController`),
      fixture: `\\${testClassIn(module, `${pascal}Fixture`)}`,
    },
    one: TAKEN_VARIABLES.test(camel) ? `${camel}Item` : camel,
  };
}
