import fs from 'node:fs';
import path from 'node:path';
import { folderPrefix, foldersAbove, isWithin, projectPath } from '../changes/paths.js';
import type { Tree } from '../changes/tree.js';
import { lazy } from '../collections.js';
import { attempt } from '../errors.js';
import { repositoryOf } from './git.js';
import { linesOf, type Rule, type RuleFile, RuleFiles } from './rule-files.js';

/** What git ignores in a project, by the rules as the tree plans them. A path need not exist yet. */
export class IgnoreRules {
  private readonly rules: RuleFiles;
  /** The root, from the folder where the rules start. */
  private readonly prefix: string;

  private readonly tracked = lazy(() => {
    const files = this.repository?.trackedFiles() ?? [];
    return new Set([...files, ...[...foldersAbove(files)].map((folder) => `${folder}/`)]);
  });

  constructor(
    private readonly tree: Tree,
    private readonly repository = repositoryOf(tree.root),
  ) {
    const { top = tree.root, excludeFiles = [], ignoresCase } = repository ?? {};
    const rulesFrom = (start: string, outer: readonly string[]): RuleFiles =>
      new RuleFiles((folder) => {
        const here = folder.startsWith(start)
          ? folder.slice(start.length)
          : folderPrefix(tree.root, path.join(top, folder));
        return [...(folder === '' ? outer : []), `${here}.gitignore`].flatMap((file) => this.read(file));
      }, ignoresCase);
    const prefix = folderPrefix(top, tree.root);
    const rules = rulesFrom(
      prefix,
      excludeFiles.map((file) => (isWithin(top, file) ? projectPath(tree.root, file) : file)),
    );
    // A repository that ignores the whole project, and has none of its files, is not the project's.
    const isStranger = prefix !== '' && rules.ruleAgainst(prefix) !== undefined && this.tracked().size === 0;
    this.rules = isStranger ? rulesFrom('', []) : rules;
    this.prefix = isStranger ? '' : prefix;
  }

  covers(file: string): boolean {
    return this.ruleAgainst(file) !== undefined;
  }

  /** No rule applies to a file that git tracks already. @param place A file, or a folder with a final slash. */
  ruleAgainst(place: string): Rule | undefined {
    const rule = this.rules.ruleAgainst(this.prefix + place);
    return rule && !this.tracked().has(place) ? rule : undefined;
  }

  /** @param name From the root, or absolute. */
  private read(name: string): RuleFile | [] {
    const text = attempt(() => (path.isAbsolute(name) ? fs.readFileSync(name, 'utf8') : this.tree.readText(name)));
    return text ? { name, patterns: linesOf(text) } : [];
  }
}
