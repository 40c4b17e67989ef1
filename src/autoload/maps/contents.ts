import fs from 'node:fs';
import path from 'node:path';
import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import { groupBy } from '../../collections.js';
import { messageOf, ModwrightError, systemErrorCode } from '../../errors.js';
import type { Provision } from '../../php/facts/facts.js';
import { fromSource, toSource } from '../../php/literals.js';
import { foldCase } from '../../php/names.js';
import { isSideFile, isUtf16 } from '../../php/php-files.js';
import type { Declaration } from '../../php/program/class-directory.js';
import { scanLoadingWords, scanNames } from '../../php/scan-names.js';
import { globMatcher } from '../../project/files.js';
import { isInFolder, pathFrom, walk } from '../../project/walk.js';
import type { MapKind, MapScope } from './scope.js';

/** A file that could stand under a key of a map. */
export type Candidate = Omit<Declaration, 'name'> & { key: string };

export const CLASS_FILE = /\.(?:php[3-8]?|inc)$/i;
const BUFFER_BYTES = 2 ** 18;
const PROVISIONS: readonly Provision[] = ['declared', 'conditional', 'alias', 'stub'];

/** Reads with one character per byte, and past the tree, which would keep every file in memory. */
function diskReader(root: string): (file: string) => string | undefined {
  // One buffer for all files halves the system calls and spares the garbage collector.
  const buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  return (file) => {
    let descriptor: number | undefined;
    try {
      descriptor = fs.openSync(path.isAbsolute(file) ? file : root + path.sep + file, 'r');
      let source = '';
      for (let length = BUFFER_BYTES; length === BUFFER_BYTES; source += buffer.toString('latin1', 0, length)) {
        length = fs.readSync(descriptor, buffer);
      }
      return source;
    } catch (error) {
      if (/^(ENOENT|ENOTDIR|EISDIR)$/.test(systemErrorCode(error) ?? '')) return undefined;
      throw new ModwrightError(
        'unreadable-file',
        `Cannot read ${file}: ${messageOf(error)}`,
        'Check its permissions, or leave it out with --exclude.',
      );
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  };
}

/** Tells what belongs in a map of one scope. */
export class MapContents {
  /** About files that were scanned, but are of no use to PHP. */
  readonly findings: Finding[] = [];
  private readonly isExcluded: (file: string) => boolean;

  constructor(
    private readonly root: string,
    readonly scope: MapScope,
    private readonly read = diskReader(root),
  ) {
    this.isExcluded = scope.exclude.length > 0 ? globMatcher(scope.exclude) : () => false;
  }

  /** What the scope's files on disk offer. */
  candidates(isWanted: (file: string) => boolean): Candidate[] {
    const options = { accepts: (name: string) => this.accepts(name), followsLinks: true };
    const files = this.scope.folders.flatMap((folder) => walk(this.root, folder, options));
    return [...new Set(files)].flatMap((file) => (this.covers(file) && isWanted(file) ? this.candidatesIn(file) : []));
  }

  covers(file: string): boolean {
    return this.innerPathOf(file) !== undefined;
  }

  /** For a class map, the file need not be in the scope. */
  candidatesIn(file: string): Candidate[] {
    if (this.scope.kind === 'template') {
      const key = this.innerPathOf(file)?.replace(/\.[^./]*$/, '');
      const exists = key !== undefined && this.exists(file);
      return exists ? [{ key: toSource(key), file, line: 1, provision: 'declared' }] : [];
    }
    const source = this.read(file) ?? '';
    if (isUtf16(source)) {
      const message =
        'The file is saved as UTF-16, which PHP does not read, so its classes are left out. Save it as UTF-8.';
      this.findings.push({ code: 'unreadable-file', file, line: 1, message });
    }
    const names = scanNames(source);
    return names.map(({ name, provision, offset }) => ({ key: name, file, line: lineAt(source, offset), provision }));
  }

  exists(file: string): boolean {
    return this.read(file) !== undefined;
  }

  /** Whether a file could make classes that a scan does not show, and has none of its own to explain it. */
  mayProvideMore(file: string): boolean {
    const source = this.read(file) ?? '';
    const words = scanLoadingWords(source);
    return scanNames(source).length > 0 ? words.includes('eval') || words.includes('class_alias') : words.length > 0;
  }

  private accepts(file: string): boolean {
    const { kind, extensions = ['phtml'] } = this.scope;
    if (kind === 'class') return CLASS_FILE.test(file);
    return extensions.some((extension) => extension === '*' || file.endsWith(`.${extension}`));
  }

  private innerPathOf(file: string): string | undefined {
    const folder = this.scope.folders.find((candidate) => isInFolder(candidate, file));
    if (folder === undefined || !this.accepts(file)) return undefined;
    const inner = pathFrom(this.root, folder, file);
    return this.isExcluded(inner) ? undefined : inner;
  }
}

/** The candidates of each key, the best first. */
export function rank(candidates: readonly Candidate[]): Map<string, [Candidate, ...Candidate[]]> {
  const groups = groupBy(candidates, ({ key }) => key);
  for (const group of groups.values()) if (group.length > 1) group.sort((a, b) => drawbacksOf(a) - drawbacksOf(b));
  return groups;
}

/** In falling weight: lying among tests, not being a plain declaration, and a path unlike the name. */
function drawbacksOf({ key, file, provision }: Candidate): number {
  const words = foldCase(key).split(/[\\_/]/);
  const folders = foldCase(file.replace(/\.[^/]*$/, '')).split(/[_/]/);
  const unlike = words.toReversed().findIndex((word, index) => word !== folders.at(-1 - index));
  const distance = unlike === -1 ? 0 : 1 - unlike / words.length;
  return (isSideFile(file) ? 10 : 0) + PROVISIONS.indexOf(provision) * 2 + distance;
}

/** One finding for each file that declares a name that the map takes from another. */
export function duplicatesAmong(candidates: Candidate[], chosen: Map<string, string>, kind: MapKind): Finding[] {
  const identityOf = (key: string): string => (kind === 'class' ? foldCase(key) : key);
  const winners = new Map<string, string>();
  for (const [key, file] of chosen) if (!winners.has(identityOf(key))) winners.set(identityOf(key), file);
  const reported = new Set<string>();
  return candidates.flatMap(({ key, file, line, provision }) => {
    const winner = winners.get(identityOf(key));
    if (winner === undefined || winner === file || provision === 'stub' || provision === 'alias') return [];
    if (reported.size === reported.add(`${key}\0${file}`).size) return [];
    const outcome =
      chosen.get(key) === file ? 'in other letter case, which is the same name to PHP' : 'which the map uses';
    const message = `${fromSource(key)} is also in ${winner}, ${outcome}.`;
    return { code: `duplicate-${kind}`, file, line, message };
  });
}
