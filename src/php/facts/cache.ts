import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { isWithin } from '../../changes/paths.js';
import { lazy, memoizeByName } from '../../collections.js';
import { attempt, UsageError } from '../../errors.js';
import { SOURCE_ENCODING } from '../literals.js';
import { GRAMMAR_FILE } from '../syntax/grammar.js';

const LIMIT_VARIABLE = 'MODWRIGHT_CACHE_MB';
const DEFAULT_MEGABYTES = 512;
/** One for each first digit of a key. Each has its share of the limit, so that a small run lists only a few entries. */
const SHELF_COUNT = 16;
const CHECKSUM_BYTES = 4;

/** The entries of one folder, the oldest first. */
interface Shelf {
  sizes: Map<string, number>;
  total: number;
}

/** Our version, and the very code that makes facts: it changes more often than the version's number does. */
const readerVersion = lazy(() => {
  const code = ['..', '../facts', '../syntax']
    .map((folder) => path.join(import.meta.dirname, folder))
    .flatMap((folder) => fs.readdirSync(folder).map((name) => path.join(folder, name)))
    .filter((file) => file.endsWith(path.extname(import.meta.filename)))
    .sort();
  const hash = createHash('sha256').update(os.endianness());
  for (const file of [path.join(import.meta.dirname, '../../../package.json'), GRAMMAR_FILE, ...code])
    hash.update(fs.readFileSync(file));
  return hash.digest();
});

/**
 * Keeps what was read from PHP sources, by their content, in the user's cache folder.
 * Each entry has a checksum, and one that fails it counts as missing. So no lock is needed, and no fault is an error.
 */
export class FactsCache {
  private readonly shelfAt = memoizeByName(readShelf);
  private isWritable = true;

  private constructor(
    private readonly folder: string,
    private readonly shelfLimit: number,
  ) {}

  /** None if it is switched off, or would lie inside the project, where a dry run must write nothing. */
  static open(projectRoot: string): FactsCache | undefined {
    const megabytes = Number(process.env[LIMIT_VARIABLE]?.trim() || DEFAULT_MEGABYTES);
    if (!(megabytes >= 0)) {
      const cause = `${LIMIT_VARIABLE} is "${process.env[LIMIT_VARIABLE]}", which is not a number of megabytes.`;
      throw new UsageError(cause, 'Set it to a number, or to 0 to switch the cache off.');
    }
    const home = megabytes > 0 ? attempt(cacheHome) : undefined;
    const folder = home && path.join(realPathOf(home), 'modwright', 'facts');
    const isUsable = folder && !isWithin(projectRoot, folder);
    return isUsable ? new FactsCache(folder, (megabytes * 2 ** 20) / SHELF_COUNT) : undefined;
  }

  keyOf(source: string): string {
    return createHash('sha256').update(readerVersion()).update(source, SOURCE_ENCODING).digest('hex');
  }

  get(key: string): Uint8Array | undefined {
    const file = this.fileOf(key);
    const isThere = attempt(() => fs.statSync(file, { throwIfNoEntry: false })?.isFile());
    const entry = isThere ? attempt(() => fs.readFileSync(file)) : undefined;
    const value = entry?.subarray(CHECKSUM_BYTES);
    return entry && value && checksumOf(key, value).equals(entry.subarray(0, CHECKSUM_BYTES)) ? value : undefined;
  }

  set(key: string, value: Uint8Array): void {
    const size = CHECKSUM_BYTES + value.length;
    if (!this.isWritable || size > this.shelfLimit) return;
    const file = this.fileOf(key);
    try {
      const shelf = this.shelfAt(path.dirname(file));
      if (shelf.sizes.has(file)) discard(shelf, file);
      for (const oldest of shelf.sizes.keys()) {
        if (shelf.total + size <= this.shelfLimit) break;
        discard(shelf, oldest);
      }
      // Exclusive, so that it never follows a link. Whoever came first writes the same bytes.
      attempt(() => fs.writeFileSync(file, Buffer.concat([checksumOf(key, value), value]), { flag: 'wx' }));
      shelf.sizes.set(file, size);
      shelf.total += size;
    } catch {
      this.isWritable = false;
    }
  }

  private fileOf(key: string): string {
    return [this.folder, key.charAt(0), key].join(path.sep);
  }
}

function cacheHome(): string {
  const { XDG_CACHE_HOME: chosen, LOCALAPPDATA: local } = process.env;
  if (chosen && path.isAbsolute(chosen)) return chosen;
  if (process.platform === 'win32' && local) return local;
  return path.resolve(os.homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

/** Of a place that need not exist yet. */
function realPathOf(place: string): string {
  const [parent, real] = [path.dirname(place), attempt(() => fs.realpathSync(place))];
  return real ?? (parent === place ? place : path.join(realPathOf(parent), path.basename(place)));
}

function readShelf(folder: string): Shelf {
  // Entries hold words from the user's code.
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  const entries = fs.readdirSync(folder).flatMap((name) => {
    const stats = fs.lstatSync(path.join(folder, name), { throwIfNoEntry: false });
    return stats ? { file: path.join(folder, name), stats } : [];
  });
  entries.sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs);
  return {
    sizes: new Map(entries.map(({ file, stats }) => [file, stats.size])),
    total: entries.reduce((sum, { stats }) => sum + stats.size, 0),
  };
}

function discard(shelf: Shelf, file: string): void {
  fs.rmSync(file, { force: true, recursive: true });
  shelf.total -= shelf.sizes.get(file) ?? 0;
  shelf.sizes.delete(file);
}

/** With the key, so that a whole entry under another's name fails too. */
function checksumOf(key: string, value: Uint8Array): Buffer {
  return Buffer.from(Uint32Array.of(crc32(value, crc32(key))).buffer);
}
