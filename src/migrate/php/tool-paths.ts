import { posix } from 'node:path';
import type { Finding } from '../../changes/plan.js';
import { applyEdits, lineAt, lineStartAt, replace, spanAround, type TextEdit } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { matchesOf } from '../../collections.js';
import { someOf } from '../../counting.js';
import { isAmong } from '../../frameworks/index.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import { hasPhpExtension } from '../../php/php-files.js';
import { strings } from '../../project/json-file.js';
import { type Codebase, forwardersIn } from './codebase.js';
import { writeSource } from './migration.js';

export interface FileMove {
  path: string;
  target: string;
  /** Whether code stays behind. */
  isPartial?: boolean;
}

/** An item of a list of paths, in XML or NEON, with the space before it. The group is its path. */
const XML_ITEM = /\s*(?:<(?:directory|file) name="([^"*]+)" *\/>|<(?:directory|file)\b[^>]*>\s*([^<*]*?)\s*<\/\w+>)/g;
const NEON_ITEM = /\r?\n[ \t]*- ['"]?(?:%\w+%\/)?([\w./-]+)['"]?(?=[ \t]*$)/gm;
const PATH_WORD = /(?<![\w.%*@:-])[\w.][\w./-]*/g;
const COMMENT = /^\s*(#|\/?\*|\/\/|<!--)/;

/** A path in a file of settings. Only an item of a list can be edited. */
type Mention = { start: number; end: number; written: string; place: string; isItem: boolean };

/** Points the settings of tools, such as a coverage filter, at the places that files have moved to, or reports them. */
export function followPaths(codebase: Codebase, tree: Tree, all: readonly FileMove[]): Finding[] {
  const { listing, files, composer } = codebase;
  const moves = all.filter(({ path }) => !files.isTest(path));
  if (moves.length === 0) return [];
  const settings = listing.own.filter((file) => isAmong('pathSettings', file) || file === composer?.file);
  const moved: FileMove[] = [...moves, ...forwardersIn(codebase)];
  const involved = new Set(moved.flatMap(({ path, target, isPartial }) => (isPartial ? target : [path, target])));
  const unmoved = [...listing.own, ...listing.foreign].filter((path) => hasPhpExtension(path) && !involved.has(path));
  // Each file with code, and the path by which the settings knew that code.
  const code = [...unmoved.map((path) => ({ path, target: path })), ...moved];
  const findings: Finding[] = [];
  for (const file of settings) {
    const text = tree.readText(file, SOURCE_ENCODING) ?? '';
    const mentions = mentionsIn(file, text, codebase);
    const edits = mentions.flatMap((mention): TextEdit | [] => {
      const { place, isItem, start } = mention;
      const successors = successorsOf(place, moves);
      if (successors.length === 0) return [];
      const list = isItem ? listAround(mention, mentions) : mentions;
      const isListed = (path: string): boolean => list.some((other) => covers(other.place, path));
      const missing = successors.filter((each) => !isListed(each));
      const hasCode = code.some(({ target }) => covers(place, target));
      if (hasCode && missing.length === 0) return [];
      // The list may be one of exclusions, so it must not come to cover other code.
      const isExact = (each: string): boolean =>
        /^[\w./-]+$/.test(each) && code.every(({ path, target }) => !covers(each, target) || isListed(path));
      const paths = missing.map((each) => posix.relative(posix.dirname(file), each));
      if (isItem && missing.every(isExact)) return replaceItem(text, mention, paths, hasCode);
      const message = `Names ${place}, from which code has moved to ${someOf(successors)}. Update the path here.`;
      const line = lineAt(text, text.indexOf(mention.written, start));
      findings.push({ code: 'path-in-config', file, line, message });
      return [];
    });
    if (edits.length > 0) writeSource(tree, file, applyEdits(text, edits));
  }
  return findings;
}

function mentionsIn(file: string, text: string, { composer, isExcluded }: Codebase): Mention[] {
  const folder = file.startsWith('.github/') ? '.' : posix.dirname(file);
  const mentionOf = ({ 0: whole, 1: first, 2: second, index }: RegExpExecArray): Mention => {
    const written = first ?? second ?? whole;
    const place = posix.join(folder, written, '.');
    return { start: index, end: index + whole.length, written, place, isItem: written !== whole };
  };
  const hasLists = /\.(xml|neon)\b/.test(file) && !isExcluded(file);
  const items = hasLists ? matchesOf(file.includes('.neon') ? NEON_ITEM : XML_ITEM, text).map(mentionOf) : [];
  const scripts = Object.values(composer?.json.scripts ?? {}).flatMap(strings);
  const isSetting = ({ start }: Mention): boolean => {
    const line = text.slice(lineStartAt(text, start), text.indexOf('\n', start) >>> 0);
    return file === composer?.file ? scripts.some((each) => line.includes(JSON.stringify(each))) : !COMMENT.test(line);
  };
  const words = matchesOf(PATH_WORD, text).map(mentionOf);
  return [...items, ...words.filter((word) => !spanAround(word, items) && isSetting(word))];
}

/** One copy of the item for each path, spelled like it. */
function replaceItem(text: string, item: Mention, paths: readonly string[], stays: boolean): TextEdit {
  const whole = text.slice(item.start, item.end);
  const at = whole.lastIndexOf(item.written, whole.lastIndexOf('</') >>> 0);
  const spell = (path: string): string => item.written.replace(/^(\.\/)?.*?(\/?)$/, `$1${path}$2`);
  const copies = paths.map((path) => whole.slice(0, at) + spell(path) + whole.slice(at + item.written.length));
  return replace(item, (stays ? whole : '') + copies.join(''));
}

function covers(place: string, path: string): boolean {
  return place === '.' || `${path}/`.startsWith(`${place}/`);
}

/** The items that stand in one row with this one. */
function listAround(item: Mention, mentions: readonly Mention[]): Mention[] {
  const list = new Set([item]);
  for (const { start, end } of list)
    for (const other of mentions) if (other.end === start || other.start === end) list.add(other);
  return [...list];
}

/** Where the code of a file or folder has gone: each new path, less the steps that it has kept below that place. */
function successorsOf(place: string, moves: readonly FileMove[]): string[] {
  const leaving = moves.filter(({ path, target }) => covers(place, path) && !covers(place, target));
  const found = leaving.map(({ path, target }) => {
    if (path === place) return target;
    const below = path.split('/').slice(place.split('/').length, -1);
    const steps = posix.dirname(target).split('/');
    while (steps.length > 1 && below.pop() === steps.at(-1)) steps.pop();
    return steps.join('/');
  });
  const unique = [...new Set(found)];
  return unique.filter((each) => !unique.some((other) => other !== each && covers(other, each)));
}
