import { matchesOf } from '../../../collections.js';

/** A piece of a file's text, with its offset. */
export interface Passage {
  start: number;
  text: string;
}

/** Lines of a document that are read alike. What only a tool reads is in no block. */
export interface Block {
  lines: Passage[];
  /** Set for a block of code, and empty if it does not name its language. */
  language?: string;
  /** Set for a heading: the lower, the more it covers. */
  level?: number;
}

export const RULE = /^([=\-~^"'`#*+.:_])\1+\s*$/;
export const LOOKS_LIKE_PHP =
  /<\?php|;[ \t]*(\/\/.*)?$|\bnew \\?\w+[_(]|^\s*(\w+ )*(class|interface|function) \w|\$\w+(->| = )/m;
const FENCE = /^\s*(?:(?:[-*+]|\d+\.) +)?(?:(`{3,}(?!.*`)|~{3,})|\{% *highlight|<pre\b.*|<code>\s*$)[ {.]*([\w+#-]*)/;
/** A WordPress readme has `== Title ==`. */
const HEADING = /^ {0,3}(#+)\s|^(=+) *[^=\s].*=\s*$/;
const LABEL = /^(\*\*[^*]+\*\*:?|[A-Z][\w ]{1,20}:)\s*$/;
const HISTORY_HEADING =
  /^\W*((\w+ )?(change ?log|release notes)|((recent|latest|breaking|notable|version|release|revision|project|change) )?(changes|history)( (in|since|from) .*)?|news|releases|upgrad(e|ing)\b.*|what.?s new.*|migrat(ion|ing) (from|to|guide).*|(v|version |release )?\d+(\.[\dx]+)+(-\w+)?(\W+\d.*|\W+\w+ \d+,? \d{4})?)\W*$/i;
const SIMPLE_BORDER = /^\s*=+( +=+)+\s*$/;
const CODE_DIRECTIVE = /^\s*\.\. +(?:code-block|code|sourcecode):: *(\S*)/;
/** The directives that tell history or name files, and comments, link targets and substitutions. */
const NO_PROSE =
  /^\s*(__ |\.\. +(version|deprecated|toctree|\w*include|parsed-literal|raw|image|figure|math|auto|(?![ []|[\w:-]+::)))/;

/** @param margin What each line may start with that is not part of it. */
export function linesOf({ start, text }: Passage, margin: RegExp = /^/): Passage[] {
  return matchesOf(/([^\r\n]*)(?:\r\n?|\n)/g, `${text}\n`).map(({ 1: line = '', index }) => {
    const skipped = margin.exec(line)?.[0].length ?? 0;
    return { start: start + index + skipped, text: line.slice(skipped) };
  });
}

/** One passage in which each character keeps its offset. */
export function joined(lines: readonly Passage[]): Passage {
  const start = lines[0]?.start ?? 0;
  const padded = lines.map((line, index) => `${line.text}\n`.padEnd((lines[index + 1]?.start ?? 0) - line.start));
  return { start, text: padded.join('') };
}

export function markdownBlocks(lines: readonly Passage[]): Block[] {
  const blocks: Block[] = [];
  let isInList = false;
  let index = lines[0]?.text === '---' ? indexAfter(lines, 0, (text) => text === '---') + 1 : 0;
  for (let end = index + 1; index < lines.length; index = end++) {
    const [text = '', next = ''] = [lines[index]?.text, lines[index + 1]?.text];
    const [fence, heading] = [FENCE.exec(text), HEADING.exec(text)];
    if (text.trim() === '') continue;
    if (fence) {
      const closes = (line: string): boolean =>
        fence[1] ? line.trim().startsWith(fence[1]) : /<\/pre>|^\s*<\/code>|endhighlight/.test(line);
      end = Math.min(indexAfter(lines, fence[1] ? index : index - 1, closes) + 1, lines.length);
      const code = text.includes('<pre') ? lines.slice(index, end) : lines.slice(index + 1, end);
      const withoutMarks = code.map((line) => ({
        ...line,
        text: line.text.replace(/<\/?(pre|code)\b.*?>|```+/g, blank).replaceAll('&quot;', '"     '),
      }));
      blocks.push({ lines: withoutMarks, language: fence[2] ?? '' });
    } else if (heading) {
      blocks.push({ lines: lines.slice(index, end), level: heading[1]?.length ?? 4 - (heading[2]?.length ?? 0) });
    } else if (/^(==+|--+)\s*$/.test(next)) {
      blocks.push({ lines: lines.slice(index, ++end), level: next.startsWith('=') ? 1 : 2 });
    } else if (LABEL.test(text)) {
      blocks.push({ lines: lines.slice(index, end), level: 7 });
    } else {
      const isIndented = /^( {4}|\t)/.test(text);
      const ends = (line: string): boolean =>
        FENCE.test(line) || (isIndented && !isInList ? /^ {0,3}\S/.test(line) : !line.trim() || HEADING.test(line));
      end = indexAfter(lines, index, ends);
      const some = lines.slice(index, end);
      const body = joined(some).text;
      const isCode = isIndented && (!isInList || (LOOKS_LIKE_PHP.test(body) && !body.includes('`')));
      blocks.push({ lines: some, language: isCode ? '' : undefined });
      if (/^\S/.test(text)) isInList = /^\s*([-*+]|\d+[.)]) /m.test(body);
    }
  }
  return blocks;
}

export function rstBlocks(lines: readonly Passage[]): Block[] {
  const blocks: Block[] = [];
  const styles: string[] = [];
  const endOfIndented = (index: number, indent: number): number =>
    indexAfter(lines, index, (line) => line.trim() !== '' && line.search(/\S/) <= indent);
  for (let index = 0, end = 1; index < lines.length; index = end++) {
    const [text = '', ...below] = lines.slice(index, index + 3).map((line) => line.text);
    const underline = RULE.test(text) ? below[1] : below[0];
    const directive = CODE_DIRECTIVE.exec(text);
    if (text.trim() === '') continue;
    if (directive ?? NO_PROSE.test(text)) {
      end = endOfIndented(index, text.search(/\S/));
      const code = lines.slice(index + 1, end).filter((line) => !/^\s*:[\w-]+:( |$)/.test(line.text));
      if (directive) blocks.push({ lines: code, language: directive[1] });
    } else if (underline && below[0]?.trim() && RULE.test(underline)) {
      end += RULE.test(text) ? 2 : 1;
      const style = `${end - index}${underline[0]}`;
      if (!styles.includes(style)) styles.push(style);
      blocks.push({ lines: lines.slice(index, end), level: styles.indexOf(style) });
    } else {
      // A simple table may have blank lines in it.
      const ends = (line: string, at: number): boolean =>
        !line.trim() && (!SIMPLE_BORDER.test(text) || SIMPLE_BORDER.test(lines[at - 1]?.text ?? ''));
      end = indexAfter(lines, index, ends);
      blocks.push({ lines: lines.slice(index, end) });
      const last = lines[end - 1]?.text ?? '';
      if (!/::\s*$/.test(last) || /^\s*\.\. +[\w:-]+::\s*$/.test(last)) continue;
      const start = end;
      end = endOfIndented(start, /^\s*(([-*+]|(\d+|#)\.) +)?/.exec(last)?.[0].length ?? 0);
      blocks.push({ lines: lines.slice(start, end), language: '' });
    }
  }
  return blocks;
}

export function titleOf({ lines }: Block): string {
  return lines.find(({ text }) => !RULE.test(text))?.text.trim() ?? '';
}

/** Leaves out each section that is a changelog, or the notes of a release. */
export function withoutHistory(blocks: readonly Block[]): Block[] {
  let historyLevel: number | undefined;
  return blocks.filter((block) => {
    if (block.level !== undefined && block.level <= (historyLevel ?? Infinity))
      historyLevel = HISTORY_HEADING.test(titleOf(block)) ? block.level : undefined;
    return historyLevel === undefined;
  });
}

export function blank(text: string): string {
  return text.replace(/[^\n]/g, ' ');
}

function indexAfter(lines: readonly Passage[], index: number, matches: (text: string, at: number) => boolean): number {
  let at = index + 1;
  while (at < lines.length && !matches(lines[at]?.text ?? '', at)) at++;
  return at;
}
