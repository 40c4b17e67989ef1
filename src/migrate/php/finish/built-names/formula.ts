import { groupsOf } from '../../../../collections.js';
import { foldCase } from '../../../../php/names.js';
import type { Member } from './sites.js';

/** What to do to a built text for it to be the new name. */
export interface Correction {
  /** The second argument of `strtr()`. */
  table: Map<string, string>;
  /** Whether each word then needs a capital. */
  capitalizes: boolean;
}

/** A text that the expression gives, and the name that it must become. */
export type Pair = Pick<Member, 'from' | 'to' | 'isOptional'>;

const MAX_EXCEPTIONS = 12;
const MAX_AFFIXES = 3;
export const SEPARATORS: [string, string][] = [['_', '\\']];

export function corrected(text: string, { table, capitalizes }: Correction): string {
  const keys = [...table.keys()].sort((a, b) => b.length - a.length).map((key) => key.replaceAll('\\', '\\\\'));
  const replaced =
    keys.length > 0 ? text.replace(new RegExp(keys.join('|'), 'g'), (key) => table.get(key) ?? key) : text;
  return capitalizes ? replaced.replace(/(?<=^|\\)[a-z]/g, (letter) => letter.toUpperCase()) : replaced;
}

/** The shortest that fits, with a row for each exception. Absent if there are too many. */
export function correctionFor(pairs: readonly Pair[], rules: readonly [string, string][][]): Correction | undefined {
  const needed = pairs.filter(({ isOptional }) => !isOptional);
  const fitting = rules.flatMap((rows) =>
    [false, true].flatMap((capitalizes): Correction | [] => {
      const correction = { table: new Map(rows), capitalizes };
      const misfits = (): Pair[] => needed.filter(({ from, to }) => corrected(from, correction) !== to);
      // The row of one name may match the start of another, which then needs its own.
      for (let round = 0; round < 2 && misfits().length <= MAX_EXCEPTIONS; round++)
        for (const { from, to } of misfits()) correction.table.set(from, to);
      return misfits().length === 0 && correction.table.size <= MAX_EXCEPTIONS + rows.length ? correction : [];
    }),
  );
  return fitting.sort((a, b) => sizeOf(a) - sizeOf(b))[0];
}

/** A rule counts for less than an exception. */
export function sizeOf({ table, capitalizes }: Correction): number {
  return 2 * table.size - Number(table.has('_')) + Number(capitalizes);
}

/** What the new names have around the part that varies, the most common first. */
export function affixesOf(members: readonly Member[], head: string, tail: string): [string, string][] {
  const found = members.flatMap(({ from, to }) => {
    const middle = foldCase(from.slice(head.length, from.length - tail.length)).replaceAll('_', '\\');
    // A word may stand in a name twice, as in `Acme\Node\Node`.
    const places = [foldCase(to).lastIndexOf(middle), foldCase(to).indexOf(middle, head.length - 1)];
    return [...new Set(places)].flatMap((at) => (at > 0 ? `${to.slice(0, at)} ${to.slice(at + middle.length)}` : []));
  });
  const ranked = groupsOf(found, (affixes) => affixes).sort(([, a], [, b]) => b.length - a.length);
  return ranked.slice(0, MAX_AFFIXES).map(([affixes]) => affixes.split(' ') as [string, string]);
}
