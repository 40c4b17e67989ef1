import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { applyTree } from '../../../../src/changes/apply.js';
import type { Plan } from '../../../../src/changes/plan.js';
import { planCallers } from '../../../../src/migrate/php/finish/callers.js';
import type { CallersOptions, FinalizeOptions } from '../../../../src/migrate/finish/types.js';
import { readFinalization } from '../../../../src/migrate/php/finish/finalize.js';
import { planRequires, type RequiresOptions } from '../../../../src/migrate/php/finish/requires.js';
import { planPhpMigration } from '../../../../src/migrate/php/move/plan.js';
import type { MigrationOptions } from '../../../../src/migrate/types.js';
import { composerStandIn } from '../../../support/composer-stand-in.js';
import { type PhpVersion, runPhpWasm } from '../../../support/php-wasm.js';
import { writeFiles } from '../../../support/project.js';

export const COMPOSER = { 'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" } } }\n' };
export const AUTOLOAD = "require __DIR__ . '/vendor/autoload.php';";

/** The plan, with the files that it changed. */
function applied<Result extends Plan>(plan: Result) {
  const changed = plan.tree.changes().map(({ file }) => file);
  if (changed.length > 0) applyTree(plan.tree, 'test');
  return { ...plan, changed };
}

export async function migrate(folder: string, options: Partial<MigrationOptions> = {}) {
  return applied(await planPhpMigration({ folder, prefixes: [], exclude: [], ...options }));
}

export async function removeRequires(folder: string, options: Partial<RequiresOptions> = {}) {
  return applied(await planRequires({ folder, ...options }));
}

export async function finalize(folder: string, options: Partial<FinalizeOptions> = {}) {
  return applied((await readFinalization({ folder, ...options })).plan());
}

export async function updateCallers(folder: string, options: Omit<CallersOptions, 'folder'>) {
  return applied(await planCallers({ folder, ...options }));
}

/** Writes vendor/autoload.php, as `composer dump-autoload` would. */
export function dumpAutoload(root: string, isAuthoritative = false) {
  if (fs.existsSync(path.join(root, 'composer.json')))
    writeFiles(root, { 'vendor/autoload.php': `<?php ${composerStandIn(root, isAuthoritative)}` });
}

/** What scripts print, one after the other, in one request. */
export async function run(root: string, scripts: string[] = ['main.php'], version: PhpVersion = '8.5') {
  const code = scripts.map((script) => `require '${path.join(root, script)}';`).join('');
  // Lines shift, and files move.
  return (await runPhpWasm(version, path.dirname(root), code)).replace(/ in \S+ on line \d+/g, '');
}

/** Runs main.php before and after a step, and expects it to work and print the same. */
export async function keepingBehaviour<Result>(root: string, step: () => Promise<Result>, script = 'main.php') {
  dumpAutoload(root);
  const before = await run(root, [script]);
  expect(before).not.toMatch(/^$|Fatal error|Parse error|Warning/);
  const result = await step();
  dumpAutoload(root);
  expect(await run(root, [script])).toBe(before);
  return result;
}

export function places(findings: { code: string; file: string; line: number }[]) {
  return findings.map(({ code, file, line }) => `${code} ${file}:${line}`);
}
