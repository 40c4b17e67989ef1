import fs from 'node:fs';
import path from 'node:path';
import { Config, Parser } from '@oclif/core';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { CLI, modwright, mustModwright, run } from '../support/cli.js';
import { createProject } from '../support/project.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const { commands } = await Config.load(ROOT);

test.each([
  ['migrat namespaces lib', 'Did you mean `modwright migrate namespaces`?'],
  ['namespaces', 'Did you mean `modwright migrate namespaces`?'],
  ['scafold', 'Did you mean `modwright scaffold`?'],
  ['xyzzy', 'There is no command "xyzzy".\n`modwright --help` lists'],
  ['undo --dryrun', 'Did you mean `--dry-run`?'],
  ['undo one two', 'Unexpected argument: two'],
  ['migrate namespaces nowhere', 'nowhere is not a folder'],
  ['migrate namespaces --bisect', '--verify'],
  ['migrate namespaces --verify true --dry-run', 'cannot also be provided'],
])('`%s` is wrong usage', async (line, message) => {
  const result = await modwright(createProject(), ...line.split(' '));
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test.each(['udno --json', 'undo --json --nope'])('`%s` gives its error as JSON', async (line) => {
  const { status, stdout } = await modwright(createProject(), ...line.split(' '));
  expect([status, JSON.parse(stdout).error.code]).toEqual([2, 'usage']);
});

test.each(['undo --help', 'undo -h', 'help undo'])('`%s` shows help with examples', async (line) => {
  expect((await mustModwright(ROOT, ...line.split(' '))).stdout).toMatch(/EXAMPLES\n +\$ modwright undo\n/);
});

test.each(commands.map((command) => [command.id.replaceAll(':', ' '), command] as const))(
  '%s has a summary and examples that parse, and takes no argument from a pipe',
  async (name, loadable) => {
    const command = await loadable.load();
    expect(command.summary).toMatch(/\.$/);
    expect(command.examples.length).toBeGreaterThan(0);
    for (const [argument, { ignoreStdin }] of Object.entries(command.args)) expect(ignoreStdin, argument).toBe(true);
    for (const example of command.examples) {
      const line = (typeof example === 'string' ? example : example.command).replace('<%= command.id %>', name);
      const [, rest] = new RegExp(`%> ${name}((?:"[^"]*"|'[^']*'|[^|)>#])*)`).exec(line) ?? [];
      expect(rest, line).toBeDefined();
      const words = [...rest.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map((match) => match[1] ?? match[2] ?? match[0]);
      await Parser.parse(
        words.filter((word) => word !== '--json'),
        { args: command.args, flags: { ...command.baseFlags, ...command.flags }, strict: command.strict },
      );
    }
  },
);

test('--help loads nothing of ours', async () => {
  const { stderr } = await run(ROOT, process.execPath, [CLI, '--help'], { NODE_DEBUG: 'esm' });
  expect(stderr).toContain('bin/run.js');
  expect(stderr).not.toContain(`${ROOT}/dist/`);
});

test('the JSON Schema accepts settings and rejects slips', () => {
  const schema = z.fromJSONSchema(JSON.parse(fs.readFileSync(path.join(ROOT, 'modwright.schema.json'), 'utf8')));
  const accepts = (settings: unknown) => schema.safeParse(settings).success;
  expect(
    [{}, { $schema: 'x', version: 1, target: 'laminas' }, { version: 2, migrate: { read: ['..'] } }].map(accepts),
  ).toEqual([true, true, true]);
  expect([{ taget: 'laminas' }, { version: 4 }, { templates: 1 }].map(accepts)).toEqual([false, false, false]);
});
