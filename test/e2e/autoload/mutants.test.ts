import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { groupBy } from '../../../src/collections.js';
import { type Mutant, mutantsOf } from '../../autoload/mutations.js';
import { diagnose, summaryOf } from '../../autoload/support.js';
import { readCases } from '../../support/case-file.js';
import { mustRun, run } from '../../support/cli.js';
import { useLeanPhp } from '../../support/php-settings.js';
import { createProject, writeFiles } from '../../support/project.js';

useLeanPhp();

const SEED = Number(process.env.SEED ?? 1);
/** For each project. */
const RUNS = Number(process.env.RUNS ?? 24);
/** Folders whose copies are mutated in place of the fixtures, as in PATH, and the script that exercises each. */
const { PROJECT, SCRIPT = 'index.php' } = process.env;

interface Subject {
  name: string;
  root: string;
  scripts: string[];
}

async function subjects(): Promise<Subject[]> {
  if (PROJECT) {
    return PROJECT.split(path.delimiter).map((folder) => {
      const root = createProject();
      fs.cpSync(folder, root, { recursive: true });
      return { name: path.basename(folder), root, scripts: [SCRIPT] };
    });
  }
  const made = readCases('working').map(async ({ name, files, rules }) => {
    const root = createProject(files);
    if (files['composer.json']) await mustRun(root, 'composer', ['dump-autoload']);
    return { name, root, scripts: rules('run').map(([script]) => script) };
  });
  return Promise.all(made);
}

/** As a web server does, it starts each script in its own folder. */
function runScript(root: string, script: string, ...settings: string[]) {
  return run(path.join(root, path.dirname(script)), 'php', [...settings, path.basename(script)]);
}

async function dies({ root, scripts }: Subject) {
  for (const script of scripts) if ((await runScript(root, script)).status !== 0) return true;
  return false;
}

/** A slip in a file that never loads would be harmless only by chance. */
async function loadedFiles({ root, scripts }: Subject) {
  writeFiles(root, {
    '../list.php': `<?php register_shutdown_function(fn () => fwrite(STDERR, implode("\n", get_included_files())));`,
  });
  const lists = await Promise.all(
    scripts.map((script) => runScript(root, script, '-d', `auto_prepend_file=${root}/../list.php`)),
  );
  const files = lists.flatMap(({ stderr }) => stderr.split('\n').map((file) => path.relative(root, file)));
  return [...new Set(files)].filter((file) => !/^(\.\.|vendor)\//.test(file)).sort();
}

/** Equally many of each kind, as far as there are. */
function sampleOf(mutants: Mutant[]) {
  const shuffled = [...groupBy(mutants, ({ kind }) => kind).values()].flatMap((group) => {
    const [order] = fc.sample(fc.shuffledSubarray(group, { minLength: group.length }), { seed: SEED, numRuns: 1 });
    return order.map((mutant, turn) => ({ mutant, turn }));
  });
  return shuffled
    .sort((one, other) => one.turn - other.turn)
    .slice(0, RUNS)
    .map(({ mutant }) => mutant);
}

test(
  'doctor finds the slips of which PHP dies, and few others',
  { timeout: Math.max(900_000, RUNS * 30_000) },
  async () => {
    const results = [];
    for (const subject of await subjects()) {
      const { name, root, scripts } = subject;
      const known = (await diagnose(root)).findings;
      expect([await dies(subject), known.filter(({ severity }) => severity === 'error')]).toEqual([false, []]);
      for (const { kind, title, apply } of sampleOf(mutantsOf(root, await loadedFiles(subject), scripts))) {
        const restore = apply(root);
        const [isFatal, { findings }] = await Promise.all([dies(subject), diagnose(root)]);
        restore();
        const isFlagged = findings.some(({ severity }) => severity === 'error');
        const isWarned = !isFlagged && findings.length > known.length;
        results.push({
          isFatal,
          isFlagged,
          isWarned,
          text: `${name}, ${kind}: ${title} [${findings.slice(0, 3).map(summaryOf).join('; ')}]`,
        });
      }
    }
    const [fatal, harmless] = [results.filter(({ isFatal }) => isFatal), results.filter(({ isFatal }) => !isFatal)];
    const [missed, flagged] = [
      fatal.filter(({ isFlagged }) => !isFlagged),
      harmless.filter(({ isFlagged }) => isFlagged),
    ];
    const report = [
      `Seed ${SEED}: found ${fatal.length - missed.length} of ${fatal.length} fatal mutants.`,
      `Of ${harmless.length} harmless ones, ${flagged.length} got an error and ${harmless.filter(({ isWarned }) => isWarned).length} a warning.`,
      ...missed.map(({ text }) => `Missed: ${text}`),
      ...flagged.map(({ text }) => `Flagged: ${text}`),
    ].join('\n');
    console.info(report);
    expect(missed.length / fatal.length, report).toBeLessThanOrEqual(0.05);
    // In the fixtures all code runs, so nearly every slip that doctor may rightly call an error shows.
    if (!PROJECT) expect(flagged.length / harmless.length, report).toBeLessThanOrEqual(0.25);
  },
);
