import path from 'node:path';
import { readState } from '../changes/disk.js';
import { ModwrightError } from '../errors.js';
import { isJsonObject, parseJsonObject } from '../project/json-file.js';
import { isPrefix, type Renames } from './names/renames.js';
import type { ClassOutcome, NameMap } from './types.js';

const FIRST_VERSION = 1;
/** A map gets this version only if it has prefix rules, which the first would pass over. */
const NAME_MAP_VERSION = 2;

export function formatNameMap(classes: readonly ClassOutcome[], rules: Renames = {}): string {
  const sorted = classes.toSorted((a, b) => (a.from < b.from ? -1 : 1));
  const names = Object.fromEntries(sorted.map(({ from, to }) => [from, to]));
  const prefixes = Object.entries(rules).filter(([from]) => isPrefix(from));
  const head =
    prefixes.length > 0
      ? { version: NAME_MAP_VERSION, prefixes: Object.fromEntries(prefixes) }
      : { version: FIRST_VERSION };
  return `${JSON.stringify({ ...head, classes: names }, null, 2)}\n`;
}

export function readNameMap(file: string): NameMap {
  const invalid = (cause: string, nextStep = 'Correct it, or start again from `--write-map`.'): ModwrightError =>
    new ModwrightError('invalid-map', `${file}: ${cause}.`, nextStep);

  const bytes = readState(path.resolve(file))?.content;
  if (!bytes) throw invalid('there is no such file', 'Create it with `--write-map`.');
  const { version, prefixes = {}, ...rest } = parseJsonObject(file, bytes);
  if (typeof version === 'number' && version > NAME_MAP_VERSION) {
    throw invalid(`it was written by a newer Modwright (map format ${version})`, 'Upgrade Modwright.');
  }
  const hasPrefixes = isJsonObject(prefixes) && Object.keys(prefixes).length > 0;
  const { classes = hasPrefixes ? {} : undefined } = rest;
  if (
    (version !== FIRST_VERSION && version !== NAME_MAP_VERSION) ||
    !isJsonObject(classes) ||
    !isJsonObject(prefixes)
  ) {
    throw invalid(
      `a name map has the form { "version": ${NAME_MAP_VERSION}, "prefixes": { "Old_": "New" }, "classes": { "Old_Name": "New\\\\Name" } }`,
    );
  }
  const names = new Map<string, string | null>();
  for (const [from, to] of Object.entries(classes)) {
    if (to !== null && (typeof to !== 'string' || to === ''))
      throw invalid(`${from} needs a new name, or null to keep it`);
    names.set(from, to);
  }
  const rules = Object.entries(prefixes).map(([from, to]): [string, string] => {
    if (typeof to !== 'string' || to === '') throw invalid(`the prefix ${from} needs a namespace`);
    return [isPrefix(from) ? from : `${from}_`, to];
  });
  return { file, names, prefixes: new Map(rules) };
}
