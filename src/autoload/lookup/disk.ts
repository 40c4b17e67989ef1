import fs from 'node:fs';
import path from 'node:path';
import { lineAt } from '../../changes/text-edits.js';
import type { FileFacts, Include } from '../../php/facts/facts.js';
import { UNKNOWN_PART } from '../../php/facts/facts.js';
import { foldCase } from '../../php/names.js';
import type { PhpParser } from '../../php/syntax/parser.js';
import { readFacts } from '../../php/facts/read-facts.js';
import { fromSource } from '../../php/literals.js';
import { type Provision, scanNames } from '../scan-names.js';
import { folderOf, joinPath } from '../../project/walk.js';

/** A class name that a file brings about. */
export interface Declaration {
  name: string;
  file: string;
  line: number;
  provision: Provision;
}

/** A project's files as Linux would see them, on any system. Paths are relative to the root. */
export class Disk {
  private readonly folders = new Map<string, Set<string>>();
  private readonly declarations = new Map<string, Declaration[]>();
  private readonly facts = new Map<string, FileFacts | undefined>();

  constructor(
    readonly root: string,
    private readonly parser: PhpParser,
  ) {}

  exists(place: string): boolean {
    return this.spellingOf(place) === place;
  }

  /** The path that Windows and macOS would open for this one, in its real letter case. */
  spellingOf(place: string): string | undefined {
    const found = this.spell('', place === '' ? [] : place.split('/'));
    return found !== undefined && fs.existsSync(path.join(this.root, found)) ? found : undefined;
  }

  namesOf(folder: string): Set<string> {
    let names = this.folders.get(folder);
    if (!names)
      this.folders.set(folder, (names = new Set(attempt(() => fs.readdirSync(path.join(this.root, folder))))));
    return names;
  }

  /** One character per byte. Empty if the file cannot be read. */
  sourceOf(file: string): string {
    return attempt(() => fs.readFileSync(path.join(this.root, file), 'latin1')) ?? '';
  }

  declarationsIn(file: string): Declaration[] {
    let found = this.declarations.get(file);
    if (!found) {
      const source = this.sourceOf(file);
      found = scanNames(source).map(({ name, provision, offset }) => ({
        name: fromSource(name),
        file,
        line: lineAt(source, offset),
        provision,
      }));
      this.declarations.set(file, found);
    }
    return found;
  }

  /** Undefined if the file cannot be parsed. */
  factsOf(file: string): FileFacts | undefined {
    if (!this.facts.has(file)) {
      const reading = readFacts(this.parser, this.sourceOf(file));
      this.remember(file, 'facts' in reading ? reading.facts : undefined);
    }
    return this.facts.get(file);
  }

  remember(file: string, facts: FileFacts | undefined): void {
    this.facts.set(file, facts);
  }

  /** The file that an include names, in whatever letter case. A relative path is tried beside the file and in the root. */
  targetOf(file: string, { path: { isFromFolder, text } }: Include): string | undefined {
    const written = fromSource(text).replaceAll('\\', '/');
    if (written.includes(UNKNOWN_PART) || (!isFromFolder && path.win32.isAbsolute(written))) return undefined;
    const bases = isFromFolder ? [folderOf(file)] : [folderOf(file), ''];
    return bases.map((base) => this.spellingOf(joinPath(base || '.', written))).find((found) => found !== undefined);
  }

  /** A file and all that it includes by known paths, at any depth. */
  closureOf(file: string, follows: (include: Include) => boolean = () => true): Set<string> {
    const files = new Set([file]);
    for (const place of files) {
      for (const include of this.factsOf(place)?.includes ?? []) {
        const target = follows(include) ? this.targetOf(place, include) : undefined;
        if (target !== undefined) files.add(target);
      }
    }
    return files;
  }

  /** Whether loading a file makes a class, itself or through the files that it includes. */
  provides(file: string, name: string): boolean {
    const declares = (place: string): boolean =>
      this.declarationsIn(place).some((declaration) => foldCase(declaration.name) === foldCase(name));
    return declares(file) || [...this.closureOf(file, ({ isInFunction }) => !isInFunction)].some(declares);
  }

  private spell(folder: string, [segment, ...rest]: string[]): string | undefined {
    if (segment === undefined) return folder;
    const inside = (name: string): string | undefined => this.spell(folder === '' ? name : `${folder}/${name}`, rest);
    const names = this.namesOf(folder);
    const exact = segment === '..' || names.has(segment) ? inside(segment) : undefined;
    if (exact !== undefined) return exact;
    const folded = segment.toLowerCase();
    const others = [...names].filter((name) => name !== segment && name.toLowerCase() === folded);
    return others.map(inside).find((found) => found !== undefined);
  }
}

/** What cannot be read is not there, as for PHP. */
function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
