import { matchesOf } from '../../../collections.js';
import { namesInDocblock } from '../../../php/facts/docblock.js';
import { shortNameOf } from '../../../php/names.js';
import { blockAt, resolveClassName } from '../../../php/scope.js';
import { blocksOf } from '../../../php/syntax/namespaces.js';
import { CLASS_TYPES } from '../../../php/syntax/node-types.js';
import { nameOf } from '../../../php/syntax/nodes.js';
import type { Node } from '../../../php/syntax/tree.js';
import { linesOf, markdownBlocks, withoutHistory } from './blocks.js';
import { MARKDOWN_SPAN } from './documents.js';
import { spansOf, type Wording } from './wording.js';

const MARGIN = /^\s*(\/\*+|\*(?!\/)|\/\/+|#) ?/;
/** Other tags tell history, name a package, or are read by a tool. */
const PROSE_TAG = /^\s*@(param|returns?|var|throws?|property[\w-]*|method|see|uses|link|todo|internal|example|note)\b/i;
/** As in `Plugin Name: …`, which a host reads from the top of a file. */
const HEADER_FIELD = /^[\s*/#]*[A-Z][\w ]{1,24}: .*/gm;

/** Renames classes in the prose and the samples of a file's comments. Types in tags are references, and not prose. */
export function rewordComments(root: Node, wording: Wording, hasDocblockReader: boolean): void {
  const declared = new Set(root.descendants(CLASS_TYPES).map(nameOf));
  const firstCode = root.children.find(({ type }) => type !== 'php_tag')?.start ?? root.end;
  for (const { start, text } of root.descendants('comment', '', (each) => wording.mentionsIn(each).length > 0)) {
    if (hasDocblockReader && text.startsWith('/**')) continue;
    const block = blockAt(blocksOf(root.tree), start);
    const spell = (name: string): string => {
      const short = shortNameOf(name);
      // A name such as cURL would read as a plain word.
      const isAtHand = resolveClassName(short, block) === name && !/^[a-z]/.test(short);
      if (isAtHand && (declared.has(short) || wording.mentionsIn(short).length > 0)) return short;
      return block.name === '' || name.startsWith('\\') ? name : `\\${name}`;
    };
    const fields = start < firstCode && matchesOf(HEADER_FIELD, text).length > 1;
    const links = (prose: string): ReturnType<typeof spansOf> => [
      ...namesInDocblock(prose),
      ...(fields ? spansOf(HEADER_FIELD, prose) : []),
    ];
    const lines = linesOf({ start, text: text.replace(/\*\/$/, '') }, MARGIN);
    const firstTag = lines.findIndex((line) => /^\s*@\w/.test(line.text)) >>> 0;
    const tags: (typeof lines)[] = [];
    for (const line of lines.slice(firstTag)) {
      if (/^\s*@\w/.test(line.text)) tags.push([line]);
      else tags.at(-1)?.push(line);
    }
    const inTags = tags.filter(([first]) => PROSE_TAG.test(first?.text ?? '')).flatMap(markdownBlocks);
    // One indented line is as likely to continue a sentence as to be a sample.
    const summary = lines.length > 1 ? markdownBlocks(lines.slice(0, firstTag)) : [{ lines: lines.slice(0, firstTag) }];
    for (const each of [...withoutHistory(summary), ...inTags])
      wording.inBlock(each, { spans: MARKDOWN_SPAN, links, spell });
  }
}
