import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateApp } from '../../../src/scaffold/generators/app.js';
import { generateConfig } from '../../../src/scaffold/generators/config.js';
import { generateModule } from '../../../src/scaffold/generators/module.js';
import * as parts from '../../../src/scaffold/generators/parts.js';
import { quote, sqlName } from '../../../src/scaffold/typescript/printing.js';
import { mustModwright, mustRun } from '../../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../../support/project.js';
import { createApplication, scaffold } from './support.js';

test('one command makes the application and a module; a dry run and undo leave nothing', async () => {
  const root = createProject();
  const command = ['scaffold', 'module', 'Album', '--target', 'typescript'];
  await mustModwright(root, ...command, '--dry-run');
  expect(fs.readdirSync(root)).toEqual([]);

  const result = JSON.parse((await mustModwright(root, ...command, '--json')).stdout);
  expect(result).toMatchObject({ target: 'typescript', findings: [], nextSteps: ['npm install', 'npm start'] });
  expect(readFile(root, 'config/modules.ts')).toContain('  applicationModule,\n  albumModule,\n');

  await mustModwright(root, 'undo');
  expect(snapshot(root)).toEqual({});
});

test('repeating every command, from a subfolder, changes nothing', async () => {
  const root = await createApplication();
  const runAll = async (cwd: string) => {
    await scaffold(cwd, generateApp, { dir: root }, { target: 'typescript' });
    await scaffold(cwd, generateModule, { name: 'album', fields: 'title:string' });
    await scaffold(cwd, generateModule, { name: 'APIKey', fields: 'album:ref(Album)', api: true });
    await scaffold(cwd, generateModule, { name: 'help', bare: true });
    await scaffold(cwd, parts.generateController, { name: 'Album/Track', actions: 'list,show' });
    await scaffold(cwd, parts.generateAction, { controller: 'Album/Track', name: 'show' });
    await scaffold(cwd, parts.generateModel, { name: 'Album/Track', fields: 'key:ref(api-key)' });
    await scaffold(cwd, parts.generateForm, { name: 'Album/Search' });
    await scaffold(cwd, parts.generateService, { name: 'Album/Pricing' });
    await scaffold(cwd, generateConfig, { name: 'db', driver: 'pgsql' });
    for (const name of ['cache', 'mail', 'album']) await scaffold(cwd, generateConfig, { name });
  };
  await runAll(root);
  const before = snapshot(root);
  await runAll(path.join(root, 'src/modules/album/model'));
  expect(snapshot(root)).toEqual(before);
});

test('other fields need --force, and the migration stays as it is', async () => {
  const root = await createApplication();
  const options = { name: 'Album', fields: 'year:int' };
  await expect(scaffold(root, generateModule, options)).rejects.toMatchObject({ code: 'file-exists' });
  const { files, findings } = await scaffold(root, generateModule, options, { force: true });
  expect(findings.map(({ code }) => code)).toEqual(['migration-changed']);
  const migrations = files.filter((file) => file.includes('/migrations/'));
  expect(migrations).toEqual(['src/modules/album/migrations/0002-add-year-to-album.ts']);
});

test('the shared code is never overwritten, and bcryptjs comes with the first password', async () => {
  const root = await createApplication();
  writeFiles(root, { 'src/core/records/kinds.ts': '// Mine.\n' });
  expect(readFile(root, 'package.json')).not.toContain('bcryptjs');
  const { files } = await scaffold(root, generateModule, { name: 'Account', fields: 'password:password' });
  const shared = files.filter((file) => !file.startsWith('src/modules/'));
  expect(shared).toEqual(['config/modules.ts', 'package.json', 'src/core/records/password.ts']);
  expect(JSON.parse(readFile(root, 'package.json')).dependencies).toHaveProperty('bcryptjs');
});

test('a reference follows the table and key of its model', async () => {
  const root = await createApplication();
  writeFiles(root, {
    'old.sql': `CREATE TABLE tbl_people (person_no INTEGER PRIMARY KEY, name TEXT);
      CREATE TABLE pets (id INTEGER PRIMARY KEY, owner INTEGER REFERENCES tbl_people (person_no));`,
  });
  await scaffold(root, generateModule, { name: 'Person', 'from-sql': 'old.sql', table: 'tbl_people' });
  await scaffold(root, generateModule, { name: 'Pet', 'from-sql': 'old.sql' });
  await scaffold(root, generateModule, { name: 'Car', fields: 'owner:ref(Person)' });
  for (const file of ['pet/migrations/0003-create-pet.ts', 'car/migrations/0004-create-car.ts']) {
    expect(readFile(root, `src/modules/${file}`)).toContain('REFERENCES "tbl_people" ("person_no")');
  }
});

test.each([
  [{ name: 'Promise' }, 'is the name of a type'],
  [{ name: 'Server' }, 'is a section of the configuration'],
  [{ name: 'Application' }, 'has a section of the configuration named application'],
  [{ name: 'Blog', fields: 'to_string' }, 'is reserved'],
  [{ name: 'Blog', fields: 'csrf' }, 'is reserved'],
  [{ name: 'Blog', fields: 'author:ref(Author)' }, 'Author'],
  [{ name: 'Blog', fields: 'parent:ref(Blog)' }, 'there could be no first one'],
  [{ name: 'Blog', table: 'ALBUM' }, 'has the table ALBUM already'],
  [{ name: 'Blog', pattern: 'table' as const }, 'has no table pattern'],
])('a module with %j is refused', async (options, message) => {
  await expect(scaffold(await createApplication(), generateModule, options)).rejects.toThrow(message);
});

test.each(['Album/Add', 'Application/Album'])(
  'the controller %s is refused, since its route is taken',
  async (name) => {
    const attempt = scaffold(await createApplication(), parts.generateController, { name });
    await expect(attempt).rejects.toThrow(/album-routes\.ts:\d serves \/album/);
  },
);

test('two modules cannot have a model of one name', async () => {
  const attempt = scaffold(await createApplication(), parts.generateModel, { name: 'Application/Album' });
  await expect(attempt).rejects.toThrow('a model named Album already');
});

test('a password goes only into a private file that git ignores', async () => {
  const root = await createApplication();
  writeFiles(root, { '.gitignore': 'node_modules' });
  await scaffold(root, generateConfig, { name: 'db', driver: 'mysql', password: 'hunter2' });
  const holders = Object.entries(snapshot(root)).filter(([, text]) => text.includes('hunter2'));
  expect(holders.map(([file]) => file)).toEqual(['config/database.local.ts']);
  expect(fs.statSync(path.join(root, 'config/database.local.ts')).mode & 0o077).toBe(0);

  await mustRun(root, 'git', ['init', '-q']);
  const { stdout } = await mustRun(root, 'git', ['ls-files', '--others', '--exclude-standard', 'config/database*']);
  expect(stdout).toBe('config/database.global.ts\nconfig/database.local.ts.dist\n');
});

test("the project's own template wins", async () => {
  const root = await createApplication();
  await mustModwright(root, 'templates', 'eject');
  const template = 'modwright-templates/typescript/service/service.ts.ejs';
  writeFiles(root, { [template]: `// <%= name.label %>\n${readFile(root, template)}` });
  await scaffold(root, parts.generateService, { name: 'Album/PriceList' });
  expect(readFile(root, 'src/modules/album/services/price-list-service.ts')).toMatch(/^\/\/ Price list\nexport/);
});

test('a quoted text evaluates to itself', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...`'"\\\n\u2028$\{}\`a\0`) });
  fc.assert(
    fc.property(fc.oneof(awkward, fc.string({ unit: 'binary' })), (text) => {
      expect(new Function(`return ${quote(text)}`)()).toBe(text);
    }),
  );
});

test('long names of constraints fit and stay distinct', () => {
  const names = ['a', 'b'].map((column) => sqlName('t'.repeat(63), column, 'fk'));
  expect(names.map(({ length }) => length)).toEqual([63, 63]);
  expect(names[0]).not.toBe(names[1]);
});
