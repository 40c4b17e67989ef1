import { posix } from 'node:path';
import { replace, type TextEdit } from '../../../changes/text-edits.js';
import type { Include } from '../../../php/facts/facts.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { Forwarder } from '../../../php/forwarders.js';
import { quotePath } from '../../../php/legacy-map.js';
import { relativePath } from '../move/edits/paths.js';

/** Makes an include of an old path load the new one, and keeps the way it is written where only the end differs. */
export function repoint(file: PhpFile, include: Include, { path, target }: Forwarder): TextEdit[] {
  const { argument, keyword, start } = include;
  // The forwarder loaded the class once, however often it was included itself.
  const once = keyword.endsWith('_once') ? [] : [replace({ start, end: start + keyword.length }, `${keyword}_once`)];
  const written = file.source.slice(argument.start, argument.end);
  const [oldSteps, newSteps] = [path.split('/'), target.split('/')];
  const shared = oldSteps.findIndex((step, index) => step !== newSteps[index]);
  const [oldEnd = '', newEnd = ''] = [oldSteps, newSteps].map((steps) => steps.slice(shared).join('/'));
  const at = written.length - oldEnd.length - 1;
  if (/^[\w./-]+$/.test(newEnd) && written.slice(at, -1) === oldEnd && /['"/]/.test(written.charAt(at - 1)))
    return [...once, replace({ start: argument.start + at, end: argument.end - 1 }, newEnd)];
  return [...once, replace(argument, `__DIR__ . ${quotePath(`/${relativePath(posix.dirname(file.path), target)}`)}`)];
}
