import { ts } from 'ts-morph';
import { indentAt, insertAt, lineEndOf, type TextEdit } from '../changes/text-edits.js';
import type { Module } from './module.js';
import { isUnicode } from './source.js';

/** How a file is written, so that what is added to it looks the same. */
export class Style {
  readonly lineEnd: string;
  readonly indent: string;
  readonly semicolon: string;
  /** `const`, unless the file is written without it. */
  readonly keyword: 'var' | 'const';
  readonly exportsObject: 'exports' | 'module.exports';
  /** It writes `module.exports = { … }`. */
  readonly listsExports: boolean;
  private readonly quoteMark: string;
  private readonly padding: string;
  private readonly isUnicode: boolean;

  constructor({ text, links, pieces, isEsModule, source, commonJs }: Module) {
    this.isUnicode = isUnicode(source);
    this.lineEnd = lineEndOf(text);
    this.indent =
      /[{[(]\r?\n(\t| {2,4})/.exec(text)?.[1] ?? (indentAt(text, pieces[0]?.statement.getStart() ?? 0) || '  ');
    const terminated = pieces.find(({ statement }) => takesSemicolon(statement))?.statement;
    this.semicolon = !terminated || terminated.getText().endsWith(';') ? ';' : '';
    const isOld = !isEsModule && !/^[ \t]*(const|let|class)\s/m.test(text);
    this.keyword = isOld ? 'var' : 'const';
    const targets = commonJs.assignments.flatMap(({ chain }) => chain.map(({ left }) => left.getText()));
    this.exportsObject = targets.some((target) => target.startsWith('module')) ? 'module.exports' : 'exports';
    this.listsExports = commonJs.assignments.some(({ value }) => ts.isObjectLiteralExpression(value));
    const quoted = links[0]?.specifier.getText()[0] ?? /(?:^|[=(,:]\s*|return )(["'])/m.exec(text)?.[1];
    this.quoteMark = quoted === '"' ? '"' : "'";
    this.padding = /^(import|export|const) (type )?\{\w/m.test(text) ? '' : ' ';
  }

  quote(text: string, mark: string = this.quoteMark): string {
    const escaped = escapeFor(mark, text);
    const asCode = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    return mark + (this.isUnicode ? escaped : escaped.replace(/[^ -~]/g, asCode)) + mark;
  }

  braces(items: readonly string[]): string {
    return `{${this.padding}${items.join(', ')}${this.padding}}`;
  }

  /** Braces with a line for each entry. */
  block(lines: readonly string[]): string {
    return ['{', ...lines.map((line) => this.indent + line), '}'].join(this.lineEnd);
  }

  /** Puts code before the members of a class or object, on a line of its own if they have theirs. */
  firstMember(owner: ts.ClassLikeDeclaration | ts.ObjectLiteralExpression, code: string, isSetApart = false): TextEdit {
    const { text } = owner.getSourceFile();
    const members = ts.isClassLike(owner) ? owner.members : owner.properties;
    const first = members[0]?.getStart();
    if (first === undefined || !text.slice(members.pos, first).includes('\n')) return insertAt(members.pos, ` ${code}`);
    const hasGap = /^[ \t]*\r?\n[ \t]*\r?\n/.test(text.slice(members.pos, first));
    return insertAt(
      members.pos,
      this.lineEnd + indentAt(text, first) + code + (isSetApart && !hasGap ? this.lineEnd : ''),
    );
  }

  /** Each with its line end. */
  lines(lines: readonly string[]): string {
    return lines.map((line) => line + this.lineEnd).join('');
  }
}

/** The inside of a string literal with the given quotation mark. */
export function escapeFor(mark: string, text: string): string {
  const escaped = text
    .replace(/[\\\n\r]/g, (character) => JSON.stringify(character).slice(1, -1))
    .replaceAll(mark, `\\${mark}`);
  return mark === '`' ? escaped.replaceAll('${', '\\${') : escaped;
}

function takesSemicolon(statement: ts.Statement): boolean {
  return ts.isImportDeclaration(statement) || ts.isVariableStatement(statement) || ts.isExpressionStatement(statement);
}
