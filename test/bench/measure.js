import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** The command line that runs the built CLI. */
export function modwright(...args) {
  return [process.execPath, path.resolve(import.meta.dirname, '../../bin/run.js'), ...args];
}

/** The same with V8's default settings, to show what ours are worth. */
export function modwrightUntuned(...args) {
  const [node, ...rest] = modwright(...args);
  return [node, '--import', 'data:text/javascript,import v8 from "node:v8"; v8.setFlagsFromString = () => {}', ...rest];
}

let scratchRoot;

/** A new, empty folder that goes when the benchmarks end. */
export function scratchFolder() {
  if (!scratchRoot) {
    scratchRoot = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-bench-')));
    process.on('exit', () => fs.rmSync(scratchRoot, { recursive: true, force: true }));
  }
  return fs.mkdtempSync(path.join(scratchRoot, 'run-'));
}

/**
 * Runs a program once, and throws if it fails.
 * @returns Seconds of `wall` and `cpu` time, the `megabytes` of its largest process, and its `stdout`.
 */
export function measure({ command, cwd, env, mayFindFaults }) {
  const usageFile = path.join(scratchFolder(), 'usage');
  // Node cannot read a child's resource usage, so GNU time does.
  const time = process.platform === 'linux' ? 'time' : 'gtime';
  const start = performance.now();
  const { error, status, stdout, stderr } = spawnSync(time, ['-o', usageFile, '-f', '%U %S %M', ...command], {
    cwd,
    env: { ...process.env, XDG_CACHE_HOME: path.join(scratchRoot, 'cache'), ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  const wall = (performance.now() - start) / 1000;
  if (error) throw new Error(`The benchmarks need GNU time, as \`${time}\`.`, { cause: error });
  if (status !== 0 && !(mayFindFaults && status === 1))
    throw new Error(`${command.join(' ')} failed:\n${(stdout + stderr).slice(-2000)}`);
  const [user, system, kilobytes] = fs.readFileSync(usageFile, 'utf8').trim().split('\n').at(-1).split(' ').map(Number);
  return { wall, cpu: user + system, megabytes: kilobytes / 1024, stdout };
}

/**
 * Measures programs in turns, so that a busy machine slows them alike, and prints a table of medians.
 * @param contenders Each has a `name`, a `command`, and may have `cwd`, `env` and an untimed `prepare()` that runs before
 *   every measurement. Ratios are to the first.
 * @returns For each contender, the median `wall` and `cpu`, the peak `megabytes`, and the last `stdout`.
 */
export async function compare(contenders, { rounds = 5, warmUp = 1 } = {}) {
  const samples = contenders.map(() => []);
  for (let round = -warmUp; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      await contender.prepare?.();
      const sample = measure(contender);
      if (round >= 0) samples[index].push(sample);
    }
  }
  const results = samples.map((runs, index) => ({
    name: contenders[index].name,
    wall: median(runs.map(({ wall }) => wall)),
    cpu: median(runs.map(({ cpu }) => cpu)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
    stdout: runs.at(-1).stdout,
  }));
  printTable(results, rounds);
  return results;
}

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** In Markdown, ready for docs/benchmarks.md. */
function printTable(results, rounds) {
  const [first] = results;
  const rows = results.map(({ name, wall, cpu, megabytes }) => [
    name,
    ...[wall, wall / first.wall, cpu, cpu / first.cpu].map((number) => number.toFixed(number < 1 ? 3 : 2)),
    megabytes.toFixed(0),
  ]);
  const header = [`Median of ${rounds}`, 'Wall (s)', 'Ratio', 'CPU (s)', 'Ratio', 'Peak (MB)'];
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  console.log();
  for (const row of [header, widths.map((width) => '-'.repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  }
}
