import type { Method } from '../facts.js';
import { NOT_PLAIN } from './plain-expressions.js';
import { PlainStatements } from './plain-statements.js';
import { VARIABLE, WORD } from './tokens.js';

const MODIFIERS = new Set(['public', 'protected', 'private', 'static', 'abstract', 'final']);

/** Checks one everyday member of a class: a constant, an untyped property, or a method that is no constructor. */
export class PlainMember extends PlainStatements {
  method: Method | undefined;
  isPrivateState = false;

  /** Stops at its last token. */
  member(className: string): void {
    const { start } = this.tokens;
    const modifiers: string[] = [];
    for (let word = this.word(); MODIFIERS.has(word); word = this.word()) {
      modifiers.push(word);
      this.tokens.next();
    }
    if (this.acceptWord('function')) return this.function(start, className);
    if (modifiers.includes('abstract') || modifiers.includes('final')) throw NOT_PLAIN;
    if (this.acceptWord('const')) this.constants();
    else if (modifiers.length > 0 || this.acceptWord('var')) {
      do this.variable();
      while (this.accept(','));
      this.isPrivateState = modifiers.includes('private') && !modifiers.includes('static');
    } else throw NOT_PLAIN;
    if (this.tokens.kind !== ';') throw NOT_PLAIN;
  }

  private function(start: number, className: string): void {
    const { tokens } = this;
    this.accept('&');
    const name = tokens.text;
    if (tokens.isWord('__construct') || tokens.isWord(className)) throw NOT_PLAIN;
    this.identifier();
    this.expect('(');
    if (!this.accept(')')) {
      do this.parameter();
      while (this.accept(','));
      this.expect(')');
    }
    if (tokens.kind !== ';') {
      this.expect('{');
      this.statements();
    }
    this.method = { start, end: tokens.end, name };
  }

  private parameter(): void {
    if (this.tokens.kind === WORD && !this.acceptWord('array') && !this.acceptWord('callable')) this.className('type');
    this.accept('&');
    this.variable();
  }

  private variable(): void {
    this.expect(VARIABLE);
    if (this.accept('=')) this.expression();
  }

  private constants(): void {
    do {
      this.identifier();
      this.expect('=');
      this.expression();
    } while (this.accept(','));
  }
}
