import type { Span } from '../../changes/text-edits.js';
import { folderOf, joinPath } from '../../project/walk.js';
import { pathPatternOf } from '../facts/paths.js';
import { fromSource } from '../literals.js';
import { UNKNOWN_PART } from '../patterns.js';
import { topLevelOf } from '../syntax/namespaces.js';
import { withoutBrackets } from '../syntax/nodes.js';
import { exactTextOf } from '../syntax/strings.js';
import type { Node } from '../syntax/tree.js';

/** The span is the element, without its comma. */
export interface MapEntry extends Span {
  /** A class or template name, as it stands in the source. Absent where only running the file would tell. */
  key?: string;
  /** Relative to the root. Absent unless it is made of the map's own folder and plain strings. */
  file?: string;
  valueStart: number;
  /** The offset of its comma. */
  comma?: number;
}

/** A PHP file that returns one array of paths. */
export interface MapFile {
  file: string;
  source: string;
  root: Node;
  entries: MapEntry[];
  /** The offset of the array's closing bracket. */
  close: number;
}

/** Reads a map, whichever tool wrote it. Undefined if the file does anything but return an array at its end. */
export function readMap(file: string, root: Node | undefined): MapFile | undefined {
  if (!root || root.descendants('compound_statement', 'return_statement').length > 0) return undefined;
  const last = topLevelOf(root).findLast((node) => !node.is(['text_interpolation', 'empty_statement']));
  const [returned] = last?.type === 'return_statement' ? last.children : [];
  const array = returned && withoutBrackets(returned);
  if (array?.type !== 'array_creation_expression') return undefined;
  const elements = array.children;
  const entries = elements.map(({ start, end, children }, index): MapEntry => {
    const [value, key] = children.toReversed();
    return {
      start,
      end,
      valueStart: key ? (value?.start ?? start) : start,
      comma: array.offsetOf(',', { start: end, end: elements[index + 1]?.start ?? array.end }),
      key: exactTextOf(key),
      file: pathOf(value, folderOf(file)),
    };
  });
  return { file, source: root.tree.source, root, entries, close: array.end - 1 };
}

function pathOf(value: Node | undefined, folder: string): string | undefined {
  const { isFromFolder, text } = pathPatternOf(value);
  const path = fromSource(text).replaceAll('\\', '/');
  return isFromFolder && path.startsWith('/') && !path.includes(UNKNOWN_PART)
    ? joinPath(folder || '.', path)
    : undefined;
}
