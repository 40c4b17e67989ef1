import type { Span } from '../../changes/text-edits.js';
import { openArray, passData } from './data-arrays.js';
import { NOT_PLAIN, type WrittenClass } from './plain-expressions.js';
import { PlainStatements } from './plain-statements.js';
import { END, Tokens, WORD } from './tokens.js';

/** What the parser can be spared in a file. */
export interface Skim {
  /** The insides of block comments, of arrays of literals and of plain function bodies, in order. */
  hidden: Span[];
  /** The classes that those bodies name. */
  classes: WrittenClass[];
  /** Where the block comments in those arrays and bodies start. */
  comments: number[];
}

export function emptySkim(): Skim {
  return { hidden: [], classes: [], comments: [] };
}

/**
 * Most of a file is comments, data, and function bodies that say nothing but which classes they name. Checking those
 * here is several times faster than building their tree. Whatever is not surely valid and plain is left to the parser.
 * @param rareWords In lower case. A body that uses one is left to the parser too.
 */
export function skim(source: string, rareWords: ReadonlySet<string>): Skim {
  const openTag = /^(?:\xef\xbb\xbf)?\s*(?:#!.*\r?\n)?<\?php\s/.exec(source);
  return openTag ? new Skimmer(source, rareWords).skimFrom(openTag[0].length) : emptySkim();
}

class Skimmer {
  private readonly result = emptySkim();
  private readonly tokens: Tokens;

  constructor(
    source: string,
    private readonly rareWords: ReadonlySet<string>,
  ) {
    this.tokens = new Tokens(source);
  }

  skimFrom(offset: number): Skim {
    const { tokens } = this;
    tokens.seek(offset);
    while (tokens.kind !== END && !tokens.isWord('__halt_compiler')) {
      const { kind } = tokens;
      const mayLeadToData = kind === '=' || kind === '=>' || tokens.isWord('return');
      const isFunction = tokens.isWord('function');
      tokens.next();
      if (isFunction) this.skimFunction();
      else if (mayLeadToData) this.skimData();
      else if (kind === '->' || kind === '?->' || kind === '::') tokens.accept(WORD);
    }
    this.hideComments();
    return this.result;
  }

  private skimFunction(): void {
    const { tokens, result } = this;
    tokens.accept('&');
    if (!tokens.accept(WORD) || !tokens.accept('(')) return;
    for (let depth = 1; depth > 0 || tokens.kind !== '{'; tokens.next()) {
      if (tokens.kind === END || tokens.kind === ';') return;
      if (tokens.kind === '(') depth++;
      else if (tokens.kind === ')') depth--;
    }
    this.hideIf(() => {
      const body = new PlainStatements(tokens, this.rareWords);
      try {
        tokens.next();
        body.statements();
      } catch (error) {
        if (error === NOT_PLAIN) return false;
        throw error;
      }
      for (const written of body.classes) result.classes.push(written);
      return true;
    });
  }

  private skimData(): void {
    const close = openArray(this.tokens);
    if (close !== undefined) this.hideIf(() => passData(this.tokens, close));
  }

  /** Hides what lies between the present bracket and the one that `passes` stops at. If that fails, goes back. */
  private hideIf(passes: () => boolean): void {
    const { tokens, result } = this;
    const start = tokens.end;
    this.hideComments();
    if (!passes()) return tokens.seek(start);
    if (tokens.start > start) result.hidden.push({ start, end: tokens.start });
    for (const comment of tokens.comments.splice(0)) result.comments.push(comment.start);
  }

  private hideComments(): void {
    for (const { start, end } of this.tokens.comments.splice(0))
      if (end - start > '/***/'.length)
        this.result.hidden.push({ start: start + '/**'.length, end: end - '*/'.length });
  }
}
