import { UsageError } from '../../../errors.js';
import { type Entity, type Field, titleFieldOf } from '../../fields/earlier.js';
import type { Pattern } from '../../target.js';
import { classIn, type Module, testClassIn } from '../project/modules.js';
import { hasTypedHydrator } from '../project/packages.js';
import type { Project } from '../project/project.js';
import { codeOf, type FieldCode } from './field-code.js';
import { type Reference, resolveReferences } from './references.js';

const LISTED_COLUMNS = 7;
/** Names that the templates use for something else. */
const TAKEN_VARIABLES =
  /^(this|id|page|pageCount|form|table|values|row|insert|update|delete|select|connection|exception|cause|content|isInUse|size)$/;

type ClassRole =
  | 'entity'
  | 'table'
  | 'tableFactory'
  | 'hydrator'
  | 'repository'
  | 'command'
  | 'sqlRepository'
  | 'sqlCommand'
  | 'form'
  | 'inputFilter'
  | 'deleteForm'
  | 'controller'
  | 'fixture';

type FieldVariables = Field & FieldCode & { reference: Reference | undefined; labels: string };

/** What every template about an entity gets. templates/earlier/README.md describes each. */
export type EntityVariables = {
  entity: Entity;
  pattern: Pattern;
  fields: FieldVariables[];
  columns: FieldVariables[];
  titleField: FieldVariables | undefined;
  references: Reference[];
  /** With a leading backslash. */
  classes: Record<ClassRole, string>;
  one: string;
  many: string;
  readId: string;
  typedHydrator: boolean;
};

export function entityVariables(project: Project, module: Module, entity: Entity, pattern: Pattern): EntityVariables {
  const { pascal, camel, plural } = entity.name;
  if (entity.fields.some(({ column }) => column.toLowerCase() === 'as')) {
    throw new UsageError(
      'laminas-db cannot update a column named "as": it is the one keyword that it never quotes.',
      'Choose another name, such as as_value.',
    );
  }
  const references = resolveReferences(project, module, entity);
  const fields = entity.fields.map((field): FieldVariables => {
    const reference = references.find(({ name }) => field.type === 'ref' && name.pascal === field.entity.pascal);
    const short = field.name.camel.replace(/(?<=.)Id$/, '');
    const labels = `${entity.fields.some(({ name }) => name.camel === short) ? field.name.camel : short}Labels`;
    return { ...field, labels, ...codeOf(field, entity.fields, pattern, reference?.isSelf ?? false), reference };
  });
  const short = fields.filter(({ type }) => type !== 'text');
  const titleColumn = titleFieldOf(entity.fields)?.column;
  const own = (folder: string, name: string): string => `\\${classIn(module, folder, name)}`;
  return {
    entity,
    pattern,
    fields,
    columns: (short.length > 0 ? withTitleText(fields) : fields).slice(0, LISTED_COLUMNS),
    titleField: fields.find(({ column }) => column === titleColumn),
    references,
    classes: {
      entity: own('Model', pascal),
      table: own('Model', `${pascal}Table`),
      tableFactory: own('Model', `${pascal}TableFactory`),
      hydrator: own('Model', `${pascal}Hydrator`),
      repository: own('Model', `${pascal}RepositoryInterface`),
      command: own('Model', `${pascal}CommandInterface`),
      sqlRepository: own('Model', `Sql${pascal}Repository`),
      sqlCommand: own('Model', `Sql${pascal}Command`),
      form: own('Form', `${pascal}Form`),
      inputFilter: own('Form', `${pascal}InputFilter`),
      deleteForm: own('Form', `Delete${pascal}Form`),
      controller: own('Controller', `${pascal}Controller`),
      fixture: `\\${testClassIn(module, `${pascal}Fixture`)}`,
    },
    one: TAKEN_VARIABLES.test(camel) ? `${camel}Item` : camel,
    many: plural.camel === camel || TAKEN_VARIABLES.test(plural.camel) ? `${camel}List` : plural.camel,
    readId: pattern === 'table' ? 'id' : 'getId()',
    typedHydrator: hasTypedHydrator(project),
  };
}

/** Long text is left out of the list, but SQLite tables often keep their names in TEXT columns. */
function withTitleText(fields: readonly FieldVariables[]): FieldVariables[] {
  return fields.filter(({ type, name }) => type !== 'text' || /(^|_)(name|title)$/.test(name.snake));
}
