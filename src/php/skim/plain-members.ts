import type { Method } from '../facts.js';
import { NOT_PLAIN } from './plain-expressions.js';
import { type Member, PlainStatements } from './plain-statements.js';
import { END, VARIABLE, WORD } from './tokens.js';

const MODIFIERS = new Set(['public', 'protected', 'private', 'static', 'abstract', 'final']);

/** Also checks the everyday members of classes: constants, untyped properties, and methods that are no constructor. */
export class PlainMembers extends PlainStatements {
  protected class(): void {
    const { tokens } = this;
    tokens.next();
    const name = this.word();
    if (name === 'extends' || name === 'implements' || !this.accept(WORD)) return;
    while (this.accept(WORD) || this.accept(','));
    const owner = tokens.start;
    if (!this.accept('{')) return;
    while (tokens.kind !== '}' && tokens.kind !== END) {
      const { previousEnd: start, depth } = tokens;
      const { doubts } = this;
      try {
        const member = this.member(owner, name);
        if (this.doubts === doubts) this.plain.push({ start, end: tokens.previousEnd, place: 'member', member });
      } catch (error) {
        if (error !== NOT_PLAIN) throw error;
        this.passOver(depth, true);
      }
    }
  }

  private member(owner: number, className: string): Member {
    const { start } = this.tokens;
    const modifiers: string[] = [];
    for (let word = this.word(); MODIFIERS.has(word); word = this.word()) {
      modifiers.push(word);
      this.tokens.next();
    }
    if (this.acceptWord('function')) return { owner, method: this.method(start, className), isPrivateState: false };
    if (modifiers.includes('abstract') || modifiers.includes('final')) throw NOT_PLAIN;
    const isConstant = this.acceptWord('const');
    if (!isConstant && modifiers.length === 0 && !this.acceptWord('var')) throw NOT_PLAIN;
    do {
      if (isConstant) this.constant();
      else this.variable();
    } while (this.accept(','));
    this.expect(';');
    const isPrivateState = !isConstant && modifiers.includes('private') && !modifiers.includes('static');
    return { owner, method: undefined, isPrivateState };
  }

  private method(start: number, className: string): Method {
    const { tokens } = this;
    this.accept('&');
    const name = tokens.text;
    if (tokens.isWord('__construct') || tokens.isWord(className)) this.doubts++;
    this.identifier();
    this.expect('(');
    if (!this.accept(')')) {
      do this.parameter();
      while (this.accept(','));
      this.expect(')');
    }
    if (!this.accept(';')) this.block();
    return { start, end: tokens.previousEnd, name };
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

  private constant(): void {
    this.identifier();
    this.expect('=');
    this.expression();
  }
}
