import type { Span } from '../../changes/text-edits.js';
import type { NamespaceBlock } from '../scope.js';
import type { Node } from '../syntax/tree.js';

/** What an expression in a config file is worth, as far as that can be told without running it. */
export type ConfigValue = Span &
  (
    | ConfigArray
    /** Also `X::class`, and concatenations with `__NAMESPACE__`. */
    | { kind: 'string'; value: string; isClassConstant: boolean }
    /** Built on `__DIR__`. Relative to the project's root, without a final slash. */
    | { kind: 'path'; value: string }
    | { kind: 'scalar'; value: number | boolean | null }
    /** `require` or `include` of a known file, relative to the project's root. */
    | { kind: 'include'; file: string }
    | { kind: 'closure' }
    | { kind: 'dynamic' }
  );

export interface ConfigArray extends Span {
  kind: 'array';
  entries: ConfigEntry[];
  /** Between the brackets. */
  inside: Span;
  /** Whether it may have more at run time: it has a spread or a computed key, or is appended to. */
  isPartial: boolean;
}

export interface ConfigEntry extends Span {
  key?: ConfigValue;
  value: ConfigValue;
  /** The offset of `=>`. */
  arrow?: number;
  /** Where the value is written. It differs from `value` where that is in brackets or behind a variable. */
  valueSpan: Span;
  /** The offset after its comma, if it has one. */
  commaEnd?: number;
}

/** A file, or one method in it, that returns config. Spans are offsets in `source`. */
export interface ConfigDocument {
  file: string;
  /** In the parser's SOURCE_ENCODING. */
  source: string;
  root: Node;
  block: NamespaceBlock;
  /** What is returned. */
  value: ConfigValue;
}

/** Class names in config are the same with and without a leading backslash. */
export function stringOf(value: ConfigValue | undefined): string | undefined {
  return value?.kind === 'string' ? value.value.replace(/^\\/, '') : undefined;
}

/** As in PHP, the last of two equal keys counts. */
export function entryOf(array: ConfigValue | undefined, key: string): ConfigEntry | undefined {
  return entriesOf(array).findLast((entry) => stringOf(entry.key) === key);
}

export function entriesOf(array: ConfigValue | undefined): ConfigEntry[] {
  return array?.kind === 'array' ? array.entries : [];
}

/** Looks through nested arrays of one file. `ConfigFile.find` follows includes too. */
export function valueAt(value: ConfigValue | undefined, ...keys: string[]): ConfigValue | undefined {
  return keys.reduce((array, key) => entryOf(array, key)?.value, value);
}

/** A value and all that it holds, at any depth. */
export function valuesIn(value: ConfigValue): ConfigValue[] {
  return [value, ...entriesOf(value).flatMap((entry) => valuesIn(entry.value))];
}
