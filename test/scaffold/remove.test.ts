import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { removeModules } from '../../src/scaffold/generators/remove.js';
import { type Prompter, Questions } from '../../src/scaffold/questions.js';
import { mustModwright } from '../support/cli.js';
import { createProject, type Files, readFile, snapshot, writeFiles } from '../support/project.js';
import { createApplication, evaluate, mustScaffold, scaffold, ZF2 } from './laminas/applications.js';

const folders = { laminas: 'module/Artist', typescript: 'src/modules/artist' };

async function refusalWith(root: string, files: Files, ...modules: string[]) {
  writeFiles(root, files);
  const { error } = await scaffold(root, 'remove', ...modules, '--force');
  for (const file of Object.keys(files)) fs.rmSync(path.join(root, file));
  return error?.message
    .split('\n')
    .slice(1)
    .map((line: string) => line.trim());
}

describe.each(['laminas', 'typescript'] as const)('%s', (target) => {
  test('modules go together with all that names them, and come back with undo', async () => {
    const root = createProject();
    await mustScaffold(root, 'module', 'Note', '--fields', 'pin:password', '--target', target);
    const before = snapshot(root);
    await mustScaffold(root, 'module', 'Artist');
    await mustScaffold(root, 'module', 'Acme/Album', '--fields', 'title,guests:many(Artist)');
    await mustScaffold(root, 'module', 'Track', '--fields', 'album:ref(Album)');
    await mustScaffold(root, 'auth');
    expect((await mustScaffold(root, 'auth')).changes).toEqual([]);
    const full = snapshot(root);

    const { error } = await scaffold(root, 'remove', 'Artist', '--force');
    expect(error.message).toMatch(/Artist is needed by (Acme\\)?Album:\n.*the field guests of Album/);
    expect(error.nextStep).toMatch(/`modwright scaffold remove Artist (Acme\/)?Album Track`/);
    const { notes, findings } = await mustScaffold(root, 'remove', 'artist', 'Album', 'Track', 'auth');
    expect(findings).toEqual([]);
    expect(notes[0]).toMatch(/stay: (?=.*artist)(?=.*album_guests)(?=.*auth_login_user)/);
    expect(snapshot(root)).toEqual(before);
    await mustModwright(root, 'undo');
    expect(snapshot(root)).toEqual(full);
  });

  test("the user's work is asked about, and a database stays", async () => {
    const root = createProject();
    await mustScaffold(root, 'module', 'Artist', '--bare', '--target', target);
    const folder = folders[target];
    const edited = `${folder}/${target === 'laminas' ? 'src/Module.php' : 'module.ts'}`;
    writeFiles(root, {
      [edited]: `${readFile(root, edited)}// mine\n`,
      [`${folder}/.notes`]: '',
      [`${folder}/old.sqlite`]: '',
    });
    const { error } = await scaffold(root, 'remove', 'Artist');
    expect(error.message.split('\n').slice(1)).toEqual([
      `  ${folder}/.notes was not generated`,
      `  ${edited} was edited`,
    ]);
    expect((await scaffold(root, 'remove', 'Artist', '--dry-run')).findings).toHaveLength(2);

    const confirm = vi.fn().mockResolvedValueOnce(false).mockResolvedValueOnce(true);
    const invocation = { cwd: root, target, questions: new Questions({ confirm } as unknown as Prompter, true) };
    const options = { names: ['Artist'], force: false, isPreview: false };
    await expect(removeModules(options, invocation)).rejects.toThrow('Nothing was removed');
    expect((await removeModules(options, invocation)).workspace.tree.exists(edited)).toBe(false);

    await mustScaffold(root, 'remove', 'Artist', '--force');
    expect(fs.readdirSync(path.join(root, folder))).toEqual(['old.sqlite']);
    expect((await scaffold(root, 'remove', 'Application', '--force')).error.code).toBe('module-in-use');
  });
});

test('each way in which PHP can need a module is found, and look-alikes are not', async () => {
  const module = `<?php namespace Artist; class Module { function getConfig() { return [
    'router' => ['routes' => ['artist' => []]], 'service_manager' => ['factories' => ['artist.finder' => 'X']],
    'view_helpers' => ['invokables' => ['artistLink' => 'X']]]; } }`;
  const root = await createApplication({
    'module/Artist/Module.php': module,
    'module/Artist/autoload_classmap.php': "<?php return ['Old_Band' => __DIR__ . '/../../lib/Band.php'];",
    'module/Artist/view/artist/card.phtml': '',
    'module/Artist/schema/mysql/009_bands.sql': 'CREATE TABLE `band` (id INT)',
    'lib/Band.php': '<?php class Old_Band { function copy() { return new Old_Band(); } }',
  });
  const uses = [
    ['new \\artist\\Module()', 'uses artist\\Module'],
    ["is_a($x, 'Old_Band')", 'uses Old_Band'],
    ["$this->url('artist/child')", 'links to the route artist/child'],
    ["$services->get('artist.finder')", 'uses the service artist.finder'],
    ["$this->partial('artist/card.phtml')", 'uses the template artist/card.phtml'],
    ["require __DIR__ . '/../../Artist/helpers.php'", 'uses module/Artist/helpers.php'],
    ['$this->artistLink()', 'calls artistLink()'],
  ];
  const files = {
    'module/Shop/view/uses.phtml': `<?php\n${uses.map(([code]) => `${code};\n`).join('')}`,
    'module/Shop/schema/mysql/010_seed.sql': '-- band\nINSERT INTO band VALUES (1);',
  };
  expect(await refusalWith(root, files, 'Artist')).toEqual([
    'module/Shop/schema/mysql/010_seed.sql:2: needs the table band',
    ...uses.map(([, what], index) => `module/Shop/view/uses.phtml:${index + 2}: ${what}`),
  ]);
  const alike = "<?php // Artist\\Module\n$row['artist']; $form->get('artist'); new Artists\\Module(); echo 'Artist';";
  expect(await refusalWith(root, { 'module/Shop/view/alike.phtml': alike }, 'Artist')).toBeUndefined();
});

test('a module that was written by hand leaves the lists, the navigation and the settings of tools', async () => {
  const suites = (more: string) =>
    `<phpunit>\n <testsuite name="a">\n  <directory>module/BlogRoll/test</directory>\n </testsuite>${more}\n</phpunit>`;
  const neon = (path: string, error: string) =>
    `parameters:\n\tpaths:\n${path}\t\t- module/Site\n\tignoreErrors:\n${error}`;
  const root = createProject({
    ...ZF2,
    'composer.json': '{"autoload": {"classmap": ["module/Blog/lib", "lib"], "files": ["./module/Blog/f.php"]}}',
    'config/application.config.php': "<?php return array('modules' => array('Blog', 'Site'));",
    'config/development.config.php.dist': "<?php return array('modules' => array('Blog'));",
    'config/autoload/blog.local.php': "<?php return array('blog' => array('size' => 2));",
    'config/autoload/global.php': `<?php return array('blog' => array(), 'navigation' => array('main' => array(
      array('route' => 'home', 'pages' => array(array('route' => 'blog/post'))), array('route' => 'blog'))));`,
    'module/Blog/Module.php': `<?php namespace Blog;
      class Module { function getConfig() { return array('blog' => array(), 'router' => array('routes' => array('blog' => 1))); } }`,
    'autoload_classmap.php':
      "<?php return array(\n'Blog\\Module' => __DIR__ . '/module/Blog/Module.php',\n'Site\\Module' => __DIR__ . '/module/Site/Module.php',\n);",
    'phpunit.xml': suites('\n <testsuite name="b">\n  <directory>./module/Blog/test</directory>\n </testsuite>'),
    'phpstan.neon': neon('\t\t- module/Blog\n', '\t\t-\n\t\t\tmessage: "#x#"\n\t\t\tpath: module/Blog/Module.php\n'),
    Dockerfile: 'COPY module/BlogRoll .\nCOPY module/Blog .\n',
  });
  expect((await scaffold(root, 'remove', 'Blog')).error.message).toContain('module/Blog/ has no record');
  const { findings } = await mustScaffold(root, 'remove', 'Blog', '--force');
  expect(findings).toMatchObject([{ code: 'manual-edit', file: 'Dockerfile', line: 2 }]);
  const configs = ['config/application.config.php', 'config/development.config.php.dist', 'config/autoload/global.php'];
  expect(
    await evaluate(
      root,
      `[${configs.map((file) => `require '${file}'`)}, array_keys(require 'autoload_classmap.php')]`,
    ),
  ).toEqual([
    { modules: ['Site'] },
    { modules: [] },
    { navigation: { main: [{ route: 'home', pages: [] }] } },
    ['Site\\Module'],
  ]);
  expect(fs.readdirSync(path.join(root, 'config/autoload'))).toEqual(['global.php']);
  expect(['composer.json', 'phpunit.xml', 'phpstan.neon'].map((file) => readFile(root, file))).toEqual([
    '{"autoload": {"classmap": ["lib"]}}',
    suites(''),
    neon('', ''),
  ]);
});

test('each way in which TypeScript can need a module is found, and its settings go', async () => {
  const root = createProject();
  await mustScaffold(root, 'module', 'Artist', '--target', 'typescript');
  const uses = [
    ["export * from '@/modules/artist/module.js'", "imports '@/modules/artist/module.js'"],
    ['export const make = ({ artistRepository }: Services) => 1', 'uses the service artistRepository'],
    ['services.config.artist.pageSize', 'reads config.artist'],
    ["database.selectFrom('artist as a')", 'needs the table artist'],
  ];
  const migration = 'src/modules/application/migrations/0002-fans.ts';
  const files = {
    'src/uses.ts': `${uses.map(([code]) => code).join(';\n')};\nrow.artist; import('./modules/artists/x.js');`,
    [migration]: "createTable('fan', 'id').addForeignKeyConstraint('fk', ['artist_id'], 'artist', ['id']);",
  };
  expect(await refusalWith(root, files, 'Artist')).toEqual([
    `${migration}:1: needs the table artist`,
    ...uses.map(([, what], index) => `src/uses.ts:${index + 1}: ${what}`),
  ]);

  await mustScaffold(root, 'config', 'artist');
  writeFiles(root, { 'config/local.ts': 'export default {\n  artist: { pageSize: 5 }, // few\n  server: {},\n};\n' });
  await mustScaffold(root, 'remove', 'Artist');
  expect(readFile(root, 'config/local.ts')).toBe('export default {\n  server: {},\n};\n');
  expect(fs.readdirSync(path.join(root, 'config')).filter((file) => file.startsWith('artist'))).toEqual([]);
});
