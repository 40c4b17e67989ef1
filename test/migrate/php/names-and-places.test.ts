import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { modwrightJson } from '../../support/cli-in-process.js';
import { mustModwright } from '../../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../../support/project.js';

const classesIn = (files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([file, name]) => [file, `<?php\nclass ${name} {}\n`]));
const mirrored = (...names: string[]) =>
  classesIn(Object.fromEntries(names.map((name) => [`lib/${name.split(' ')[0].replaceAll('_', '/')}.php`, name])));
const migrate = (root: string, ...flags: string[]) => modwrightJson(root, 'migrate namespaces', ...flags);
const namesOf = ({ classes }) => Object.fromEntries(classes.map(({ from, to }) => [from, to]));
const filesOf = ({ classes }) => classes.map(({ file }) => file);

const PLUGIN = classesIn({
  'includes/class-ex-job-board.php': 'EX_Job_Board',
  'includes/class-ex-job-board-post-types.php': 'EX_Job_Board_Post_Types',
  'includes/class-ex-job-board-list.php': 'EX_Job_Board_List',
  'includes/admin/class-ex-job-board-settings.php': 'EX_Job_Board_Settings',
  'includes/admin/class-date-field.php': 'Date_Field',
});

describe('the style of names', () => {
  test('files named with hyphens show that underscores join words, and no file moves', async () => {
    const root = createProject(PLUGIN);
    const result = await migrate(root, '--dry-run');
    expect(namesOf(result)).toEqual({
      Date_Field: 'EX_Job_Board\\Admin\\Date_Field',
      EX_Job_Board: 'EX_Job_Board\\EX_Job_Board',
      EX_Job_Board_List: 'EX_Job_Board\\EX_Job_Board_List',
      EX_Job_Board_Post_Types: 'EX_Job_Board\\Post_Types',
      EX_Job_Board_Settings: 'EX_Job_Board\\Settings',
    });
    expect(filesOf(result).sort()).toEqual(Object.keys(PLUGIN).sort());
    const { stdout } = await mustModwright(root, 'migrate', 'namespaces');
    expect(stdout).toContain('Underscores join words, as the files of 5 of 5 classes show, tests aside.');
    expect(stdout).toContain('1 name deserves a look: EX_Job_Board\\EX_Job_Board_List.');
  });

  const HEADER = { 'jobs.php': '<?php\n/* Plugin Name: Job Board */\n' };
  const IN_ONE_FILE = { 'all.php': '<?php\nclass Acme_Db_Table {}\nclass Acme_Db_Row_Set {}\n' };
  test.for([
    ['nothing shows either', IN_ONE_FILE, [], 'paths'],
    ['files have whole names', classesIn({ 'Acme_Db.php': 'Acme_Db', 'Acme_Log.php': 'Acme_Log' }), [], 'paths'],
    ['small letters spell paths', classesIn({ 'db/table.php': 'acme_db_table', 'log.php': 'acme_log' }), [], 'paths'],
    ['a plug-in', { ...HEADER, ...IN_ONE_FILE }, [], 'words'],
    ['a plug-in whose names spell paths', { ...HEADER, ...mirrored('Acme_Db_Table', 'Acme_Log') }, [], 'paths'],
    [
      'a plug-in with a larger library',
      { ...HEADER, ...IN_ONE_FILE, ...mirrored('Pay_A', 'Pay_B', 'Pay_C') },
      [],
      'words',
    ],
    [
      'a key that is spelled like a guard',
      { 'a.php': "<?php\nclass Acme_Url { public $key = 'basePath'; }\n" },
      [],
      'paths',
    ],
    ['the flag', PLUGIN, ['--naming', 'paths'], 'paths'],
  ] as const)('%s', async ([, files, flags, style]) => {
    expect((await migrate(createProject(files), '--dry-run', ...flags)).naming).toBe(style);
  });

  test('each plug-in of a site has its own prefix, and a library among them keeps its paths', async () => {
    const plugin = (name: string) =>
      ['Main_Menu', 'Post_Types', 'Cron_Job'].map((rest) => [`plugins/${name}/${rest}.php`, `${name}_${rest}`]);
    const files = classesIn(
      Object.fromEntries([
        ...plugin('Jobs'),
        ...plugin('Shop'),
        ['plugins/Shop/a.php', 'Shop_Cart_Box'],
        ['themes/mine/walker.php', 'Mine_Walker'],
      ]),
    );
    const result = await migrate(createProject({ ...files, ...mirrored('Acme_Db_Table') }), '--naming', 'words');
    expect(namesOf(result)).toMatchObject({
      Jobs_Main_Menu: 'Jobs\\Main_Menu',
      Shop_Post_Types: 'Shop\\Post_Types',
      Mine_Walker: 'App\\Mine\\Mine_Walker',
      Acme_Db_Table: 'Acme\\Db\\Table',
    });
  });

  test.for([
    [[], 'Acme\\Lists\\Item'],
    [['--naming', 'classic'], 'Acme\\ListAcme\\Item'],
  ] as const)('a project that began with %j keeps that rule', async ([flags, expected]) => {
    const root = createProject(mirrored('Acme_Db'));
    await migrate(root, ...flags);
    // What is left is what a release without rules wrote.
    fs.rmSync(path.join(root, 'modwright.json'), { force: true });
    writeFiles(root, { ...mirrored('Acme_List_Item'), ...PLUGIN });
    expect(namesOf(await migrate(root))).toMatchObject({ Acme_List_Item: expected, Date_Field: 'Date\\Field' });
  });

  test('a migration in steps gives the names of one in one go', async () => {
    const nodes = ['If', 'For', 'Text'].map((name) => `Acme_Node_${name} extends Acme_Node`);
    const files = mirrored('Acme_Node', ...nodes);
    const root = createProject(files);
    const first = await migrate(root, '--prefix', 'Acme_Node_If,Acme_Node_For');
    const stepwise = { ...namesOf(first), ...namesOf(await migrate(root)) };
    expect(stepwise).toEqual(namesOf(await migrate(createProject(files))));
    expect(stepwise.Acme_Node_Text).toBe('Acme\\Node\\TextNode');
  });

  test('a plug-in with words for names can be finished', async () => {
    const main = "<?php\nrequire __DIR__ . '/includes/class-ex-job-board.php';\nnew EX_Job_Board();\n";
    const root = createProject({ ...PLUGIN, 'main.php': main });
    await migrate(root, '--rename', 'Date_Field=EX_Job_Board/Date');
    expect(readFile(root, 'main.php')).toContain('use EX_Job_Board\\EX_Job_Board;');
    await modwrightJson(root, 'migrate finalize');
    expect(fs.existsSync(path.join(root, 'legacy-names'))).toBe(false);
    expect(readFile(root, 'includes/class-ex-job-board.php')).not.toContain('class_alias');
  });
});

describe('prefix rules', () => {
  test('the longest prefix wins, a class beats both, and all are remembered', async () => {
    const root = createProject(mirrored('Acme_Db', 'Acme_Db_Table', 'Acme_Db_Row', 'Acme_Log'));
    const rules = ['Acme_=Vendor\\Kit', 'Acme_Db_=Vendor/Database', 'Acme_Db_Row=Vendor\\Database\\Record'];
    expect(namesOf(await migrate(root, ...rules.flatMap((rule) => ['--rename', rule])))).toEqual({
      Acme_Db: 'Vendor\\Database',
      Acme_Db_Row: 'Vendor\\Database\\Record',
      Acme_Db_Table: 'Vendor\\Database\\Table',
      Acme_Log: 'Vendor\\Kit\\Log',
    });
    expect(JSON.parse(readFile(root, 'modwright.json')).version).toBe(3);
    expect((await migrate(root, '--rename', rules[0])).changes).toEqual([]);
    writeFiles(root, mirrored('Acme_Mail'));
    expect(namesOf(await migrate(root))).toEqual({ Acme_Mail: 'Vendor\\Kit\\Mail' });
    expect((await migrate(root, '--rename', 'Acme_Log=Vendor\\Logger')).error.message).toContain('never changes');
  });

  test('a map holds them too, and its own names never change', async () => {
    const root = createProject(PLUGIN);
    await migrate(root, '--rename', 'EX_Job_Board_=Acme\\Jobs', '--write-map', 'names.json');
    const map = JSON.parse(readFile(root, 'names.json'));
    expect(map).toMatchObject({ version: 2, prefixes: { EX_Job_Board_: 'Acme\\Jobs' } });

    writeFiles(root, { 'names.json': JSON.stringify({ ...map, prefixes: { EX_Job_Board_: 'Other' } }) });
    const idle = await migrate(root, '--map', 'names.json', '--dry-run');
    expect(namesOf(idle).EX_Job_Board_Post_Types).toBe('Acme\\Jobs\\Post_Types');
    expect(idle.findings).toContainEqual(expect.objectContaining({ code: 'unused-name', file: 'names.json' }));

    writeFiles(root, { 'names.json': '{ "version": 2, "prefixes": { "EX_Job_Board": "Other" } }' });
    expect(namesOf(await migrate(root, '--map', 'names.json')).EX_Job_Board_Settings).toBe('Other\\Settings');
  });

  test.for([
    [['--rename', 'Acme_Db'], /not of the form OLD=NEW/],
    [['--rename', 'Acne_=Acme'], /no class of the project starts with Acne_/],
    [['--rename', 'Acme=Vendor'], /no class Acme.*Acme_ for the prefix/s],
    [['--rename', 'Acme_Db=AcmeDb'], /no namespace.*single quotes/s],
    [['--rename', 'Acme_=Vendor\\List'], /\\"List\\" is not legal in a namespace/],
    [['--in-place', '--flat'], /--in-place moves no file/],
  ] as const)('%j is refused', async ([flags, message]) => {
    const root = createProject(mirrored('Acme_Db'));
    const before = snapshot(root);
    expect(JSON.stringify((await migrate(root, ...flags)).error)).toMatch(message);
    expect(snapshot(root)).toEqual(before);
  });

  test('settings of version 3 and a map of version 2 open whole', async () => {
    const root = createProject(mirrored('Acme', 'Acme_Db', 'Acme_Log', 'Acme_Mail_Queue'));
    fs.cpSync(path.join(import.meta.dirname, '../../fixtures/formats-3'), root, { recursive: true });
    const result = await migrate(root);
    expect(namesOf(result)).toEqual({
      Acme: 'Vendor\\Kit\\Acme',
      Acme_Db: 'Vendor\\Kit\\Db',
      Acme_Mail_Queue: 'Vendor\\Kit\\Messaging\\Queue',
    });
    expect(filesOf(result).sort()).toEqual(['src/Acme.php', 'src/Db.php', 'src/Messaging/Queue.php']);
  });

  test('they name script classes too', async () => {
    const root = createProject({ 'package.json': '{}', 'table.js': 'export class Acme_Db_Table {}\n' });
    expect(namesOf(await migrate(root, '--rename', 'Acme_Db_=Store'))).toEqual({ Acme_Db_Table: 'Store.Table' });
  });
});

describe('places', () => {
  const LISTED = {
    ...mirrored('Acme', 'Acme_Db', 'Acme_Log', 'Acme_Db_Abstract'),
    'bin/pack.php': "<?php\n$all = new RecursiveDirectoryIterator(__DIR__ . '/../lib');\n",
  };

  test('what keeps files in place is said once, with the flag that overrules it', async () => {
    const root = createProject(LISTED);
    const { stdout } = await mustModwright(root, 'migrate', 'namespaces', '--flat', '--patch', '../a.patch');
    expect(stdout.match(/add --overrule bin\/pack\.php:2 to/g)).toHaveLength(1);
    expect(stdout).toContain('The same keeps Acme\\Db\\AbstractDb, Acme\\Log.');
    expect(stdout).toContain('The class Acme stays global. --main-class makes it Acme\\Acme.');
    const byClass = await migrate(root, '--flat', '--overrule', 'Acme_*', '--dry-run');
    expect(filesOf(byClass)).toContain('lib/Acme/Log.php');
    const moved = await migrate(root, '--flat', '--overrule', './bin/pack.php:2');
    expect(filesOf(moved).sort()).toEqual(['src/Db.php', 'src/Db/AbstractDb.php', 'src/Log.php']);
  });

  test('a rule for a part of a library does not become the prefix of the folder', async () => {
    const root = createProject(mirrored('Acme_Db', 'Acme_Code_404', 'Acme_Code_500'));
    const result = await migrate(root, '--flat', '--rename', 'Acme_Code_*=Acme/Http/Status*');
    expect(filesOf(result).sort()).toEqual(['src/Db.php', 'src/Http/Status404.php', 'src/Http/Status500.php']);
  });

  test("a package that reads a main class's name holds it", async () => {
    const reader = '<?php\nfunction key_of() { return strtolower(get_class(new Acme())); }\n';
    const root = createProject({ ...mirrored('Acme', 'Acme_Db', 'Acme_Log'), 'vendor/key.php': reader });
    const { classes } = await migrate(root, '--main-class');
    expect(classes.filter(({ status }) => status === 'held').map(({ from }) => from)).toEqual(['Acme']);
  });

  test('a folder that has a prefix gets no second one', async () => {
    const manifest = '{"autoload":{"psr-4":{"Vendor\\\\Kit\\\\":"src/"},"psr-0":{"Acme_":"lib/"}}}';
    const root = createProject({ ...mirrored('Acme_Db'), 'composer.json': manifest });
    const { stdout } = await mustModwright(root, 'migrate', 'namespaces', '--flat', '--overrule', 'no/such.php');
    expect(stdout).toMatch(/--rename Acme_=Vendor\/Kit joins the two.*--overrule no\/such\.php changes nothing/s);
    expect(readFile(root, 'src/Acme/Db.php')).toContain('class Db');
  });

  test('a main class joins the others, and a file that a router finds stays', async () => {
    const router =
      "<?php\nfunction job($name) { $path = implode('/', [__DIR__, 'jobs', $name]); include \"$path.php\"; }\n";
    const files = { ...mirrored('Acme', 'Acme_Db', 'Acme_Log'), ...classesIn({ 'jobs/nightly.php': 'Acme_Nightly' }) };
    const result = await migrate(createProject({ ...files, 'router.php': router }), '--main-class');
    expect(filesOf(result).sort()).toEqual([
      'jobs/nightly.php',
      'lib/Acme/Acme.php',
      'lib/Acme/Db.php',
      'lib/Acme/Log.php',
    ]);
  });

  test('--in-place moves no file and reports none, and a later --to takes its place', async () => {
    const root = createProject({
      ...mirrored('Acme_Db_Abstract'),
      'composer.json': '{"autoload":{"psr-0":{"Acme_":"lib/"}}}',
    });
    const result = await migrate(root, '--in-place');
    expect([filesOf(result), result.findings]).toEqual([['lib/Acme/Db/Abstract.php'], []]);
    writeFiles(root, mirrored('Acme_Log'));
    expect(filesOf(await migrate(root, '--to', 'src'))).toEqual(['src/Acme/Log.php']);
    writeFiles(root, mirrored('Acme_Mail'));
    expect(filesOf(await migrate(root))).toEqual(['src/Acme/Mail.php']);
  });

  test('it is the default where a framework finds files by path', async () => {
    const root = createProject(mirrored('Shop_Model_Abstract extends Mage_Core_Model_Abstract'));
    const flags = ['--overrule', '*', '--dry-run'];
    expect(filesOf(await migrate(root, ...flags))).toEqual(['lib/Shop/Model/Abstract.php']);
    expect(filesOf(await migrate(root, ...flags, '--no-in-place'))).toEqual(['lib/Shop/Model/AbstractModel.php']);
  });
});
