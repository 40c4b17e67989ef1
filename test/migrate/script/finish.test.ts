import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyTree } from '../../../src/changes/apply.js';
import type { FinalizeOptions } from '../../../src/migrate/finish/types.js';
import { readFinalization } from '../../../src/migrate/script/finish/finalize.js';
import { undo } from '../../changes/support.js';
import { readCases } from '../../support/case-file.js';
import { type Files, readFile, snapshot, writeFiles } from '../../support/project.js';
import { type Dialect, randomProjects } from './random-project.js';
import { createScriptProject, migrate, outputsOf } from './support.js';

/** Those with the most forms of shim. ALL_CASES=1 finishes every case of the migration. */
const SHARED =
  /commonjs-(export-forms|variety)|every-import-form|source-of-|evaluated-code|mixed-formats|lazy-requires|already-at|global-plug-ins/;

const mainsOf = (files: Files) => Object.keys(files).filter((name) => /^(?!\.\.|later)(.*\/)?main\.\w+$/.test(name));

/** The programs print what they did, a second run changes nothing, and one undo restores every byte. */
async function finish(root: string, programs: string[], options: Partial<FinalizeOptions> = {}) {
  const plan = async () => (await readFinalization({ folder: root, ...options })).plan();
  const [expected, before] = [await outputsOf(root, programs), snapshot(root)];
  const finished = await plan();
  applyTree(finished.tree, 'test');
  expect(await outputsOf(root, programs)).toEqual(expected);
  expect((await plan()).tree.changes().map(({ file }) => file)).toEqual([]);
  const restore = () => {
    if (finished.tree.changes().length > 0) undo(root);
    expect(snapshot(root)).toEqual(before);
  };
  return { finished, restore };
}

test.each(readCases('script-finish'))('$name', async ({ files, rules }) => {
  const part = (isLater: boolean) =>
    Object.fromEntries(
      Object.entries(files).flatMap(([name, text]) =>
        name.startsWith('later/') === isLater ? [[name.replace(/^later\//, ''), text]] : [],
      ),
    );
  const root = createScriptProject(part(false));
  for (const [link, folder] of rules('link')) {
    fs.mkdirSync(path.dirname(path.join(root, link)), { recursive: true });
    fs.symlinkSync(path.join(root, folder), path.join(root, link), 'junction');
  }
  if (rules('migrated').length === 0) await migrate(root);
  writeFiles(root, part(true));
  const options = JSON.parse(rules('finalize')[0]?.filter(Boolean).join(' ') ?? '{}');
  const { finished, restore } = await finish(root, mainsOf({ ...part(false), ...part(true) }), options);

  const kept = finished.classes.filter(({ status }) => status === 'kept');
  expect(kept.map(({ from, keptBy }) => [from, keptBy.join(' ')]).sort()).toEqual(rules('keeps').sort());
  expect(finished.isComplete).toBe(kept.length === 0);
  for (const [file] of rules('gone')) expect(fs.existsSync(path.join(root, file)), file).toBe(false);
  for (const [file, pattern] of rules('has')) expect(readFile(root, file)).toMatch(new RegExp(pattern));
  for (const [file, pattern] of rules('lacks')) expect(readFile(root, file)).not.toMatch(new RegExp(pattern));
  const report = finished.findings.map(({ code, file, line }) => `${code} ${file}:${line}`).join('\n');
  for (const words of rules('says')) expect(report).toMatch(new RegExp(words.filter(Boolean).join(' ')));
  restore();
});

test.each(readCases('script').filter(({ name }) => process.env.ALL_CASES ?? SHARED.test(name)))(
  '$name behaves as before once it is finished',
  async ({ files, rules }) => {
    const root = createScriptProject(files);
    await migrate(root, JSON.parse(rules('options')[0]?.filter(Boolean).join(' ') ?? '{}'));
    const { finished, restore } = await finish(root, mainsOf(files));
    expect(process.env.ALL_CASES ?? finished.classes.length).toBeTruthy();
    restore();
  },
);

const numRuns = Number(process.env.RUNS ?? 2);

test.each<Dialect>(['ts', 'cjs'])(
  'random %s projects behave as before once they are finished',
  async (dialect) => {
    const property = fc.asyncProperty(randomProjects(dialect), async (all) => {
      const files = Object.fromEntries(Object.entries(all).filter(([name]) => !name.startsWith('../caller')));
      const root = createScriptProject(files);
      // Some random cycles cannot load at all.
      const outputs = await outputsOf(root, mainsOf(files)).catch(() => undefined);
      fc.pre(outputs !== undefined && !Object.values(outputs).join().includes('Warning'));
      await migrate(root);
      (await finish(root, mainsOf(files))).restore();
    });
    await fc.assert(property, {
      numRuns,
      seed: Number(process.env.SEED ?? 1),
      endOnFailure: true,
      includeErrorInReport: true,
    });
  },
  numRuns * 30_000,
);
