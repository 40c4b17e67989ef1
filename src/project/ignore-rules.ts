import ignore, { type Ignore } from 'ignore';
import { foldersOf } from '../changes/paths.js';
import type { Tree } from '../changes/tree.js';

/** Applies a project's .gitignore files to paths that do not exist yet. */
export class IgnoreRules {
  private readonly byFolder = new Map<string, Ignore | undefined>();

  constructor(private readonly tree: Tree) {}

  /** The deepest file with a matching rule decides, as in git. */
  covers(file: string): boolean {
    const verdicts = ['', ...foldersOf(file).map((folder) => `${folder}/`)].map((folder) =>
      this.rulesIn(folder)?.test(file.slice(folder.length)),
    );
    return verdicts.findLast((verdict) => verdict?.ignored || verdict?.unignored)?.ignored ?? false;
  }

  private rulesIn(folder: string): Ignore | undefined {
    if (!this.byFolder.has(folder)) {
      const text = this.tree.readText(`${folder}.gitignore`) ?? '';
      this.byFolder.set(folder, text === '' ? undefined : ignore({ ignoreCase: false }).add(text));
    }
    return this.byFolder.get(folder);
  }
}
