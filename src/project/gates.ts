import ignore from 'ignore';
import type { Tree } from '../changes/tree.js';
import { attempt } from '../errors.js';
import { composerFileOf } from './composer-places.js';
import { repositoryOf } from './git.js';
import { IgnoreRules } from './ignore-rules.js';
import { addJsonItem, objectAt, readJsonObject, removeJsonItem, strings } from './json-file.js';
import { linesOf, type Rule, RuleFiles } from './rule-files.js';
import { addLines, decodeText } from './text.js';

export type RuleAgainst = (file: string) => Rule | undefined;

/** A file of rules that decides which of a project's files get into a commit or a release. */
export interface Gate {
  file: string;
  guards: 'commit' | 'release';
  /** In a JSON file, the way to its list. */
  keys?: string[];
  /** Reads the rules as the tree has them now. */
  open: () => RuleAgainst;
  /** What lets a place at the root through, a folder with its final slash. The second is for rules that match inside it. */
  entriesFor: (place: string) => string[];
  /** What keeps a file out of a release. Nothing where the project does not use this gate. */
  exclusionOf?: (file: string) => string | undefined;
}

export function gatesOf(tree: Tree): Gate[] {
  const composerFile = composerFileOf(tree);
  const linesIn = (file: string): string[] => linesOf(attempt(() => tree.readText(file)) ?? '');
  const jsonIn = (file: string): Record<string, unknown> => attempt(() => readJsonObject(tree, file)) ?? {};
  const inEachFolder = (name: string, patternOf: (line: string) => string) => (): RuleAgainst => {
    const rules = new RuleFiles((folder) => [{ name: folder + name, patterns: linesIn(folder + name).map(patternOf) }]);
    return (file) => rules.ruleAgainst(file);
  };
  const negations = (place: string): string[] => [`!/${place}`, `!/${place}**`];
  const leftOutByComposer = (): string[] => strings(objectAt(jsonIn(composerFile), 'archive').exclude);
  // Composer installs a package as git archives it.
  const isArchived = (): boolean => {
    const { name, type } = jsonIn(composerFile);
    return name !== undefined && type !== 'project' && repositoryOf(tree.root) !== undefined;
  };
  return [
    {
      file: '.gitignore',
      guards: 'commit',
      open: () => {
        const rules = new IgnoreRules(tree);
        return (file) => rules.ruleAgainst(file);
      },
      entriesFor: negations,
    },
    {
      file: '.gitattributes',
      guards: 'release',
      open: inEachFolder('.gitattributes', exportPatternOf),
      entriesFor: (place) => [`/${bare(place)} -export-ignore`, `/${place}** -export-ignore`],
      exclusionOf: (file) => (tree.exists('.gitattributes') || isArchived() ? `/${file} export-ignore` : undefined),
    },
    {
      file: '.distignore',
      guards: 'release',
      open: inEachFolder('.distignore', String),
      entriesFor: negations,
      exclusionOf: (file) => (tree.exists('.distignore') ? `/${file}` : undefined),
    },
    {
      file: composerFile,
      guards: 'release',
      keys: ['archive', 'exclude'],
      open: () => lastMatchIn(composerFile, leftOutByComposer()),
      entriesFor: (place) => [`!/${bare(place)}`],
      exclusionOf: (file) => (leftOutByComposer().length > 0 ? `/${file}` : undefined),
    },
    {
      file: 'package.json',
      guards: 'release',
      keys: ['files'],
      open: () => {
        const listed = strings(jsonIn('package.json').files).map((entry) => entry.replace(/^(!?)\.\//, '$1/'));
        const inverted = listed.map((entry) => (entry.startsWith('!') ? entry.slice(1) : `!${entry}`));
        return lastMatchIn('package.json', listed.length > 0 ? ['*', ...inverted] : []);
      },
      entriesFor: (place) => [bare(place)],
      exclusionOf: (file) => (strings(jsonIn('package.json').files).length > 0 ? `!${file}` : undefined),
    },
  ];
}

export function addEntry(tree: Tree, { file, keys }: Gate, entry: string): void {
  if (keys) addJsonItem(tree, file, keys, entry);
  else addLines(tree, file, [entry]);
}

export function removeEntry(tree: Tree, { file, keys }: Gate, entry: string): void {
  const bytes = tree.read(file);
  if (!bytes?.includes(entry)) return;
  if (keys) return removeJsonItem(tree, file, keys, entry);
  const { text, encode } = decodeText(file, bytes);
  const kept = text.split(/(?<=\n)/).filter((line) => line.trimEnd() !== entry);
  if (kept.length > 0) tree.write(file, encode(kept.join('')));
  else tree.delete(file);
}

/** A line of `.gitattributes`, as the line of an ignore file that means the same to `git archive`. */
function exportPatternOf(line: string): string {
  const [, quoted, plain, attributes = ''] = /^\s*(?:"([^"]*)"|([^\s#]\S*))(.*)/.exec(line) ?? [];
  const state = attributes.split(/\s+/).findLast((word) => /^[-!]?export-ignore$/.test(word));
  if (state === undefined) return '';
  return (state === 'export-ignore' ? '' : '!') + (quoted ?? plain ?? '');
}

/** Unlike in git, a later pattern can let a file out of an excluded folder. */
function lastMatchIn(place: string, patterns: readonly string[]): RuleAgainst {
  const rules = patterns.map((pattern) => ({
    pattern,
    matcher: ignore({ ignoreCase: false }).add(pattern.replace(/^!/, '')),
  }));
  return (file) => {
    const pattern = rules.findLast(({ matcher }) => matcher.ignores(file))?.pattern;
    return pattern === undefined || pattern.startsWith('!') ? undefined : { pattern, place };
  };
}

function bare(place: string): string {
  return place.replace(/\/$/, '');
}
