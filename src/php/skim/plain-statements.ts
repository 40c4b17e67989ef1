import { NOT_PLAIN, PlainExpressions } from './plain-expressions.js';
import { VARIABLE } from './tokens.js';

const KEYWORDS = new Set('if foreach for switch try while do return break continue echo global unset throw'.split(' '));

/** Checks the everyday statements of PHP. It accepts no declaration, closure or include. */
export class PlainStatements extends PlainExpressions {
  /** Stops at the closing brace. */
  statements(): void {
    while (this.tokens.kind !== '}') this.statement();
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
        return this.foreach();
      case 'for':
        return this.for();
      case 'switch':
        return this.switch();
      case 'try':
        return this.try();
      case 'while':
        return this.conditional();
      case 'do':
        this.statement();
        if (!this.acceptWord('while')) throw NOT_PLAIN;
        this.condition();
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

  private block(): void {
    this.expect('{');
    this.statements();
    this.expect('}');
  }

  private condition(): void {
    this.expect('(');
    this.bracketed();
  }

  private conditional(): void {
    this.condition();
    this.statement();
  }

  private branches(): void {
    do this.conditional();
    while (this.acceptWord('elseif'));
    if (this.acceptWord('else')) this.statement();
  }

  private foreach(): void {
    this.expect('(');
    this.expression();
    if (!this.acceptWord('as')) throw NOT_PLAIN;
    const isReference = this.accept('&');
    this.assignable();
    if (!isReference && this.accept('=>')) {
      this.accept('&');
      this.assignable();
    }
    this.expect(')');
    this.statement();
  }

  private for(): void {
    this.expect('(');
    for (const close of [';', ';', ')']) {
      if (this.tokens.kind !== close) this.expressions();
      this.expect(close);
    }
    this.statement();
  }

  private switch(): void {
    this.condition();
    this.expect('{');
    while (!this.accept('}')) {
      if (this.acceptWord('case')) this.expression();
      else if (!this.acceptWord('default')) throw NOT_PLAIN;
      this.expect(':');
      while (this.tokens.kind !== '}' && !/^(case|default)$/.test(this.word())) this.statement();
    }
  }

  private try(): void {
    this.block();
    if (this.word() !== 'catch') throw NOT_PLAIN;
    while (this.acceptWord('catch')) {
      this.expect('(');
      this.className('type');
      this.expect(VARIABLE);
      this.expect(')');
      this.block();
    }
  }
}
