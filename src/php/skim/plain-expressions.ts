import type { Span } from '../../changes/text-edits.js';
import type { ReferenceRole } from '../facts/facts.js';
import { isKeyword } from '../names.js';
import { CAST, LITERAL, type Tokens, VARIABLE, WORD } from './tokens.js';

export interface WrittenClass extends Span {
  role: ReferenceRole;
}

/** Thrown at anything outside the plain subset, valid or not. One instance serves, since a stack trace is slow. */
export const NOT_PLAIN = new Error('This code needs the parser.');

const setOf = (words: string): Set<string> => new Set(words.split(' '));
const PREFIXES = setOf(`! - + ~ @ ${CAST}`);
const ARITHMETIC = setOf('. + - * / % ** << >>');
const COMPARISONS = setOf('== != === !== <> < > <= >= <=>');
const LOGIC = setOf('& | ^ && || ??');
const ASSIGNMENTS = setOf('= .= += -= *= /= %= **= &= |= ^= <<= >>= ??=');
const QUALIFIED_NAME = /^(?:\\?(?!namespace\\)[a-z_\x80-\xff][\w\x80-\xff]*)+$/i;

/** Checks the everyday expressions of PHP, and notes the classes that they name. */
export class PlainExpressions {
  readonly classes: WrittenClass[] = [];

  constructor(protected readonly tokens: Tokens) {}

  /** Operands and operators only have to take turns, except that comparisons cannot be chained. */
  expression(): void {
    const { tokens } = this;
    for (let isCompared = false; ;) {
      while (PREFIXES.has(tokens.kind)) tokens.next();
      const isAssignable = this.operand();
      if (isAssignable && ASSIGNMENTS.has(tokens.kind)) {
        const mayBeReference = tokens.kind === '=';
        tokens.next();
        if (!mayBeReference || !this.accept('&')) continue;
        if (tokens.kind !== VARIABLE) throw NOT_PLAIN;
        this.operand();
      }
      if (this.acceptWord('instanceof')) this.classOrVariable('instanceof');
      const { kind } = tokens;
      const isComparison = COMPARISONS.has(kind);
      if (isComparison && isCompared) throw NOT_PLAIN;
      if (!ARITHMETIC.has(kind)) isCompared = isComparison;
      if (
        isComparison ||
        ARITHMETIC.has(kind) ||
        LOGIC.has(kind) ||
        (kind === WORD && /^(and|or|xor)$/i.test(tokens.text))
      )
        tokens.next();
      else if (!this.accept('?')) return;
      else if (!this.accept(':')) {
        this.expression();
        this.expect(':');
      }
    }
  }

  /** The present token in lower case if it is a word, and otherwise the empty string. */
  protected word(): string {
    return this.tokens.kind === WORD ? this.tokens.text.toLowerCase() : '';
  }

  protected accept(kind: string): boolean {
    return this.tokens.accept(kind);
  }

  protected acceptWord(word: string): boolean {
    return this.tokens.isWord(word) && this.accept(WORD);
  }

  protected expect(kind: string): void {
    if (!this.accept(kind)) throw NOT_PLAIN;
  }

  /** After an opening bracket. */
  protected bracketed(): void {
    this.expression();
    this.expect(')');
  }

  protected identifier(): void {
    if (this.tokens.text.includes('\\')) throw NOT_PLAIN;
    this.expect(WORD);
  }

  protected assignable(): void {
    if (!this.operand()) throw NOT_PLAIN;
  }

  /** One expression or more, with commas between them. */
  protected expressions(): void {
    do this.expression();
    while (this.accept(','));
  }

  protected className(role: ReferenceRole): void {
    const { start, end } = this.tokens;
    const word = this.word();
    if (word === '' || (isKeyword(word) && word !== 'static')) throw NOT_PLAIN;
    this.takeName(word);
    this.classes.push({ start, end, role });
  }

  /** Returns whether it can be assigned to. */
  private operand(): boolean {
    const { tokens } = this;
    const { kind } = tokens;
    if (kind === WORD) return this.operandNamed(this.word());
    if (kind === VARIABLE) {
      tokens.next();
      return this.suffixes(true);
    }
    tokens.next();
    if (kind === '[') this.elements(']');
    else if (kind === '++' || kind === '--') this.assignable();
    else if (kind === '(') {
      this.bracketed();
      return tokens.kind === '->' && this.suffixes(false);
    } else if (kind !== LITERAL) throw NOT_PLAIN;
    return false;
  }

  private operandNamed(word: string): boolean {
    const { tokens } = this;
    const { start, end } = tokens;
    // It stays the present token, so that passing over it ends the file.
    if (word === '__halt_compiler') throw NOT_PLAIN;
    this.takeName(word);
    if (isKeyword(word) && (word !== 'static' || tokens.kind !== '::')) return this.construct(word);
    if (this.accept('::')) {
      this.classes.push({ start, end, role: 'static' });
      const isProperty = this.memberName();
      return (isProperty || tokens.kind === '(') && this.suffixes(isProperty);
    }
    // Such a function or constant depends on the namespace, which is a fact of its own.
    if (word.lastIndexOf('\\') > 0) throw NOT_PLAIN;
    return tokens.kind === '(' && this.suffixes(false);
  }

  /** What follows a keyword. */
  private construct(keyword: string): boolean {
    if (keyword === 'clone' || keyword === 'print') this.operand();
    else if (keyword === 'exit' || keyword === 'die') {
      if (this.accept('(') && !this.accept(')')) this.bracketed();
    } else if (keyword === 'new') {
      this.classOrVariable('new');
      if (this.accept('(')) this.arguments();
    } else {
      this.expect('(');
      if (keyword === 'array') {
        this.elements(')');
        return false;
      }
      if (keyword === 'empty') this.expression();
      else if (keyword === 'isset') this.expressions();
      else if (keyword === 'list') this.targets();
      else throw NOT_PLAIN;
      this.expect(')');
    }
    if (keyword === 'list' && this.tokens.kind !== '=') throw NOT_PLAIN;
    return keyword === 'list';
  }

  private suffixes(startsAssignable: boolean): boolean {
    let isAssignable = startsAssignable;
    for (;;) {
      if (this.accept('(')) {
        this.arguments();
        isAssignable = false;
        continue;
      }
      if (this.accept('->')) this.memberName();
      else if (!this.accept('[')) return isAssignable && !this.accept('++') && !this.accept('--');
      else if (!this.accept(']')) {
        this.expression();
        this.expect(']');
      }
      isAssignable = true;
    }
  }

  /** Returns whether it is named by a variable. */
  private memberName(): boolean {
    if (this.accept(VARIABLE)) return true;
    this.identifier();
    return false;
  }

  private takeName(word: string): void {
    if (word.includes('\\') && !QUALIFIED_NAME.test(word)) throw NOT_PLAIN;
    this.tokens.next();
  }

  private classOrVariable(role: ReferenceRole): void {
    if (!this.accept(VARIABLE)) this.className(role);
  }

  private arguments(): void {
    if (this.accept(')')) return;
    this.expressions();
    this.expect(')');
  }

  private elements(close: string): void {
    while (!this.accept(close)) {
      this.expression();
      if (this.accept('=>')) this.expression();
      if (this.tokens.kind !== close) this.expect(',');
    }
  }

  private targets(): void {
    while (this.accept(','));
    do this.assignable();
    while (this.accept(','));
  }
}
