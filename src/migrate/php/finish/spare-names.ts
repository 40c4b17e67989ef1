import { contains, replace, type Span } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import type { FileEdit } from '../../../frameworks/advice.js';
import { FRAMEWORKS } from '../../../frameworks/index.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';

const spareNamesIn = memoize((file: PhpFile) => FRAMEWORKS.flatMap((each) => each.spareNamesIn?.(file) ?? []));

/** Whether a framework says that an old name which is spelled out here names no class, or goes with the shims. */
export function isSpare(file: PhpFile, name: Span): boolean {
  return spareNamesIn(file).some((spare) => contains(spare, name));
}

/** Takes out what the migration wrote for a framework to serve these names. */
export function frameworkShimCuts(files: readonly PhpFile[], retired: readonly LegacyEntry[]): FileEdit[] {
  const names = new Set(retired.map(({ from }) => from));
  return files.flatMap((file) =>
    spareNamesIn(file)
      .flatMap(({ removal }) => removal?.((name) => names.has(name)) ?? [])
      .map((span) => ({ file, edit: replace(span, '') })),
  );
}
