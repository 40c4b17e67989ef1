import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { runSabotaged } from '../changes/support.js';
import { CLI, modwright, mustModwright, mustRun, run } from '../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';
import { BROKEN_FILE, SMALL_LIBRARY } from '../support/small-library.js';

const MIGRATE = ['migrate', 'namespaces'];
const ESCAPE = '\x1b[';

function library(folder = '') {
  const root = path.join(createProject(), folder);
  writeFiles(root, SMALL_LIBRARY);
  fs.chmodSync(path.join(root, 'lib/Acme/Table/Abstract.php'), 0o755);
  return { root, before: snapshot(root) };
}

describe('--dry-run', () => {
  test('prints a diff and a summary, and writes nothing at all', async () => {
    const { root, before } = library();
    const { stdout } = await mustModwright(root, ...MIGRATE, '--dry-run', '--write-map', 'names.json');
    expect(stdout).toContain('--- a/lib/Acme/Menu.php\n+++ b/lib/Acme/Menu.php\n@@ ');
    expect(stdout).toContain('-class Acme_Table extends Acme_Table_Abstract\n');
    expect(stdout).toContain("public $item = 'café';");
    expect(stdout).toContain('3 classes to migrate.');
    expect(snapshot(root)).toEqual(before);
    expect(fs.existsSync(path.join(root, '.modwright'))).toBe(false);
  });

  test('has colour with FORCE_COLOR, and none in a pipe or with NO_COLOR', async () => {
    const { root } = library();
    const outputWith = async (NO_COLOR?: string, FORCE_COLOR?: string) =>
      (await run(root, process.execPath, [CLI, ...MIGRATE, '--dry-run'], { NO_COLOR, FORCE_COLOR })).stdout;
    expect(await outputWith(undefined, '1')).toContain(`${ESCAPE}31m-class Acme_Menu`);
    expect(await outputWith()).not.toContain(ESCAPE);
    expect(await outputWith('1', '1')).not.toContain(ESCAPE);
  });

  test('source text cannot steer the terminal', async () => {
    const root = createProject({ 'Acme/A.php': `<?php\nclass Acme_A {} // ${ESCAPE}2J\n` });
    const { stdout } = await mustModwright(root, ...MIGRATE, '--dry-run');
    expect(stdout).toContain('// \\x1b[2J');
    expect(stdout).not.toContain(ESCAPE);
  });
});

describe('--patch', () => {
  test.each([[[]], [['--to', 'src']]])('git apply gives what the run %j gives', async (flags) => {
    const [patched, applied] = [library(), library()];
    await mustModwright(patched.root, ...MIGRATE, ...flags, '--patch', '../changes.patch');
    expect(snapshot(patched.root)).toEqual(patched.before);
    await mustRun(patched.root, 'git', ['apply', '../changes.patch']);
    await mustModwright(applied.root, ...MIGRATE, ...flags);
    expect(snapshot(patched.root)).toEqual(snapshot(applied.root));
    expect(snapshot(patched.root)).not.toEqual(patched.before);
  });
});

test.each(['--patch', '--report', '--write-map'])('%s replaces its own file, and no other', async (flag) => {
  const { root, before } = library();
  const save = (file: string) => modwright(root, ...MIGRATE, flag, file, ...(flag === '--report' ? ['--dry-run'] : []));
  expect(await save('composer.json')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('composer.json exists'),
  });
  expect(snapshot(root)).toEqual(before);
  expect([(await save('../output')).status, (await save('../output')).status]).toEqual([0, 0]);
});

test('--json is all that is printed; findings fail the run only with --strict', async () => {
  const root = createProject({ ...SMALL_LIBRARY, ...BROKEN_FILE });
  expect((await modwright(root, ...MIGRATE, '--strict', '--dry-run')).status).toBe(1);
  const { status, stdout, stderr } = await modwright(root, ...MIGRATE, '--json');
  expect([status, stderr]).toEqual([0, '']);
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ root, applied: true });
  expect(result.classes).toContainEqual({
    from: 'Acme_Menu',
    to: 'Acme\\Menu',
    file: 'lib/Acme/Menu.php',
    status: 'migrated',
    reason: null,
  });
  expect(result.changes).toContainEqual({ file: 'my pages/entrée.php', kind: 'modify' });
  expect(result.findings).toEqual([
    { code: expect.any(String), file: 'lib/broken.php', line: expect.any(Number), message: expect.any(String) },
  ]);
});

test.for(['-old', `it's "$HOME" *`])('the undo command that is printed for %s can be pasted', async (folder) => {
  const { root, before } = library(folder);
  const parent = path.dirname(root);
  const { stdout } = await mustModwright(parent, ...MIGRATE, `./${folder}`);
  const [, printed] = /`modwright (undo .*)` takes it back/.exec(stdout)!;
  const { stdout: words } = await mustRun(parent, 'sh', ['-c', `printf '%s\\0' ${printed}`]);
  await mustModwright(parent, ...words.split('\0').slice(0, -1));
  expect(snapshot(root)).toEqual(before);
});

test('undo skips a run that changed nothing, in a folder with spaces and accents', async () => {
  const { root, before } = library('vieux projet é');
  const parent = path.dirname(root);
  const { stdout } = await mustModwright(parent, ...MIGRATE, 'vieux projet é', '--to', 'src');
  expect(stdout).toContain('`modwright undo "vieux projet é"` takes it back');
  expect((await mustModwright(root, ...MIGRATE, '--to', 'src')).stdout).toContain('Nothing to change.');
  const migrated = snapshot(root);
  await mustModwright(root, 'undo', '--dry-run');
  expect(snapshot(root)).toEqual(migrated);
  await mustModwright(parent, 'undo', 'vieux projet é');
  expect(snapshot(root)).toEqual(before);
  expect(JSON.parse((await modwright(root, 'undo', '--json')).stdout).error.code).toBe('nothing-to-undo');
});

test('piped input is neither an answer nor an argument', () => {
  const { root } = library();
  expect(spawnSync(process.execPath, [CLI, ...MIGRATE], { cwd: root, input: 'n\n' }).status).toBe(0);
  expect(readFile(root, 'lib/Acme/Menu.php')).toContain('namespace Acme;');
});

describe('in the middle of writing', () => {
  const MIDDLE = 26;

  test('SIGKILL is noticed by each next command, until undo', async () => {
    const { root, before } = library();
    await runSabotaged(root, [CLI, ...MIGRATE], MIDDLE, 'SIGKILL');
    expect(snapshot(root)).not.toEqual(before);
    for (const command of [MIGRATE, ['scaffold', 'module', 'Album', '--dry-run']]) {
      expect(await modwright(root, ...command)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/cut short/),
      });
    }
    expect((await modwright(root, 'migrate', 'verify')).stderr).toMatch(/^Warning: .*cut short/);
    expect((await mustModwright(root, 'undo')).stdout).toContain('which was cut short');
    expect(snapshot(root)).toEqual(before);
  });

  test.each(['SIGINT', 'SIGTERM'])('%s lets applying and undoing end first', async (signal) => {
    const [{ root, before }, reference] = [library(), library()];
    await mustModwright(reference.root, ...MIGRATE);
    const interrupted = { status: 1, stderr: expect.stringContaining('Interrupted, but every file was written') };
    expect(await runSabotaged(root, [CLI, ...MIGRATE], MIDDLE, signal)).toMatchObject(interrupted);
    expect(snapshot(root)).toEqual(snapshot(reference.root));
    expect(await runSabotaged(root, [CLI, 'undo'], 8, signal)).toMatchObject(interrupted);
    expect(snapshot(root)).toEqual(before);
  });

  test("the system's own refusal of more bytes is rolled back", async () => {
    const { root } = library();
    // The journal fits under the limit of 16 KiB, and the map of so many new names does not.
    const classes = Array.from({ length: 200 }, (_, index) => `class Acme_${'Long'.repeat(5)}_N${index} {}\n`);
    writeFiles(root, { 'lib/many.php': `<?php\n${classes.join('')}` });
    const before = snapshot(root);
    const limited = ['-c', 'ulimit -f 16; exec "$@"', 'bash', process.execPath, CLI, ...MIGRATE, '--alias-only'];
    const { status, stderr } = await run(root, 'bash', limited);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/\.php: EFBIG.*The project is as it was/)]);
    expect(snapshot(root)).toEqual(before);
  });
});
