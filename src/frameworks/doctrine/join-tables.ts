import type { TextEdit } from '../../changes/text-edits.js';
import { addAnnotations, addArguments, type Annotation, argumentOf, spellArguments } from '../annotations.js';
import { kindOf, type Marked, markOf, quoteFor, siblingOf } from './mapping.js';
import type { Naming } from './naming.js';

/** The two ends of a join table: the argument of `JoinTable` with their columns, and the attribute that does the same. */
const SIDES = [
  { key: 'joinColumns', index: 2, attribute: 'JoinColumn', inSelfReference: 'source' },
  { key: 'inverseJoinColumns', index: 3, attribute: 'InverseJoinColumn', inSelfReference: 'target' },
] as const;

/** Whether the owning side of a many-to-many relation leaves its table or a column unnamed. */
export function lacksJoinNames(field: Marked): boolean {
  const sides = SIDES.map((side) => columnsOf(field, side));
  return [markOf(field, 'JoinTable'), ...sides.flat()].some(isUnnamed) || sides.some(({ length }) => length === 0);
}

/** Writes down what Doctrine's defaults would be, given the classes at both ends. */
export function joinTableEdits(field: Marked, mark: Annotation, naming: Naming, ...ends: [string, string]): TextEdit[] {
  const quote = (text: string): string => quoteFor(mark, text);
  const table = markOf(field, 'JoinTable');
  const tables = ends.map(naming.table);
  const isSelfReference = ends[0] === ends[1] && SIDES.every((side) => columnsOf(field, side).length === 0);
  const ofTable: Record<string, string> = isUnnamed(table) ? { name: quote(naming.fold(tables.join('_'))) } : {};
  const [edits, added]: [TextEdit[], string[]] = [[], []];
  for (const [index, side] of SIDES.entries()) {
    const nameFor = (suffix: string): string => quote(naming.fold(`${tables[index]}_${suffix}`));
    const columns = columnsOf(field, side);
    for (const column of columns.filter(isUnnamed)) {
      const referenced = argumentOf(column, 'referencedColumnName')?.text ?? naming.id;
      edits.push(addArguments(column, { name: nameFor(referenced) }));
    }
    if (columns.length > 0) continue;
    const name = nameFor(isSelfReference ? side.inSelfReference : naming.id);
    const given = spellArguments(mark, { name, referencedColumnName: quote(naming.id), onDelete: quote('CASCADE') });
    if (mark.group) added.push(`${siblingOf(mark, side.attribute)}(${given})`);
    else ofTable[side.key] = `{@${siblingOf(mark, 'JoinColumn')}(${given})}`;
  }
  if (!table) added.unshift(`${siblingOf(mark, 'JoinTable')}(${spellArguments(mark, ofTable)})`);
  else if (Object.keys(ofTable).length > 0) edits.push(addArguments(table, ofTable));
  return added.length > 0 ? [...edits, addAnnotations(table ?? mark, added)] : edits;
}

function columnsOf(field: Marked, { key, index, attribute }: (typeof SIDES)[number]): Annotation[] {
  const given = argumentOf(markOf(field, 'JoinTable'), key, index);
  const nested = (given ? [given, ...given.items] : []).flatMap((each) => each.nested ?? []);
  return [...nested, ...field.marks.filter((mark) => mark.group && kindOf(mark) === attribute)];
}

function isUnnamed(mark: Annotation | undefined): boolean {
  return argumentOf(mark, 'name', 0) === undefined;
}
