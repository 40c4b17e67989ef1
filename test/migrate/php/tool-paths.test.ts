import { expect, test } from 'vitest';
import { createProject, type Files, readFile, writeFiles } from '../../support/project.js';
import { COMPOSER, finalize, migrate, places } from './finish/support.js';

const LIBRARY = {
  ...COMPOSER,
  'lib/Acme/Db.php': '<?php\nclass Acme_Db {}\n',
  'lib/Acme/Log/Abstract.php': '<?php\nclass Acme_Log_Abstract {}\n',
};

/** In these texts, `«old¦new»` marks what changes. */
const sideOf = (files: Record<string, string>, side: '$1' | '$2'): Files =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [file, text.replace(/«(.*?)¦(.*?)»/gs, side)]));

const textsOf = (root: string, files: object) =>
  Object.fromEntries(Object.keys(files).map((file) => [file, readFile(root, file)]));

test('lists of paths follow the files, and other mentions are reported', async () => {
  const settings = {
    'phpunit.xml.dist': `<phpunit>\r\n  <testsuite><directory>tests</directory></testsuite>\r\n  <whitelist>\r
    <directory suffix=".php">./«lib/Acme¦src»/</directory>\r
    <exclude><file>«lib/Acme/Log/Abstract.php¦src/Log/AbstractLog.php»</file><directory>library</directory></exclude>\r
  </whitelist>\r\n</phpunit>`,
    'tests/phpunit.xml': '<phpunit><source><include><directory>../«lib¦src»</directory></include></source></phpunit>',
    'psalm.xml': '<psalm><projectFiles>«<directory name="lib"/>¦»<directory name="src"/></projectFiles></psalm>',
    'phpstan.neon': 'parameters:\n\tpaths:\n\t\t- «lib/Acme/Log¦src/Log»\n\t\t- tests\n',
    'phpcs.xml': '<ruleset><file>.</file><exclude-pattern>lib/Acme/Log/*</exclude-pattern></ruleset>',
    Makefile: '# Checks lib\ncheck:\n\tphpcs /usr/lib\n\tphpcs lib/\n',
    '.github/workflows/ci.yml': 'run: phpcs lib\n',
    'data.xml': '<directory>lib</directory>',
  };
  const manifest = '{\n"autoload": { "psr-0": { "Acme_": "lib/" } },\n"scripts": { "cs": ["phpcs lib"] }\n}\n';
  const root = createProject({ ...LIBRARY, ...sideOf(settings, '$1'), 'composer.json': manifest });
  const { findings } = await migrate(root, { flat: true });
  expect(textsOf(root, settings)).toEqual(sideOf(settings, '$2'));
  const scriptLine = readFile(root, 'composer.json').split('"scripts"')[0].split('\n').length;
  expect(places(findings)).toEqual(
    ['.github/workflows/ci.yml:1', 'Makefile:4', `composer.json:${scriptLine}`, 'phpcs.xml:1'].map(
      (place) => `path-in-config ${place}`,
    ),
  );
  expect((await migrate(root, { flat: true })).changed).toEqual([]);
});

test('an old folder stays listed while it has code, and a list never comes to cover other code', async () => {
  const listing = (...folders: string[]) => `paths:\n${folders.map((folder) => `  - ${folder}\n`).join('')}`;
  const root = createProject({
    ...LIBRARY,
    'phpstan.neon': listing('lib'),
    'phpstan.neon.dist': listing('lib/Acme/Log'),
  });
  const rename = { Acme_Log_Abstract: 'Acme/Log' };
  await migrate(root, { flat: true, prefixes: ['Acme_Db'] });
  expect(readFile(root, 'phpstan.neon')).toBe(listing('lib', 'src'));
  const { findings } = await migrate(root, { flat: true, rename });
  expect(readFile(root, 'phpstan.neon')).toBe(listing('src'));
  expect(readFile(root, 'phpstan.neon.dist')).toBe(listing('lib/Acme/Log'));
  expect(places(findings)).toEqual(['path-in-config phpstan.neon.dist:2']);
});

test('finalize mends a list that still has the folder of the forwarders', async () => {
  const root = createProject(LIBRARY);
  await migrate(root, { flat: true });
  writeFiles(root, { 'psalm.xml': '<psalm><directory name="lib" /></psalm>' });
  await finalize(root);
  expect(readFile(root, 'psalm.xml')).toBe('<psalm><directory name="src" /></psalm>');
});
