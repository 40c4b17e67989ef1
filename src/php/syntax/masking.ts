import { applyEdits, type TextEdit } from '../../changes/text-edits.js';
import { isKeyword } from '../names.js';

/** Markup, comments and strings: all that is not code. */
const NOT_CODE =
  /^[^]*?(?:<\?(?!xml)|$)|\?>[^]*?(?:<\?(?!xml)|$)|\/\*[^]*?\*\/|(?:\/\/|#(?!\[))[^\r\n?]*(?:\?(?!>)[^\r\n?]*)*|'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"|<<<[ \t]*(["']?)(\w+)\1\r?\n(?:[^]*?\n)??[ \t]*\2\b/g;

const blank = (text: string): string => text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));
const asPlainName = (word: string): string => `${word.slice(0, -1)}_`;

/**
 * Each finds a form in code, and gives what the grammar reads in its place.
 * A look-behind follows its word: in front, it would be tried at every offset.
 */
const MASKS: readonly [RegExp, (found: string) => string][] = [
  // `$text{0}`
  [/\{(?<=(?:(?:\$\w+|\]|->\w+)[ \t]*|\})\{)(?:[^{};=]|=(?!>))*[^{};=\s]\s*\}/g, (found) => `[${found.slice(1, -1)}]`],
  // Words that became keywords, used as names.
  [
    /\b(?:match|fn|enum)\b(?<=\b(?:function|class|interface|new|extends|implements|instanceof)[\s&]+\w+)/gi,
    asPlainName,
  ],
  [
    /\b(?:object|mixed|iterable|void|never|string|int|float|bool|null|true|false)\b(?<=\b(?:class|interface|new|extends|implements|instanceof)\s+\w+)|\bobject(?=\s*::)/gi,
    asPlainName,
  ],
  [/\breadonly\b(?<=\b(?:function|class|interface|extends|implements|instanceof)[\s&]+\w+)/gi, asPlainName],
  [
    /(?<![$\w])(?:match|fn|enum|readonly)(?=\s*(?:::|&?\$))/gi,
    (word) => (/^readonly/i.test(word) ? word : asPlainName(word)),
  ],
  [/(?<![$\w])(?:match|fn)(?=\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)\s*[^\s{=:])/gi, asPlainName],
  [/(?<![$\w])enum(?=\s*\()/gi, asPlainName],
  [/\bconst\s+\w+(?=\s*=)/gi, asPlainName],
  // PHP 8.5: clone with properties, the void cast, final promoted properties.
  [/(?<![$\w])clone(?=\s*\()/gi, asPlainName],
  [/void(?<=\(\s*void)(?=\s*\))/gi, () => 'bool'],
  [/final\b(?<=[(,]\s*(?:(?:public|protected|private|readonly)\s+)*final)/gi, blank],
  // PHP 8.4: two visibilities on a promoted property.
  [/\b(?:protected|private)\(set\)(?<=\b(?:public|protected)\s+(?:readonly\s+)?\w+\(set\))/gi, blank],
  // PHP 5: a semicolon before the first case, and octal numbers with a digit too high.
  [/;(?<=\{\s*;)(?=\s*(?:case|default)\b)/gi, blank],
  [/(?<![\w.$])0(?=\d*[89])/g, () => '1'],
];

/** Bytes from 0x80 are letters to PHP, but some are white space or no letter to the grammar. A zero ends its input. */
export function maskOddBytes(source: string): string {
  return source
    .replace(/[\x80-\xa0]/g, (byte) => String.fromCharCode(byte.charCodeAt(0) + 0x100))
    .replaceAll('\0', '\x01');
}

/** The source at its own length, with strings as zeros, and comments and markup as spaces. */
export function codeOnly(source: string): string {
  return source.replace(NOT_CODE, (found) => (/^['"]|^<<</.test(found) ? '0'.repeat(found.length) : blank(found)));
}

/** Rewrites valid PHP that the grammar rejects into PHP that it accepts, of the same length. */
export function maskUnsupportedSyntax(source: string): string {
  const halt = /\b__halt_compiler(?<!->\s*\w+)\s*\(\s*\)\s*(?:;|(?= {2}))/i.exec(codeOnly(source));
  const end = halt ? halt.index + halt[0].length : source.length;
  const live = source.slice(0, end) + (halt ? blank(source.slice(end)).replace(/^ /, ';') : '');

  const code = codeOnly(live);
  const masked = MASKS.reduce((text, [pattern, mask]) => text.replace(pattern, mask), code);
  const edits = commasAfterEchoTags(live, code);
  for (let start = 0; start < code.length; start++) {
    if (masked.charCodeAt(start) !== code.charCodeAt(start))
      edits.push({ start, end: start + 1, text: masked.charAt(start) });
  }
  return (
    applyEdits(live, edits)
      // Where short tags are off, an XML declaration is markup.
      .replace(/<\?(?=xml)/g, '< ')
      // Text in a heredoc that looks like a comment.
      .replace(NOT_CODE, (found) => (found.startsWith('<<<') ? found.replaceAll('/*', '..') : found))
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

/** The grammar takes one expression after `<?=`, where PHP takes a list. */
function commasAfterEchoTags(source: string, code: string): TextEdit[] {
  const edits: TextEdit[] = [];
  for (const { index } of source.matchAll(/<\?=/g)) {
    if (!code.startsWith('  =', index)) continue;
    for (let at = index, depth = 0; at < code.length; at++) {
      const character = code.charAt(at);
      if (depth === 0 && (character === ';' || (character === ' ' && source.startsWith('?>', at)))) break;
      if ('([{'.includes(character)) depth++;
      else if (')]}'.includes(character) && --depth < 0) break;
      else if (character === ',' && depth === 0) edits.push({ start: at, end: at + 1, text: '|' });
    }
  }
  return edits;
}
