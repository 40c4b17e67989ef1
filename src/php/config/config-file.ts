import { leavesProject } from '../../changes/paths.js';
import { applyEdits, indentAt, lineAt, replace, type TextEdit } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { SOURCE_ENCODING } from '../literals.js';
import { parsePhp, PhpSyntaxError } from '../syntax/parser.js';
import { insertEntry, removeEntry } from './array-edits.js';
import { ConfigPrinter, keyText, nested, type NewKey, type NewValue, type StyleDefaults } from './print.js';
import { documentOf, readConfig } from './read.js';
import {
  type ConfigArray,
  type ConfigDocument,
  type ConfigEntry,
  type ConfigValue,
  entryOf,
  stringOf,
} from './values.js';

/** A value, with the file that its offsets refer to. */
export interface Located<Value = ConfigValue> {
  document: ConfigDocument;
  value: Value;
}

/** Why a place cannot be read or edited. */
interface Obstacle {
  status: 'blocked';
  file: string;
  line: number;
  /** A whole sentence. */
  reason: string;
}

export type Lookup =
  /** `parent` is missing for the top. */
  | ({ status: 'found'; parent?: Located<ConfigArray> & { entry: ConfigEntry } } & Located)
  /** The deepest array on the way, and how many of the keys lead to it. */
  | ({ status: 'missing'; depth: number } & Located<ConfigArray>)
  /** `depth` keys lead to the obstacle. */
  | (Obstacle & { depth: number });

/** A blocked edit has the `lines` that the user can add to the array at the obstacle. */
export type EditResult = { status: 'changed' | 'present' } | (Obstacle & { lines: string });

const MAX_INCLUDES = 8;

/** Reads and edits a PHP config array by its syntax tree, through includes and never by running it. */
export class ConfigFile {
  private readonly documents = new Map<string, ConfigDocument | undefined>();

  /** @param options With a `method`, such as `getConfig`, it reads what that returns, and not what the file does. */
  constructor(
    private readonly tree: Tree,
    readonly file: string,
    private readonly options: { method?: string; style?: StyleDefaults } = {},
  ) {}

  find(...keys: NewKey[]): Lookup {
    let at = this.follow(this.open(this.file, this.options.method));
    let parent: (Located<ConfigArray> & { entry: ConfigEntry }) | undefined;
    for (const [depth, key] of keys.entries()) {
      if ('status' in at) return { ...at, depth };
      const { document, value } = at;
      if (value.kind !== 'array') return { ...notAnArray(at, keys[depth - 1]), depth };
      const entry = entryOf(value, keyText(key));
      if (!entry) return { status: 'missing', document, value, depth };
      parent = { document, value, entry };
      at = this.follow({ document, value: entry.value });
    }
    return 'status' in at ? { ...at, depth: keys.length } : { status: 'found', ...at, parent };
  }

  /** The value at these keys, if it can be found. */
  get(...keys: NewKey[]): ConfigValue | undefined {
    const found = this.find(...keys);
    return found.status === 'found' ? found.value : undefined;
  }

  /** Sets a value, creating the arrays above it. One that exists stays, unless `replaces` says otherwise. */
  set(keys: readonly NewKey[], value: NewValue, replaces?: (existing: ConfigValue) => boolean): EditResult {
    const found = this.find(...keys);
    if (found.status !== 'found') return this.create(found, keys, value);
    const { parent } = found;
    if (!parent || !replaces?.(found.value)) return { status: 'present' };
    const { document, entry } = parent;
    return this.edit(document, (printer) => [
      replace(entry.valueSpan, printer.value(value, indentAt(document.source, entry.start))),
    ]);
  }

  /** Adds an item to a list, unless `isPresent` holds for one there. It goes last, or before the first that `goesBefore`. */
  append(
    keys: readonly NewKey[],
    item: NewValue,
    isPresent: (existing: ConfigValue) => boolean,
    goesBefore?: (existing: ConfigValue) => boolean,
  ): EditResult {
    const found = this.find(...keys);
    if (found.status !== 'found') return this.create(found, keys, [item]);
    const { document, value } = found;
    if (value.kind !== 'array') return this.blocked(notAnArray(found, keys.at(-1)), [item]);
    if (value.entries.some((entry) => isPresent(entry.value))) return { status: 'present' };
    const before = value.entries.find((entry) => goesBefore?.(entry.value));
    return this.edit(document, (printer) => insertEntry(document.source, value, { value: item }, printer, before));
  }

  /** Adds a string to a list, unless it is there. */
  appendString(keys: readonly NewKey[], item: NewKey): EditResult {
    return this.append(keys, item, (existing) => stringOf(existing) === keyText(item));
  }

  /** Removes the entries of an array that match. */
  remove(keys: readonly NewKey[], matches: (entry: ConfigEntry) => boolean): void {
    const found = this.find(...keys);
    if (found.status !== 'found' || found.value.kind !== 'array') return;
    const entry = found.value.entries.find(matches);
    if (!entry) return;
    this.edit(found.document, () => removeEntry(found.document.source, entry));
    this.remove(keys, matches);
  }

  private create(found: Exclude<Lookup, { status: 'found' }>, keys: readonly NewKey[], value: NewValue): EditResult {
    const rest = nested(keys.slice(found.depth), value);
    if (found.status === 'blocked') return this.blocked(found, rest);
    const { document, depth, value: array } = found;
    // The key may be among those that cannot be seen, and a second one would silently replace it.
    const hasSpread = array.isPartial && array.entries.some((entry) => !entry.key);
    if (hasSpread || (array.isPartial && depth < keys.length - 1))
      return this.blocked(obstacleAt(found, 'This array has keys that are only known at run time.'), rest);
    const entry = { key: keys[depth], value: nested(keys.slice(depth + 1), value) };
    return this.edit(document, (printer) => insertEntry(document.source, array, entry, printer));
  }

  private edit(document: ConfigDocument, editsOf: (printer: ConfigPrinter) => TextEdit[]): EditResult {
    const { file } = document;
    const printer = new ConfigPrinter(document, this.options.style);
    const edits = editsOf(printer);
    const source = applyEdits(document.source, [...edits, ...printer.importEdits()]);
    if (source === document.source) return { status: 'present' };
    // Parsing the result is the check that the edit left valid PHP; it throws otherwise.
    this.documents.set(file, readConfig(file, parsePhp(source), file === this.file ? this.options.method : undefined));
    this.tree.write(file, Buffer.from(source, SOURCE_ENCODING));
    return { status: 'changed' };
  }

  private blocked(obstacle: Obstacle, value: NewValue): EditResult {
    const document = this.documents.get(obstacle.file) ?? documentOf(obstacle.file, parsePhp(''));
    const printer = new ConfigPrinter(document, this.options.style, false);
    const items = value instanceof Map || Array.isArray(value) ? printer.items(value, '') : [printer.value(value, '')];
    const lines = items
      .map((item) => `${item},`)
      .join('\n')
      .replaceAll('\r', '');
    return { ...obstacle, lines: Buffer.from(lines, SOURCE_ENCODING).toString() };
  }

  private follow(start: Located | Obstacle): Located | Obstacle {
    let at = start;
    for (let depth = 0; !('status' in at) && at.value.kind === 'include'; depth++) {
      const { file } = at.value;
      const isOwn = !leavesProject(file) && !/(^|\/)vendor\//.test(file) && depth < MAX_INCLUDES;
      if (!isOwn || !this.tree.exists(file))
        return obstacleAt(at, `The included ${file} is not among the project's files.`);
      at = this.open(file, undefined);
    }
    return at;
  }

  private open(file: string, method: string | undefined): Located | Obstacle {
    const obstacle = (reason: string, line = 1): Obstacle => ({ status: 'blocked', file, line, reason });
    const source = this.tree.readText(file, SOURCE_ENCODING);
    if (source === undefined) return obstacle('The file is missing.');
    let document = this.documents.get(file);
    try {
      if (document?.source !== source) document = readConfig(file, parsePhp(source), method);
    } catch (error) {
      if (error instanceof PhpSyntaxError) return obstacle(`The file cannot be used: ${error.message}.`, error.line);
      throw error;
    }
    this.documents.set(file, document);
    return document ? { document, value: document.value } : obstacle(`There is no method ${method}().`);
  }
}

export function lineOf({ document, value }: Located): number {
  return lineAt(document.source, value.start);
}

export function placeOf(located: Located): { file: string; line: number } {
  return { file: located.document.file, line: lineOf(located) };
}

function obstacleAt(place: Located, reason: string): Obstacle {
  return { status: 'blocked', ...placeOf(place), reason };
}

function notAnArray(place: Located, key: NewKey | undefined): Obstacle {
  const subject = key === undefined ? 'The config' : `"${keyText(key)}"`;
  return obstacleAt(place, `${subject} is not written as one plain array.`);
}
