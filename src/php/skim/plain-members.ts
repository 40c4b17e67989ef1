import type { Span } from '../../changes/text-edits.js';
import type { Method } from '../facts/facts.js';
import { NOT_PLAIN } from './plain-expressions.js';
import { type Member, PlainStatements } from './plain-statements.js';
import { END, VARIABLE, WORD } from './tokens.js';

const MODIFIERS = new Set(['public', 'protected', 'private', 'static', 'abstract', 'final']);

/** Also checks the everyday members of classes: constants, untyped properties, and methods. */
export class PlainMembers extends PlainStatements {
  protected class(): void {
    const { tokens } = this;
    tokens.next();
    const name = tokens.text.toLowerCase();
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
    const comment = this.tokens.comments.at(-1);
    const modifiers: string[] = [];
    for (let word = this.word(); MODIFIERS.has(word); word = this.word()) {
      modifiers.push(word);
      this.tokens.next();
    }
    if (this.acceptWord('function'))
      return { owner, method: this.method(start, comment, className), isPrivateState: false };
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

  /** @param comment The last block comment before it. */
  private method(start: number, comment: Span | undefined, className: string): Method {
    const { tokens } = this;
    this.accept('&');
    const { start: nameStart, end: nameEnd, text: name } = tokens;
    const isConstructor = tokens.isWord('__construct') || tokens.isWord(className);
    this.identifier();
    const listStart = tokens.start;
    const parameters = this.parameters();
    const { previousEnd: listEnd, start: bodyStart } = tokens;
    const isAbstract = this.accept(';');
    if (!isAbstract) this.block();
    const end = tokens.previousEnd;
    if (!isConstructor) return { start, end, name };
    const { source } = tokens;
    const isDocumented =
      comment && source.startsWith('/**', comment.start) && !/\S/.test(source.slice(comment.end, start));
    const signature = {
      leadStart: isDocumented ? comment.start : start,
      nameSpan: { start: nameStart, end: nameEnd },
      parameterList: { start: listStart, end: listEnd },
      arguments: parameters,
      body: isAbstract ? undefined : { start: bodyStart, end },
    };
    return { start, end, name, signature };
  }

  /** Returns their names. */
  private parameters(): string[] {
    const names: string[] = [];
    this.expect('(');
    if (this.accept(')')) return names;
    do {
      if (this.tokens.kind === WORD && !this.acceptWord('array') && !this.acceptWord('callable'))
        this.className('type');
      this.accept('&');
      names.push(this.tokens.text);
      this.variable();
    } while (this.accept(','));
    this.expect(')');
    return names;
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
