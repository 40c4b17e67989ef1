import { growthIn, insertAt, lineEndOf, replace, type TextEdit } from '../../../changes/text-edits.js';
import { matchesOf } from '../../../collections.js';
import {
  type Block,
  linesOf,
  markdownBlocks,
  type Passage,
  rstBlocks,
  RULE,
  titleOf,
  withoutHistory,
} from './blocks.js';
import { withoutGuide } from './guide.js';
import { type Dialect, spansOf, type Wording } from './wording.js';

export const MARKDOWN_SPAN = /(?<!`)(`+|<code>)(?<code>[^`][^]*?)(?:\1(?!`)|<\/code>)/dg;
const MARKDOWN_LINK = /\]\([^)\n]*\)|^ *\[[^\]^]+\]:.*|\[\[.*?\]\]|\{[{%#].*?\}|<\w+ [^>]*=[^>]*>/gm;
const RST_SPAN = /(?:``|:code:`)(?<code>[^`]+)`/dg;
const RST_LINK = /`[^`\s][^`]*`_|:(ref|doc|file|download|term|any):`[^`]*`|\|\w+\|/g;
const BORDER = /^\s*(\+[-=+]+\+|[-: ]*\|[-:| ]*-[-:| ]*|=+( +=+)+)\s*$/;

/** An anchor, alike for every tool that makes one of a heading. */
const anchorKeyOf = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');

/** The anchors that a document links to, as they are written there, by their keys. */
export function anchorsIn(text: string): [string, string][] {
  const targets = matchesOf(/[\w(/<" ]#([\w-]+)|`([^`<]+)`_|\b(\w+)_\b|:ref:`[^`]*?([^`<>:]+)>?`/g, text);
  return targets.map(([, ...groups]) => groups.join('')).map((anchor) => [anchorKeyOf(anchor), anchor]);
}

/** Renames classes in a Markdown or reStructuredText document, except where it tells history. */
export function reword(text: string, isRst: boolean, wording: Wording, anchors: ReadonlyMap<string, string>): void {
  const whole = { start: 0, text: withoutGuide(text) };
  const blocks = isRst ? rstBlocks(linesOf(whole)) : markdownBlocks(linesOf(whole, /^( {0,3}> ?)*/));
  const dialect = isRst ? RST : markdownOf(text);
  const eol = lineEndOf(text);
  for (const block of withoutHistory(blocks)) {
    const title = titleOf(block);
    const known = wording.edits.length;
    wording.inBlock(block, dialect);
    const edits = wording.edits.slice(known);
    if (edits.length === 0 || block.language !== undefined) continue;
    wording.edits.push(...(block.level === undefined ? widenTable(block, edits) : fitRules(block, edits)));
    // Links to a heading keep working through an anchor of its old name.
    const anchor = block.level === undefined ? undefined : anchors.get(anchorKeyOf(title));
    const target = isRst ? `.. _\`${title.replaceAll('`', '')}\`:` : `<a id="${anchor}"></a>`;
    const hasTarget = new RegExp(`(id=|name=|\\{#|\\.\\. _)["\`]?${anchor?.replace(/\W/g, '.')}["}:\`]`, 'i').test(
      text,
    );
    if (anchor && !hasTarget) wording.edits.push(insertAt(block.lines[0]?.start ?? 0, target + eol + eol));
  }
}

const RST: Dialect = {
  spans: RST_SPAN,
  links: (text) => spansOf(RST_LINK, text),
  spell: (name, isInSpan) => (isInSpan ? name : name.replaceAll('\\', '\\\\')),
};

function markdownOf(document: string): Dialect {
  const labels = new Set(matchesOf(/^ *(\[[^\]]+\]):/gm, document).map(([, label]) => label?.toLowerCase()));
  const isLabel = (text: string, start: number, end: number): boolean =>
    labels.has(text.slice(start, end).toLowerCase()) && !/^(\(|\[[^\]])/.test(text.slice(end, end + 2));
  return {
    spans: MARKDOWN_SPAN,
    links: (text) => [
      ...spansOf(MARKDOWN_LINK, text),
      ...spansOf(/\[[^[\]]+\]/g, text).filter(({ start, end }) => isLabel(text, start, end)),
    ],
    // A backslash escapes only punctuation.
    spell: (name, isInSpan) => (isInSpan ? name : name.replaceAll('\\_', '\\\\\\_')),
  };
}

/** The lines above and below a title stay as long as it is. */
function fitRules(block: Block, edits: readonly TextEdit[]): TextEdit[] {
  const width = titleOf(block).length;
  const growth = growthIn({ start: 0, end: Infinity }, edits);
  return block.lines.flatMap(({ start, text }) => {
    const { length } = text.trimEnd();
    if (!RULE.test(text) || length < width) return [];
    const fitting = length <= width + 2 ? length + growth : Math.max(length, width + growth);
    return replace({ start, end: start + length }, text.charAt(0).repeat(fitting));
  });
}

/** Moves each edge of a table's columns as far as the widest cell before it needs. */
function widenTable({ lines }: Block, edits: readonly TextEdit[]): TextEdit[] {
  const borders = lines.filter(({ text }) => BORDER.test(text));
  const edges = new Set(
    borders.flatMap(({ text }) => spansOf(/[+|]|(?<==)( |$)/g, `${text} `).map(({ start }) => start)),
  );
  const isSimple = !/[+|]/.test(borders[0]?.text ?? '');
  const hasEdge = ({ text }: Passage, edge: number): boolean => (isSimple ? /^ ?$/ : /[+|]/).test(text.charAt(edge));
  const sorted = [...edges].sort((a, b) => a - b);
  const isMarkdown = borders[0]?.text.includes('|') ?? false;
  if (isMarkdown && !lines.every((line) => sorted.every((edge) => hasEdge(line, edge)))) return [];
  const padding: TextEdit[] = [];
  let shift = 0;
  for (const edge of sorted) {
    const rows = lines.flatMap((line) => {
      if (!hasEdge(line, edge)) return [];
      const cell = line.text.slice(0, edge);
      const fill = /[-=](?=[-=]:? ?$)/.exec(BORDER.test(line.text) || /^\s*-+$|[+ ]--+$/.test(cell) ? cell : '');
      const growth = growthIn({ start: line.start, end: line.start + cell.length + 1 }, [...edits, ...padding]);
      return { line, fill, growth, slack: fill ? 0 : Math.max(0, edge - cell.trimEnd().length - (isSimple ? 0 : 1)) };
    });
    shift = Math.max(shift, ...rows.map(({ growth, slack }) => growth - slack));
    for (const { line, fill, growth } of rows) {
      const end = line.start + edge;
      // The last column of a simple table is open.
      const isOpen = isSimple && (line.text.trimEnd().length <= edge || edge === sorted.at(-1));
      if (fill) padding.push(insertAt(line.start + fill.index, fill[0].repeat(shift - growth)));
      else if (!isOpen)
        padding.push(
          replace({ start: Math.min(end, end + shift - growth), end }, ' '.repeat(Math.max(0, shift - growth))),
        );
    }
  }
  return padding;
}
