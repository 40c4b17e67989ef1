import pluralize from 'pluralize';
import { isUsableName, type Name, nameOf, type NameRole, type NameRule } from '../names.js';
import { isSameName } from './model.js';
import type { SqlTable } from './sql-definitions.js';

const LETTERS: Record<string, string> = {
  ä: 'ae',
  ö: 'oe',
  ü: 'ue',
  Ä: 'Ae',
  Ö: 'Oe',
  Ü: 'Ue',
  ß: 'ss',
  æ: 'ae',
  ø: 'o',
  ł: 'l',
};
const MAX_LENGTH = 48;
const TABLE_PREFIX = /^(tbl|tb|t)_(?=[a-z])|^tbl(?=[A-Z])/i;

/** A name for code, from one that may hold any character. `isTaken` tells which others it must differ from. */
export function codeNameOf(
  text: string,
  role: NameRole,
  rule: NameRule | undefined,
  isTaken: (name: Name) => boolean,
): Name {
  const ascii = text
    .normalize('NFC')
    .replace(/\P{ASCII}/gu, (letter) => LETTERS[letter] ?? letter.normalize('NFKD').replace(/\p{M}/gu, ''))
    .replace(/[^A-Za-z\d]+/g, ' ')
    .slice(0, MAX_LENGTH)
    .trim();
  const [start, end] = role === 'field' ? ['field', 'value'] : ['table', 'item'];
  const base = nameOf(/^[a-z]/i.test(ascii) ? ascii : `${start} ${ascii}`).label;
  for (let count = 0; ; count++) {
    const name = nameOf(count === 0 ? base : `${base} ${count === 1 ? end : count}`);
    if (isUsableName(name.label, role, rule) && !isTaken(name)) return name;
  }
}

/** Singular, without a prefix such as `tbl_`, and with the schema first where two tables would have one name. */
export function entityNamesOf(
  tables: readonly SqlTable[],
  given: (table: SqlTable) => Name | undefined,
  rule: NameRule | undefined,
  taken: readonly string[],
): Map<SqlTable, Name> {
  const fold = ({ pascal }: Name): string => pascal.toLowerCase();
  const used = new Set([
    ...taken.map((name) => name.toLowerCase()),
    ...tables.flatMap((table) => given(table) ?? []).map(fold),
  ]);
  const names = new Map<SqlTable, Name>();
  for (const table of tables) {
    const hasNamesake = tables.some(
      (other) => other !== table && other.schema !== table.schema && isSameName(stemOf(other), stemOf(table)),
    );
    const words = `${hasNamesake ? (table.schema ?? '') : ''} ${stemOf(table)}`;
    const name = given(table) ?? codeNameOf(words, 'module', rule, (candidate) => used.has(fold(candidate)));
    used.add(fold(name));
    names.set(table, name);
  }
  return names;
}

/** The library would make `datum` of `data`, and `medium` of `media`. */
function stemOf({ table }: SqlTable): string {
  const text = table.replace(TABLE_PREFIX, '');
  return /s$|people$|children$/i.test(text) ? pluralize.singular(text) : text;
}
