import fs from 'node:fs';
import path from 'node:path';
import { groupBy, memoizeByName } from '../../collections.js';
import { attempt } from '../../errors.js';
import { SOURCE_ENCODING } from '../literals.js';

/** A project's files as Linux would see them, on any system. What cannot be read is not there, as for PHP. */
export class Disk {
  /** The entries of a folder. */
  readonly namesOf = memoizeByName((folder) => new Set(attempt(() => fs.readdirSync(path.join(this.root, folder)))));

  /** The path that Windows and macOS would open for this one, in its real letter case. */
  readonly spellingOf = memoizeByName((place) => {
    const found = this.spell('', place === '' ? [] : place.split('/'));
    return found !== undefined && fs.existsSync(path.join(this.root, found)) ? found : undefined;
  });

  private readonly foldedNamesOf = memoizeByName((folder) =>
    groupBy(this.namesOf(folder), (name) => name.toLowerCase()),
  );

  /** @param root All other paths are relative to it. */
  constructor(readonly root: string) {}

  exists(place: string): boolean {
    return this.spellingOf(place) === place;
  }

  /** One character per byte. Empty if the file cannot be read. */
  sourceOf(file: string): string {
    return attempt(() => fs.readFileSync(path.resolve(this.root, file), SOURCE_ENCODING)) ?? '';
  }

  private spell(folder: string, [segment, ...rest]: string[]): string | undefined {
    if (segment === undefined) return folder;
    const inside = (name: string): string | undefined => this.spell(folder === '' ? name : `${folder}/${name}`, rest);
    const exact = segment === '..' || this.namesOf(folder).has(segment) ? inside(segment) : undefined;
    if (exact !== undefined) return exact;
    const others = this.foldedNamesOf(folder).get(segment.toLowerCase()) ?? [];
    return others.map((name) => (name === segment ? undefined : inside(name))).find((found) => found !== undefined);
  }
}
