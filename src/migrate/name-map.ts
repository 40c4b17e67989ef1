import path from 'node:path';
import { readState } from '../changes/disk.js';
import { ModwrightError } from '../errors.js';
import { isJsonObject, parseJsonObject } from '../project/json-file.js';
import type { ClassOutcome, NameMap } from './types.js';

const NAME_MAP_VERSION = 1;

export function formatNameMap(classes: readonly ClassOutcome[]): string {
  const sorted = classes.toSorted((a, b) => (a.from < b.from ? -1 : 1));
  const names = Object.fromEntries(sorted.map(({ from, to }) => [from, to]));
  return `${JSON.stringify({ version: NAME_MAP_VERSION, classes: names }, null, 2)}\n`;
}

export function readNameMap(file: string): NameMap {
  const invalid = (cause: string, nextStep = 'Correct it, or start again from `--write-map`.'): ModwrightError =>
    new ModwrightError('invalid-map', `${file}: ${cause}.`, nextStep);

  const bytes = readState(path.resolve(file))?.content;
  if (!bytes) throw invalid('there is no such file', 'Create it with `--write-map`.');
  const { version, classes } = parseJsonObject(file, bytes);
  if (typeof version === 'number' && version > NAME_MAP_VERSION) {
    throw invalid(`it was written by a newer Modwright (map format ${version})`, 'Upgrade Modwright.');
  }
  if (version !== NAME_MAP_VERSION || !isJsonObject(classes)) {
    throw invalid(
      `a name map has the form { "version": ${NAME_MAP_VERSION}, "classes": { "Old_Name": "New\\\\Name" } }`,
    );
  }
  const names = new Map<string, string | null>();
  for (const [from, to] of Object.entries(classes)) {
    if (to !== null && (typeof to !== 'string' || to === ''))
      throw invalid(`${from} needs a new name, or null to keep it`);
    names.set(from, to);
  }
  return { file, names };
}
