import { lineStartAt } from '../../../../changes/text-edits.js';
import { lazy, memoizeByName } from '../../../../collections.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { LEGACY_MAPS } from '../../../../php/legacy-map.js';
import { scanNames } from '../../../../php/scan-names.js';
import { askGit } from '../../../../project/git.js';

/**
 * When a line was written, as against the last commit that changed the map of old names.
 * - `settled`: that commit has it. `since`: by someone who had that commit.
 * - `global`: on a branch where its file had no namespace. `apart`: on another branch without that commit.
 * - `rebased`: no later than that commit, and then put on top of it. `unknown`: git does not have it.
 */
export type Origin = 'settled' | 'since' | 'global' | 'apart' | 'rebased' | 'unknown';

const BLAMED_LINE = /^([\da-f]{40,}) .*\n((?:[^\t\n].*\n)*)\t([^\n]*)/gm;

/** Asks git only about commits, since reading the working tree can run a repository's filters. */
export class History {
  private readonly migration = lazy(() => {
    const [time, commit] =
      this.ask('rev-list', '-1', '--timestamp', 'HEAD', '--', ...LEGACY_MAPS)
        ?.trim()
        .split(' ') ?? [];
    return commit === undefined ? undefined : { commit, time: Number(time) };
  });

  private readonly changed = lazy(() => {
    const commit = this.migration()?.commit;
    const names = commit && this.ask('diff-tree', '-r', '-z', '--relative', '--name-only', commit, 'HEAD');
    return new Set(names?.split('\0'));
  });

  constructor(private readonly root: string) {}

  /** Whether a commit since the migration has touched a file. Far cheaper than `originOf`. */
  hasChanged({ path }: PhpFile): boolean {
    return this.changed().has(path);
  }

  originOf({ path, source }: PhpFile, offset: number): Origin {
    const end = source.indexOf('\n', offset);
    const line = source.slice(lineStartAt(source, offset), end === -1 ? undefined : end);
    return this.originsIn(path).get(keyOf(line)) ?? 'unknown';
  }

  /** By a line's text, since the working tree may differ. Equal lines of several origins count as unknown. */
  private readonly originsIn = memoizeByName((path): Map<string, Origin> => {
    const origins = new Map<string, Origin>();
    const migration = this.migration();
    const blame =
      migration && this.ask('blame', '--no-textconv', '--line-porcelain', `${migration.commit}..HEAD`, '--', path);
    for (const [, commit = '', about = '', line = ''] of blame?.matchAll(BLAMED_LINE) ?? []) {
      const origin = /^boundary$/m.test(about) ? 'settled' : this.judge(commit, about);
      const key = keyOf(line);
      origins.set(key, (origins.get(key) ?? origin) === origin ? origin : 'unknown');
    }
    return origins;
  });

  private judge(commit: string, about: string): Origin {
    const field = (name: string): string | undefined => new RegExp(`^${name} (.*)`, 'm').exec(about)?.[1];
    if (!this.follows(commit)) return this.hasNamespace(`${commit}:${field('filename')}`) ? 'apart' : 'global';
    return Number(field('author-time')) <= (this.migration()?.time ?? 0) ? 'rebased' : 'since';
  }

  private readonly follows = memoizeByName(
    (commit): boolean => this.ask('merge-base', '--is-ancestor', this.migration()?.commit ?? '', commit) !== undefined,
  );

  private readonly hasNamespace = memoizeByName((blob): boolean => {
    const source = this.ask('cat-file', 'blob', blob);
    return source === undefined || scanNames(source).some(({ name }) => name.includes('\\'));
  });

  private ask(...args: string[]): string | undefined {
    return askGit(this.root, args);
  }
}

/** Alike in any encoding, and before and after a name gets its leading backslash. */
function keyOf(line: string): string {
  return line.replace(/[^!-[\]-~]/g, '');
}
