import { ts } from 'ts-morph';
import type { Span } from '../../../changes/text-edits.js';

export type ChunkKind = 'header' | 'import' | 'code';

/** Builds a file from stretches of an old one and from new statements. Only the seams between them are laid out anew. */
export class Page {
  private readonly chunks: string[] = [];
  private last: { kind: ChunkKind; end: number | undefined; text: string } | undefined;

  constructor(
    private readonly lineEnd: string,
    private readonly hasGapAfterHeader: boolean,
  ) {}

  /** @param span Where the text stood in the old file. */
  add(text: string, kind: ChunkKind, span?: Span): void {
    const isAdjacent = span !== undefined && span.start === (this.last ? this.last.end : 0);
    if (text === '' || (!isAdjacent && text.trim() === '')) return;
    this.chunks.push(isAdjacent ? text : this.seam(text, kind) + text.replace(/^\s*[\r\n]|^ (?=\S)/, ''));
    this.last = { kind, end: span?.end, text };
  }

  addLines(lines: readonly string[], kind: ChunkKind): void {
    this.add(lines.map((line) => line + this.lineEnd).join(''), kind);
  }

  toString(): string {
    return this.chunks.join('');
  }

  private seam(text: string, kind: ChunkKind): string {
    const { last, lineEnd } = this;
    if (!last) return '';
    const isTight =
      last.kind === 'header'
        ? !this.hasGapAfterHeader && kind === 'import'
        : last.kind === 'import' && kind === 'import' && !/^[ \t]*\r?\n/.test(text);
    const guard = continuesStatement(text) && !/^(?!.*\/\/).*;$/.test(lastLineOf(last.text)) ? `;${lineEnd}` : '';
    return (/[\r\n]$/.test(last.text) ? '' : lineEnd) + guard + (isTight ? '' : lineEnd);
  }
}

/** Whether code would be read as a part of the statement above, unless that ends in a semicolon. */
function continuesStatement(code: string): boolean {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, ts.LanguageVariant.Standard, code);
  scanner.scan();
  return /^[([`+\-</]/.test(scanner.getTokenText());
}

function lastLineOf(text: string): string {
  const trimmed = text.trimEnd();
  return trimmed.slice(trimmed.lastIndexOf('\n') + 1);
}
