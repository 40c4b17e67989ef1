import { lineStartAt } from '../../changes/text-edits.js';
import { append } from '../../collections.js';
import { LEGACY_FOLDER, readLegacyMap } from '../../php/legacy-map.js';
import { codeOnly } from '../../php/syntax/masking.js';
import { foldCase } from '../../php/names.js';
import { SOURCE_ENCODING } from '../../php/syntax/parser.js';
import { isPhpFile } from '../../php/php-files.js';
import { isLegacyName } from '../naming.js';
import type { Codebase } from './codebase.js';
import { isMereListing } from './listings.js';

const DECLARATION =
  /(?<![\w$>:\\])(?:namespace\b\s*([\w\\]*)\s*[;{]|(?:class|interface|trait|enum)\s+([\w\x80-\xff]+))/gi;
const AFTER_KEYWORD = /(?<=\b(?:class|interface|trait|enum)\s+)/iy;
/** In code, a member or a function may be named like a class. */
const AS_MEMBER = /(?<=->|::|\$|\bfunction\s+)/iy;
const IN_SHIM =
  /(?<=\bclass_alias\s*\([^()]{0,500})|(?<=_exists\s*\([^()]{0,500})[^()]*\)[^{};]*\{\s*\\?class_alias\b/iy;

/** Each glance may read back through the file, so beyond this many, masking it is cheaper. */
const MAX_GLANCES = 50;

export interface Place {
  name: string;
  file: string;
  offset: number;
}

/** The legacy classes of a project, and where it spells out an old name. */
export interface Stock {
  classes: Place[];
  /** By old name. */
  names: Map<string, Place[]>;
}

/** Works without parsing, so that a migration can take stock of the files that it has only planned. */
export function takeStock({ tree, listing }: Codebase): Stock {
  const entries = new Map(readLegacyMap(tree)?.entries.map((entry) => [foldCase(entry.from), entry]));
  const words = wordsToLookAt([...entries.keys()]);
  const created = tree.changes().flatMap(({ file, before }) => (before ? [] : file));
  const stock: Stock = { classes: [], names: new Map() };
  for (const file of [...listing.own, ...created].sort()) {
    if (`/${file}`.includes(`/${LEGACY_FOLDER}/`) || !isPhpFile(tree.root, file)) continue;
    const source = tree.readText(file, SOURCE_ENCODING) ?? '';
    if (isMereListing(file, source)) continue;
    let code: string | undefined;
    let glances = 0;
    let mayDeclare = false;
    for (let found = words.exec(source); found; found = words.exec(source)) {
      const [rest, first = ''] = found;
      const index = found.index - first.length;
      const entry = entries.get(foldCase(first + rest));
      const isAt = (pattern: RegExp): boolean => ((pattern.lastIndex = index), pattern.test(source));
      if (entry ? entry.isHeld || isAt(IN_SHIM) || isAt(AS_MEMBER) : !isAt(AFTER_KEYWORD)) continue;
      const isComment = ++glances > MAX_GLANCES ? undefined : isCommentAtAGlance(source, index);
      if (isComment ?? (code ??= codeOnly(source))[index] === ' ') continue;
      if (entry) append(stock.names, entry.from, { name: entry.from, file, offset: index });
      else mayDeclare = true;
    }
    let namespace = '';
    for (const { 1: opened, 2: name = '', index } of mayDeclare
      ? (code ?? codeOnly(source)).matchAll(DECLARATION)
      : []) {
      namespace = opened ?? namespace;
      if (namespace === '' && isLegacyName(name) && !entries.has(foldCase(name)))
        stock.classes.push({ name, file, offset: index });
    }
  }
  return stock;
}

/**
 * The underscored words that start like an old name or follow `class`.
 * Starting at the underscore and looking back is several times faster than trying every letter.
 */
function wordsToLookAt(oldNames: readonly string[]): RegExp {
  const vendors = new Set(oldNames.map((name) => name.replace(/_.*|[^\w\x80-\xff]/gs, '')));
  const start = String.raw`\b(?:class|interface|trait|enum)\s+|(?<![\w\x80-\xff])(?=(?:${[...vendors].join('|')})_)`;
  return new RegExp(String.raw`_(?<=(?:${start})([a-z\d\x80-\xff]+)_)[\w\x80-\xff]*`, 'gi');
}

/** Whether a place is in a comment or in markup. Absent in doubt: only then is it worth masking the whole file. */
function isCommentAtAGlance(source: string, index: number): boolean | undefined {
  const line = source.slice(lineStartAt(source, index), index);
  const opening = source.lastIndexOf('/*', index);
  if (opening !== -1 && !source.slice(opening + 1, index + 2).includes('*/'))
    return /^[ \t]*\/?\*/.test(line) || undefined;
  if (/\/\/|#/.test(line)) return /^[ \t]*\/\/[^?]*$/.test(line) || undefined;
  // Searching forwards is many times faster, and most files close no tag before their end.
  const above = source.slice(0, index);
  const code = above.includes('?>') ? above.slice(above.lastIndexOf('?>')) : above;
  return code.includes('<?php') ? false : undefined;
}
