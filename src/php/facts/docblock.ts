import { lineStartAt, type Span } from '../../changes/text-edits.js';
import { matchesOf } from '../../collections.js';
import { isLegalClassName } from '../names.js';

export interface DocName extends Span {
  /** Test runners read these tags without regard to imports. */
  isAbsolute: boolean;
}

const TAG =
  /@(?:psalm-|phpstan-)?(param(?:-out)?|returns?|var|throws?|property(?:-read|-write)?|method|mixin|(?:template-)?(?:extends|implements)|see|link|uses|covers(?:DefaultClass)?|expectedException|dataProvider|depends(?:[ \t]+!?(?:shallowC|c)lone(?=[ \t]))?)[ \t]+/g;
const NAME =
  /(?<![\w$:.\-'"/\\\x80-\xff])\\?[A-Za-z_][\w\x80-\xff]*(?:\\[A-Za-z_][\w\x80-\xff]*)*(?![\w\-'"\x80-\xff]|\??:(?!:)|[./]\w)/g;
const WORD = /\w+/y;
const PSEUDO_TYPE = /^(boolean|integer|double|real|number|callback|scalar|binary|unknown(_type)?|this|type)$/i;

/** The words of a doc comment that stand where a class may. Offsets are in the comment. */
export function namesInDocblock(comment: string): DocName[] {
  const names: DocName[] = [];
  for (const tag of matchesOf(TAG, comment)) {
    const kind = tag[1] ?? '';
    let start = tag.index + tag[0].length;
    // Some write the variable before its type.
    if (comment[start] === '$') start += /^\$\w+[ \t]*/.exec(comment.slice(start))?.[0].length ?? 0;
    if (start > tag.index + tag[0].length && kind !== 'var') continue;
    const end = kind === 'method' ? endOfSignature(comment, start) : endOfType(comment, start);
    const mayBeMethod = /^(depends|dataProvider)/.test(kind);
    if (mayBeMethod && !comment.slice(start, end).includes('::')) continue;
    const isAbsolute = mayBeMethod || /^(covers|uses|expectedException)/.test(kind);
    for (const { 0: word, index } of matchesOf(NAME, comment.slice(start, end))) {
      const isCall = comment[start + index + word.length] === '(' && word !== 'Closure';
      if (isCall || PSEUDO_TYPE.test(word) || (!word.includes('\\') && !isLegalClassName(word))) continue;
      if ((names.at(-1)?.end ?? 0) > start + index) continue;
      names.push({ start: start + index, end: start + index + word.length, isAbsolute });
    }
  }
  return names;
}

/** Whether an absolute name is compared as text, so that it must not start with a backslash. */
export function isComparedAsText(source: string, { start }: Span): boolean {
  return source.slice(lineStartAt(source, start), start).includes('@depends');
}

/** A type ends at the first space outside brackets that no `|` bridges. */
function endOfType(comment: string, start: number): number {
  let depth = 0;
  WORD.lastIndex = start;
  for (let index = WORD.test(comment) ? WORD.lastIndex : start; index < comment.length; index++) {
    const character = comment.charAt(index);
    if ('<({['.includes(character)) depth++;
    else if ('>)}]'.includes(character) && comment[index - 1] !== '=' && --depth < 0) return index;
    else if (character === '\n' || character === '@') return index;
    else if (depth === 0 && (character === ' ' || character === '\t')) {
      if (comment[index - 1] !== '|' && comment[index + 1] !== '|') return index;
    }
  }
  return comment.length;
}

function endOfSignature(comment: string, start: number): number {
  const signature = /^[^\n@(]*\([^\n@)]*\)/.exec(comment.slice(start));
  return signature ? start + signature[0].length : endOfType(comment, start);
}
