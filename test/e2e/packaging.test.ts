import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { mustRun } from '../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';
import { SMALL_LIBRARY } from '../support/small-library.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const QUIETLY = ['--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error'];
/** Without what `npm run` passes down, which would point an inner npm at this checkout. */
const CLEAN_ENV = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) =>
      /^(npm_(package|lifecycle|execpath|node_execpath|config_(local_prefix|prefix))|NODE_ENV$)/.test(name),
    )
    .map((name) => [name, undefined]),
);

const work = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-packaging-')));
const repository = path.join(work, 'repository');
const sources = { tarball: '', 'git URL': `git+${pathToFileURL(repository).href}` };
/** The build runs on each: in this checkout, for the tarball, and for the git URL. */
const MAJORS = ['20', '22', '24'];
// What the package `node` fetches in its install script.
const BINARY = `node-${process.platform}-${process.arch}`;

function envOf(major: string): NodeJS.ProcessEnv {
  const folder = path.join(work, `node-${major}`, 'node_modules', BINARY, 'bin');
  return { ...CLEAN_ENV, PATH: [folder, path.dirname(process.execPath), process.env.PATH].join(path.delimiter) };
}

beforeAll(async () => {
  for (const major of MAJORS.filter((each) => !process.version.startsWith(`v${each}.`))) {
    const folder = path.join(work, `node-${major}`);
    writeFiles(folder, { 'package.json': '{}' });
    await mustRun(folder, 'npm', ['install', `${BINARY}@${major}`, ...QUIETLY], CLEAN_ENV);
  }
});

// From a copy, since packing rebuilds dist/, which the other tests are running.
beforeAll(async () => {
  const { stdout } = await mustRun(ROOT, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of stdout.split('\0').filter((name) => name && fs.existsSync(path.join(ROOT, name)))) {
    fs.cpSync(path.join(ROOT, file), path.join(repository, file));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.org'];
  for (const args of [['init'], ['add', '-A'], [...author, 'commit', '-m', 'All']])
    await mustRun(repository, 'git', args);
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(repository, 'node_modules'));
  await mustRun(repository, 'npm', ['pack', '--pack-destination', work], envOf('22'));
  sources.tarball = path.join(
    work,
    fs.readdirSync(work).find((name) => name.endsWith('.tgz'))!,
  );
});
afterAll(() => fs.rmSync(work, { recursive: true, force: true }));

test('the tarball has every template and asset, and no sources or tests', async () => {
  const packed = (await mustRun(work, 'tar', ['tzf', sources.tarball])).stdout
    .replaceAll(/^package\//gm, '')
    .split('\n');
  const needed = (await mustRun(repository, 'git', ['ls-files', 'templates', 'assets'])).stdout.split('\n');
  expect(needed.filter((file) => !packed.includes(file))).toEqual([]);
  expect(packed.filter((file) => /^(src|test)\//.test(file))).toEqual([]);
});

async function expectToMigrateAndScaffold(program: string, major: string) {
  const root = createProject(SMALL_LIBRARY);
  const modwright = async (cwd: string, ...args: string[]) => {
    const { stdout, stderr } = await mustRun(cwd, program, args, { ...envOf(major), NODE_EXTRA_CA_CERTS: undefined });
    // On a busy machine, `migrate verify` takes long enough to print its progress.
    expect(stderr.replaceAll(/^.+ \d+\/\d+\n/gm, '')).toBe('');
    return stdout;
  };
  expect(await modwright(root, '--version')).toContain(`node-v${major}.`);

  // Enough files for the worker threads, and none that the cache knows.
  for (let index = 0; index < 500; index++)
    writeFiles(root, { [`large/${index}.php`]: `<?php class Large_Item${index} {} // ${root}\n` });
  const before = snapshot(root);
  await modwright(root, 'migrate', 'namespaces', '--report', '../report.html');
  expect(await modwright(root, 'migrate', 'verify', 'lib')).toContain('3 of 3 classes');
  await modwright(root, 'undo');
  expect(snapshot(root)).toEqual(before);

  const scripts = createProject({ 'package.json': '{}', 'a.ts': 'export class Acme_Table {}\n' });
  expect(JSON.parse(await modwright(scripts, 'migrate', 'namespaces', '--json')).classes).toMatchObject([
    { from: 'Acme_Table' },
  ]);

  for (const target of ['laminas', 'typescript']) {
    const parent = createProject();
    await modwright(parent, 'scaffold', 'app', 'shop', '--target', target, '--no-install');
    const shop = path.join(parent, 'shop');
    const { changes } = JSON.parse(await modwright(shop, 'scaffold', 'module', 'Album', '--no-install', '--json'));
    const controller = changes.find(({ file }) => /album.?controller\.(php|tsx?)$/i.test(file));
    expect(readFile(shop, controller.file)).toContain('class AlbumController');
  }
}

test.for(MAJORS)('installed globally from the tarball, on Node %s', async (major) => {
  const prefix = path.join(work, 'global');
  // Each Node gets the same files, so they are unpacked once. A dry run still checks the engines of every package.
  const flags = fs.existsSync(prefix)
    ? ['--dry-run', '--prefix', createProject({ 'lib/.keep': '' })]
    : ['--prefix', prefix];
  const install = ['install', '-g', ...flags, '--engine-strict', '--ignore-scripts', ...QUIETLY];
  await mustRun(work, 'npm', [...install, sources.tarball], envOf(major));
  await expectToMigrateAndScaffold(path.join(prefix, 'bin/modwright'), major);
});

test('installed in a project from a git URL, it is the tarball again, with its typed API and its schema', async () => {
  const user = createProject({
    'package.json': '{ "type": "module" }',
    'script.ts': `import { apply, diff, type Plan, planMigration } from 'modwright';
        const plan: Plan = await planMigration('.', { prefixes: ['Acme_Menu'] });
        // @ts-expect-error A language is one of two words.
        void (() => planMigration('.', { language: 'cobol' }));
        console.log(diff(plan).toString(), import.meta.resolve('modwright/modwright.schema.json'));
        await apply(plan);`,
  });
  await mustRun(user, 'npm', ['install', sources['git URL'], ...QUIETLY], envOf('24'));
  await mustRun(work, 'tar', ['xzf', sources.tarball]);
  await mustRun(work, 'diff', ['-r', '-x', 'node_modules', 'package', path.join(user, 'node_modules/modwright')]);
  const scaffold = ['scaffold', 'app', 'shop', '--target', 'typescript', '--no-install'];
  await mustRun(user, path.join(user, 'node_modules/.bin/modwright'), scaffold, envOf('24'));
  expect(readFile(user, 'shop/package.json')).toContain('"shop"');

  const types = ['--typeRoots', path.join(ROOT, 'node_modules/@types'), '--types', 'node'];
  await mustRun(user, path.join(ROOT, 'node_modules/.bin/tsc'), [
    '--strict',
    '--module',
    'nodenext',
    ...types,
    'script.ts',
  ]);
  for (const major of MAJORS) {
    const project = createProject(SMALL_LIBRARY);
    const { stdout } = await mustRun(project, 'node', [path.join(user, 'script.js')], envOf(major));
    expect(stdout).toContain('+namespace Acme;');
    expect(readFile(project, 'lib/Acme/Menu.php')).toContain('namespace Acme;');
  }
  expect(JSON.parse(readFile(user, 'node_modules/modwright/modwright.schema.json')).properties).toHaveProperty(
    'target',
  );
});
