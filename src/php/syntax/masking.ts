import { applyEdits, type TextEdit } from '../../changes/text-edits.js';
import { isKeyword } from '../names.js';
import { asPlainName, blank, KEYWORDS_IN_NAMES, type Mask, MASKS } from './masks.js';

/** Markup, comments and strings: all that is not code. What is left open is searched to the end only once. */
const NOT_CODE =
  /^[^]*?(?:<\?(?!xml)|$)|\?>[^]*?(?:<\?(?!xml)|$)|\/\*[^]*?(?:\*\/|$)|(?:\/\/|#(?!\[))[^\r\n?]*(?:\?(?!>)[^\r\n?]*)*|'(?<!\\')[^'\\]*(?:\\[^][^'\\]*)*'|"(?<!\\")[^"\\]*(?:\\[^][^"\\]*)*"|<<<[ \t]*(["']?)(\w+)\1\r?\n(?:(?:[^]*?\n)??[ \t]*\2\b|[^]*)/g;

/** What starts or ends the header of a control structure. */
const HEADER_TOKEN =
  /\?>|::|=>|[(){};:]|\b(?:if|elseif|else|for|foreach|while|do|switch|case|default)\b(?!\\)(?<!(?:[$\\]|(?:->|::|\bfunction)\s*)\w+)/gi;

/** What to give the parser for a source, in turn, until it reads one. Each has the source's length. */
export function* maskingsOf(source: string): Generator<string> {
  const plain = maskOddBytes(source);
  const tried = new Set<string>();
  for (const attempt of [
    // The grammar would read on into the data after a halt, and take what follows `if ($a) ?>` for the body.
    () => (/__halt_compiler/i.test(plain) ? maskSyntax(plain) : plain.includes('?>') ? maskHeaders(plain) : plain),
    () => maskSyntax(plain),
    () => maskSyntax(plain, [KEYWORDS_IN_NAMES, ...MASKS]),
    // Before PHP 8, `#[` opens a comment, and the file's end closes one.
    () => maskSyntax(plain.replaceAll('#[', '# ').replace(NOT_CODE, closeComment)),
  ]) {
    const masked = attempt();
    if (!tried.has(masked)) yield masked;
    tried.add(masked);
  }
}

/** Bytes from 0x80 are letters to PHP, but some are white space or no letter to the grammar. A zero ends its input. */
function maskOddBytes(source: string): string {
  return source
    .replace(/[\x80-\xa0]/g, (byte) => String.fromCharCode(byte.charCodeAt(0) + 0x100))
    .replaceAll('\0', '\x01');
}

/** The source at its own length, with strings as zeros, and comments and markup as spaces. */
function codeOnly(source: string): string {
  return source.replace(NOT_CODE, (found) => (/^['"]|^<<</.test(found) ? '0'.repeat(found.length) : blank(found)));
}

/** The same for masks: `?>` and `<?=` stay, all letters match `\w`, and `\v` tells comments and markup from real space. */
function codeToMask(source: string): string {
  return source
    .replace(NOT_CODE, (found, _quote, _label, at: number) => {
      if (at > 0 && /^['"<]/.test(found)) return '0'.repeat(found.length);
      const closing = at > 0 && found.startsWith('?>') ? '?>' : '';
      const opening = found.endsWith('<?') && source[at + found.length] === '=' ? '<?' : '';
      return closing.padEnd(found.length - opening.length, '\v') + opening;
    })
    .replace(/[\x80-\uffff]/g, '_');
}

/** Rewrites valid PHP that the grammar rejects into PHP that it accepts, of the same length. */
function maskSyntax(source: string, masks: readonly Mask[] = MASKS): string {
  const halt = /\b__halt_compiler(?<!->\s*\w+)\s*\(\s*\)\s*(?:;|(?= {2}))/i.exec(codeOnly(source));
  const end = halt ? halt.index + halt[0].length : source.length;
  const live = source.slice(0, end) + (halt ? blank(source.slice(end)).replace(/^ /, ';') : '');

  const code = codeToMask(live);
  const masked = masks.reduce((text, [pattern, mask]) => text.replace(pattern, mask), code);
  const edits: TextEdit[] = [];
  for (let start = 0; start < code.length; start++) {
    if (masked.charCodeAt(start) !== code.charCodeAt(start))
      edits.push({ start, end: start + 1, text: masked.charAt(start) });
  }
  return (
    maskHeaders(applyEdits(live, edits))
      // Where short tags are off, an XML declaration is markup.
      .replace(/<\?(?=xml)/g, '< ')
      // A binary heredoc.
      .replace(/(?<![$\w])b<<<(?=[ \t]*["'\w])/gi, '<<< ')
      .replace(NOT_CODE, (found, _, label?: string) => (label ? maskHeredoc(found, label) : found))
      // An escaped dollar that opens a line of a heredoc.
      .replace(/^\\\$/gm, '__')
      // A keyword as an unquoted key or a property in a string: "$frame[class]", "$cell->class".
      .replace(/(\$\w+(?:\[(?=\w+\])|\??->))([a-z]\w*)/gi, (found, _, name: string) =>
        isKeyword(name) ? asPlainName(found) : found,
      )
      // An arrow in a string that no name follows.
      .replace(/->(?=\d)/g, '..')
  );
}

/** Text that looks like a comment, or like the closing label because it follows a variable. */
function maskHeredoc(heredoc: string, label: string): string {
  return heredoc
    .replaceAll('/*', '..')
    .replace(/\b\w+\b(?<=[\w}\]][ \t]*\b\w+)/g, (word) => (word === label ? asPlainName(word) : word));
}

/** What is found at the very start is markup, whatever it looks like. */
function closeComment(found: string, _quote: unknown, _label: unknown, at: number): string {
  return at > 0 && found.startsWith('/*') && !found.endsWith('*/') ? '//'.padEnd(found.length) : found;
}

/** Gives a `;` to each header that `?>` ends, and takes away the one that may come before the first `case`. */
function maskHeaders(source: string): string {
  const code = codeToMask(source);
  const edits: TextEdit[] = [];
  const outer: { keyword: string; openDos: number }[] = [];
  let [keyword, openDos] = ['', 0];
  for (const { 0: token, index } of code.matchAll(HEADER_TOKEN)) {
    const word = token.toLowerCase();
    if (word === '(' || word === '{') {
      outer.push({ keyword: word === '(' ? keyword : '', openDos });
      [keyword, openDos] = ['', 0];
    } else if (word === ')' || word === '}') {
      ({ keyword, openDos } = outer.pop() ?? { keyword: '', openDos: 0 });
      const lead = keyword === 'switch' ? matchAt(/\)\s*[{:]\s*;/y, code, index) : undefined;
      if (lead) edits.push({ start: index + lead.length - 1, end: index + lead.length, text: ' ' });
      if (keyword !== 'case' && !matchAt(/\)\s*\?>/y, code, index)) keyword = '';
    } else if (word === '?>') {
      if (keyword) edits.push(semicolonBefore(index, source, code));
      keyword = '';
    } else if (word === 'while' && openDos > 0 && keyword === '') {
      // The end of a `do`, which the grammar lets `?>` close.
      openDos--;
    } else if (word === 'else' || word === 'do') {
      openDos += Number(word === 'do');
      keyword = matchAt(/\w+\s*(?:\?>|while\b)/iy, code, index) ? word : '';
    } else if (word !== '::') keyword = /^\w/.test(word) ? word.replace('default', 'case') : '';
  }
  return applyEdits(source, edits);
}

function matchAt(sticky: RegExp, code: string, offset: number): string | undefined {
  sticky.lastIndex = offset;
  return sticky.exec(code)?.[0];
}

/** In the space before a `?>`. With none, the tag moves over a byte of markup, or goes with the tag that follows. */
function semicolonBefore(tag: number, source: string, code: string): TextEdit {
  if (/[ \t\r\n]/.test(code.charAt(tag - 1)) && code.charAt(tag - 2) !== '\v')
    return { start: tag - 1, end: tag, text: ';' };
  const tags = matchAt(/\?>(?:<\?(?!xml)(?:php|=)?|$)/iy, source, tag);
  const text = tags ? ';'.padEnd(tags.length) : ';?>';
  return { start: tag, end: tag + text.length, text };
}
