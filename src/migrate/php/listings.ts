import { posix } from 'node:path';
import { kindOfMapNamed } from '../../autoload/maps/scope.js';
import { isAmong } from '../../frameworks/index.js';
import type { Program } from '../../php/program/program.js';
import { constantTextOf } from '../../php/syntax/strings.js';

/** A map of files, or a list of known errors: it names classes, follows each change, and needs none. */
export function isMereListing({ files }: Program, path: string): boolean {
  const name = posix.basename(path);
  if (isAmong('listings', name) || /modwright.*baseline/.test(name)) return true;
  const entries = kindOfMapNamed(name) && files.at(path)?.root.descendants('array_element_initializer');
  const values = entries?.flatMap(({ children: [, value] }) => value ?? []) ?? [];
  // A SOAP client's "classmap" gives class names, and does need them.
  return values.length > 0 && values.every((value) => /\.\w+$/.test(constantTextOf(value)));
}
