import { withoutExtension } from './extensions.js';

const GENERATOR_MARK =
  /@generated\b|\bdo not (edit|modify)( this file|[.!]|\s*$| manually| by hand| directly)|\b(auto-?|automatically |code )generated\b|\bgenerated (by|automatically|code)\b/im;
const BUNDLER_MARK =
  /^\/\/[#@] sourceMappingURL=|\b__webpack_require__\(|\bparcelRequire\b|\bvar __commonJS = |["']MODULE_NOT_FOUND["'],\s?\w\}var \w=/m;
const OPENING_COMMENTS = /^(?:#!.*)?(?:\s*(?:\/\/.*|\/\*[^]*?\*\/|(["'])use strict\1;?))*/;
const BUILT_PATH = /[.-](min|bundle|generated)$|(^|\/)(dist|__generated__|bower_components)\//;
const MINIFIED_LINE_LENGTH = 500;

/** Whether a tool wrote the file: a generator, a minifier or a bundler. */
export function isGenerated(file: string, text: string): boolean {
  const header = OPENING_COMMENTS.exec(text.slice(0, 4000))?.[0] ?? '';
  return (
    BUILT_PATH.test(withoutExtension(file)) ||
    GENERATOR_MARK.test(header) ||
    BUNDLER_MARK.test(text) ||
    isMinified(text)
  );
}

/** Most of it stands in very long lines of code. A long string alone does not count. */
function isMinified(text: string): boolean {
  const long = text.split(/[\r\n]/).filter((line) => line.length > MINIFIED_LINE_LENGTH);
  const code = long.filter((line) => line.split(/[;{}][\w$]/, 11).length > 10);
  return code.reduce((length, line) => length + line.length, 0) * 2 > text.length;
}
