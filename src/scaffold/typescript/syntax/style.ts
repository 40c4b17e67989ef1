import { applyEdits, insertAt, lineEndOf, replace, type TextEdit } from '../../../changes/text-edits.js';
import { Node, type SourceFile, SyntaxKind } from '../ts-morph.js';
import { parseSource } from './source.js';

export interface CodeStyle {
  quote: "'" | '"';
  semicolons: boolean;
  indent: string;
  lineEnd: string;
  /** What ends a relative import. */
  extension: '.js' | '.ts' | '';
  /** Whether types come in through `import type`, which old compilers lack. */
  typeImports: boolean;
  /** How a file exports its one class or function. `assignment` is `export =`. */
  exports: 'named' | 'default' | 'assignment';
}

export const TEMPLATE_STYLE: CodeStyle = {
  quote: "'",
  semicolons: true,
  indent: '  ',
  lineEnd: '\n',
  extension: '.js',
  typeImports: true,
  exports: 'named',
};

export function mostCommon<Value>(values: readonly Value[]): Value | undefined {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, one], [, other]) => other - one)[0]?.[0];
}

/** The habits of most of the code. `usual` stands in for those that it does not show. */
export function styleOf(texts: readonly string[], usual: CodeStyle = TEMPLATE_STYLE): CodeStyle {
  const all = (pattern: RegExp): string[] =>
    texts.flatMap((text) => [...text.matchAll(pattern)].map((match) => match[1] ?? ''));
  const quote = mostCommon(all(/(?:\bfrom|\brequire\(|\breturn|[=:])[ \t]*(['"])[^'"\n]*\1[;,)]*(?: *\/\/.*)?\r?$/gm));
  const ending = mostCommon(
    all(/(?:\bfrom ['"][^'"\n]+['"]|^[ \t]*(?:return|(?:export )?const) .*[\w)'"\]])(;?)(?: *\/\/.*)?\r?$/gm),
  );
  const specifier = mostCommon(
    all(/(?:\bfrom |\brequire\()['"]\.\.?\/[^'"\n]*?(?:(\.[jt]s)x?)?(?<!\.json|\.css)['"]/g),
  );
  return {
    quote: quote === '"' || quote === "'" ? quote : usual.quote,
    semicolons: ending === undefined ? usual.semicolons : ending === ';',
    indent: mostCommon(all(/^\S.*[{[]\r?\n([ \t]+)[^\s*]/gm)) ?? usual.indent,
    lineEnd: mostCommon(texts.filter((text) => text.includes('\n')).map(lineEndOf)) ?? usual.lineEnd,
    extension: specifier === '.js' || specifier === '.ts' || specifier === '' ? specifier : usual.extension,
    typeImports: usual.typeImports,
    exports: usual.exports,
  };
}

/** Rewrites a file from the style of the templates into another. */
export function restyleFile(file: string, rendered: string, style: CodeStyle): string {
  const text = style.typeImports
    ? rendered
    : rendered.replace(/^import [^;]+;/gm, (line) => line.replace(/\btype (?=[\w{*])(?!from\b|as\b)/g, ''));
  const changesSyntax = (['quote', 'semicolons', 'exports'] as const).some((key) => style[key] !== TEMPLATE_STYLE[key]);
  if (!changesSyntax) return respace(text, style);
  const source = parseSource(file, text);
  const edits = [
    ...(style.quote === '"' ? doubleQuotes(source) : []),
    ...(style.semicolons ? [] : semicolonRemovals(source)),
    ...exportEdits(source, style),
  ];
  return respace(applyEdits(text, edits), style);
}

/** The same for a few lines that hold no comment or JSX text. */
export function restyleSnippet(text: string, style: CodeStyle): string {
  const quoted = style.quote === '"' ? text.replace(/'([^'"\\\n]*)'/g, '"$1"') : text;
  return respace(style.semicolons ? quoted : quoted.replace(/;$/gm, ''), style);
}

function respace(text: string, { indent, lineEnd }: CodeStyle): string {
  return text.replace(/^(?: {2})+/gm, (spaces) => indent.repeat(spaces.length / 2)).replace(/\r?\n/g, lineEnd);
}

function doubleQuotes(source: SourceFile): TextEdit[] {
  return source
    .getDescendantsOfKind(SyntaxKind.StringLiteral)
    .filter((literal) => /^'[^"]*'$/.test(literal.getText()))
    .map((literal) =>
      replace({ start: literal.getStart(), end: literal.getEnd() }, `"${literal.getText().slice(1, -1)}"`),
    );
}

/** Those that end a line, unless the next line would then continue the statement. */
function semicolonRemovals(source: SourceFile): TextEdit[] {
  return source
    .getDescendantsOfKind(SyntaxKind.SemicolonToken)
    .filter((token) => !Node.isForStatement(token.getParent()))
    .map((token) => ({ start: token.getStart(), end: token.getEnd() }))
    .filter(({ end }) => /^\r?\n(?!\s*[([`])/.test(source.getFullText().slice(end)))
    .map((span) => replace(span, ''));
}

function exportEdits(source: SourceFile, { exports, semicolons }: CodeStyle): TextEdit[] {
  const [value, another] = [...source.getClasses(), ...source.getFunctions()].filter(
    (node) => node.hasExportKeyword() && !node.hasDefaultKeyword(),
  );
  const keyword = value?.getExportKeyword();
  if (exports === 'named' || !keyword || another) return [];
  if (exports === 'default') return [insertAt(keyword.getEnd(), ' default')];
  return [
    replace({ start: keyword.getStart(), end: keyword.getEnd() + 1 }, ''),
    insertAt(source.getEnd(), `\nexport = ${value?.getName()}${semicolons ? ';' : ''}\n`),
  ];
}
