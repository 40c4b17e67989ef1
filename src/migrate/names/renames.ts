import { UsageError } from '../../errors.js';
import type { NameMap } from '../types.js';

/** New names by old ones. An old one that ends in an underscore is a prefix, and its new one a namespace. */
export type Renames = Readonly<Record<string, string>>;

/** A name or a namespace that the user chose. */
export interface Chosen {
  /** The old name, or the prefix with its final underscore. */
  from: string;
  segments: string[];
  /** For a prefix: the form of each short name, with `LAST_WORD` in it. */
  pattern?: string;
  /** The flag or the file that says so. */
  source: string;
}

/** Users may write a name with either language's separator, or with slashes, which need no quotes in a shell. */
export function splitName(name: string): string[] {
  return name.replace(/^\\|\\$/g, '').split(/[\\./]/);
}

/** In the last segment of a prefix rule, it stands for the last word of each class: `Acme\Error\*Error`. */
export const LAST_WORD = '*';

export function isPrefix(from: string): boolean {
  return from.endsWith('_');
}

/** Reads the values of `--rename`. */
export function parseRenames(values: readonly string[]): Renames {
  const pairs = values.map((value): [string, string] => {
    const [, from, to] = /^\s*([^\s=\\/]+?)\*?\s*=\s*([^\s=]+)\s*$/.exec(value) ?? [];
    if (from !== undefined && to !== undefined) return [from, to];
    throw new UsageError(
      `--rename ${value} is not of the form OLD=NEW.`,
      "Give a prefix and a namespace, as in 'Acme_Shop_=Acme\\Shop', or a class and its new name.",
    );
  });
  return Object.fromEntries(pairs);
}

function choice(from: string, to: string, source: string): Chosen {
  const segments = splitName(to);
  const pattern = isPrefix(from) && segments.at(-1)?.includes(LAST_WORD) ? segments.pop() : undefined;
  return { from, segments, pattern, source };
}

/** What `--rename` and the name map say together. The flag wins where both have the same class or prefix. */
export class ChosenNames {
  private readonly classes = new Map<string, Chosen | null>();
  /** The longest first. */
  readonly prefixes: Chosen[];

  constructor({ map, rename = {} }: { map?: NameMap; rename?: Renames }) {
    const prefixes = new Map<string, Chosen>();
    for (const [from, to] of map?.names ?? []) this.classes.set(from, map && to ? choice(from, to, map.file) : null);
    for (const [from, to] of map?.prefixes ?? []) prefixes.set(from.toLowerCase(), choice(from, to, map?.file ?? ''));
    for (const [from, to] of Object.entries(rename)) {
      if (isPrefix(from)) prefixes.set(from.toLowerCase(), choice(from, to, '--rename'));
      else this.classes.set(from, choice(from, to, '--rename'));
    }
    this.prefixes = [...prefixes.values()].sort((a, b) => b.from.length - a.from.length);
  }

  /** Null for a class that is to stay as it is. */
  of(name: string): Chosen | null | undefined {
    return this.classes.get(name);
  }

  /** The rule that covers a name. `Acme_Db_` also covers the class `Acme_Db`. */
  ruleFor(name: string): Chosen | undefined {
    return this.prefixes.find(({ from }) => `${name}_`.toLowerCase().startsWith(from.toLowerCase()));
  }
}
