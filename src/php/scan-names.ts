import type { ProvidedName } from './facts/facts.js';
import { decodeEscapes } from './literals.js';
import { qualify, shortNameOf } from './names.js';
import { type NamespaceBlock, resolveClassName } from './scope.js';

/** The pattern of a quoted PHP string. */
const STRING_LITERAL = String.raw`'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"`;
const WORD = String.raw`[a-z_\x80-\xff][\w\x80-\xff]*`;
const NAME = String.raw`[\\a-z_\x80-\xff][\\\w\x80-\xff]*`;
const WORD_END = String.raw`(?![\w\x80-\xff])`;
const GAP = String.raw`(?:\s|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/|(?://|#)[^\r\n]*[\r\n])`;
const DECLARED = `${GAP}+(${WORD})${WORD_END}${GAP}*(?:[{:]|(?:extends|implements)${WORD_END})`;

const CANDIDATE = new RegExp(`(?:class|interface|trait|enum)(?=${DECLARED})|class_alias`, 'gi');
const LOADING_WORD = /^(?:(?:require|include)(?:_once)?|(?:class|interface|trait|enum)_exists|class_alias|eval)$/;
const KEYWORDS = String.raw`\\?${LOADING_WORD.source.slice(1, -1)}|class|interface|trait|enum|namespace|use|function|if|__halt_compiler`;
const TOKEN = new RegExp(
  String.raw`[{};'"\x60]|#(?!\[)|/[/*]|\?>|<<<|(?<![\w$\\\x80-\xff]|->|::)(?:${KEYWORDS})${WORD_END}`,
  'gi',
);
const AFTER = {
  declaration: new RegExp(DECLARED, 'iy'),
  namespace: new RegExp(String.raw`${GAP}*(?:(${WORD}(?:\s*\\\s*${WORD})*)${GAP}*[;{]|\{)`, 'iy'),
  use: new RegExp(String.raw`\s+(?!function\s|const\s)([\\\w\x80-\xff\s,{}]+);`, 'iy'),
  never: /\s*\(\s*(?:\\?false|0)\s*\)/iy,
  alias: new RegExp(
    String.raw`\s*\((?:[^(),;]|\([^()]*\))+,\s*(?:(__NAMESPACE__\s*\.\s*)?(${STRING_LITERAL})|(${NAME})\s*::\s*class)\s*[,)]`,
    'iy',
  ),
  singleQuote: /[^'\\]*(?:\\[^][^'\\]*)*'/y,
  lineComment: /[^\r\n?]*(?:\?(?!>)[^\r\n?]*)*/y,
  heredoc: /[ \t]*(["']?)([\w\x80-\xff]+)\1(?=[\r\n])[^]*?[\r\n][ \t]*\2(?![\w\x80-\xff])/y,
};
const OPEN_TAG = /<\?(?:php|(?!xml))/gi;
const IN_STRING = /\\[^]|["`]|\{\$|\$\{/g;

/** What an open brace belongs to. A quote stands for `{$…}` in a string of that kind. */
type Brace = 'namespace' | 'body' | 'stub' | 'block' | '"' | '`';

/**
 * The class names that loading a file brings about, in order.
 * @param source One character per byte.
 */
export function scanNames(source: string): ProvidedName[] {
  const names = scanWrittenNames(source);
  const isStub = ({ provision }: ProvidedName): boolean => provision === 'stub';
  return names.some(isStub) && scanLoadingWords(source).length === 0 ? names.filter((name) => !isStub(name)) : names;
}

/**
 * Also the stubs that only an IDE is meant to read.
 * It parses nothing and stops at the last place that looks like a declaration, which is mostly near the top.
 */
export function scanWrittenNames(source: string): ProvidedName[] {
  let limit = -1;
  CANDIDATE.lastIndex = 0;
  while (CANDIDATE.test(source)) limit = CANDIDATE.lastIndex;
  const names = limit === -1 ? [] : new Scanner(source).scan(limit);
  // Copies, since a slice would keep the whole source in memory.
  for (const found of names) found.name = Buffer.from(found.name, 'latin1').toString('latin1');
  return names;
}

/** The words in a file's code, such as `require` and `eval`, that could bring classes about without declaring them. */
export function scanLoadingWords(source: string): string[] {
  const scanner = new Scanner(source);
  scanner.scan(source.length);
  return scanner.loadingWords;
}

/** The value of a quoted string, unless it interpolates. */
function valueOfLiteral(literal: string): string | undefined {
  const inner = literal.slice(1, -1);
  if (literal.startsWith("'")) return inner.replace(/\\(['\\])/g, '$1');
  return inner.replace(/\\[^]/g, '').includes('$') ? undefined : decodeEscapes(inner);
}

class Scanner {
  readonly loadingWords: string[] = [];
  private readonly names: ProvidedName[] = [];
  private readonly braces: Brace[] = [];
  private nextBrace: Brace = 'block';
  private block: NamespaceBlock = { name: '', start: 0, end: 0, imports: [] };
  private position = 0;

  constructor(private readonly source: string) {}

  scan(limit: number): ProvidedName[] {
    this.skipMarkup();
    while (this.position < limit) {
      TOKEN.lastIndex = this.position;
      const token = TOKEN.exec(this.source);
      if (!token) break;
      this.position = TOKEN.lastIndex;
      const word = token[0].toLowerCase().replace('\\', '');
      const isLoading = LOADING_WORD.test(word);
      if (isLoading) this.loadingWords.push(word);
      if (!isLoading || word === 'class_alias') this.read(word, token.index);
    }
    return this.names;
  }

  private read(token: string, offset: number): void {
    switch (token) {
      case '{':
        this.braces.push(this.nextBrace);
        this.nextBrace = 'block';
        return;
      case '}': {
        const closed = this.braces.pop();
        if (closed === '"' || closed === '`') this.skipString(closed);
        return;
      }
      case ';':
        this.nextBrace = 'block';
        return;
      case "'":
        return this.skip(AFTER.singleQuote, this.source.length);
      case '"':
      case '`':
        return this.skipString(token);
      case '#':
      case '//':
        return this.skip(AFTER.lineComment, this.position);
      case '/*':
        this.position = this.source.indexOf('*/', this.position) + 2;
        if (this.position === 1) this.position = this.source.length;
        return;
      case '<<<':
        return this.skip(AFTER.heredoc, this.position);
      case '?>':
        return this.skipMarkup();
      case '__halt_compiler':
        this.position = this.source.length;
        return;
      case 'function':
        this.nextBrace = 'body';
        return;
      case 'if':
        if (this.peek(AFTER.never)) this.nextBrace = 'stub';
        return;
      case 'namespace':
        return this.readNamespace();
      case 'use':
        return this.readImports();
      case 'class_alias':
        return this.readAlias(offset);
      default:
        return this.readDeclaration(offset);
    }
  }

  private readDeclaration(offset: number): void {
    const name = this.peek(AFTER.declaration)?.[1];
    if (name === undefined) return;
    const provision = this.braces.includes('stub') ? 'stub' : this.isAtTop() ? 'declared' : 'conditional';
    this.names.push({ name: qualify(this.block.name, name), provision, offset });
    this.nextBrace = 'body';
  }

  private readNamespace(): void {
    const header = this.braces.length === 0 && this.peek(AFTER.namespace);
    if (!header) return;
    this.block = { name: header[1]?.replace(/\s/g, '') ?? '', start: 0, end: 0, imports: [] };
    this.nextBrace = 'namespace';
  }

  private readImports(): void {
    const list = this.isAtTop() ? this.peek(AFTER.use)?.[1] : undefined;
    if (list === undefined) return;
    const [clauses = '', prefix = ''] = list.replace('}', '').split('{').reverse();
    const span = { start: 0, end: 0 };
    for (const clause of clauses.split(',')) {
      const [written = '', , alias = shortNameOf(written)] = clause.trim().split(/\s+/);
      const name = (prefix.trim() + written).replace(/^\\/, '');
      this.block.imports.push({ ...span, kind: 'class', name, alias, statement: span, isGrouped: prefix !== '' });
    }
  }

  private readAlias(offset: number): void {
    const call = this.peek(AFTER.alias);
    if (!call || this.braces.includes('body') || this.braces.includes('stub')) return;
    const [, inNamespace, literal, written = ''] = call;
    const text = literal === undefined ? resolveClassName(written, this.block) : valueOfLiteral(literal);
    const name = ((inNamespace ? this.block.name : '') + (text ?? '\\')).replace(/^\\/, '');
    if (/^(?:\\?[a-z_\x80-\xff][\w\x80-\xff]*(?=\\|$))+$/i.test(name)) {
      this.names.push({ name, provision: 'alias', offset });
    }
  }

  private isAtTop(): boolean {
    return this.braces.every((brace) => brace === 'namespace');
  }

  private peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    return pattern.exec(this.source);
  }

  private skip(pattern: RegExp, otherwise: number): void {
    this.position = this.peek(pattern) ? pattern.lastIndex : otherwise;
  }

  private skipMarkup(): void {
    this.skip(OPEN_TAG, this.source.length);
  }

  /** Goes to the string's end, or into the next `{$…}`, where quotes of its own kind may stand. */
  private skipString(quote: '"' | '`'): void {
    for (let found = this.peek(IN_STRING); found; found = this.peek(IN_STRING)) {
      this.position = IN_STRING.lastIndex;
      if (found[0] === quote) return;
      if (found[0] === '{$' || found[0] === '${') {
        this.position = found[0] === '{$' ? found.index + 1 : this.position;
        this.braces.push(quote);
        return;
      }
    }
    this.position = this.source.length;
  }
}
