import ignore, { type Ignore } from 'ignore';
import { memoizeByName } from '../collections.js';

/** The line that leaves a file out. */
export interface Rule {
  pattern: string;
  /** Such as `.gitignore:3`. */
  place: string;
}

/** A file of patterns as in `.gitignore`, one for each of its lines. */
export interface RuleFile {
  name: string;
  patterns: string[];
}

interface Level {
  /** The folder that its patterns are relative to. */
  base: string;
  rules: Ignore;
}

/** Applies files of patterns as git does: the deepest with a matching rule decides, and a folder takes its contents along. */
export class RuleFiles {
  /** What applies inside a folder, or the rule that leaves all of it out. */
  private readonly levelsIn = memoizeByName((folder): Level[] | Rule => {
    const above = folder === '' ? [] : this.levelsIn(parentOf(folder));
    if (!Array.isArray(above)) return above;
    const own = this.filesIn(folder).map((file) => ({ base: folder, rules: this.compile(file) }));
    return verdictOf(above, folder) ?? [...above.map((level) => this.admitting(level, folder)), ...own];
  });

  /** @param filesIn Those of a folder, the weaker first. A folder has a final slash, and the top one is empty. */
  constructor(
    private readonly filesIn: (folder: string) => RuleFile[],
    private readonly ignoreCase = false,
  ) {}

  /** @param place A file or a folder, which need not exist. */
  ruleAgainst(place: string): Rule | undefined {
    const levels = this.levelsIn(parentOf(place));
    return Array.isArray(levels) ? verdictOf(levels, place) : levels;
  }

  private compile({ name, patterns }: RuleFile): Ignore {
    const marked = patterns.map((pattern, index) => ({ pattern, mark: `${name}:${index + 1}` }));
    return ignore({ ignoreCase: this.ignoreCase }).add(marked);
  }

  /** A deeper file can let an ignored folder in again. The files above it must then stop ignoring what lies inside. */
  private admitting({ base, rules }: Level, folder: string): Level {
    const relative = folder.slice(base.length);
    if (!ignore.isPathValid(relative) || !rules.ignores(relative)) return { base, rules };
    const exception = `!/${relative.replace(/[\\*?[\]]/g, '\\$&')}`;
    return { base, rules: ignore({ ignoreCase: this.ignoreCase }).add(rules).add(exception) };
  }
}

export function linesOf(text: string): string[] {
  return text.replace(/^\uFEFF/, '').split(/\r?\n/);
}

function parentOf(place: string): string {
  return place.slice(0, place.lastIndexOf('/', place.length - 2) + 1);
}

function verdictOf(levels: readonly Level[], place: string): Rule | undefined {
  if (levels.length === 0) return undefined;
  for (const { base, rules } of levels.toReversed()) {
    const relative = place.slice(base.length);
    if (!ignore.isPathValid(relative)) continue;
    const { rule, unignored } = rules.test(relative);
    if (rule) return { pattern: rule.pattern, place: rule.mark ?? '' };
    if (unignored) return undefined;
  }
  return undefined;
}
