import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../errors.js';
import type { Target } from './target.js';

export interface NamedTarget extends Target {
  /** Its folder, here and under templates/. */
  name: string;
}

/** `.js` once built; `.ts` when tests run the source. */
const TARGET_FILE = `target${path.extname(import.meta.filename)}`;

/** Every folder beside this file that holds a target. */
export function loadTargets(): Promise<NamedTarget[]> {
  const names = fs
    .readdirSync(import.meta.dirname, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && fs.existsSync(path.join(import.meta.dirname, entry.name, TARGET_FILE)))
    .map(({ name }) => name);
  return Promise.all(
    names.sort().map(async (name) => {
      const loaded = (await import(new URL(`${name}/${TARGET_FILE}`, import.meta.url).href)) as { default: Target };
      return { ...loaded.default, name };
    }),
  );
}

export function targetNamed(targets: readonly NamedTarget[], name: string): NamedTarget {
  const target = targets.find((candidate) => candidate.name === name.toLowerCase());
  if (target) return target;
  throw new UsageError(`There is no target named "${name}".`, `Use ${targetFlags(targets)}.`);
}

export function targetFlags(targets: readonly NamedTarget[]): string {
  return targets.map(({ name }) => `--target ${name}`).join(' or ');
}
