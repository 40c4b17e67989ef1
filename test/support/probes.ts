import { expect } from 'vitest';
import { mustModwright, run } from './cli.js';
import { readFile, writeFiles } from './project.js';

/** What keeps the answer of each probe: a class that is held, a pin to take out again, or nothing. */
export type Probes = Record<
  string,
  { held?: string | string[]; pin?: [file: string, pinned: RegExp, without?: string] }
>;

/** The outcome by old name. */
export async function migrate(root: string, ...args: string[]): Promise<Record<string, string>> {
  const { classes } = JSON.parse((await mustModwright(root, 'migrate', 'namespaces', ...args, '--json')).stdout);
  return Object.fromEntries(classes.map(({ from, status }: Record<string, string>) => [from, status]));
}

export const heldIn = (outcome: Record<string, string>) =>
  Object.keys(outcome)
    .filter((name) => outcome[name] === 'held')
    .sort();

/** Runs `../probe.php` for one probe. A failure is an answer too. */
async function ask(root: string, probe: string) {
  const { status, output } = await run(root, 'php', ['-d', 'allow_url_fopen=0', '../probe.php', probe]);
  return status === 0 ? output : `failed: ${output}`;
}

export async function answersTo(root: string, probes: Probes) {
  const answers: Record<string, string> = {};
  for (const probe of Object.keys(probes)) answers[probe] = await ask(root, probe);
  return answers;
}

/** Shows that a migration keeps every answer, and that each of its pins and holds is needed for that. */
export async function checkProbes(root: string, folder: string, probes: Probes, dumpAutoload?: () => Promise<unknown>) {
  const before = await answersTo(root, probes);
  expect(Object.values(before).filter((answer) => /^(failed|$)/.test(answer))).toEqual([]);
  const entries = Object.entries(probes);
  const held = entries.flatMap(([, { held }]) => held ?? []).sort();

  expect.soft(heldIn(await migrate(root, folder))).toEqual(held);
  await dumpAutoload?.();
  expect(await answersTo(root, probes)).toEqual(before);
  for (const [probe, { pin }] of entries) {
    if (!pin) continue;
    const [file, pinned, without = ''] = pin;
    const source = readFile(root, file);
    expect.soft(source, probe).toMatch(pinned);
    writeFiles(root, { [file]: source.replace(pinned, without) });
    const answer = await ask(root, probe);
    expect.soft(answer, probe).not.toBe(before[probe]);
    expect.soft(answer, probe).not.toContain('Parse error');
    writeFiles(root, { [file]: source });
  }

  await mustModwright(root, 'undo');
  expect(heldIn(await migrate(root, folder, ...held.flatMap((name) => ['--overrule', name])))).toEqual([]);
  for (const [probe] of entries.filter(([, { held }]) => held))
    expect.soft(await ask(root, probe), probe).not.toBe(before[probe]);
}
