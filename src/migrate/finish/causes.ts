import { groupBy } from '../../collections.js';
import type { DependencyCode, Need } from './dependency.js';

/** The places of one code that take the same step. */
export interface Cause {
  code: DependencyCode;
  /** `mendable`: `finalize` can edit them. `suspected`: they may need no name at all. `certain`: they would break. */
  kind: 'mendable' | 'suspected' | 'certain';
  places: number;
  /** The place that keeps the most names. */
  first: { file: string; line: number; message: string };
  /** How many old names it keeps, alone or with others. */
  keeps: number;
  /** How many can go once it is dealt with, and the causes before it. */
  frees: number;
}

/** What keeps the old names, in the order that frees the most soonest, and how many nothing keeps. */
export function rankCauses<Entry>(
  dependencies: readonly Need<Entry>[],
  moved: readonly Entry[],
): { causes: Cause[]; freeNames: number } {
  const kindOf = ({ mend, isCertain }: Need<Entry>): Cause['kind'] =>
    mend ? 'mendable' : isCertain ? 'certain' : 'suspected';
  const binding = dependencies.filter(({ mend }) => !mend?.isSafe);
  const counted = new Set(moved);
  let open = [...groupBy(binding, (each) => `${each.code} ${kindOf(each)}`).values()].map((some) => {
    const worst = some.reduce((best, each) => (each.entries.length > best.entries.length ? each : best));
    // Many places share one list of every class.
    const names = new Set(
      [...new Set(some.map(({ entries }) => entries))].flat().filter((entry) => counted.has(entry)),
    );
    const { code, file, line, message } = worst;
    const places = new Set(some.map((each) => `${each.line} ${each.file}`)).size;
    return { names, cause: { code, kind: kindOf(worst), places, first: { file, line, message }, keeps: names.size } };
  });
  const keepers = new Map<Entry, number>();
  for (const { names } of open) for (const entry of names) keepers.set(entry, (keepers.get(entry) ?? 0) + 1);
  const freeNames = moved.length - keepers.size;

  const causes: Cause[] = [];
  while (open.length > 0) {
    const rated = open.map((each) => ({
      each,
      frees: [...each.names].filter((entry) => keepers.get(entry) === 1).length,
    }));
    const best = rated.reduce((a, b) => ((b.frees - a.frees || b.each.names.size - a.each.names.size) > 0 ? b : a));
    causes.push({ ...best.each.cause, frees: best.frees });
    for (const entry of best.each.names) keepers.set(entry, (keepers.get(entry) ?? 0) - 1);
    open = open.filter((each) => each !== best.each);
  }
  return { causes, freeNames };
}
