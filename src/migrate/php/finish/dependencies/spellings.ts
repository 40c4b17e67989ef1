import { lineStartAt, replace, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { matchesOf } from '../../../../collections.js';

/** Gives a new name as it must be written at one place. */
export type Speller = (name: string) => string;

const plain: Speller = (name) => name;
const escaped: Speller = (name) => name.replaceAll('\\', '\\\\');
const absolute: Speller = (name) => `\\${name}`;

const QUOTED = /"(?:\\.|[^"\\\n])*"|(?<!\w)'(?:\\.|[^'\\\n])*'/g;
const TEMPLATE_TAG = /\{[{%#][^]*?[}%#]\}|\{[^\s{][^{}]*\}/g;
const SECTION = /^--([A-Z_]+)--\r?$/gm;
const OUTPUT_SECTION = /^(TEST$|EXPECT|EXCEPTION|DEPRECAT|OUTPUT|RESULT)/;
/** What stands before a text whose length is given: in serialized data, which may be in a string itself, and in a dump. */
const LENGTH = /(?<!\w)(?:[OCEs]:(\d+):\\*"|string\((\d+)\) ")|(?<=C:\d+:\\*"[\w\\]+":)(\d+):\{/dg;
const ESCAPE = /\\u00[0-7].|\\[^]|''|[^]/y;

/** Whether a word after this text is part of an address, or a package to install. Those are often named like a class. */
export function isAddressAfter(before: string): boolean {
  return /\w:\\?\/\\?\/[^\s"'<>]*$|\b(un)?(install|upgrade)( +-[\w-]+)* +$/.test(before);
}

/** How a name can be written at a place in a file that is no PHP. None where a backslash cannot stand, or is unsure. */
export function spellerAt(path: string, text: string, { start, end }: Span): Speller | undefined {
  const format = /\.(\w+)(\.dist)?$/.exec(path)?.[1]?.toLowerCase() ?? '';
  const lineStart = lineStartAt(text, start);
  const [before, after] = [text.slice(lineStart, start), text.slice(end, text.indexOf('\n', end) >>> 0)];
  const strings = matchesOf(QUOTED, before + text.slice(start, end) + after);
  const quote = strings.find(
    ({ 0: string, index }) => index < before.length && before.length < index + string.length,
  )?.[0][0];
  if (/(\w[-./]|[$/]|->|::)$/.test(before.slice(-2)) && !/^(ini|properties)$/.test(format)) return undefined;
  if (isAddressAfter(before) || /^(\/|[-\w]*\.(php|phtml|inc|xml|html?|csv)\b)/.test(after)) return undefined;
  const inCode = quote ? escaped : before.endsWith('\\') ? plain : absolute;
  switch (format) {
    case 'json':
    case 'properties':
      return escaped;
    case 'xml':
    case 'wsdl':
      // An element's or an attribute's own name.
      return /<\/?[\w:]*$/.test(before) || after.startsWith('=') ? undefined : plain;
    case 'ini':
      // PHP keeps a backslash as it is, unless a quote follows it.
      return (name) => (quote === '"' && name.endsWith('\\') ? `${name}\\` : name);
    case 'yml':
    case 'yaml':
    case 'neon':
    case 'toml':
    case 'env':
      // An anchor, a regular expression or a bare key.
      if (/(^|\s)[&*]$|['"][#~]/.test(before) || (format === 'toml' && !quote)) return undefined;
      return quote === '"' ? escaped : plain;
    case 'sh':
      return quote === "'" ? plain : escaped;
    case 'sql':
      // Only MySQL takes a backslash for an escape.
      if (quote !== "'") return undefined;
      if (/`|\bENGINE\b/i.test(text)) return escaped;
      return /\b((BIG)?SERIAL|AUTOINCREMENT|PRAGMA|pg_catalog)\b/i.test(text) ? plain : undefined;
    case 'twig':
    case 'latte':
    case 'tpl':
    case 'mustache': {
      // Outside of tags it is shown, unless the template is one of PHP code.
      const isInTag = matchesOf(TEMPLATE_TAG, text).some(
        ({ 0: tag, index }) => index < start && end < index + tag.length,
      );
      const isClass = /\b(new|extends|implements|instanceof) +\\?$/.test(before) || after.startsWith('::');
      return isClass || (isInTag && quote) ? inCode : undefined;
    }
    case 'phpt':
    case 'test': {
      const section = matchesOf(SECTION, text).findLast(({ index }) => index < start)?.[1] ?? '';
      if (section === 'EXPECTREGEX') return escaped;
      if (OUTPUT_SECTION.test(section)) return plain;
      if (/\b(class|interface|trait|function|use) +$/.test(before)) return undefined;
      return section === 'TEMPLATE' && !quote ? plain : inCode;
    }
    default:
      return plain;
  }
}

/** Where serialized data has a name: as an object's class, or before a private property. */
export function isSerializedAt(text: string, start: number): boolean {
  return /([OCE]:\d+:\\*"|s:\d+:\\*"(\0|\\0|\\u0000))$/.test(text.slice(Math.max(0, start - 24), start));
}

export function hasLengths(text: string): boolean {
  return text.search(LENGTH) !== -1;
}

/** Each length in serialized data or a dump that is right for its text, with the span that it measures. */
function measuredIn(text: string): { digits: Span; span: Span }[] {
  return matchesOf(LENGTH, text).flatMap(({ 0: head, index, indices }) => {
    const [first = 0, last = 0] = indices?.slice(1).find(Boolean) ?? [];
    const [length, start] = [Number(text.slice(first, last)), index + head.length];
    const closes = (end: number): boolean =>
      head.endsWith('{') ? text[end] === '}' : /^\\?"/.test(text.slice(end, end + 2));
    // Inside a string of JSON, SQL or PHP, an escape stands for one byte.
    let end = start + length;
    if (head.includes('\\') || !closes(end) || /^(\\0|\\u0000)/.test(text.slice(start, start + 6))) {
      ESCAPE.lastIndex = start;
      for (let count = 0; count < length && ESCAPE.test(text); count++) end = ESCAPE.lastIndex;
    }
    return closes(end) ? { digits: { start: first, end: last }, span: { start, end } } : [];
  });
}

/** The edits, and those of each length around them. @param edits Each with the bytes that it adds to the data. */
export function withLengths(text: string, edits: readonly (TextEdit & { growth: number })[]): TextEdit[] {
  const all = [...edits];
  for (const { digits, span } of measuredIn(text).reverse()) {
    const growth = all.reduce(
      (sum, edit) => sum + (span.start <= edit.start && edit.end <= span.end ? edit.growth : 0),
      0,
    );
    const length = String(Number(text.slice(digits.start, digits.end)) + growth);
    if (growth !== 0) all.push({ ...replace(digits, length), growth: length.length - (digits.end - digits.start) });
  }
  return all;
}
