import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readCases } from '../support/case-file.js';
import { mustModwright, mustRun } from '../support/cli.js';
import { createProject, snapshot, writeFiles } from '../support/project.js';

const TOOLS = {
  '@babel/plugin-transform-modules-commonjs': '^7.27.1',
  '@babel/plugin-transform-react-jsx': '^7.27.1',
  '@types/node': '^20.19.0',
  '@vitejs/plugin-vue': '^5.2.4',
  jest: '^29.7.0',
  proxyquire: '^2.1.3',
  'sql.js': '^1.13.0',
  svelte: '^5.0.0',
  typeorm: '^0.3.20',
  typescript: '~5.8.3',
  vite: '^6.3.5',
  vitest: '^3.2.4',
  vue: '^3.5.13',
  webpack: '^5.99.0',
};

let installed: string;

beforeAll(async () => {
  installed = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-')));
  writeFiles(installed, { 'package.json': JSON.stringify({ private: true, dependencies: TOOLS }) });
  await mustRun(installed, 'npm', ['install', '--ignore-scripts', '--engine-strict', '--no-audit', '--no-fund']);
});

afterAll(() => fs.rmSync(installed, { recursive: true, force: true }));

// `passes:` is a tool's command that must succeed, and `prints:` a script whose output must not change.
// `left:` is a line that may keep an old name, as a string that something can read.
test.each(readCases('tool-chains'))('$name works as before, with shims and without', async ({ files, rules }) => {
  const root = createProject(files);
  const modules = path.join(root, '../node_modules');
  fs.symlinkSync(path.join(installed, 'node_modules'), modules, 'junction');
  const exercise = async () => {
    fs.rmSync(path.join(root, '../out'), { recursive: true, force: true });
    for (const [tool, flags] of rules('passes')) {
      await mustRun(root, process.execPath, ['--no-opt', path.join(modules, tool), ...flags.split(' ')]);
    }
    return Promise.all(
      rules('prints').map(async ([file]) => (await mustRun(root, process.execPath, ['--no-opt', file])).stdout),
    );
  };
  // A test runner's tests say themselves what they expect.
  const before = rules('prints').length > 0 ? await exercise() : [];

  const { stdout } = await mustModwright(root, 'migrate', 'namespaces', '--yes', '--json');
  const classes: { from: string; status: string }[] = JSON.parse(stdout).classes;
  expect(classes.length).toBeGreaterThan(2);
  expect(classes.filter(({ status }) => status !== 'migrated')).toEqual([]);
  expect(await exercise()).toEqual(before);

  await mustModwright(root, 'migrate', 'finalize', '--yes');
  await mustModwright(root, 'migrate', 'status', '--check');
  expect(await exercise()).toEqual(before);

  const oldName = new RegExp(`^.*(${classes.map(({ from }) => from).join('|')}).*$`, 'gm');
  const left = Object.entries(snapshot(root))
    .filter(([file]) => !file.startsWith('modwright'))
    .flatMap(([file, text]) => `${file}\n${text}`.match(oldName) ?? []);
  const allowed = rules('left').map((words) => words.join(' '));
  expect(left.filter((line) => !allowed.includes(line.trim()))).toEqual([]);
});
