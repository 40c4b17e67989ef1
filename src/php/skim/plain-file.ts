import type { Span } from '../../changes/text-edits.js';
import { matchesOf } from '../../collections.js';
import type { ClassDeclaration, ClassKind, Include, NamespaceBlock, Statement, StatementKind } from '../facts/facts.js';
import { isIdentifier, isKeyword, isLegalClassName, qualify, shortNameOf } from '../names.js';
import { kindOfPlainCode, leadStartOf } from '../facts/statements.js';
import { resolveClassName } from '../scope.js';
import type { WrittenClass } from './plain-expressions.js';
import type { PlainCode } from './plain-statements.js';
import { END, Tokens, WORD } from './tokens.js';

/** The outline of a file that needs no parser. */
export interface PlainFile {
  openTag: Span;
  block: NamespaceBlock;
  statements: Statement[];
  classes: ClassDeclaration[];
  includes: Include[];
  /** What its classes extend and implement. */
  supertypes: WrittenClass[];
}

const COMMENT = /\/\*[^]*?\*\/|(?:\/\/|#)[^\r\n]*/g;

/**
 * Reads the commonest file: a namespace, imports, includes of fixed paths, and classes whose members are all plain.
 * Returns nothing for any other.
 */
export function readPlainFile(source: string, plain: readonly PlainCode[]): PlainFile | undefined {
  const reader = /^<\?php\s/.test(source) ? new PlainFileReader(source, plain) : undefined;
  return reader?.read() ? reader.file : undefined;
}

/** Each method returns whether what it met was as expected. */
class PlainFileReader {
  readonly file: PlainFile;
  private readonly tokens: Tokens;
  /** The plain members and top-level statements that are still ahead, last first. */
  private readonly ahead: PlainCode[];

  constructor(
    private readonly source: string,
    plain: readonly PlainCode[],
  ) {
    const openTag = { start: 0, end: '<?php'.length };
    const block = { name: '', start: 0, end: source.length, imports: [] };
    this.file = { openTag, block, statements: [], classes: [], includes: [], supertypes: [] };
    this.tokens = new Tokens(source, openTag.end);
    this.ahead = plain.filter(({ place }) => place !== 'inner').reverse();
  }

  read(): boolean {
    const { tokens, source } = this;
    const { statements } = this.file;
    if (tokens.isWord('namespace') && !this.namespace()) return false;
    while (tokens.kind !== END) {
      const { previousEnd, start } = tokens;
      const kind = this.statement();
      if (!kind) return false;
      const comments = matchesOf(COMMENT, source.slice(previousEnd, start)).map(({ 0: text, index }) => ({
        start: previousEnd + index,
        end: previousEnd + index + text.length,
      }));
      const leadStart = leadStartOf(start, kind, comments, statements.length === 0, source);
      statements.push({ kind, start, end: tokens.previousEnd, leadStart });
    }
    // An open comment also runs to the end.
    return tokens.start === source.length && source.slice(tokens.previousEnd).trim() === '';
  }

  private namespace(): boolean {
    const { tokens } = this;
    const { block } = this.file;
    block.start = tokens.start;
    tokens.next();
    block.name = tokens.text;
    if (block.name.startsWith('\\') || !this.name() || !tokens.accept(';')) return false;
    block.headerEnd = tokens.previousEnd;
    return true;
  }

  private statement(): StatementKind | undefined {
    const { tokens } = this;
    const code = this.passPlain(tokens.start);
    if (code) return kindOfPlainCode(this.source.slice(code.start, code.end));
    if (tokens.isWord('use')) return this.import() ? 'use' : undefined;
    if (/^(?:include|require)(?:_once)?$/.test(tokens.text)) return this.include() ? 'include' : undefined;
    return this.class() ? 'class' : undefined;
  }

  private import(): boolean {
    const { tokens } = this;
    const statementStart = tokens.start;
    tokens.next();
    const { start, text } = tokens;
    let alias = shortNameOf(text);
    if (!this.name()) return false;
    if (tokens.isWord('as')) {
      tokens.next();
      alias = tokens.text;
      if (!isLegalClassName(alias) || !tokens.accept(WORD)) return false;
    }
    const [name, end] = [text.replace(/^\\/, ''), tokens.previousEnd];
    const statement = { start: statementStart, end: tokens.end };
    this.file.block.imports.push({ start, end, kind: 'class', name, alias, statement, isGrouped: false });
    return tokens.accept(';');
  }

  private include(): boolean {
    const { tokens } = this;
    const { start, text: keyword } = tokens;
    tokens.next();
    const isBracketed = tokens.accept('(');
    const argument = { start: tokens.start, end: tokens.end };
    const path = /^(['"])([\w ./-]*)\1$/.exec(tokens.text)?.[2];
    tokens.next();
    if (path === undefined || (isBracketed && !tokens.accept(')'))) return false;
    this.file.includes.push({
      start,
      end: tokens.previousEnd,
      keyword: keyword as Include['keyword'],
      argument,
      path: { isFromFolder: false, text: path },
      isInFunction: false,
      statement: { start, end: tokens.end },
    });
    return tokens.accept(';');
  }

  private class(): boolean {
    const { tokens } = this;
    const { start } = tokens;
    const isAbstract = tokens.text === 'abstract';
    const hasModifier = (isAbstract || tokens.text === 'final') && tokens.accept(WORD);
    const kind = tokens.text;
    if (kind !== 'class' && (hasModifier || (kind !== 'interface' && kind !== 'trait'))) return false;
    tokens.next();
    const nameSpan = { start: tokens.start, end: tokens.end };
    const name = tokens.text;
    if (!isLegalClassName(name) || !tokens.accept(WORD)) return false;
    const extended = kind === 'trait' ? [] : this.supertypes('extends');
    const implemented = kind === 'class' ? this.supertypes('implements') : [];
    if (!extended || !implemented || (kind === 'class' && extended.length > 1) || !tokens.accept('{')) return false;

    const declaration: ClassDeclaration = {
      start,
      end: start,
      kind: kind as ClassKind,
      name: qualify(this.file.block.name, name),
      nameSpan,
      placement: 'top',
      isAbstract,
      interfaces: kind === 'class' ? implemented : extended,
      traits: [],
      methods: [],
      hasPrivateState: false,
      parent: kind === 'class' ? extended[0] : undefined,
    };
    while (tokens.kind !== '}') {
      const member = this.passPlain(tokens.previousEnd)?.member;
      if (!member) return false;
      if (member.method) declaration.methods.push(member.method);
      declaration.hasPrivateState ||= member.isPrivateState;
    }
    declaration.end = tokens.end;
    this.file.classes.push(declaration);
    return tokens.accept('}');
  }

  /** Resolved. Empty if there is no such clause. */
  private supertypes(role: 'extends' | 'implements'): string[] | undefined {
    const { tokens, file } = this;
    const names: string[] = [];
    for (let hasMore = tokens.isWord(role); hasMore; hasMore = tokens.kind === ',') {
      tokens.next();
      const { start, end, text } = tokens;
      if (!this.name()) return undefined;
      file.supertypes.push({ start, end, role });
      names.push(resolveClassName(text, file.block, start));
    }
    return names;
  }

  /** A name without a keyword in it. */
  private name(): boolean {
    const segments = this.tokens.text.replace(/^\\/, '').split('\\');
    const isLegal = segments.every((segment) => isIdentifier(segment) && !isKeyword(segment));
    return isLegal && isLegalClassName(segments.at(-1) ?? '') && this.tokens.accept(WORD);
  }

  /** Jumps over the plain code that starts at an offset. */
  private passPlain(start: number): PlainCode | undefined {
    const code = this.ahead.at(-1)?.start === start ? this.ahead.pop() : undefined;
    if (code) this.tokens.jumpTo(code.end);
    return code;
  }
}
