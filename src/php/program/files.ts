import type { ProgressListener } from '../../changes/plan.js';
import type { Tree } from '../../changes/tree.js';
import { append, lazy, matchesOf } from '../../collections.js';
import { type FileListing, listFiles } from '../../project/files.js';
import { FactsCache } from '../facts/cache.js';
import { PhpFile, type UnreadableFile } from '../facts/php-file.js';
import { FileReader, type ReadFile } from '../facts/read-files.js';
import { SOURCE_ENCODING } from '../literals.js';
import { foldCase } from '../names.js';
import { hasPhpExtension, isPhpFile } from '../php-files.js';
import type { Disk } from './disk.js';

export interface FileOptions {
  /** The project's files, if the caller has listed them already. */
  listing?: FileListing;
  /** Which of the project's files count as foreign. */
  isExcluded?: (file: string) => boolean;
  /** Which files count as neither. */
  isIgnored?: (file: string) => boolean;
}

const BEFORE_BRACKET = /\b(\w+)\s*\(/g;
const DECLARED_FUNCTION = /\bfunction[\s&]+(\w+)\s*\(/gi;
const WITH_REFERENCE = /function[\s&]+(\w+)\s*\([^{;&]*&/gi;

/**
 * The PHP files of a program. Its own may be edited; the foreign ones are packages, and what is ignored or excluded.
 * A vendor folder can be far larger than the project, so foreign files are read only when a question leads to them.
 */
export class ProgramFiles {
  /** Empty until `readOwn` has run. */
  readonly own: PhpFile[] = [];
  readonly unreadable: UnreadableFile[] = [];
  /** Those that `include` has added. */
  readonly foreign: PhpFile[] = [];

  readonly listing = lazy(() => this.options.listing ?? listFiles(this.tree.root));
  readonly ownPaths = lazy(() => this.projectPaths().filter((file) => !this.options.isExcluded?.(file)));
  readonly foreignPaths = lazy(() => [
    ...this.projectPaths().filter((file) => this.options.isExcluded?.(file)),
    ...this.listing().foreign.filter((file) => hasPhpExtension(file) && !this.options.isIgnored?.(file)),
  ]);

  private readonly projectPaths = lazy(() =>
    this.listing().own.filter((file) => !this.options.isIgnored?.(file) && isPhpFile(this.tree.root, file)),
  );
  private readonly ownSet = lazy(() => new Set(this.ownPaths()));
  private readonly read = new Map<string, ReadFile>();
  private readonly reader: FileReader;
  private byMention: Map<string, PhpFile[]> | undefined;

  private readonly foreignByWord = lazy(() => this.indexForeign(BEFORE_BRACKET));
  private readonly foreignByDeclared = lazy(() => this.indexForeign(DECLARED_FUNCTION));
  private readonly foreignByReferenceTaker = lazy(() => this.indexForeign(WITH_REFERENCE));

  constructor(
    private readonly tree: Tree,
    private readonly disk: Disk,
    private readonly options: FileOptions,
    /** Whether a path belongs to the tests, and not to what the project ships. */
    readonly isTest: (path: string) => boolean,
  ) {
    // The tree keeps what it reads, to check at the end that nobody has edited it.
    const sourceOf = (path: string): string | undefined =>
      this.isOwn(path) || tree.isChanged(path) ? tree.readText(path, SOURCE_ENCODING) : disk.sourceOf(path);
    this.reader = new FileReader(sourceOf, FactsCache.open(tree.root));
  }

  isOwn(path: string): boolean {
    return this.ownSet().has(path);
  }

  async readOwn(onProgress?: ProgressListener): Promise<void> {
    if (this.own.length + this.unreadable.length > 0) return;
    for (const file of await this.readAll(this.ownPaths(), onProgress)) {
      if (file instanceof PhpFile) this.own.push(file);
      else this.unreadable.push(file);
    }
    this.byMention = undefined;
  }

  /** Reads foreign files, and from now on searches them along with the project's own. */
  async include(paths: Iterable<string>): Promise<void> {
    const included = new Set(this.foreign.map(({ path }) => path));
    const added = [...new Set(paths)].filter((path) => !included.has(path) && !this.isOwn(path));
    for (const file of await this.readAll(added)) if (file instanceof PhpFile) this.foreign.push(file);
    this.byMention = undefined;
  }

  /** Reads files on several threads, so that `at` finds them ready. */
  async readAll(paths: readonly string[], onProgress?: ProgressListener): Promise<ReadFile[]> {
    const unread = paths.filter((path) => !this.read.has(path));
    for (const file of await this.reader.readAll(unread, onProgress)) this.read.set(file.path, file);
    return paths.map((path) => this.readingOf(path));
  }

  /** Any file, unless it is not there or cannot be parsed. */
  at(path: string): PhpFile | undefined {
    const exists = this.read.has(path) || this.disk.exists(path) || this.tree.isChanged(path);
    const file = exists ? this.readingOf(path) : undefined;
    return file instanceof PhpFile ? file : undefined;
  }

  readingOf(path: string): ReadFile {
    const file = this.read.get(path) ?? this.reader.read(path);
    this.read.set(path, file);
    return file;
  }

  /** The own and included files with a key from `MENTION`. */
  mentioning(key: string): readonly PhpFile[] {
    if (!this.byMention) {
      this.byMention = new Map();
      for (const file of [...this.own, ...this.foreign])
        for (const each of file.facts.mentions) append(this.byMention, each, file);
    }
    return this.byMention.get(key) ?? [];
  }

  /** The foreign files that may call or declare a function or method. A search of their text, to choose what to read. */
  foreignPathsNaming(name: string): readonly string[] {
    return this.foreignByWord().get(foldCase(name)) ?? [];
  }

  /** The same for those that may declare one. */
  foreignPathsDeclaring(name: string): readonly string[] {
    return this.foreignByDeclared().get(foldCase(name)) ?? [];
  }

  /** The same for those that may declare one with a parameter by reference. */
  foreignPathsWithReferences(name: string): readonly string[] {
    return this.foreignByReferenceTaker().get(foldCase(name)) ?? [];
  }

  private indexForeign(pattern: RegExp): Map<string, string[]> {
    const paths = new Map<string, string[]>();
    for (const path of this.foreignPaths()) {
      const words = matchesOf(pattern, this.disk.sourceOf(path)).map(([, word]) => word);
      // Joined, so that no word keeps its whole source in memory.
      for (const word of new Set(words.join(' ').toLowerCase().split(' '))) append(paths, word, path);
    }
    return paths;
  }
}
