import fs from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { modwrightJson } from '../support/cli-in-process.js';
import { CLI, mustRun, run } from '../support/cli.js';
import { createProject, type Files, snapshot, writeFiles } from '../support/project.js';
import { BROKEN_FILE, SMALL_LIBRARY } from '../support/small-library.js';

const DRY_RUN = [CLI, 'migrate', 'namespaces', '--dry-run', '--json'];

afterEach(() => vi.unstubAllEnvs());

function dryRun(root: string, home: string, megabytes = '') {
  vi.stubEnv('XDG_CACHE_HOME', home);
  vi.stubEnv('MODWRIGHT_CACHE_MB', megabytes);
  return modwrightJson(root, 'migrate namespaces', '--dry-run');
}

/** A project, a place for its cache, and its result without one. */
async function setUp(files: Files = {}) {
  const root = createProject({ ...SMALL_LIBRARY, ...BROKEN_FILE, ...files });
  const home = path.join(root, '../cache');
  const expected = await dryRun(root, home, '0');
  expect(expected.classes).toContainEqual(expect.objectContaining({ from: 'Acme_Table', status: 'migrated' }));
  return { root, home, expected };
}

function entriesIn(home: string) {
  const all = fs.readdirSync(home, { recursive: true, withFileTypes: true });
  return all
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name))
    .sort();
}

const contentsOf = (entries: string[]) => entries.map((entry) => fs.readFileSync(entry));
const sizeOf = (home: string) => Buffer.concat(contentsOf(entriesIn(home))).length;

function manyClasses(count: number): Files {
  const numbers = Array.from({ length: count }, (_, number) => number);
  return Object.fromEntries(
    numbers.map((n) => [`lib/Acme/C${n}.php`, `<?php\nclass Acme_C${n} extends Acme_Table {}\n`]),
  );
}

test('a warm run gives what a cold one gives, and one without a cache', async () => {
  const { root, home, expected } = await setUp();
  expect(fs.existsSync(home)).toBe(false);
  expect(await dryRun(root, home)).toEqual(expected);
  const entries = entriesIn(home);
  expect(entries).not.toEqual([]);

  // A file that is parsed again is stored again.
  for (const entry of entries) fs.utimesSync(entry, 1000, 1000);
  expect(await dryRun(root, home)).toEqual(expected);
  expect(entriesIn(home).map((entry) => fs.statSync(entry).mtimeMs)).toEqual(entries.map(() => 1_000_000));
});

test('a changed file is read anew, even with its old size and time', async () => {
  const file = 'lib/Acme/Page.php';
  const { root, home, expected } = await setUp({ [file]: '<?php\nclass Acme_Page extends Acme_Menu {}\n' });
  fs.utimesSync(path.join(root, file), 1000, 1000);
  await dryRun(root, home);
  writeFiles(root, { [file]: '<?php\nclass Acme_Note extends Acme_Menu {}\n' });
  fs.utimesSync(path.join(root, file), 1000, 1000);
  const changed = await dryRun(root, home);
  expect(changed).not.toEqual(expected);
  expect(changed).toEqual(await dryRun(root, home, '0'));
});

test('the same content means something else at another place', async () => {
  const page = "<?php\nrequire __DIR__ . '/lib/Acme/Table/Abstract.php';\nnew Acme_Menu();\n";
  const { root, home, expected } = await setUp({ 'page.php': page, 'copy/page.php': page });
  await dryRun(createProject({ 'elsewhere.php': page }), home);
  expect(await dryRun(root, home)).toEqual(expected);
});

describe('a damaged cache changes no result', () => {
  const flipped = (bytes: Buffer, at: number) => bytes.map((byte, index) => (index === at ? byte ^ 1 : byte));

  test.for<[string, (bytes: Buffer, another: Buffer) => Uint8Array | 'folder']>([
    ['empty', () => Buffer.alloc(0)],
    ['truncated', (bytes) => bytes.subarray(0, bytes.length / 2)],
    ['too long', (bytes) => Buffer.concat([bytes, bytes])],
    ['garbled at the start', (bytes) => flipped(bytes, 0)],
    ['garbled in the middle', (bytes) => flipped(bytes, bytes.length >> 1)],
    ['garbled at the end', (bytes) => flipped(bytes, bytes.length - 1)],
    ['swapped', (_, another) => another],
    ['folders', () => 'folder'],
  ])('and is repaired, if its entries are %s', async ([, damage]) => {
    const { root, home, expected } = await setUp();
    await dryRun(root, home);
    const entries = entriesIn(home);
    const sound = contentsOf(entries);
    for (const [index, entry] of entries.entries()) {
      const damaged = damage(sound[index], sound.at(index - 1)!);
      fs.rmSync(entry);
      if (damaged === 'folder') writeFiles(entry, { inside: '' });
      else fs.writeFileSync(entry, damaged);
    }
    expect(await dryRun(root, home)).toEqual(expected);
    expect(contentsOf(entriesIn(home))).toEqual(sound);
  });

  // Permissions would not stop root.
  test.for(['', 'modwright', 'modwright/facts'])('if a file is in the place of its folder /%s', async (folder) => {
    const { root, home, expected } = await setUp();
    writeFiles(path.dirname(home), { [path.join('cache', folder)]: 'mine' });
    expect(await dryRun(root, home)).toEqual(expected);
    expect(fs.readFileSync(path.join(home, folder), 'utf8')).toBe('mine');
  });
});

test('runs that fill and empty one cache at the same time agree', async () => {
  const { root, home, expected } = await setUp(manyClasses(100));
  const runs = ['', '', '0.03'].map((megabytes) =>
    mustRun(root, process.execPath, DRY_RUN, { XDG_CACHE_HOME: home, MODWRIGHT_CACHE_MB: megabytes }),
  );
  for (const { stdout } of await Promise.all(runs)) expect(JSON.parse(stdout)).toEqual(expected);
  expect(await dryRun(root, home)).toEqual(expected);
});

describe('the size limit', () => {
  const [MEGABYTES, BYTES] = ['0.03125', 2 ** 15];

  test('holds over several runs, and for a file that exceeds it alone', async () => {
    const large = { 'large.php': `<?php\n${'new Acme_Menu();\n'.repeat(1000)}` };
    const { root, home, expected } = await setUp({ ...manyClasses(150), ...large });
    for (let round = 0; round < 2; round++) {
      expect(await dryRun(root, home, MEGABYTES)).toEqual(expected);
      expect(sizeOf(home)).toBeGreaterThan(0);
      expect(sizeOf(home)).toBeLessThanOrEqual(BYTES);
    }
  });

  test.for(['lots', '-1', '5MB'])('cannot be %s', async (value) => {
    const { status, stderr } = await run(createProject(SMALL_LIBRARY), process.execPath, DRY_RUN.slice(0, -1), {
      MODWRIGHT_CACHE_MB: value,
    });
    expect(status).toBe(2);
    expect(stderr).toContain(`MODWRIGHT_CACHE_MB is "${value}"`);
    expect(stderr).toContain('0 to switch the cache off');
  });
});

test.for(['project', 'project/.cache/deep', 'link/.cache', 'cache'])(
  'a dry run writes nothing in the project, with the cache at %s',
  async (place) => {
    const { root, expected } = await setUp();
    fs.symlinkSync(root, path.join(root, '../link'), 'junction');
    const state = () => [fs.readdirSync(root, { recursive: true }).sort(), snapshot(root)];
    const before = state();
    expect(await dryRun(root, path.join(root, '..', place))).toEqual(expected);
    expect(state()).toEqual(before);
  },
);
