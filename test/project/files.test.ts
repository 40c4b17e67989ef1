import fs from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { listFiles } from '../../src/project/files.js';
import { listOutsideFiles } from '../../src/project/outside-files.js';
import { commitAll, git } from '../support/git.js';
import { createProject, writeFiles } from '../support/project.js';

afterEach(() => vi.unstubAllEnvs());

const empty = (...files: string[]) => Object.fromEntries(files.map((file) => [file, '']));
const ownPhp = (root: string) => listFiles(root).own.filter((file) => file.endsWith('.php'));

test.for(['app', '[app]'])('a .gitignore in %s lets in a folder that a higher one ignores', (app) => {
  const root = createProject({
    '.gitignore': 'cache/\n*.local.php\n',
    [`${app}/.gitignore`]: '!cache/\n',
    [`${app}/cache/Store.php`]: '',
    [`${app}/cache/deep/Key.php`]: '',
    [`${app}/cache/keys.local.php`]: '',
    'cache/page.php': '',
  });
  const { own, foreign } = listFiles(root);
  expect(own.filter((file) => file.endsWith('.php'))).toEqual([`${app}/cache/Store.php`, `${app}/cache/deep/Key.php`]);
  expect(foreign).toEqual([`${app}/cache/keys.local.php`, 'cache/page.php']);
});

test.for(['true', 'false'])(
  'the own files are those that git would commit, with core.ignoreCase %s',
  async (ignoreCase) => {
    const root = createProject(empty('app/build/kept.php', 'app/kept.local.php'));
    await commitAll(root);
    await git(root, 'config', 'core.ignoreCase', ignoreCase);
    await git(root, 'config', 'core.excludesFile', path.join(root, '../ignore'));
    writeFiles(root, {
      '../ignore': 'mine/\nnotes.php\n',
      '.git/info/exclude': 'scratch*\n!notes.php\n',
      '.gitignore': '\uFEFFbuild/\r\n*.local.php\r\n/app/cache/*\r\n!/app/cache/Keep.php\r\n',
      'app/lib/.gitignore': '!mine/\n[a-c].php\n',
      ...empty('app/build/new.php', 'app/Build2/x.php', 'app/lib/BUILD/x.php', 'app/new.local.php', 'app/notes.php'),
      ...empty('app/cache/Keep.php', 'app/cache/page.php', 'app/mine/x.php', 'app/lib/mine/x.php', 'app/lib/b.php'),
      ...empty('app/scratch1.php'),
    });
    const app = path.join(root, 'app');
    const committed = (await git(app, 'ls-files', '--cached', '--others', '--exclude-standard')).trim().split('\n');
    expect(listFiles(app).own).toEqual(committed.sort());
    expect(committed).toContain('build/kept.php');
    expect(committed.includes('lib/BUILD/x.php')).toBe(ignoreCase === 'false');
  },
);

test('asking git runs no program that the repository names', async () => {
  const root = createProject({ '.gitignore': 'cache/\n', ...empty('a.php', 'cache/b.php') });
  await commitAll(root);
  await git(root, 'config', 'core.fsmonitor', 'touch ../ran');
  expect(ownPhp(root)).toEqual(['a.php']);
  expect(fs.existsSync(path.join(root, '../ran'))).toBe(false);
  await git(root, 'ls-files');
  expect(fs.existsSync(path.join(root, '../ran'))).toBe(true);
});

test('without git, the ignore files still count', async () => {
  const root = createProject({ '.gitignore': 'cache/\n', ...empty('a.php', 'cache/b.php') });
  await commitAll(root);
  writeFiles(root, { '.git/info/exclude': 'c.php\n', 'c.php': '' });
  vi.stubEnv('PATH', root);
  expect(ownPhp(root)).toEqual(['a.php']);
});

test('submodules and nested worktrees are foreign, also in an export', async () => {
  const root = createProject({
    '.gitmodules': '[submodule "ext"]\n\tpath = lib/ext\n\turl = ../ext\n',
    ...empty('a.php', 'lib/ext/b.php', 'lib/extra/c.php'),
  });
  await commitAll(root);
  await git(root, 'worktree', 'add', '-q', 'trees/fix');
  expect(ownPhp(root)).toEqual(['a.php', 'lib/extra/c.php']);
});

test.for([
  ['Composer 2', { packages: [{ name: 'ext/cache', 'install-path': '../../modules/cache' }] }],
  ['Composer 1', [{ name: 'ext/cache', type: 'kohana-module' }]],
] as const)('a package that %s installed outside vendor/ is foreign', ([, installed]) => {
  const root = createProject({
    'composer.json': JSON.stringify({ extra: { 'installer-paths': { 'modules/{$name}/': ['type:kohana-module'] } } }),
    'vendor/composer/installed.json': JSON.stringify(installed),
    ...empty('modules/cache/a.php', 'modules/shop/b.php'),
  });
  expect(ownPhp(root)).toEqual(['modules/shop/b.php']);
});

test('a package that a path repository leaves in place is own', () => {
  const shop = {
    name: 'acme/shop',
    'install-path': '../../modules/shop',
    dist: { type: 'path', url: './modules/shop' },
  };
  const root = createProject({
    'composer.json': '{}',
    'vendor/composer/installed.json': JSON.stringify({ packages: [shop] }),
    'modules/shop/b.php': '',
  });
  expect(ownPhp(root)).toEqual(['modules/shop/b.php']);
});

test('the vendor folder is that of the variable, else of the manifest in use, else of the user', () => {
  const root = createProject({
    '../home/config.json': '{ "config": { "vendor-dir": "c" } }',
    'composer.json': '{}',
    ...empty('a/x.php', 'b/x.php', 'c/x.php'),
  });
  writeFiles(root, { 'other.json': JSON.stringify({ config: { 'vendor-dir': path.join(root, 'b') } }) });
  vi.stubEnv('COMPOSER_HOME', path.join(root, '../home'));
  expect(listFiles(root).foreign).toEqual(['c/x.php']);
  vi.stubEnv('COMPOSER', 'other.json');
  expect(listFiles(root).foreign).toEqual(['b/x.php']);
  vi.stubEnv('COMPOSER_VENDOR_DIR', './a/');
  expect(listFiles(root).foreign).toEqual(['a/x.php']);
});

test('a vendor folder that no setting names is told by what Composer wrote there', () => {
  const root = createProject(empty('a.php', 'deps/autoload.php', 'deps/composer/autoload_real.php', 'deps/x/y/b.php'));
  expect(ownPhp(root)).toEqual(['a.php']);
});

test('files behind links and in further folders are listed once, and none of the project', () => {
  const root = createProject({
    ...empty('packages/db/a.php', 'vendor/ext/.keep', '../orm/Mapper.php', '../orm/vendor/x.php', '../host/h.php'),
    ...empty('../uploads/2009/photo.jpg'),
  });
  const links = {
    'vendor/ext/orm': '../orm',
    'vendor/ext/db': 'packages/db',
    'vendor/ext/gone': '../gone',
    '../orm/again': '../orm',
    '../host/plugin': '.',
    uploads: '../uploads',
    up: '..',
  };
  for (const [link, target] of Object.entries(links)) fs.symlinkSync(path.join(root, target), path.join(root, link));
  expect(listOutsideFiles(root, listFiles(root).links, [path.join(root, '../host')])).toEqual([
    '../host/h.php',
    'vendor/ext/orm/Mapper.php',
  ]);
});
