import { listFiles } from '../../project/files.js';

const SOURCE = /\.(php\d?|phtml|inc|[cm]?[jt]sx?)$/i;

/** The source files that a test command leaves in the project, such as compiled templates and caches. */
export class TestLitter {
  private readonly known: Set<string>;

  constructor(private readonly root: string) {
    this.known = new Set(this.sourceFiles());
  }

  files(): string[] {
    return this.sourceFiles().filter((file) => !this.known.has(file));
  }

  /** For `exclude`: later plans must be about the same code as the one that the user saw. */
  globs(): string[] {
    // An exclusion has no way to escape a wildcard, but `?` matches it.
    return this.files().map((file) => `./${file.replace(/[*[\](){}!+@|^$"\\]/g, '?')}`);
  }

  private sourceFiles(): string[] {
    const { own, foreign } = listFiles(this.root);
    return [...own, ...foreign.filter((file) => !/(^|\/)vendor\//.test(file))].filter((file) => SOURCE.test(file));
  }
}
