import { lineStartAt, replace, type Span, type TextEdit } from '../../../changes/text-edits.js';
import { matchesOf } from '../../../collections.js';
import { shortNameOf } from '../../../php/names.js';
import { blank, type Block, joined, LOOKS_LIKE_PHP, type Passage } from './blocks.js';

/** New names by old name, as it is declared. */
export type Names = ReadonlyMap<string, string>;

/** How one kind of prose is written. */
export interface Dialect {
  /** Finds code inside a sentence, as the group `code`. */
  spans: RegExp;
  /** Finds what must stay for links to work. */
  links: (text: string) => Span[];
  /** A new name as it is written in a sentence, and at the start of a span of code. */
  spell: (name: string, isInSpan: boolean) => string;
}

interface Mention extends Span {
  from: string;
  to: string;
}

/** With its underscores escaped or not, and without those that stand for emphasis. */
const WORD =
  /(?<![\p{L}\w\\$])(\\?|_{1,2}(?=[\w\\]+_\b))(\p{L}[\p{L}\d]*(?:\\?_[\p{L}\d]+)*)(?=(_*)([^\p{L}\w\\]|$))/gu;
const NO_CODE =
  /(\/\*[^]*?\*\/|(?:\/\/|#(?!\[)).*?(?=\?>|$))|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|<<<\W*(\w+)[^]*?^\s*\2\b|(?:\?>|(?<![^])\s*<[\w!])[^]*?(?:<\?|(?![^]))/gm;
const NO_CLASS_BEFORE = /(->|::|\b(function|const|namespace) +|php:\w+:[:`][ ~]?)$/;
const PATH_BEFORE = /([@#%=]|[\w.][-./]|(^|\s)\/)$/;
const PATH_AFTER = /^(\/|[-\w]*\.\w|=|[`*]* (folder|directory|namespace|prefix|package)\b)/;
const TAKES_CLASS = /\b(new|extends|implements|instanceof)\s+$/;
const TELLS_OF_RENAME = /\b(formerly|renamed|(old|former|legacy|previous) (class )?names?)\b/i;

export function spansOf(pattern: RegExp, text: string): Span[] {
  return matchesOf(pattern, text).map(({ 0: found, index }) => ({ start: index, end: index + found.length }));
}

/** Collects the edits that give one file's prose and samples the new names. */
export class Wording {
  readonly edits: TextEdit[] = [];
  /** Old names that stay where a new one could mean something else. */
  readonly left: Passage[] = [];

  constructor(private readonly names: Names) {}

  mentionsIn(text: string): Mention[] {
    return matchesOf(WORD, text).flatMap(({ 1: lead = '', 2: word = '', 3: trail, index }) => {
      const from = word.replaceAll('\\', '');
      const to = trail === lead.replace('\\', '') ? this.names.get(from) : undefined;
      const end = index + lead.length + word.length;
      return to === undefined ? [] : { start: lead === '\\' ? index : index + lead.length, end, from, to };
    });
  }

  inBlock({ lines, language }: Block, dialect: Dialect): void {
    const passage = joined(lines);
    if (language === undefined) return this.inProse(passage, dialect);
    const isPhp = language
      ? /php/i.test(language)
      : LOOKS_LIKE_PHP.test(passage.text) && !/^\s*\$ /m.test(passage.text);
    if (isPhp) this.inSample(passage);
    else for (const mention of this.mentionsIn(passage.text)) this.settle(passage, mention, undefined);
  }

  private inProse(passage: Passage, dialect: Dialect): void {
    const mentions = this.mentionsIn(passage.text);
    if (mentions.length === 0) return;
    // Between two classes, a slash means "or".
    const isOr = (at: number): boolean =>
      mentions.some(({ end }, index) => end === at && mentions[index + 1]?.start === at + 1);
    const text = passage.text.replace(/(?<=_\w+)\//g, (slash, at: number) => (isOr(at) ? ' ' : slash));
    const links = [...dialect.links(text), ...spansOf(/\b(\w+:\/\/|www\.)\S+/g, text)];
    const spans = matchesOf(dialect.spans, text).map(
      ({ indices }): [number, number] => indices?.groups?.code ?? [0, 0],
    );
    for (const mention of mentions) {
      const { start, end, from, to } = mention;
      const line = text.slice(lineStartAt(text, start), text.indexOf('\n', end) >>> 0);
      const isHistory = TELLS_OF_RENAME.test(line) || (!/^\s*@/.test(line) && hasName(line, to));
      if (isHistory || links.some((link) => link.start <= start && end <= link.end)) continue;
      const span = spans.find(([first, last]) => first <= start && end <= last);
      const [before, after] = [text.slice(Math.max(span?.[0] ?? 0, start - 80), start), text.slice(end, end + 80)];
      const code = span ? text.slice(...span) : '';
      const isQuoted = /['"]$/.test(before) || (span !== undefined && /^[^'"]*['"][^'"]*$/.test(before));
      const isDeclared =
        /\b(class|interface|trait) $/.test(before) && (span ?? /^\s*(extends \\?[A-Z]|\{)/.test(after));
      const isCommand =
        /^(\$ )?(?!(new|use|class|catch|throws?|extends|implements|instanceof) )[a-z.][\w./-]* [^$=(]*$/.test(code);
      const isPlainlyClass = /^(::|[`*]* (class|object|instance)\b)/.test(after) && (span ?? after.startsWith(':'));
      const isCode = isPlainlyClass || (span ? code.trim() === from || TAKES_CLASS.test(before) : isNew(before, after));
      const isOther = isQuoted || isDeclared || isCommand || isOtherInProse(before, after);
      const name = dialect.spell(to, span !== undefined);
      const written = text[start] === '\\' && !name.startsWith('\\') ? dialect.spell(`\\${to}`, !!span) : name;
      const isRenamed = !isOther && (!isWord(from) || isCode) && written !== from;
      this.settle(passage, mention, isRenamed ? written : undefined);
      if (isRenamed) this.mendArticle(passage, mention, written);
    }
  }

  /** Samples are mostly fragments, which no parser takes. A full name means the same wherever one is pasted. */
  private inSample(passage: Passage): void {
    const { text } = passage;
    const code = text.replace(NO_CODE, blank);
    const comments = matchesOf(NO_CODE, text).filter(([, comment]) => comment);
    const taken = new Set(code.toLowerCase().match(/(?<![\w$>])\w+/g));
    const firstClass = code.search(/\b(class|trait)\s+\w/) >>> 0;
    const chosen = new Map<string, string | undefined>();
    const choose = ({ from, to }: Mention): string | undefined => {
      const isOwn = new RegExp(`(\\b(class|interface|trait|enum|as)\\s+|\\buse\\s+[\\w\\\\]+\\\\)${from}\\b(?!\\\\)`);
      if (isOwn.test(code) || hasName(text, to)) return undefined;
      if (!new RegExp(`\\buse\\s[\\w\\s\\\\,]*\\b${from}\\s*[,;]`).test(code.slice(0, firstClass))) return `\\${to}`;
      const short = shortNameOf(to);
      if (taken.has(short.toLowerCase()) && short !== from) return undefined;
      taken.add(short.toLowerCase());
      return short;
    };
    for (const mention of this.mentionsIn(text)) {
      const { start, end, from, to } = mention;
      if (!chosen.has(from)) chosen.set(from, choose(mention));
      const [before, after] = [text.slice(Math.max(0, start - 80), start), text.slice(end, end + 80)];
      const isInComment = comments.some(({ 0: comment, index }) => index < start && start < index + comment.length);
      const isLive = isInComment ? !/['"]$/.test(before) : code[start] !== ' ';
      const isImport = start < firstClass && /\buse\s[\w\s\\,]*$/.test(code.slice(0, start));
      const isType = !isInComment && (isImport || TAKES_CLASS.test(before) || /^\s+&?\$/.test(after));
      const isCode = from.includes('_') || after.startsWith('::') || isType;
      const isOther = (isInComment ? isOtherInProse : isOtherInCode)(before, after);
      const isRenamed = isLive && isCode && !isOther && chosen.get(from) !== undefined;
      this.settle(passage, mention, isRenamed ? (isImport ? to : chosen.get(from)) : undefined);
    }
  }

  private settle(passage: Passage, { start, end, from }: Mention, written: string | undefined): void {
    if (written) this.edits.push(replace({ start: passage.start + start, end: passage.start + end }, written));
    else if (!isWord(from)) this.left.push({ start: passage.start + start, text: from });
  }

  /** "An Acme_Db" becomes "a Shop\Db". */
  private mendArticle(passage: Passage, { start, from }: Mention, written: string): void {
    const article = /(?<=(?:^|\s)[Aa])n?(?= [`*]*$)/.exec(passage.text.slice(0, start).slice(-8));
    const [initial = ''] = /\w/.exec(written) ?? [];
    if (!article || initial === from[0]) return;
    const offset = passage.start + Math.max(0, start - 8) + article.index;
    const takesN = /^\W*([AEIO]|U[np]|[FHLMNRSX][A-Z]{2})/.test(written);
    this.edits.push(replace({ start: offset, end: offset + article[0].length }, takesN ? 'n' : ''));
  }
}

/** A word such as Requests may be the product's name, and one such as users_model a file's or a property's. */
function isWord(name: string): boolean {
  return !name.includes('_') || !/[A-Z]/.test(name);
}

function isNew(before: string, after: string): boolean {
  return /\bnew $/.test(before) && /^[(;]/.test(after);
}

/** A member or a function of the same name. */
function isOtherInCode(before: string, after: string): boolean {
  const isCall = after.startsWith('(') && !after.startsWith('(s)') && !/(\bnew\s+|#\[)$/.test(before);
  return isCall || NO_CLASS_BEFORE.test(before);
}

/** That, or part of a path or an address. */
function isOtherInProse(before: string, after: string): boolean {
  return isOtherInCode(before, after) || PATH_BEFORE.test(before) || PATH_AFTER.test(after);
}

function hasName(text: string, name: string): boolean {
  return new RegExp(`${name.replaceAll('\\', '\\\\+')}(?![\\w\\\\])`).test(text);
}
