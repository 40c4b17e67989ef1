import type { Span } from '../../changes/text-edits.js';
import type { WrittenClass } from './plain-expressions.js';
import { PlainMembers } from './plain-members.js';
import type { PlainCode } from './plain-statements.js';
import { Tokens } from './tokens.js';

/** What a file shows without the parser. Each list is in order. */
export interface Skim {
  plain: PlainCode[];
  /** The classes that plain code names, and some that other code does. */
  classes: WrittenClass[];
  /** The block comments. */
  comments: Span[];
}

export const NOT_SKIMMED: Skim = { plain: [], classes: [], comments: [] };

/**
 * Most of a file is comments, data, and statements that say nothing but which classes they name. Checking those here
 * is several times faster than building their tree. Whatever is not surely valid and plain is left to the parser.
 */
export function skim(source: string): Skim {
  const openTag = /^(?:\xef\xbb\xbf)?\s*(?:#!.*\r?\n)?<\?php\s/.exec(source);
  if (!openTag) return NOT_SKIMMED;
  const tokens = new Tokens(source, openTag[0].length);
  const checker = new PlainMembers(tokens);
  checker.statements('top');
  return { plain: checker.plain, classes: checker.classes, comments: tokens.comments };
}
