import { posix } from 'node:path';
import { replace, type TextEdit } from '../../../changes/text-edits.js';
import type { Include } from '../../../php/facts/facts.js';
import { quotePath } from '../../../php/legacy-map.js';
import type { PhpFile } from '../../../php/facts/read-files.js';
import { relativePath } from '../move/edits/paths.js';

const NOTICE = /^<\?php\s+\/\/ (\S+) is now \S+\. This file keeps its old path working\./;

/** What a migration leaves at the old path of a file that moved. */
export interface Forwarder {
  path: string;
  target: string;
  /** The old name of the class that it held. */
  from: string;
}

/** Absent if the file is anything else, or someone has added to it. */
export function forwarderOf({ path, source, facts }: PhpFile): Forwarder | undefined {
  const from = NOTICE.exec(source)?.[1];
  const [include] = facts.includes;
  if (from === undefined || facts.statements.length !== 1 || !include?.statement || !include.path.isFromFolder)
    return undefined;
  return { path, from, target: posix.join(posix.dirname(path), Buffer.from(include.path.text, 'latin1').toString()) };
}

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
