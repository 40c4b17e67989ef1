import type { Span } from '../../changes/text-edits.js';
import type { Method } from '../facts/facts.js';
import { NOT_PLAIN, PlainExpressions } from './plain-expressions.js';
import { END, VARIABLE, WORD } from './tokens.js';

/** A statement or a member that is surely valid, and says nothing but which classes it names. */
export interface PlainCode extends Span {
  /** `top`: a statement of a file or a namespace. `inner`: any other statement. */
  place: 'top' | 'inner' | 'member';
  member: Member | undefined;
}

export interface Member {
  /** The offset of its class's opening brace. */
  owner: number;
  method: Method | undefined;
  isPrivateState: boolean;
}

const KEYWORDS = new Set('if foreach for switch try while do return break continue echo global unset throw'.split(' '));
/** What starts with one of these ends with its closing brace. */
const DECLARATION = /(?:abstract|final|class|interface|trait|namespace)\s|function\s+&?\w/iy;

/** Checks the everyday statements of PHP, and passes over the rest: declarations, closures, includes. */
export abstract class PlainStatements extends PlainExpressions {
  /** In the order of their ends, so each comes after those inside it. */
  readonly plain: PlainCode[] = [];
  /** How often something was passed over. Code is plain if this stays the same all through it. */
  protected doubts = 0;

  /** Stops at the closing brace. */
  statements(place: 'top' | 'inner'): void {
    while (this.tokens.kind !== '}' && this.tokens.kind !== END) this.listedStatement(place);
  }

  /** From a class's keyword to its closing brace, or as far as it is seen to be a class. */
  protected abstract class(): void;

  /**
   * Goes on from the middle of a statement or member to its end, and checks the blocks on the way.
   * @param depth That of its first token.
   * @param endsWithBrace If in doubt, false: passing over the next statement too does no harm.
   */
  protected passOver(depth: number, endsWithBrace: boolean): void {
    const { tokens } = this;
    this.doubts++;
    while (tokens.kind !== END && (tokens.kind !== '}' || tokens.depth > depth)) {
      const { kind } = tokens;
      this.passToken();
      if (tokens.depth <= depth && (kind === ';' || (kind === '}' && endsWithBrace))) return;
    }
  }

  protected block(): void {
    this.expect('{');
    this.statements('inner');
    this.expect('}');
  }

  private passToken(): void {
    const { tokens } = this;
    const { kind } = tokens;
    if (tokens.isWord('class') || tokens.isWord('interface') || tokens.isWord('trait')) this.class();
    else if (tokens.isWord('__halt_compiler')) tokens.stop();
    else if (this.acceptWord('namespace')) {
      this.accept(WORD);
      if (this.accept('{')) this.statements('top');
    } else {
      tokens.next();
      if (kind === '{') this.statements('inner');
      else if (kind === '->' || kind === '?->' || kind === '::') this.accept(WORD);
    }
  }

  private listedStatement(place: 'top' | 'inner'): void {
    const { tokens, doubts } = this;
    if (this.accept(';')) return;
    // The comments before a top-level statement are facts of their own.
    const start = place === 'top' ? tokens.start : tokens.previousEnd;
    this.anyStatement();
    if (this.doubts === doubts) this.plain.push({ start, end: tokens.previousEnd, place, member: undefined });
  }

  private anyStatement(): void {
    const { start, depth, source } = this.tokens;
    DECLARATION.lastIndex = start;
    if (this.tokens.kind === WORD && DECLARATION.test(source)) return this.passOver(depth, true);
    try {
      this.statement();
    } catch (error) {
      if (error !== NOT_PLAIN) throw error;
      this.passOver(depth, false);
    }
  }

  private statement(): void {
    if (this.tokens.kind === '{') return this.block();
    if (this.accept(';')) return;
    const keyword = this.word();
    if (KEYWORDS.has(keyword)) this.tokens.next();
    switch (keyword) {
      case 'if':
        return this.branches();
      case 'foreach':
        this.head(this.foreachHead);
        return this.anyStatement();
      case 'for':
        this.head(this.forHead);
        return this.anyStatement();
      case 'while':
        this.head(this.expression);
        return this.anyStatement();
      case 'switch':
        return this.switch();
      case 'try':
        return this.try();
      case 'do':
        this.anyStatement();
        if (!this.acceptWord('while')) throw NOT_PLAIN;
        this.head(this.expression);
        break;
      case 'return':
      case 'break':
      case 'continue':
        if (this.tokens.kind !== ';') this.expression();
        break;
      case 'echo':
        this.expressions();
        break;
      case 'global':
        do this.expect(VARIABLE);
        while (this.accept(','));
        break;
      case 'unset':
        this.expect('(');
        do this.assignable();
        while (this.accept(','));
        this.expect(')');
        break;
      default:
        this.expression();
    }
    this.expect(';');
  }

  /** The round brackets of a statement. What follows them is checked even if their inside is not plain. */
  private head(inside: (this: this) => void): void {
    const { tokens } = this;
    const { depth } = tokens;
    this.expect('(');
    try {
      inside.call(this);
      this.expect(')');
    } catch (error) {
      if (error !== NOT_PLAIN) throw error;
      this.doubts++;
      while (tokens.depth > depth && tokens.kind !== END) this.passToken();
    }
  }

  private branches(): void {
    do {
      this.head(this.expression);
      this.anyStatement();
    } while (this.acceptWord('elseif'));
    if (this.acceptWord('else')) this.anyStatement();
  }

  private foreachHead(): void {
    this.expression();
    if (!this.acceptWord('as')) throw NOT_PLAIN;
    const isReference = this.accept('&');
    this.assignable();
    if (!isReference && this.accept('=>')) {
      this.accept('&');
      this.assignable();
    }
  }

  private forHead(): void {
    for (let part = 0; part < 2; part++) {
      if (this.tokens.kind !== ';') this.expressions();
      this.expect(';');
    }
    if (this.tokens.kind !== ')') this.expressions();
  }

  private switch(): void {
    const { tokens } = this;
    this.head(this.expression);
    this.expect('{');
    while (!this.accept('}')) {
      if (this.acceptWord('case')) this.expression();
      else if (!this.acceptWord('default')) throw NOT_PLAIN;
      this.expect(':');
      while (tokens.kind !== '}' && tokens.kind !== END && !tokens.isWord('case') && !tokens.isWord('default'))
        this.listedStatement('inner');
    }
  }

  private try(): void {
    this.block();
    if (!this.tokens.isWord('catch') && !this.tokens.isWord('finally')) throw NOT_PLAIN;
    while (this.acceptWord('catch')) {
      this.head(this.catchHead);
      this.block();
    }
    if (this.acceptWord('finally')) this.block();
  }

  private catchHead(): void {
    this.className('type');
    this.expect(VARIABLE);
  }
}
