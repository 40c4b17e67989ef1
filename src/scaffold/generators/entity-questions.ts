import { UsageError } from '../../errors.js';
import { emptyEntity, withFields } from '../fields/design.js';
import { type Entity, isSameTable } from '../fields/model.js';
import { DEFAULT_FIELDS, type FieldDefinition, parseFields } from '../fields/parse.js';
import { FIELD_TYPES } from '../fields/type-names.js';
import type { Name } from '../names.js';
import type { Session } from '../session.js';
import type { PartRequest, Pattern } from '../target.js';
import { finderIn } from './known-entities.js';

export interface EntityOptions {
  fields?: string;
  'from-sql'?: string;
  table?: string;
  pattern?: Pattern;
}

const PATTERN_DESCRIPTIONS: Record<Pattern, string> = {
  table: 'One class reads and writes the table.',
  repository: 'An immutable entity, with interfaces for reading and for writing.',
};

/** `dumped` has every table of the SQL file, if the entity came from one. */
export async function askEntity(
  session: Session,
  { name, module }: PartRequest,
  options: EntityOptions,
): Promise<{ entity: Entity; dumped: Entity[] }> {
  const { table, 'from-sql': file } = options;
  if (file !== undefined) return entityFromFile(session, name, file, table);
  if (table !== undefined && !/^[A-Za-z]\w{0,62}$/.test(table)) {
    throw new UsageError(`"${table}" cannot be the name of a table.`, 'Use up to 63 ASCII letters, digits and "_".');
  }
  const fields = await askFields(session, options.fields, DEFAULT_FIELDS, (answer) => assertCanStart(name, answer));
  return {
    entity: await withFields(emptyEntity(name, table ?? name.snake), fields, finderIn(session, module)),
    dumped: [],
  };
}

export function askFields(
  { target, workspace }: Session,
  given: string | undefined,
  usual: string | undefined,
  check: (fields: FieldDefinition[]) => void,
): Promise<FieldDefinition[]> {
  return workspace.questions.text({
    message: `Fields, as name:type separated by commas\n  Types: ${FIELD_TYPES}; a final ? for optional\n `,
    given,
    default: usual,
    missing: ['The fields are missing.', 'Give them, as in `modwright scaffold field Album "year:int?"`.'],
    parse: (answer) => {
      const fields = parseFields(answer, target.refuseName);
      check(fields);
      return fields;
    },
  });
}

async function entityFromFile(
  session: Session,
  name: Name,
  file: string,
  wanted: string | undefined,
): ReturnType<typeof askEntity> {
  const { dumpedTables, readDump, tableCalled, tableFor } = await import('./dump.js');
  const { findingAt } = await import('../fields/from-sql.js');
  const schema = readDump(session, file);
  const table = wanted === undefined ? tableFor(schema, name) : tableCalled(schema, wanted, '--table');
  const tables = await dumpedTables(session, schema, { table, name });
  const chosen = tables.find(({ entity }) => isSameTable(entity, table));
  if (!chosen) throw new UsageError(`${table.table} in ${file} has no columns.`, 'Choose another table with --table.');
  const skipped = schema.skipped.filter((one) => one.table && isSameTable(one.table, table));
  session.workspace.findings.push(
    ...chosen.findings,
    ...skipped.map(({ offset, message }) => findingAt(schema, offset, message)),
  );
  return { entity: chosen.entity, dumped: tables.map(({ entity }) => entity) };
}

/** Asked only of someone who is being asked for the fields too: a full command line runs without questions. */
export async function askPattern({ target, workspace }: Session, options: EntityOptions): Promise<Pattern> {
  const { pattern } = options;
  if (pattern !== undefined && !target.patterns.includes(pattern)) {
    throw new UsageError(
      `The ${target.name} target has no ${pattern} pattern.`,
      `Use --pattern ${target.patterns[0]}.`,
    );
  }
  const { guide } = workspace.questions;
  if (pattern || !guide || target.patterns.length === 1 || (options.fields ?? options['from-sql']) !== undefined) {
    return pattern ?? target.patterns[0];
  }
  const choices = target.patterns.map((value) => ({ name: value, value, description: PATTERN_DESCRIPTIONS[value] }));
  return guide.select('How should it reach the database?', choices);
}

function assertCanStart(name: Name, fields: readonly FieldDefinition[]): void {
  const loop = fields.find(
    ({ value, optional }) => value.type === 'ref' && !optional && value.entity.snake === name.snake,
  );
  if (!loop) return;
  throw new UsageError(
    `The field "${loop.name.snake}" must refer to another ${name.words}, so there could be no first one.`,
    `Make it optional: ref(${name.pascal})?`,
  );
}
