import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { parsePhp } from '../../../src/php/syntax/parser.js';
import { ALBUM_FIELDS } from '../../support/crud-walk.js';
import { runPhpWasm } from '../../support/php-wasm.js';
import { createProject, readFile } from '../../support/project.js';
import { configOf, evaluate, mustScaffold, ZF2, ZF3 } from './applications.js';

/** Generates both patterns with every field type, and returns the new PHP files. */
async function generateCrud(root: string): Promise<string[]> {
  const runs = [
    await mustScaffold(path.join(root, 'module/Site'), 'module', 'Artist'),
    await mustScaffold(root, 'module', 'Album', '--fields', ALBUM_FIELDS),
    await mustScaffold(root, 'module', 'Record', '--fields', ALBUM_FIELDS, '--pattern', 'repository'),
  ];
  expect(runs.flatMap(({ findings }) => findings)).toEqual([]);
  return runs
    .flatMap(({ changes }) => changes)
    .flatMap(({ file, kind }) => (kind === 'create' && /\.ph(p|tml)$/.test(file) ? file : []));
}

function parseOn74(root: string, files: string[]) {
  return runPhpWasm(
    '7.4',
    root,
    `foreach (${JSON.stringify(files)} as $file) token_get_all(file_get_contents($file), TOKEN_PARSE); echo 'parsed';`,
  );
}

describe('Zend Framework 2', () => {
  test('gets its own layout, prefix and config style', async () => {
    const root = createProject(ZF2);
    const files = await generateCrud(root);
    expect(readFile(root, 'config/application.config.php')).toBe(
      String(ZF2['config/application.config.php']).replace(
        '"Site" // ours',
        '"Site", // ours\n\t\t"Artist",\n\t\t"DbAdapter",\n\t\t"RecordKit",\n\t\t"Album",\n\t\t"Record"',
      ),
    );
    expect(files).toEqual(
      expect.arrayContaining(['module/Album/Module.php', 'module/Album/src/Album/Model/AlbumTable.php']),
    );
    expect(files.filter((file) => readFile(root, file).includes('Laminas'))).toEqual([]);
    expect(
      await evaluate(root, '(new Album\\Module())->getAutoloaderConfig()', "require 'module/Album/Module.php';"),
    ).toEqual({
      'Zend\\Loader\\StandardAutoloader': { namespaces: { Album: `${root}/module/Album/src/Album` } },
    });
    expect(await configOf(root, 'Album')).toMatchObject({
      router: { routes: { album: { type: 'Segment' } } },
      form_elements: { factories: { 'Album\\Form\\AlbumForm': 'Album\\Form\\AlbumFormFactory' } },
    });
    expect(Object.keys(JSON.parse(readFile(root, 'composer.json')).require)).toHaveLength(2);
  });

  test('gets code without syntax newer than PHP 5.3', async () => {
    const root = createProject(ZF2);
    const files = await generateCrud(root);
    expect(await parseOn74(root, files)).toBe('parsed');
    const newer = [
      'arrow_function',
      'optional_type',
      'union_type',
      'readonly_modifier',
      'property_promotion_parameter',
      'declare_statement',
      'nullsafe_member_call_expression',
      'nullsafe_member_access_expression',
    ];
    for (const file of files) {
      const tree = parsePhp(readFile(root, file, 'latin1'));
      const found = [
        ...tree
          .descendants('binary_expression')
          .filter(({ operator }) => operator === '??')
          .map(({ text }) => text),
        ...tree.descendants(newer).map(({ text }) => text),
        ...tree
          .descendants('primitive_type')
          .map(({ text }) => text)
          .filter((text) => text !== 'array'),
        ...tree
          .descendants('array_creation_expression')
          .map(({ text }) => text)
          .filter((text) => text.startsWith('[')),
        ...tree.descendants('method_declaration').flatMap((method) => method.field('return_type')?.text ?? []),
        ...(tree.text.match(/::class|<\?=|static function \(|(private|public) const/g) ?? []),
      ];
      expect(found, file).toEqual([]);
    }
  });

  test('an action follows the file, and gets a route and an entry in the template map', async () => {
    const root = createProject(ZF2);
    const file = 'module/Site/src/Site/Controller/HomeController.php';
    await mustScaffold(root, 'action', 'Site/Home/aboutUs');
    const method =
      '\t/** @return ViewModel */\r\n\tpublic function aboutUsAction()\r\n\t{\r\n\t\treturn new ViewModel();\r\n\t}\r\n\r\n';
    expect(readFile(root, file)).toBe(
      String(ZF2[file])
        .replace('Controller;\r\n\r\nclass', 'Controller;\r\nuse Zend\\View\\Model\\ViewModel;\r\n\r\nclass')
        .replace('\tprivate', `${method}$&`),
    );
    expect(await configOf(root, 'Site')).toMatchObject({
      router: {
        routes: {
          'site.home.about-us': {
            options: { route: '/site/home/about-us', defaults: { controller: 'Site\\Controller\\Home' } },
          },
        },
      },
      view_manager: {
        template_map: { 'site/home/about-us': expect.stringContaining('view/site/home/about-us.phtml') },
      },
    });
  });

  test('an invokable that gets a factory keeps its name', async () => {
    const root = createProject(ZF2);
    await mustScaffold(root, 'factory', 'HomeController');
    const controller = 'Site\\Controller\\HomeController';
    expect((await configOf(root, 'Site')).controllers).toEqual({
      factories: { [controller]: `${controller}Factory` },
      aliases: { 'Site\\Controller\\Home': controller },
    });
  });
});

describe('Zend Framework 3', () => {
  test('gets components, autoload rules, test folders and PHP 7.4', async () => {
    const root = createProject(ZF3);
    expect(await parseOn74(root, await generateCrud(root))).toBe('parsed');
    expect(await evaluate(root, "require 'config/modules.config.php'")).toEqual([
      'Zend\\Router',
      'Zend\\Form',
      'Site',
      'Artist',
      'DbAdapter',
      'RecordKit',
      'Album',
      'Record',
    ]);
    expect(JSON.parse(readFile(root, 'composer.json'))).toMatchObject({
      require: { 'zendframework/zend-db': '^2.0', 'zendframework/zend-session': '^2.0' },
      autoload: { 'psr-4': { 'Album\\': 'module/Album/src/' } },
    });
    expect(readFile(root, 'phpunit.xml.dist')).toContain('\n    <directory>./module/Album/test</directory>\n');
    const code = `spl_autoload_register(fn ($name) => require 'module/RecordKit/src/' . strtr(substr($name, 10), '\\\\', '/') . '.php');
      $price = RecordKit\\Db\\Column::of('price', 'Price', new RecordKit\\Kind\\Decimal(8, 2))->optional();
      echo $price->kind->parse(' .5'), ' ', RecordKit\\Db\\Key::encode(['a b', '']);`;
    expect(await runPhpWasm('7.4', root, code)).toBe('0.50 a~20b,~');
  });

  test.each([
    ['zendframework/zend', undefined, true],
    ['laminas/laminas', '2.19.0', true],
    ['laminas/laminas', '2.20.0', false],
    ['laminas/laminas', undefined, false],
  ])('with %s-validator %s, whether CSRF tokens need the math package is %s', async (vendor, version, isNeeded) => {
    const root = createProject({
      ...ZF3,
      'composer.json': JSON.stringify({ require: { php: '^7.4', [`${vendor}-mvc`]: '^3.1' } }),
      'vendor/composer/installed.json': JSON.stringify(version ? [{ name: `${vendor}-validator`, version }] : []),
    });
    await mustScaffold(root, 'form', 'Contact');
    expect(`${vendor}-math` in JSON.parse(readFile(root, 'composer.json')).require).toBe(isNeeded);
  });

  test('an application without a database is told that it gets SQLite', async () => {
    const { notes } = await mustScaffold(createProject(ZF3), 'model', 'Album');
    expect(notes).toContainEqual(expect.stringContaining('data/database.sqlite'));
  });

  test('a config that is written inside getConfig() is edited there', async () => {
    const root = createProject(ZF3);
    await mustScaffold(root, 'service', 'Mail');
    expect(await evaluate(root, '(new Site\\Module())->getConfig()', "require 'module/Site/src/Module.php';")).toEqual({
      kept: 1,
      service_manager: { factories: { 'Site\\Service\\MailService': 'Site\\Service\\MailServiceFactory' } },
    });
  });

  test('a module list that is computed is left alone, with the lines to add', async () => {
    const list = "<?php\nreturn enabled(['Site']);";
    const root = createProject({ ...ZF3, 'config/modules.config.php': list });
    const { findings } = await mustScaffold(root, 'module', 'News', '--bare');
    expect(findings).toEqual([
      {
        code: 'manual-edit',
        file: 'config/modules.config.php',
        line: 2,
        message: expect.stringMatching(/:\n +'News',$/),
      },
    ]);
    expect(readFile(root, 'config/modules.config.php')).toBe(list);
  });

  test("the application's own database and adapter are used", async () => {
    const global =
      "<?php return ['db' => ['dsn' => 'x'], 'service_manager' => ['factories' => ['Zend\\Db\\Adapter\\Adapter' => 'Own']]];";
    const root = createProject({ ...ZF3, 'config/autoload/global.php': global, 'bin/migrate.php': '<?php // ours' });
    const { changes } = await mustScaffold(root, 'module', 'Album');
    const outside = changes
      .map(({ file }) => file)
      .filter((file) => !/^(module\/(Album|RecordKit)|public)\//.test(file));
    expect(outside).toEqual([
      'bin/migrate-modules.php',
      'composer.json',
      'config/modules.config.php',
      'phpunit.xml.dist',
    ]);
    expect(readFile(root, 'module/Album/src/Model/AlbumTableFactory.php')).toContain('->get(Adapter::class)');
  });
});
