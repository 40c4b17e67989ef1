import { isBuiltinClass } from '../../../php/builtin-classes.js';
import { compareClassNames } from '../../../php/importer.js';
import { foldCase, namespaceOf, shortNameOf } from '../../../php/names.js';

const WORD = String.raw`[A-Za-z_\x80-\uffff][\w\x80-\uffff]*`;
const FULL_NAME = new RegExp(String.raw`(?<![\w\\\x80-\uffff])(?:\\${WORD})+`, 'g');
/** Text, in which nothing is a name; then docblocks; then the rest, piece by piece. */
const PIECES = new RegExp(
  [
    String.raw`(?<text>'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|<<<\s*['"]?(?<label>\w+)[^]*?\n\s*\k<label>\b|//.*|#(?!\[).*|/\*(?!\*)[^]*?\*/)`,
    String.raw`(?<docblock>/\*\*[^]*?\*/)`,
    String.raw`(?:\$|->|::)?\\?${WORD}(?:\\${WORD})*`,
  ].join('|'),
  'g',
);

/**
 * Turns the fully qualified class names of a generated file into sorted imports. Templates write full names, so no
 * import is ever unused, and an entity named `Request` gets along with the framework's.
 */
export function importClasses(source: string): string {
  const header =
    /^namespace ([^;\s]+);\r?\n/m.exec(source) ??
    /^declare\(strict_types=1\);\r?\n/m.exec(source) ??
    /^<\?php\r?\n(\r?\n(\/\*\*[^]*?\*\/|\/\/.*)\r?\n(?=\r?\n))?/.exec(source);
  if (!header) return source;
  const namespace = header[0].startsWith('namespace') ? (header[1] ?? '') : '';

  const names = new Set<string>();
  const taken = new Set<string>();
  for (const { 0: piece, groups, index } of source.matchAll(PIECES)) {
    if (groups?.docblock || piece.startsWith('\\'))
      for (const [name] of piece.matchAll(FULL_NAME)) names.add(name.slice(1));
    else if (/^[A-Z]/.test(piece) && index >= header.index + header[0].length) {
      for (const segment of [piece.split('\\', 1)[0] ?? '', shortNameOf(piece)]) taken.add(foldCase(segment));
    }
  }

  const spellings = new Map<string, string>();
  const imports: [name: string, alias: string][] = [];
  // The closer a class is to this file, the better its claim to the short name.
  const distance = (name: string): number =>
    namespaceOf(name) === namespace ? 0 : name.split('\\')[0] === namespace.split('\\')[0] ? 1 : 2;
  for (const name of [...names].filter(looksLikeClass).sort((one, other) => distance(one) - distance(other))) {
    const segments = name.split('\\');
    const aliases = segments.map((_, index) => segments.slice(-index - 1).join(''));
    const alias = distance(name) === 0 ? aliases[0] : aliases.find((candidate) => !taken.has(foldCase(candidate)));
    if (alias === undefined) continue;
    taken.add(foldCase(alias));
    spellings.set(`\\${name}`, alias);
    if (distance(name) > 0) imports.push([name, alias]);
  }

  const end = header.index + header[0].length;
  const lineEnd = header[0].endsWith('\r\n') ? '\r\n' : '\n';
  const lines = imports
    .sort(([one], [other]) => compareClassNames(one, other))
    .map(([name, alias]) => `use ${name}${alias === shortNameOf(name) ? '' : ` as ${alias}`};${lineEnd}`);
  const body = source
    .slice(end)
    .replace(PIECES, (piece, text) => (text ? piece : piece.replace(FULL_NAME, (name) => spellings.get(name) ?? name)));
  return source.slice(0, end) + (lines.length > 0 ? lineEnd + lines.join('') : '') + body;
}

/** Functions and constants are not imported. A name that is left in full is right in any case. */
function looksLikeClass(name: string): boolean {
  const short = shortNameOf(name);
  return isBuiltinClass(name) || (/^[A-Z]/.test(short) && (/[a-z]/.test(short) || short !== name));
}
