import type { Span } from '../../changes/text-edits.js';
import type { Method } from '../facts.js';
import { openArray, passData } from './data-arrays.js';
import { NOT_PLAIN, type PlainExpressions, type WrittenClass } from './plain-expressions.js';
import { PlainMember } from './plain-members.js';
import { PlainStatements } from './plain-statements.js';
import { END, Tokens, WORD } from './tokens.js';

/** What the parser can be spared in a file, and what stands there. */
export interface Skim {
  /** Plain members, and the insides of plain function bodies, of arrays of literals and of block comments, in order. */
  hidden: Span[];
  /** The classes that the hidden code names. */
  classes: WrittenClass[];
  /** Where the block comments in the hidden code start. */
  comments: number[];
  /** By the offset of a class's opening brace. */
  members: Map<number, HiddenMembers>;
}

export interface HiddenMembers {
  methods: Method[];
  hasPrivateState: boolean;
}

interface ClassBody extends HiddenMembers {
  /** In lower case. */
  name: string;
}

export function emptySkim(): Skim {
  return { hidden: [], classes: [], comments: [], members: new Map() };
}

/**
 * Most of a file is comments, data, and methods that say nothing but which classes they name. Checking those here is
 * several times faster than building their tree. Whatever is not surely valid and plain is left to the parser.
 * @param wanted Offsets, in order, that the parser must see.
 */
export function skim(source: string, wanted: readonly number[]): Skim {
  const openTag = /^(?:\xef\xbb\xbf)?\s*(?:#!.*\r?\n)?<\?php\s/.exec(source);
  return openTag ? new Skimmer(source, wanted).skimFrom(openTag[0].length) : emptySkim();
}

class Skimmer {
  private readonly result = emptySkim();
  private readonly tokens: Tokens;
  /** One entry for each open brace. */
  private readonly open: (ClassBody | undefined)[] = [];
  private passedWanted = 0;

  constructor(
    source: string,
    private readonly wanted: readonly number[],
  ) {
    this.tokens = new Tokens(source);
  }

  skimFrom(offset: number): Skim {
    const { tokens, open } = this;
    tokens.seek(offset);
    let opensStatement = true;
    while (tokens.kind !== END && !tokens.isWord('__halt_compiler')) {
      const { kind } = tokens;
      if (kind === '{') open.push(undefined);
      else if (kind === '}') open.pop();
      const body = kind === ';' || kind === '}' ? open.at(-1) : undefined;
      if (body) this.skimMembers(body);
      else if (tokens.isWord('function')) this.skimFunction();
      else if (tokens.isWord('class') || tokens.isWord('interface') || tokens.isWord('trait')) this.skimClass();
      else if (kind === '=' || kind === '=>' || (opensStatement && tokens.isWord('return'))) this.skimData();
      else {
        tokens.next();
        if (kind === '->' || kind === '?->' || kind === '::') tokens.accept(WORD);
      }
      opensStatement = kind === ';' || kind === '{' || kind === '}';
    }
    this.hideComments();
    return this.result;
  }

  private skimClass(): void {
    const { tokens } = this;
    tokens.next();
    const name = tokens.text.toLowerCase();
    if (name === 'extends' || name === 'implements' || !tokens.accept(WORD)) return;
    while (tokens.accept(WORD) || tokens.accept(','));
    if (tokens.kind !== '{') return;
    const body: ClassBody = { name, methods: [], hasPrivateState: false };
    this.result.members.set(tokens.start, body);
    this.open.push(body);
    this.skimMembers(body);
  }

  /** From the token before a member, up to the first member that is not plain. */
  private skimMembers(body: ClassBody): void {
    const { tokens } = this;
    for (;;) {
      const member = new PlainMember(tokens);
      const passMember = (): number | undefined => {
        if (tokens.kind === '}') return undefined;
        member.member(body.name);
        return tokens.end;
      };
      if (!this.hideAhead(passMember, member)) return;
      if (member.method) body.methods.push(member.method);
      body.hasPrivateState ||= member.isPrivateState;
    }
  }

  private skimFunction(): void {
    const { tokens } = this;
    tokens.next();
    tokens.accept('&');
    if (!tokens.accept(WORD) || !tokens.accept('(')) return;
    for (let depth = 1; depth > 0 || tokens.kind !== '{'; tokens.next()) {
      if (tokens.kind === END || tokens.kind === ';') return;
      if (tokens.kind === '(') depth++;
      else if (tokens.kind === ')') depth--;
    }
    this.open.push(undefined);
    const body = new PlainStatements(tokens);
    const passBody = (): number => {
      body.statements();
      return tokens.start;
    };
    this.hideAhead(passBody, body);
  }

  private skimData(): void {
    const { tokens } = this;
    tokens.next();
    const close = openArray(tokens);
    if (close !== undefined) this.hideAhead(() => (passData(tokens, close) ? tokens.start : undefined));
  }

  /**
   * Hides what follows the present token, up to the offset that `pass` returns, and stays where `pass` stopped.
   * If it finds something that is not plain, goes to the next token instead.
   */
  private hideAhead(pass: () => number | undefined, checker?: PlainExpressions): boolean {
    const { tokens, result, wanted } = this;
    const start = tokens.end;
    this.hideComments();
    tokens.next();
    const end = unlessNotPlain(pass);
    while ((wanted[this.passedWanted] ?? Infinity) < start) this.passedWanted++;
    if (end === undefined || (wanted[this.passedWanted] ?? Infinity) < end) {
      tokens.seek(start);
      return false;
    }
    const last = result.hidden.at(-1);
    if (last?.end === start) last.end = end;
    else if (end > start) result.hidden.push({ start, end });
    for (const written of checker?.classes ?? []) result.classes.push(written);
    for (const comment of tokens.comments.splice(0)) result.comments.push(comment.start);
    return true;
  }

  private hideComments(): void {
    for (const { start, end } of this.tokens.comments.splice(0))
      if (end - start > '/***/'.length)
        this.result.hidden.push({ start: start + '/**'.length, end: end - '*/'.length });
  }
}

function unlessNotPlain(pass: () => number | undefined): number | undefined {
  try {
    return pass();
  } catch (error) {
    if (error === NOT_PLAIN) return undefined;
    throw error;
  }
}
