import { posix } from 'node:path';
import type { FolderScan } from '../../../php/facts/facts.js';
import { type PhpFile, placeOf } from '../../../php/facts/php-file.js';
import { classAround } from '../../../php/program/classes.js';
import { QUOTED_TYPES } from '../../../php/syntax/node-types.js';
import { constantTextOf, operandAfter } from '../../../php/syntax/strings.js';
import type { Node } from '../../../php/syntax/tree.js';

/** A folder that code lists, where a new file would be noticed. */
export interface ListedFolder {
  covers: (file: string, className: string) => boolean;
  place: string;
}

export function listedFolder(file: PhpFile, scan: FolderScan): ListedFolder | undefined {
  const { path, isRecursive, start } = scan;
  const place = placeOf(file, start);
  const pattern = path.text.replaceAll('\\', '/');
  if (/\.(?!php|\*)\w+$/.test(pattern)) return undefined;
  if (path.isFromFolder) {
    const [known = ''] = pattern.split(/[\0*?[{]/);
    const rest = pattern.slice(known.length);
    const knownFolder = rest === '' ? known : known.slice(0, known.lastIndexOf('/') + 1);
    const folder = posix.join(posix.dirname(file.path), knownFolder, '.');
    const isDeep = isRecursive || /[\0/]/.test(rest);
    const isInside = (other: string): boolean => folder === '.' || other.startsWith(`${folder}/`);
    return { place, covers: (other) => (isDeep ? isInside(other) : posix.dirname(other) === folder) };
  }

  // The folder is only partly known. It counts if its end matches, or if the file builds the names of the classes in it.
  const ending = /([^\0*?]+?)\/?(?:\/[^/]*[*?][^/]*)?$/.exec(pattern)?.[1]?.replace(/^[./]+/, '') ?? '';
  const prefixes = classPrefixesIn(file, scan);
  if (ending === '' && prefixes.size === 0) return undefined;
  const isNamedHere = (className: string): boolean => prefixes.has(className.slice(0, className.lastIndexOf('_') + 1));
  const endsLikeIt = (other: string): boolean => ending !== '' && `/${posix.dirname(other)}`.endsWith(`/${ending}`);
  return { place, covers: (other, className) => isNamedHere(className) || endsLikeIt(other) };
}

/** Such as `Acme_Plugin_`, from a string or from the name of the class that lists the folder. */
function classPrefixesIn(file: PhpFile, scan: FolderScan): Set<string> {
  const isKey = ({ parent, end }: Node): boolean => parent?.type === 'array_element_initializer' && end < parent.end;
  const texts = file.root.descendants(QUOTED_TYPES).flatMap((string) => (isKey(string) ? [] : constantTextOf(string)));
  const prefixes = new Set(texts.flatMap((text) => /^([A-Za-z]\w*_)(?=$|\0|%s)/.exec(text)?.[1] ?? []));
  const owner = classAround(file, scan);
  const extendsOwnName = file.facts.nameReads.some((read) =>
    constantTextOf(operandAfter(file.nodeAt(read))).startsWith('_'),
  );
  return owner && extendsOwnName ? prefixes.add(`${owner.name}_`) : prefixes;
}
