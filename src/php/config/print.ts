import path from 'node:path';
import { indentAt, lineEndOf, type Span, type TextEdit } from '../../changes/text-edits.js';
import { Importer } from '../importer.js';
import { toSource } from '../literals.js';
import { quotePhp } from '../names.js';
import { takenNamesIn } from './read.js';
import { type ConfigDocument, entriesOf, valuesIn } from './values.js';

/** A class name: `X::class` or a string, as the file has them. */
export class ClassName {
  constructor(readonly name: string) {}
}

/** A place relative to the project's root, written from `__DIR__`. */
export class ProjectPath {
  constructor(readonly path: string) {}
}

export type NewKey = string | ClassName;
export type NewValue = NewKey | ProjectPath | number | boolean | null | NewValue[] | Map<NewKey, NewValue> | NewRecord;
export interface NewRecord {
  [key: string]: NewValue;
}

/** What to write where the file itself gives no example. */
export interface StyleDefaults {
  longArrays: boolean;
  classConstants: boolean;
}

export function keyText(key: NewKey): string {
  return key instanceof ClassName ? key.name : key;
}

export function nested(keys: readonly NewKey[], value: NewValue): NewValue {
  return keys.reduceRight<NewValue>((inner, key) => new Map([[key, inner]]), value);
}

/** Prints new values in the style of one config file. The result is in the parser's SOURCE_ENCODING. */
export class ConfigPrinter {
  readonly lineEnd: string;
  /** One level of indentation. */
  readonly step: string;
  readonly trailingCommas: boolean;
  private readonly alignsArrows: boolean;
  private readonly longArrays: boolean;
  private readonly doubleQuotes: boolean;
  private readonly classConstants: boolean;
  private readonly importer: Importer;

  /** @param mayImport False for lines that the user pastes, which must work without a new `use`. */
  constructor(
    private readonly document: ConfigDocument,
    defaults: StyleDefaults = { longArrays: false, classConstants: true },
    mayImport: boolean = true,
  ) {
    const { source, root, value, block } = document;
    const values = valuesIn(value);
    const entries = values.flatMap(entriesOf);
    const strings = [...values, ...entries.flatMap(({ key }) => key ?? [])].filter((item) => item.kind === 'string');
    const isOnItsOwnLine = (offset: number): boolean => source[offset - indentAt(source, offset).length - 1] === '\n';
    const tall = values.filter((array) => entriesOf(array).some(({ start }) => isOnItsOwnLine(start)));
    const [first] = entriesOf(tall[0]).filter(({ start }) => isOnItsOwnLine(start));
    const mostly = <Item>(items: Item[], test: (item: Item) => boolean): boolean =>
      items.filter(test).length * 2 > items.length;

    this.lineEnd = lineEndOf(source);
    this.step =
      (tall[0] && first && indentAt(source, first.start).slice(indentAt(source, tall[0].start).length)) || '    ';
    this.trailingCommas = !mostly(tall, (array) => entriesOf(array).at(-1)?.commaEnd === undefined);
    this.alignsArrows = entries.some(({ key, arrow }) => key && /^ {2,}$/.test(source.slice(key.end, arrow)));
    const isLong = ({ start }: Span): boolean => source[start] !== '[';
    this.longArrays =
      value.kind === 'array'
        ? isLong(value)
        : defaults.longArrays || root.descendants('array_creation_expression').some(isLong);
    const quoted = strings.filter(({ start }) => /['"]/.test(source.charAt(start)));
    this.doubleQuotes = mostly(quoted, ({ start }) => source[start] === '"');
    const namesClassesInStrings = quoted.some((item) => /^\\?[A-Z]\w*(\\[A-Z]\w*)+$/.test(item.value));
    this.classConstants =
      strings.some((item) => item.isClassConstant) || (!namesClassesInStrings && defaults.classConstants);
    const imports = mayImport && (block.name !== '' || block.imports.length > 0);
    this.importer = new Importer(source, block, imports ? takenNamesIn(root) : undefined);
  }

  /** The `use` statements that what was printed needs. */
  importEdits(): TextEdit[] {
    return this.importer.edits();
  }

  /** @param indent That of the line on which the value starts; undefined to keep it on one line. */
  value(value: NewValue, indent: string | undefined): string {
    if (typeof value === 'string') return this.quote(value);
    if (typeof value !== 'object' || value === null) return String(value);
    if (value instanceof ClassName) {
      return this.classConstants ? `${this.importer.spell(toSource(value.name))}::class` : this.quote(value.name);
    }
    if (value instanceof ProjectPath) {
      const relative = path.posix.relative(`/${path.posix.dirname(this.document.file)}`, `/${value.path}`);
      return relative === '' ? '__DIR__' : `__DIR__ . ${this.quote(`/${relative}`)}`;
    }
    const [open, close] = this.longArrays ? ['array(', ')'] : ['[', ']'];
    const inner = indent === undefined ? undefined : indent + this.step;
    const items = this.items(value, inner);
    if (inner === undefined || items.length === 0) return open + items.join(', ') + close;
    const lines = items.map((item) => this.lineEnd + inner + item).join(',');
    return `${open}${lines}${this.trailingCommas ? ',' : ''}${this.lineEnd}${indent}${close}`;
  }

  /** The entries of an array, without commas. */
  items(array: NewValue[] | Map<NewKey, NewValue> | NewRecord, indent: string | undefined): string[] {
    if (Array.isArray(array)) return array.map((item) => this.value(item, indent));
    const pairs = [...(array instanceof Map ? array : Object.entries(array))].map(([key, item]) => ({
      key: this.value(key, indent),
      item: this.value(item, indent),
    }));
    // As is usual, a value of several lines ends a run of aligned arrows.
    const runs = pairs.map((_, index) => pairs.slice(0, index).filter(({ item }) => item.includes('\n')).length);
    return pairs.map(({ key, item }, index) => {
      const run =
        this.alignsArrows && indent !== undefined ? pairs.filter((_, other) => runs[other] === runs[index]) : [];
      return `${key.padEnd(Math.max(0, ...run.map((pair) => pair.key.length)))} => ${item}`;
    });
  }

  private quote(text: string): string {
    return toSource(this.doubleQuotes ? `"${text.replace(/["$\\]/g, '\\$&')}"` : quotePhp(text));
  }
}
