import fs from 'node:fs';
import path from 'node:path';
import { ts } from 'ts-morph';
import { foldersOf, projectPath } from '../changes/paths.js';
import { decodeText } from '../project/text.js';
import { LIB_FOLDER, readLibFile } from './compiler.js';

/** The files that the compiler sees: the disk, with texts laid over it. */
export class ScriptHost implements ts.ModuleResolutionHost {
  readonly useCaseSensitiveFileNames = true;
  private readonly texts = new Map<string, string>();
  private readonly folders = new Set<string>();
  private readonly kinds = new Map<string, 'file' | 'folder' | undefined>();
  private readonly prefix: string;

  /** @param texts By path in the project. */
  constructor(
    readonly root: string,
    texts: Iterable<readonly [string, string]> = [],
  ) {
    this.prefix = `${root.split(path.sep).join('/').replace(/\/$/, '')}/`;
    for (const [file, text] of texts) {
      this.texts.set(this.absolute(file), text);
      for (const folder of foldersOf(file)) this.folders.add(this.absolute(folder));
    }
  }

  /** As the compiler spells paths: with forward slashes. */
  absolute(file: string): string {
    return this.prefix + file;
  }

  relative(file: string): string {
    return file.startsWith(this.prefix) ? file.slice(this.prefix.length) : projectPath(this.root, file);
  }

  /** Of a file in the project. Empty if it cannot be read. */
  textOf(file: string): string {
    return this.readFile(this.absolute(file)) ?? '';
  }

  readonly getCurrentDirectory = (): string => this.root;

  readonly fileExists = (file: string): boolean => this.texts.has(file) || this.kindOf(file) === 'file';

  readonly directoryExists = (folder: string): boolean =>
    this.folders.has(folder.replace(/\/$/, '')) || this.kindOf(folder) === 'folder';

  readonly getDirectories = (folder: string): string[] => ts.sys.getDirectories(folder);

  readonly realpath = (file: string): string => (this.texts.has(file) ? file : (ts.sys.realpath?.(file) ?? file));

  readonly readFile = (file: string): string | undefined => {
    if (file.startsWith(`${LIB_FOLDER}/`)) return readLibFile(file);
    try {
      return this.texts.get(file) ?? decodeText(file, fs.readFileSync(file)).text;
    } catch {
      // The compiler reports a file that it needs and cannot have.
      return undefined;
    }
  };

  private kindOf(place: string): 'file' | 'folder' | undefined {
    if (!this.kinds.has(place)) this.kinds.set(place, kindOnDisk(place));
    return this.kinds.get(place);
  }
}

function kindOnDisk(place: string): 'file' | 'folder' | undefined {
  try {
    const stats = fs.statSync(place, { throwIfNoEntry: false });
    return stats && (stats.isDirectory() ? 'folder' : 'file');
  } catch {
    // A file where a folder should be, or no permission: for the compiler, nothing is there.
    return undefined;
  }
}
