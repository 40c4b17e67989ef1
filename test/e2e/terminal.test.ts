import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI } from '../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';
import { SMALL_LIBRARY } from '../support/small-library.js';
import { runInTerminal } from '../support/terminal.js';

const QUESTION = 'Write these changes to';
// eslint-disable-next-line no-control-regex -- a colour starts with the escape character
const COLOUR = /\x1b\[(3\d|9\d)(;\d+)*m/;

/** A shell in a real pseudo-terminal, with `modwright` on its path. */
async function openTerminal(shell = 'bash --norc') {
  const root = createProject(SMALL_LIBRARY);
  const home = path.dirname(root);
  writeFiles(home, { 'bin/modwright': `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, raw: '' });
  fs.chmodSync(path.join(home, 'bin/modwright'), 0o755);
  const env = {
    HOME: home,
    HISTFILE: '',
    PATH: `${home}/bin:${process.env.PATH}`,
    LANG: 'C.UTF-8',
    NO_COLOR: undefined,
    FORCE_COLOR: undefined,
    CI: undefined,
  };
  const { keys, recordTo, waitFor } = await runInTerminal(root, shell, env);
  await recordTo(path.join(home, 'raw'));
  const start = (command: string) => keys(`${command}; echo "exit=$?"`, 'Enter');
  return { root, before: snapshot(root), keys, start, waitFor, raw: () => readFile(home, 'raw') };
}

describe('on a terminal', () => {
  test('a progress bar, the summary, one question, and then the change', async () => {
    const { root, before, keys, start, waitFor, raw } = await openTerminal();
    await start('modwright migrate namespaces');
    expect(await waitFor(QUESTION)).toMatch(/3 classes to migrate\..*\d+ files: .*Write these/s);
    expect(snapshot(root)).toEqual(before);
    await keys('y', 'Enter');
    const screen = await waitFor('exit=0');
    expect(screen.split(QUESTION)).toHaveLength(2);
    expect(screen).not.toMatch(/[█░]/);
    await expect.poll(raw).toMatch(/Reading [█░]+.*Writing [█░]+/s);
    expect(raw()).toMatch(COLOUR);
    expect(readFile(root, 'lib/Acme/Menu.php')).toContain('namespace Acme;');
  });

  test.each([
    ['no', ['n', 'Enter'], /Nothing was written\.\s+exit=0/],
    ['Ctrl-C', ['C-c'], /Cancelled\. Nothing was written\.\s+exit=1/],
  ])('%s at the question writes nothing', async (_, answer, ending) => {
    const { root, before, keys, start, waitFor } = await openTerminal();
    await start('modwright migrate namespaces');
    await waitFor(QUESTION);
    await keys(...answer);
    await waitFor(ending);
    expect(snapshot(root)).toEqual(before);
  });

  test.each(['--yes', '--json', '| cat', '< /dev/null'])('there is no question with %s', async (ending) => {
    const { root, start, waitFor } = await openTerminal();
    await start(`modwright migrate namespaces ${ending}`);
    expect(await waitFor('exit=0')).not.toContain(QUESTION);
    expect(readFile(root, 'lib/Acme/Menu.php')).toContain('namespace Acme;');
  });

  test('NO_COLOR covers help, errors, diffs and the question', async () => {
    const { keys, start, waitFor, raw } = await openTerminal();
    const commands = ['--help', 'udno --help', 'undo --nope', 'migrate namespaces --dry-run', 'migrate namespaces'];
    await start(`export NO_COLOR=1; ${commands.map((command) => `modwright ${command}`).join('; ')}`);
    await waitFor(QUESTION);
    await keys('Enter');
    await expect.poll(raw, { timeout: 60_000 }).toContain('exit=0');
    expect(raw().replaceAll('\x1b[39m', '')).not.toMatch(COLOUR);
  });

  test('Ctrl-C while --verify runs the tests puts the project back', async () => {
    const { root, before, keys, start, waitFor } = await openTerminal();
    const tests = 'if grep -q namespace lib/Acme/Menu.php; then touch ../waiting; sleep 500; fi';
    await start(`modwright migrate namespaces --yes --verify '${tests}'`);
    await expect.poll(() => fs.existsSync(path.join(root, '../waiting')), { timeout: 60_000 }).toBe(true);
    await keys('C-c');
    await waitFor(/The project is as it was.*exit=1/s);
    expect(snapshot(root)).toEqual(before);
  });
});

test.each([
  ['bash --norc', 'eval "$(modwright completion bash)"'],
  ['zsh -f', 'autoload -U compinit; compinit -u; eval "$(modwright completion zsh)"'],
  ['fish --no-config --private', 'modwright completion fish | source'],
])('%s completes topics, commands, flags, their values and files', async (shell, setUp) => {
  const { keys, waitFor } = await openTerminal(shell);
  await keys(`${setUp}; echo ready | tr a-z A-Z`, 'Enter');
  await waitFor('READY');
  await keys(
    'modwright mig',
    'Tab',
    'nam',
    'Tab',
    'lib --dry',
    'Tab',
    '--lang',
    'Tab',
    'j',
    'Tab',
    '--map compo',
    'Tab',
  );
  await waitFor(/modwright migrate namespaces lib --dry-run --language[ =]js --map composer\.json/);
});
