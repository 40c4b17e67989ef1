import { lineAt } from '../../changes/text-edits.js';
import { attempt } from '../../errors.js';
import type { TableName } from '../fields/model.js';
import { dialectOf, isSymbol, keywordOf, readStatements, type SqlToken } from '../fields/sql-tokens.js';
import type { MigrationSql } from './hook.js';

export interface TableMention {
  name: TableName;
  file: string;
  line: number;
  creates: boolean;
}

const BEFORE_TABLE = /^(TABLE|REFERENCES|INTO|FROM|JOIN|UPDATE|ON)$/;
const BETWEEN = /^(IF|NOT|EXISTS|ONLY)$/;

/** The same in all dialects: SQLite calls the table of a schema `schema_table`. */
export function tableKey({ schema, table }: TableName): string {
  return (schema === undefined || schema === 'public' ? table : `${schema}_${table}`).toLowerCase();
}

/** The tables that SQL creates or needs. What is not SQL has none. */
export function tablesIn({ file, line, sql }: MigrationSql): TableMention[] {
  // The reader passes over rows, and here the table that gets them counts.
  const source = { file, sql: sql.replace(/\b(INSERT|REPLACE)\b/gi, (verb) => ' '.repeat(verb.length)) };
  const visit = (tokens: readonly SqlToken[]): TableMention[] =>
    tokens.flatMap((token, index): TableMention[] => {
      const at = line + lineAt(sql, token.offset) - 1;
      if (token.kind === 'string' && keywordOf(tokens[index - 1]) === 'DO')
        return tablesIn({ file, line: at, sql: token.text });
      if (!BEFORE_TABLE.test(keywordOf(token))) return visit(token.inner);
      const [first, dot, second] = tokens.slice(index + 1).filter((next) => !BETWEEN.test(keywordOf(next)));
      if (first?.kind !== 'word' && first?.kind !== 'name') return [];
      const name = second && isSymbol(dot, '.') ? { schema: first.text, table: second.text } : { table: first.text };
      const creates = keywordOf(token) === 'TABLE' && keywordOf(tokens[0]) === 'CREATE';
      return [{ name, file, line: at, creates }];
    });
  const dialect = /\bDO \$/.test(sql) ? 'pgsql' : dialectOf(sql);
  return attempt(() => readStatements(source, dialect))?.flatMap(visit) ?? [];
}
