import fs from 'node:fs';
import path from 'node:path';
import { messageOf, ModwrightError, UsageError } from '../../errors.js';
import { decodeText } from '../../project/text.js';
import type { Entity, Field } from '../fields/model.js';
import { DEFAULT_FIELDS, FIELD_TYPES, parseFields } from '../fields/parse.js';
import type { Name } from '../names.js';
import type { Session } from '../session.js';
import type { Pattern } from '../target.js';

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

export async function askEntity({ target, workspace }: Session, name: Name, options: EntityOptions): Promise<Entity> {
  const { table, 'from-sql': file } = options;
  if (file !== undefined) {
    const { entityFromSql } = await import('../fields/from-sql.js');
    const { entity, findings } = entityFromSql(
      name,
      { file, sql: readSql(workspace.cwd, file), table },
      target.refuseName,
    );
    workspace.findings.push(...findings);
    return entity;
  }
  if (table !== undefined && !/^[A-Za-z]\w{0,62}$/.test(table)) {
    throw new UsageError(`"${table}" cannot be the name of a table.`, 'Use up to 63 ASCII letters, digits and "_".');
  }
  const fields = await workspace.questions.text({
    message: `Fields, as name:type separated by commas\n  Types: ${FIELD_TYPES}; a final ? for optional\n `,
    given: options.fields,
    default: DEFAULT_FIELDS,
    parse: (answer) => assertCanStart(name, parseFields(answer, target.refuseName)),
  });
  return { name, table: table ?? name.snake, key: 'id', fields, fromSql: false };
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

function assertCanStart(name: Name, fields: Field[]): Field[] {
  const loop = fields.find((field) => field.type === 'ref' && !field.optional && field.entity.snake === name.snake);
  if (!loop) return fields;
  throw new UsageError(
    `The field "${loop.column}" must refer to another ${name.words}, so there could be no first one.`,
    `Make it optional: ref(${name.pascal})?`,
  );
}

function readSql(cwd: string, file: string): string {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(path.resolve(cwd, file));
  } catch (error) {
    throw new ModwrightError(
      'unreadable-file',
      `Cannot read ${file}: ${messageOf(error)}`,
      'Name a file that holds a CREATE TABLE statement.',
    );
  }
  return decodeText(file, bytes).text;
}
