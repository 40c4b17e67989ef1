import { memoizeByName } from '../../collections.js';
import { foldCase, shortNameOf } from '../../php/names.js';
import type { Program } from '../../php/program/program.js';

// These searches of text only choose which files to read, so they may find too many.
const UNDERSCORED_WORD = /\b[a-z][a-z\d]*_\w+/gi;
const PARENT = /\bclass\s+\w+\s+extends\s+([\w\\]+)/g;
const READS_NAMES = /get_class|::class|Reflection|getDocComment|get_debug_type/i;

/**
 * Adds the foreign files that bear on a migration to those that are searched: the ones that name a class of the
 * project, declare one of its ancestors, or read the name of such a type.
 * @param plainNames The classes without an underscore that may move too.
 */
export async function includeForeignFiles(
  { files, classes, disk }: Program,
  plainNames: readonly string[],
): Promise<void> {
  if (files.foreignPaths().length === 0) return;
  const own = files.own.flatMap(({ facts }) => facts.classes);
  const ownNames = new Set(own.map(({ name }) => foldCase(name)));
  const plainWord = plainNames.length > 0 ? new RegExp(`\\b(${plainNames.join('|')})\\b`, 'i') : undefined;
  const [wanted, nameReaders] = [new Set<string>(), new Set<string>()];
  for (const path of files.foreignPaths()) {
    const source = disk.sourceOf(path);
    const isCaller = (source.match(UNDERSCORED_WORD) ?? []).some((word) => ownNames.has(word.toLowerCase()));
    if (isCaller || plainWord?.test(source) || source.includes('getDocComment')) wanted.add(path);
    if (READS_NAMES.test(source)) nameReaders.add(path);
  }

  const foldedSourceOf = memoizeByName((path) => disk.sourceOf(path).toLowerCase());
  /** A file with those that may declare its parents, however far up. */
  const withParents = memoizeByName((path) => {
    const paths = new Set([path]);
    for (const member of paths)
      for (const [, parent = ''] of foldedSourceOf(member).matchAll(PARENT))
        for (const { file } of classes.foreign().withShortNameOf(parent)) paths.add(file);
    return [...paths];
  });
  for (const name of new Set(own.flatMap(classes.ancestorsOf).map(foldCase))) {
    const declarations = classes.foreign().named(name);
    for (const { file } of declarations) wanted.add(file);
    for (const paths of declarations.length > 0 ? [...nameReaders].map(withParents) : [])
      if (paths.some((path) => foldedSourceOf(path).includes(shortNameOf(name))))
        paths.forEach((path) => wanted.add(path));
  }
  await files.include([...wanted].sort());
}
