import { posix } from 'node:path';
import { append } from '../collections.js';
import { type PathPattern, UNKNOWN_PART } from './facts/facts.js';

/** Finds the files that an include can mean, without knowing the include path. */
export class IncludeTargets {
  private readonly byName = new Map<string, string[]>();

  constructor(files: Iterable<string>) {
    for (const file of files) append(this.byName, posix.basename(file), file);
  }

  /** Empty if the file's name is only known at run time, or there is no such file. */
  of(includer: string, { isFromFolder, text }: PathPattern): string[] {
    const known = text.slice(text.lastIndexOf(UNKNOWN_PART) + 1).replaceAll('\\', '/');
    const isWhole = known.length === text.length;
    const candidates = isWhole || known.includes('/') ? (this.byName.get(posix.basename(known)) ?? []) : [];
    const beside = posix.join(posix.dirname(includer), known);
    if (isWhole && isFromFolder) return candidates.filter((file) => file === beside);
    const ending = `/${posix.normalize(known).replace(/^(\.{0,2}\/)+/, '')}`;
    return candidates.filter((file) => `/${file}`.endsWith(ending));
  }
}
