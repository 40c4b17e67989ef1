import { posix } from 'node:path';
import { kindOfMapNamed } from '../../autoload/maps/scope.js';

/** A map of files, or an analyser's list of known errors: it names classes, follows each change, and needs none. */
export function isMereListing(file: string, text: string): boolean {
  const name = posix.basename(file);
  if (/(phpstan|psalm|modwright).*baseline/.test(name)) return true;
  // A SOAP client's "classmap" gives class names, and does need them.
  return kindOfMapNamed(name) !== undefined && text.includes('=>') && !/=>(?![^,\n]*\.\w+['"]\s*[,)\]])/.test(text);
}
