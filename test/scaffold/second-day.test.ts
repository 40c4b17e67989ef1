import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { modwrightJson } from '../support/cli-in-process.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';
import { mustScaffold, scaffold } from './laminas/applications.js';

const TEMPLATES = path.resolve(import.meta.dirname, '../../templates');
const TARGETS = [
  { target: 'laminas', folder: 'module/Album', form: 'src/Form/AlbumForm.php', view: 'crud/view/index.phtml.ejs' },
  { target: 'typescript', folder: 'src/modules/album', form: 'forms/album-form.ts', view: 'crud/pages/index.tsx.ejs' },
];
const MORE = 'year:int?,label:ref(Artist)?,live:bool:default(no)';

const isCode = (file: string) => /\.(php|phtml|tsx?)$/.test(file) && !file.includes('migrations/');
const filesIn = (root: string, folder: string) => Object.keys(snapshot(path.join(root, folder))).filter(isCode);
const codeOf = (root: string, folder: string) =>
  filesIn(root, folder).map((file) => [file, readFile(root, `${folder}/${file}`)]);
const migrationsOf = (root: string) =>
  Object.entries(snapshot(root)).filter(([file]) => /(migrations|schema\/\w+)\/./.test(file));

describe.each(TARGETS)('$target', ({ target, folder, form, view }) => {
  async function application(fields: string, files = {}) {
    const root = createProject(files);
    await mustScaffold(root, 'module', 'Artist', '--target', target);
    await mustScaffold(root, 'module', 'Album', '--fields', fields);
    return root;
  }
  /** A comment in every class and view, so that they are no longer as they were generated. */
  function annotate(root: string) {
    for (const [file, text] of codeOf(root, folder)) {
      writeFiles(root, {
        [`${folder}/${file}`]: text.replace(/(?<=^\{|^export (class|function) .* \{)$/gm, ' // mine'),
      });
    }
  }
  const earlier = readFile(TEMPLATES, `earlier/${target}/${view}`);
  const overriding = (text: string) => ({ 'modwright.json': '{"templates": "t"}', [`t/${target}/${view}`]: text });

  test.each([
    ['edition 2', `${MORE},fans:many(Artist)`, {}],
    ['edition 1 without a record', MORE, overriding(earlier.replace('<h1>', '<h1 id="ours">'))],
  ])('edited code of %s gets new fields as if it had always had them', async (edition, more, files) => {
    const fields = 'title,artist:ref(Artist)';
    const [root, whole] = [await application(fields, files), await application(`${fields},${more}`, files)];
    if (edition !== 'edition 2') {
      expect(codeOf(root, folder).join()).toContain('<h1 id="ours">');
      fs.rmSync(path.join(root, folder, 'modwright-module.json'));
    }
    for (const each of [root, whole]) annotate(each);
    const [before, migrations] = [snapshot(root), migrationsOf(root)];

    expect(await mustScaffold(root, 'field', 'Album', more)).toMatchObject({ findings: [] });
    expect(codeOf(root, folder)).toEqual(codeOf(whole, folder));
    expect(migrationsOf(root)).toEqual(expect.arrayContaining(migrations));
    expect(migrationsOf(root).join()).toMatch(/add.year.and.more.to.album[^]*ADD COLUMN/);
    expect((await scaffold(root, 'field', 'Album', 'year')).error.message).toContain('has a field named year already');
    const { notes } = await modwrightJson(root, 'undo');
    expect(notes.join(' ')).toMatch(/^This deletes the migration 0+3.add.year.and.more.to.album, .* columns stay/);
    expect(notes.at(-1)).toContain(target === 'laminas' ? 'applied_schema_files' : 'kysely_migration');
    expect(snapshot(root)).toEqual(before);
  });

  test('lines that have no place are printed, and their file stays', async () => {
    const root = await application('title', overriding(earlier));
    const own = target === 'laminas' ? '<?php class Mine {}\n' : 'export class Mine {}\n';
    writeFiles(root, { [`${folder}/${form}`]: own });
    const { findings } = await mustScaffold(root, 'field', 'album', '--fields', 'fans:many(Artist)');
    expect(findings).toMatchObject([
      { code: 'manual-edit', file: `${folder}/${form}`, message: expect.stringContaining("'fans'") },
    ]);
    expect(readFile(root, `${folder}/${form}`)).toBe(own);
  });

  test('a form that is laid out by hand is pointed out', async () => {
    const root = await application('title');
    const file = `${folder}/${target === 'laminas' ? 'view/album/album/add.phtml' : 'views/album/form.tsx'}`;
    writeFiles(root, {
      [file]: target === 'laminas' ? "<?= $form->get('title') ?>" : 'export default <Field name="title" />;',
    });
    const { findings } = await mustScaffold(root, 'field', 'Album', 'year:int');
    expect(findings).toMatchObject([{ file, message: expect.stringContaining('Add year') }]);
  });

  test('no command rewrites a migration', async () => {
    const root = await application('title,price:int');
    await mustScaffold(root, 'migration', 'Album', 'index-titles');
    const migrations = migrationsOf(root);
    expect(migrations.join()).toMatch(/3.index.titles/);
    expect(await mustScaffold(root, 'migration', 'Album/index_titles')).toMatchObject({ changes: [] });
    const { findings } = await mustScaffold(
      root,
      'module',
      'Album',
      '--fields',
      'title,price:decimal,year:int?',
      '--force',
    );
    expect(findings).toMatchObject([{ code: 'migration-changed' }]);
    expect(migrationsOf(root)).toEqual(expect.arrayContaining(migrations));
    expect(migrationsOf(root).join()).toMatch(/4.add.year.to.album/);
  });

  test('the way from a dump to the rows of its database is told', async () => {
    const root = createProject({
      'dump.sql': 'CREATE TABLE `pets` (id int PRIMARY KEY) ENGINE=InnoDB;',
      'pets.db': '',
    });
    const notesOf = async (command: string) => {
      const [generator, ...args] = command.split(' ');
      return (await mustScaffold(root, generator, ...args, '--force')).notes.join('\n');
    };
    expect(await notesOf(`modules --from-sql dump.sql --target ${target}`)).toContain('config db --driver mysql');
    expect(await notesOf('config db --driver mysql')).toContain('The password is empty');
    expect(await notesOf('config db --driver mysql --password=x')).not.toContain('password');
    expect(await notesOf('config db --driver sqlite --database pest.db')).toMatch(/There is no .*pest\.db yet/);
    expect(await notesOf('config db --driver sqlite --database pets.db')).not.toContain('There is no');
    expect(readFile(root, '.gitignore')).toContain('/pets.db*');
    expect(await modwrightJson(root, 'undo')).toMatchObject({ notes: [] });
    const { error } = await scaffold(root, 'module', 'Visit', '--fields', 'pet:ref(Animal)');
    expect(error.nextStep).toContain('name one of: Pet.');
  });

  test('a later dump adds only the new tables, which may refer to the old', async () => {
    const root = await application('title', {
      'dump.sql': `CREATE TABLE album (id INTEGER PRIMARY KEY, title TEXT);
        CREATE TABLE applications (id INTEGER PRIMARY KEY, artist INT REFERENCES artist (id));`,
    });
    const { notes, findings } = await mustScaffold(root, 'modules', '--from-sql', 'dump.sql');
    expect([findings, notes.join(' ')]).toEqual([
      [],
      expect.stringMatching(/: ApplicationItem\. .*already.*: album\./),
    ]);
    expect(await mustScaffold(root, 'modules', '--from-sql', 'dump.sql')).toMatchObject({ changes: [] });
    expect((await scaffold(root, 'modules', '--from-sql', 'dump.sql', '--tables', 'x')).error.nextStep).toContain(
      'album, applications',
    );
  });
});

test('a record of version 1 opens whole, and a later or broken one is refused', async () => {
  const root = createProject();
  await mustScaffold(
    root,
    'modules',
    '--from-sql',
    path.join(TEMPLATES, '../examples/clinic/dump.sql'),
    '--target',
    'laminas',
  );
  const file = 'module/Pet/modwright-module.json';
  const stored = readFile(import.meta.dirname, '../fixtures/module-record-1/modwright-module.json');
  writeFiles(root, { [file]: stored });
  await mustScaffold(root, 'field', 'Pet', 'age:int?');
  const [before, after] = [stored, readFile(root, file)].map((text) => JSON.parse(text).entities[0]);
  expect(after.entity.columns.pop()).toMatchObject({ column: 'age' });
  expect(after).toEqual(before);

  for (const [text, cause] of [
    [stored.replace('"version": 1', '"version": 2'), 'newer'],
    ['{"version": 1}', 'not the record'],
  ]) {
    writeFiles(root, { [file]: text });
    expect((await scaffold(root, 'field', 'Pet', 'size:int?')).error.message).toContain(cause);
  }
});

test('npm is asked for a new package only where it installed the others', async () => {
  const root = createProject();
  await mustScaffold(root, 'app', '.', '--target', 'typescript');
  const { commands, nextSteps } = await mustScaffold(root, 'auth', '--dry-run');
  expect([commands, nextSteps[0]]).toEqual([[], 'npm install']);
  writeFiles(root, { 'node_modules/.package-lock.json': '{}' });
  expect((await mustScaffold(root, 'auth', '--dry-run')).commands).toMatchObject([{ command: 'npm install' }]);
});

test('a printed command reaches Modwright whole through a shell', async () => {
  const root = createProject();
  await mustScaffold(root, 'module', 'Acme/Blog', '--table', 'auth_login_user', '--target', 'laminas');
  const wordsOf = async (generator: string, ...args: string[]) => {
    const command = /`modwright (.*)`/.exec((await scaffold(root, generator, ...args)).error.nextStep)?.[1];
    return execFileSync('sh', ['-c', `printf '%s|' ${command}`], { encoding: 'utf8' });
  };
  expect(await wordsOf('auth')).toBe('scaffold|remove|Acme\\Blog|');
  expect(await wordsOf('action', 'Blog/Post', 'show')).toBe('scaffold|controller|Acme\\Blog/Post|--actions|show|');
});

test('a ref to a table that is known only by its schema file gets the type of its key', async () => {
  const root = createProject({
    'dump.sql': 'CREATE TABLE `pets` (id int PRIMARY KEY); CREATE TABLE towns (code char(3) PRIMARY KEY);',
  });
  await mustScaffold(root, 'modules', '--from-sql', 'dump.sql', '--target', 'laminas');
  await mustScaffold(root, 'field', 'Pet', 'home:ref(Towns)?');
  expect(readFile(root, 'module/Pet/schema/mysql/003_add_home_id_to_pet.sql')).toContain('`home_id` VARCHAR(3) ');
});
