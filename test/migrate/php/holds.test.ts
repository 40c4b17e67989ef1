import { expect, test } from 'vitest';
import { modwrightJson } from '../../support/cli-in-process.js';
import { mustModwright } from '../../support/cli.js';
import { createProject } from '../../support/project.js';

const NAMES = ['Acme_A', 'Acme_B', 'Acme_C', 'Acme_D', 'Acme_E'];
const PROJECT = {
  'vendor/key.php': '<?php\nfunction key_of($object)\n{\n    return strtolower(get_class($object));\n}\n',
  'classes.php': `<?php\n${NAMES.map((name) => `class ${name} {}\n`).join('')}class Acme_Free {}\n`,
  'index.php': `<?php\n$parts = [${NAMES.map((name) => `new ${name}`).join(', ')}];\nforeach ($parts as $part) echo key_of($part);\n`,
};

test('classes with one cause are reported once, with the line, the way and the rest of them', async () => {
  const root = createProject(PROJECT);
  const { stdout } = await mustModwright(root, 'migrate', 'namespaces');
  expect(stdout.match(/vendor\/key\.php:4 uses its name/g)).toHaveLength(1);
  expect(stdout).toContain('name-read-outside (5)');
  expect(stdout).toMatch(/It gets there by index\.php:2 → index\.php:3/);
  expect(stdout).toContain('The same holds Acme_B, Acme_C, Acme_D and 1 more.');
  const status = await mustModwright(root, 'migrate', 'status');
  expect(status.stdout).toContain('Acme_A, Acme_B, Acme_C and 2 more  vendor/key.php:4 uses its name');
});

test('the JSON has a finding for each class, with its cause and its way', async () => {
  const { findings } = await modwrightJson(createProject(PROJECT), 'migrate namespaces', '--dry-run');
  const holds = findings.flatMap(({ hold }) => hold ?? []);
  expect(holds.map((hold) => hold.class)).toEqual(NAMES);
  expect(new Set(holds.map(({ reason }) => reason)).size).toBe(1);
  expect(holds[0].way).toContain('index.php:3');
});

test('a line overrules only the holds of that very line, and the summary says so', async () => {
  const root = createProject(PROJECT);
  const other = await modwrightJson(
    root,
    'migrate namespaces',
    '--dry-run',
    '--overrule',
    'key.php:4',
    '--overrule',
    'vendor/key.php:41',
  );
  expect(other.classes.filter(({ status }) => status === 'held')).toHaveLength(5);
  const { stdout } = await mustModwright(root, 'migrate', 'namespaces', '--overrule', 'vendor/key.php:4');
  expect(stdout).toContain('6 classes to migrate.');
  expect(stdout).toContain('5 classes move only on your word');
});

test('a suspicion that falls on many classes holds none, and is reported', async () => {
  const many = Array.from({ length: 12 }, (_, index) => `Acme_Part${index}`);
  const root = createProject({
    'vendor/key.php': PROJECT['vendor/key.php'],
    'classes.php': `<?php\n${many.map((name) => `class ${name} {}\n`).join('')}`,
    'index.php': `<?php\nfunction parts() { ${many.map((name) => `yield new ${name};`).join(' ')} }\nforeach (parts() as $part) echo key_of($part);\n`,
  });
  const { classes, findings } = await modwrightJson(root, 'migrate namespaces', '--dry-run');
  expect(classes.filter(({ status }) => status === 'held')).toEqual([]);
  expect(findings).toContainEqual(expect.objectContaining({ code: 'untraced-object', file: 'index.php', line: 3 }));
});

test.each([
  ['vendor/key.php', 'vendor/key.php'],
  ['-k [1] $x.php', "'./-k [1] $x.php'"],
])('a hold by %s gives a flag that can be pasted and lifts it', async (file, word) => {
  const { 'vendor/key.php': reader, ...own } = PROJECT;
  const root = createProject({ ...own, [file]: reader });
  const { stdout } = await mustModwright(root, 'migrate', 'namespaces', '--exclude', '*] *.php');
  expect(stdout).toContain(`To overrule the hold: --overrule ${word}\n`);
  expect(stdout).toContain('keeps --exclude "*] *.php" for every run');
  expect((await mustModwright(root, 'migrate', 'status')).stdout).toContain(`--overrule ${word}\n`);
  const again = await mustModwright(root, 'migrate', 'namespaces', '--overrule', word.replaceAll("'", ''));
  expect(again.stdout).toContain('5 classes to migrate.');
});

test('the flag for a hold outlasts the move of the file that it names, and the counts are explained', async () => {
  const root = createProject({
    'lib/Acme/Db.php': '<?php\nclass Acme_Db { function name() { return get_class(new Acme_Build); } }\n',
    'lib/Acme/Build.php':
      "<?php\nclass Acme_Build { function run() { return token_get_all(file_get_contents(__DIR__ . '/Db.php')); } }\n",
    'lib/Acme/Log.php': '<?php\nclass Acme_Log extends Unseen {}\n',
    'tests/DbTest.php': '<?php\nclass Acme_DbTest extends PHPUnit\\Framework\\TestCase {}\n',
  });
  const first = await mustModwright(root, 'migrate', 'namespaces', '--flat');
  const words = [...first.stdout.matchAll(/To overrule the hold: --overrule (.*)/g)].map(([, word]) => word);
  expect(words.sort()).toEqual(['Acme_Log', 'lib/Acme/Build.php']);
  const again = await mustModwright(root, 'migrate', 'namespaces', ...words.flatMap((word) => ['--overrule', word]));
  expect(again.stdout).not.toMatch(/held|merged-code/);
  const status = await mustModwright(root, 'migrate', 'status');
  expect(status.stdout).toContain('3 classes migrated');
  for (const { stdout } of [first, status]) expect(stdout).toContain('1 test class needs no shim');
});

test('status says why a class that is left would be held', async () => {
  const { stdout } = await mustModwright(createProject(PROJECT), 'migrate', 'status');
  expect(stdout).toMatch(/left, and would be held \(5\)\n.*vendor\/key\.php:4 uses its name/);
});
