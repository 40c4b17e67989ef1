import { hash } from 'node:crypto';
import type { FileState } from './disk.js';

export interface Fingerprint {
  hash: string;
  mode: number;
}

export function hashOf(content: Buffer): string {
  return hash('sha256', content);
}

export function fingerprintOf({ content, mode }: FileState): Fingerprint {
  return { hash: hashOf(content), mode };
}
