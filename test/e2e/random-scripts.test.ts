import fc from 'fast-check';
import { expect, test } from 'vitest';
import { snapshot } from '../support/project.js';
import { type Dialect, randomProjects } from '../migrate/script/random-project.js';
import { createScriptProject, expectSettled, migrate, outputsOf } from '../migrate/script/support.js';

// For a longer search: RUNS=500 SEED=7 npx vitest run test/e2e/random-scripts
const numRuns = Number(process.env.RUNS ?? 10);
const seed = Number(process.env.SEED ?? 1);

test.each<Dialect>(['ts', 'cjs'])(
  'random %s projects behave as before, a second run is empty, and undo is exact',
  async (dialect) => {
    const property = fc.asyncProperty(randomProjects(dialect), async (files) => {
      const root = createScriptProject(files);
      const programs = Object.keys(files).filter((name) => /(main|caller)\.\w+$/.test(name));
      // Some random cycles cannot load at all.
      const expected = await outputsOf(root, programs).catch(() => undefined);
      fc.pre(expected !== undefined && !Object.values(expected).join().includes('Warning'));
      const before = snapshot(root);

      const { classes } = await migrate(root);
      expect(classes.length).toBeGreaterThan(0);
      expect(await outputsOf(root, programs)).toEqual(expected);
      await expectSettled(root, before);
    });
    await fc.assert(property, { numRuns, seed, endOnFailure: true, includeErrorInReport: true });
  },
  numRuns * 30_000,
);
