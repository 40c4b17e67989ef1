import { shellWordOf } from '../../../changes/paths.js';
import type { Finding } from '../../../changes/plan.js';
import { lineAt, lineEndOf } from '../../../changes/text-edits.js';
import { ModwrightError, UsageError } from '../../../errors.js';
import { LEGACY_AUTOLOAD, LEGACY_MAP } from '../../../php/legacy-map.js';
import { fromSource } from '../../../php/literals.js';
import { decodeText } from '../../../project/text.js';
import type { Codebase } from '../codebase.js';
import { blank } from './blocks.js';

const START = 'modwright upgrade guide, format 1. The text up to its end mark is generated.';
const END = 'end of the modwright upgrade guide';
const STILL_WORK = 'The old names still work as aliases';
const SECTION =
  /^(?:<!--|\.\.) modwright upgrade guide, format (\d+)(?:[^]*?^(?:<!--|\.\.) end of the modwright upgrade guide.*)?/m;

const GUIDE_FILE = /(\.(md|markdown|re?st|txt)|(^|\/)[A-Z_-]+)$/;

export const isRstFile = (file: string): boolean => /\.re?st$/i.test(file);

export function withoutGuide(text: string): string {
  return text.replace(SECTION, blank);
}

/** For a run that retires old names: a guide that has been written says that they still work. */
export function outdatedGuides({ tree, listing }: Codebase): Finding[] {
  const message = 'This guide says that the old names still work. Reword it for the release that goes without them.';
  return listing.own
    .filter((file) => GUIDE_FILE.test(file))
    .flatMap((file) => {
      const text = tree.readText(file) ?? '';
      const start = text.includes(STILL_WORK) ? SECTION.exec(text)?.index : undefined;
      return start === undefined ? [] : { code: 'guide-outdated', file, line: lineAt(text, start), message };
    });
}

/** Tells a library's users of its new names, in a marked section of a file. Any other text there stays. */
export function writeGuide(codebase: Codebase, file: string, names: readonly string[][]): void {
  const { tree, listing } = codebase;
  const isTheirs = listing.foreignPlaces.some(({ path, kind }) => kind !== 'ignored' && file.startsWith(path));
  const isFolder = listing.own.some((path) => path.startsWith(`${file}/`));
  if (!GUIDE_FILE.test(file) || isTheirs || isFolder) {
    const cause = `${file} is no Markdown or reStructuredText file of the project's own.`;
    throw new UsageError(cause, 'Give --upgrade-guide a name such as UPGRADING.md.');
  }
  const { text, encode } = decodeText(file, tree.read(file) ?? Buffer.alloc(0));
  const present = SECTION.exec(text);
  if (present && Number(present[1]) > 1)
    throw new ModwrightError('newer-format', `The guide in ${file} is from a newer Modwright.`, 'Upgrade Modwright.');
  if (present && !present[0].includes(END)) {
    const cause = `The generated guide in ${file} has lost its end mark, so it cannot be told from your own text.`;
    throw new ModwrightError('invalid-guide', cause, 'Delete that guide with its first mark, and run this again.');
  }
  const eol = lineEndOf(text);
  const section = guideOf(codebase, names, isRstFile(file)).join('\n\n').replaceAll('\n', eol);
  const gap = text === '' ? '' : eol.repeat(2 - (/(\r?\n){0,2}$/.exec(text)?.[0].split('\n').length ?? 1) + 1);
  tree.write(file, encode(present ? text.replace(SECTION, () => section) : text + gap + section + eol));
}

function guideOf({ composer }: Codebase, names: readonly string[][], isRst: boolean): string[] {
  const code = (text: string): string => (isRst ? `\`\`${text}\`\`` : `\`${text}\``);
  const mark = (text: string): string => (isRst ? `.. ${text}` : `<!-- ${text} -->`);
  const name = composer?.json.name;
  const folder = typeof name === 'string' ? `vendor/${name}` : 'path/to/this/library';
  const command = `modwright migrate callers . --map ${shellWordOf(`${folder}/${LEGACY_MAP}`)}`;
  const rows = names.map((pair) => pair.map((each) => code(fromSource(each))));
  const [before, after] = rows.reduce((best, row) => (row.join().length < best.join().length ? row : best));
  const table = [['Old name', 'New name'], ...rows];
  const widths = [0, 1].map((column) => Math.max(...table.map((row) => row[column]?.length ?? 0)));
  const format = (row: string[]): string => {
    const cells = row.map((cell, column) => cell.padEnd(widths[column] ?? 0));
    return isRst ? cells.join('  ').trimEnd() : `| ${cells.join(' | ')} |`;
  };
  const [head = '', ...body] = table.map(format);
  const rule = format(widths.map((width) => (isRst ? '=' : '-').repeat(width)));
  const title = 'Upgrading to namespaced class names';
  return [
    mark(START),
    isRst ? `${title}\n${'-'.repeat(title.length)}` : `## ${title}`,
    `The classes in the table below have moved to namespaces: ${before} is now ${after}. Any other class keeps its name.`,
    `${STILL_WORK}, so you can update your code when it suits you. Composer loads the aliases; without it, require ${code(LEGACY_AUTOLOAD)} once.`,
    `In your own code, ${code('get_class()')} and reflection now give the new name of such a class. Check the places that compare or store it.`,
    `To update your code, replace the names by hand, or run Modwright in your project${isRst ? '::' : ':'}`,
    isRst ? `    ${command}` : `\`\`\`sh\n${command}\n\`\`\``,
    'It changes the references in code and docblocks, and lists the strings and settings that you need to change yourself.',
    (isRst ? [rule, head, rule, ...body, rule] : [head, rule, ...body]).join('\n'),
    mark(END),
  ];
}
