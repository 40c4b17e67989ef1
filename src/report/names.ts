import { groupBy } from '../collections.js';
import { splitName } from '../migrate/naming.js';
import type { ClassOutcome, MigrationPlan } from '../migrate/types.js';
import { count, printable, someOf, style } from './terminal.js';

const NAMESPACES_SHOWN = 30;
const DOUBTS_SHOWN = 15;

interface Row {
  depth: number;
  name: string;
  /** Each as its segments. */
  below: string[][];
}

/** The tree of new namespaces, as deep as fits a screen, and the names that deserve a look. */
export function formatNames({ classes }: MigrationPlan): string[] {
  if (classes.length === 0) return [];
  const rows = rowsOf([...new Set(classes.map(({ to }) => to))].map(splitName), 0);
  let depth = 0;
  const upTo = (deepest: number): Row[] => rows.filter((row) => row.depth <= deepest);
  while (upTo(depth).length < rows.length && upTo(depth + 1).length <= NAMESPACES_SHOWN) depth++;
  const shown = upTo(depth).slice(0, NAMESPACES_SHOWN);
  const width = Math.max(...shown.map((row) => 2 * row.depth + row.name.length));
  const lines = shown.map(({ depth: level, name, below }) => {
    const inside = below.filter(({ length }) => level === depth || length === level + 2);
    const names = inside.map((segments) => segments.slice(level + 1).join('\\')).sort();
    return `  ${printable(`${'  '.repeat(level)}${name}`.padEnd(width))}  ${style.dim(printable(someOf(names)))}`.trimEnd();
  });
  const hidden = upTo(depth).length - shown.length;
  return [
    style.bold('New namespaces'),
    ...lines,
    ...(hidden > 0 ? [`  and ${hidden} more`] : []),
    '',
    ...formatDoubts(classes),
  ];
}

/** Where no terminal shows them. */
export function formatDoubtCount({ classes }: MigrationPlan): string[] {
  const doubtful = classes.flatMap(({ to, doubt }) => (doubt === undefined ? [] : to));
  if (doubtful.length === 0) return [];
  const some = `${count(doubtful.length, 'name deserves', 'names deserve')} a look: ${printable(someOf(doubtful))}.`;
  return [`${some} --rename OLD=NEW changes one.`];
}

function formatDoubts(classes: readonly ClassOutcome[]): string[] {
  const doubtful = classes.filter(({ doubt }) => doubt !== undefined);
  if (doubtful.length === 0) return [];
  const lines = doubtful
    .slice(0, DOUBTS_SHOWN)
    .map(({ from, to, doubt = '' }) => `  ${printable(`${from} → ${to}`)}  ${style.dim(printable(doubt))}`);
  const rest = doubtful.length - lines.length;
  return [style.bold('Names that deserve a look'), ...lines, ...(rest > 0 ? [`  and ${rest} more`] : []), ''];
}

function rowsOf(names: readonly string[][], depth: number): Row[] {
  const deeper = names.filter(({ length }) => length > depth + 1);
  return [...groupBy(deeper, (segments) => segments[depth] ?? '')]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .flatMap(([name, below]) => [{ depth, name, below }, ...rowsOf(below, depth + 1)]);
}
