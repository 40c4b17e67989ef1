import fs from 'node:fs';
import path from 'node:path';
import { readRun } from '../../changes/journal-record.js';
import { JournalRun } from '../../changes/journal.js';
import { foldersAbove, foldersOf, isWithin, projectPath } from '../../changes/paths.js';
import { Tree } from '../../changes/tree.js';
import { ModwrightError } from '../../errors.js';
import { openProgram } from '../../frameworks/index.js';
import { hasPhpExtension } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import type { FileListing } from '../../project/files.js';
import { ClassLoader } from './class-loader.js';
import { loaderSettingsOf, ownFileOf } from './class-locations.js';
import type { PhpBinary } from './php-binary.js';

interface Copy {
  program: Program;
  loader: ClassLoader;
  bootstraps: string[];
}

/** The project before the migrations in its journal, which tells a new fault from an old one. */
export class OriginalProject {
  /** The old bytes of each file that a migration changed; undefined for a file that it made. */
  readonly files = new Map<string, Buffer | undefined>();
  private copy: Promise<Copy> | undefined;

  constructor(
    private readonly root: string,
    private readonly listing: FileListing,
    private readonly php: PhpBinary,
    private readonly bootstrap: string | null,
  ) {
    for (const { command, files } of JournalRun.all(root).map(readRun).reverse()) {
      if (command.startsWith('modwright migrate'))
        for (const { file, before } of files) this.files.set(file, before?.content);
    }
  }

  async failedLint(file: string): Promise<boolean> {
    const content = this.files.get(file);
    if (!content) return false;
    const copy = this.php.newScratchPath();
    fs.writeFileSync(copy, content);
    return (await this.php.lint(copy)) !== undefined;
  }

  /** The error that loading a class gave, if it is known to have given one. */
  async loadErrorOf(name: string): Promise<string | undefined> {
    if (this.files.size === 0) return undefined;
    const { program, loader, bootstraps } = await (this.copy ??= this.makeCopy());
    const file = ownFileOf(program, name);
    try {
      const result =
        file === undefined ? undefined : await loader.load({ bootstraps, first: name, second: name, file });
      return result?.outcome === 'stopped' ? result.message : undefined;
    } catch (error) {
      if (error instanceof ModwrightError && error.code === 'bootstrap-failed') return undefined;
      throw error;
    }
  }

  /** The files that migrations made stay in the copy, because Composer's autoloader may now include them. */
  private async makeCopy(): Promise<Copy> {
    const copy = this.php.newScratchPath();
    const { own, foreign } = this.listing;
    // A folder is only linked if no code in it can lead back to the migrated files by its own path.
    const start = this.bootstrap === null ? [] : [projectPath(this.root, this.bootstrap)];
    const generated = foreign.filter((file) => /(^|\/)composer\/autoload_real\.php$/.test(file));
    const code = [...own.filter(hasPhpExtension), ...this.files.keys(), ...start, ...generated];
    const copied = foldersAbove(code);
    const linked = new Set<string>();
    for (const file of new Set([...own, ...foreign.filter(hasPhpExtension), ...this.files.keys()])) {
      const link = foldersOf(file).find((folder) => !copied.has(folder));
      if (link !== undefined && linked.has(link)) continue;
      const [source, target] = [path.join(this.root, link ?? file), path.join(copy, link ?? file)];
      const content = this.files.get(file);
      fs.mkdirSync(path.dirname(target), { recursive: true });
      if (link !== undefined && linked.add(link)) fs.symlinkSync(source, target, 'junction');
      else if (content) fs.writeFileSync(target, content);
      else if (fs.existsSync(source)) fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);
    }
    const originals = [...new Set([...own, ...this.files.keys()])].filter(
      (file) => this.files.get(file) || !this.files.has(file),
    );
    const program = openProgram(new Tree(copy), { listing: { own: originals, foreign: [] } });
    await program.files.readOwn();
    const bootstraps = (this.bootstrap === null ? [] : [this.bootstrap])
      .filter((file) => isWithin(this.root, file))
      .map((file) => path.join(copy, path.relative(this.root, file)));
    const loader = new ClassLoader(this.php, copy, { ...loaderSettingsOf(program), prefersClassList: true });
    return { program, loader, bootstraps };
  }
}
