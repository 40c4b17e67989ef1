import { groupBy } from '../../../../collections.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { calleeOf } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import { Signs } from '../../move/stored/signs.js';
import { indirectStoresIn } from '../../move/stored/stores.js';
import { type Dependency, describeNames, type Search } from './dependency.js';

/** Every place where data that outlasts a request may have an old name, except the calls of a helper. */
export function storageDependencies(search: Search): Dependency[] {
  if (search.storable.length === 0) return [];
  const inProject = search.files.flatMap((file) =>
    openSitesIn(file, search).map((at) => readAt(file, at, search.storable)),
  );
  const seen = [...new Signs(search.codebase).storedByOthers()].flatMap(([{ name }, { site }]) => {
    const entry = search.entryOfNewName(name);
    return entry ? { entry, site } : [];
  });
  const listed = new Set(inProject.map(({ file, line }) => `${file}:${line}`));
  const elsewhere = [...groupBy(seen, ({ site }) => site)].map(([site, some]) =>
    readAt(
      fileOf(site),
      site.start,
      some.map(({ entry }) => entry),
    ),
  );
  return [...inProject, ...elsewhere.filter(({ file, line }) => !listed.has(`${file}:${line}`))];
}

/** For a helper around `serialize()` or `unserialize()`, or in its place. `word` is the helper's method. */
export function storedByHelper(use: Node, word: string, { storable }: Search): Dependency {
  if (/unserialize/i.test(word)) return readAt(fileOf(use), use.start, storable);
  const message = `The helper writes ${describeNames(storable)} into serialized data.`;
  return { ...findingAt('old-name-written', fileOf(use), use.start, message), entries: storable };
}

function readAt(file: PhpFile, offset: number, entries: readonly LegacyEntry[]): Dependency {
  return { ...findingAt('stored-name', file, offset, `Serialized data may hold ${describeNames(entries)}.`), entries };
}

/** The offsets of the places whose data may hold any class. */
function openSitesIn(file: PhpFile, { codebase }: Search): number[] {
  const direct = file.facts.storage.filter(({ kind, value, isTranslated }) =>
    kind === 'session' ? !isScalar(file.nodeAt(value)) : kind === 'unserialize' && !isTranslated,
  );
  const indirect = indirectStoresIn(file, codebase).flatMap(({ site, value }) => (isScalar(value) ? [] : site));
  return [...direct, ...indirect].map(({ start }) => start);
}

function isScalar(value: Node): boolean {
  if (value.type === 'cast_expression') return /^(int|bool|string)$/i.test(value.field('type')?.text ?? '');
  if (value.type === 'array_creation_expression') return value.children.length === 0;
  return value.is(['integer', 'boolean', 'null', 'string', 'encapsed_string']) || calleeOf(value) === 'time';
}
