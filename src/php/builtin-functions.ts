import fs from 'node:fs';
import { lazy } from '../collections.js';
import { foldCase } from './names.js';

/** The functions of PHP 5.2 to 8.5 and its common extensions, by the names in the manual. */
const functions = lazy(
  () => new Set(fs.readFileSync(new URL('../../assets/php-functions.txt', import.meta.url), 'utf8').split(/\s+/)),
);

export function isBuiltinFunction(name: string): boolean {
  return functions().has(foldCase(name));
}
