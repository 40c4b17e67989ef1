import { posix } from 'node:path';
import type { PhpFile } from './facts/php-file.js';
import { fromSource } from './literals.js';

const NOTICE = /^\/\/ (\S+) is now \S+\. This file keeps its old path working\./;

/** What a migration leaves at the old path of a file that moved. */
export interface Forwarder {
  path: string;
  target: string;
  /** The old name of the class that it held. */
  from: string;
}

/** Absent if the file is anything else, or someone has added to it. */
export function forwarderOf(file: PhpFile): Forwarder | undefined {
  const { path, facts } = file;
  const [include] = facts.includes;
  if (facts.statements.length !== 1 || !include?.statement || !include.path.isFromFolder) return undefined;
  const from = NOTICE.exec(file.root.descendants('comment')[0]?.text ?? '')?.[1];
  if (from === undefined) return undefined;
  return { path, from, target: posix.join(posix.dirname(path), fromSource(include.path.text)) };
}
