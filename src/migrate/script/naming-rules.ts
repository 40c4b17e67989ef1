import { isDeviceName } from '../../changes/paths.js';
import type { NamingRules } from '../naming.js';

const RESERVED_WORDS = new Set(
  `any arguments await bigint boolean break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let never new null number
  object package private protected public return static string super switch symbol this throw true try typeof
  undefined unknown var void while with yield exports module require prototype node_modules`.split(/\s+/),
);

function isLegalWord(word: string): boolean {
  return /^[\p{ID_Start}$][\p{ID_Continue}$]*$/u.test(word) && !RESERVED_WORDS.has(word);
}

/** For names that are only properties. */
export const GLOBAL_NAMING: NamingRules = {
  separator: '.',
  isCaseSensitive: true,
  isLegalClassName: isLegalWord,
  isLegalNamespaceSegment: isLegalWord,
};

/** For names that are also paths. `Index` would be the folder's index file. */
export const MODULE_NAMING: NamingRules = {
  separator: '.',
  isLegalClassName: (word) => isLegalWord(word) && !isDeviceName(word) && word.toLowerCase() !== 'index',
  isLegalNamespaceSegment: (word) => isLegalWord(word) && !isDeviceName(word),
};
