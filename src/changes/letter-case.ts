import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError } from '../errors.js';
import { entryAt, type FileState, readState } from './disk.js';
import { foldersOf, placesOf } from './paths.js';

/**
 * Reads the disk for a set of paths that may differ only in letter case. A disk that ignores case answers for
 * `Foo.php` with `foo.php`, so a move from one to the other would look like a deletion and no change.
 */
export class CaseExactDisk {
  /** The files and folders that have another spelling among the paths. */
  private readonly twins = new Set<string>();

  constructor(
    private readonly root: string,
    files: readonly string[],
  ) {
    const spellings = new Map<string, string>();
    for (const place of placesOf(files)) {
      const folded = place.toLowerCase();
      const other = spellings.get(folded);
      if (other === undefined) spellings.set(folded, place);
      else this.twins.add(place).add(other);
    }
  }

  read(file: string): FileState | undefined {
    return this.isMisspelled(file) ? undefined : readState(path.join(this.root, file));
  }

  hasFolder(folder: string): boolean {
    return !this.isMisspelled(folder) && entryAt(path.join(this.root, folder))?.isDirectory() === true;
  }

  /** Whether the disk would take this path, or a folder above it, for its twin. */
  isMisspelled(file: string): boolean {
    return this.misspelledPartOf(file) !== undefined;
  }

  assertCanSpell(file: string): void {
    const place = this.misspelledPartOf(file);
    if (place === undefined) return;
    const twin = [...this.twins].find((other) => other !== place && other.toLowerCase() === place.toLowerCase());
    throw new ModwrightError(
      'letter-case-clash',
      `${place} cannot exist beside ${twin}, because this disk ignores letter case.`,
      'Rename one of the two with `git mv`, or choose another name or folder, then run the command again.',
    );
  }

  private misspelledPartOf(file: string): string | undefined {
    if (this.twins.size === 0) return undefined;
    return [...foldersOf(file), file].find((place) => {
      const absolute = path.join(this.root, place);
      if (!this.twins.has(place) || !entryAt(absolute)) return false;
      // HFS+ stores accents decomposed.
      const name = path.basename(absolute).normalize();
      return !fs.readdirSync(path.dirname(absolute)).some((entry) => entry.normalize() === name);
    });
  }
}
