import { expect, test } from 'vitest';
import { mustModwright, mustRun } from '../support/cli.js';
import { useLeanPhp } from '../support/php-settings.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';

useLeanPhp();

const INVOICE = 'lib/Acme/Invoice.php';
const FILES = {
  '.gitignore': 'vendor/\n.modwright/\n',
  'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" } } }',
  'lib/Acme/Exception.php': '<?php\nclass Acme_Exception extends Exception {}\n',
  'lib/Acme/Tax/Rate.php': '<?php\nclass Acme_Tax_Rate { const PERCENT = 20; }\n',
  [INVOICE]: `<?php
class Acme_Invoice
{
    public function summary()
    {
        $parts = array('net');
        // Parts.
        return implode(', ', $parts);
    }
}
`,
  'lib/Acme/Ledger.php': `<?php
require_once __DIR__ . '/Invoice.php';

// Declarations.

/** Keeps invoices. */
// It has no state yet.
class Acme_Ledger
{
}
`,
  '../main.php':
    "<?php require __DIR__ . '/project/vendor/autoload.php'; new Acme_Ledger; echo (new Acme_Invoice)->summary();",
};
const PARTS = `$parts[] = Acme_Tax_Rate::PERCENT . (new DateTime('2020-03-01'))->format(' Y');
        $parts[] = __CLASS__ . ' ' . __METHOD__ . ' ' . Acme_Tax_Rate::class;
        $parts[] = strtolower(get_class($this));`;

async function setUp() {
  const root = createProject(FILES);
  const git = (time: number, ...args: string[]) => {
    const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', '-c', 'commit.gpgsign=false'];
    const date = `${1_700_000_000 + time} +0000`;
    return mustRun(root, 'git', [...identity, ...args], { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
  };
  const commit = async (time: number) => {
    await git(time, 'add', '-A');
    await git(time, 'commit', '-m', 'Change');
  };
  await git(0, 'init', '-b', 'main');
  await commit(0);
  return {
    root,
    git,
    commit,
    add: (file: string, mark: string, code: string) =>
      writeFiles(root, { [file]: readFile(root, file).replace(mark, () => code) }),
    migrate: async (): Promise<{ code: string }[]> =>
      JSON.parse((await mustModwright(root, 'migrate', 'namespaces', '--json')).stdout).findings,
    printed: async () => {
      await mustRun(root, 'composer', ['dump-autoload']);
      return (await mustRun(root, 'php', ['-d', 'error_reporting=-1', '../main.php'])).output;
    },
  };
}

test('a second run mends a branch that was written without namespaces', async () => {
  const { root, git, commit, add, migrate, printed } = await setUp();
  await migrate();
  await commit(10);
  await git(20, 'checkout', '-b', 'tax', 'HEAD~');
  const more = `$parts[] = get_class(new Acme_Ledger_Line) . ledger_total() . Tally::START;
        $parts[] = get_class(new Exception) . get_class(new Acme_Exception);`;
  add(INVOICE, '// Parts.', `${PARTS}\n        ${more}`);
  const declarations = `class Acme_Ledger_Line extends ArrayObject {}
class Tally { const START = 1; }
function ledger_total() { return count(new Acme_Ledger_Line); }`;
  add('lib/Acme/Ledger.php', '// Declarations.', declarations);
  await commit(20);
  const expected = await printed();
  await git(30, 'checkout', 'main');
  await git(30, 'merge', '--no-edit', 'tax');

  const merged = snapshot(root);
  expect(new Set((await migrate()).map(({ code }) => code))).toEqual(new Set(['merged-code']));
  expect(await printed()).toBe(expected);
  expect(readFile(root, 'lib/Acme/Ledger/Line.php')).toContain('namespace Acme\\Ledger;');
  const mended = snapshot(root);
  expect(await migrate()).toEqual([]);
  expect(snapshot(root)).toEqual(mended);
  await mustModwright(root, 'undo');
  expect(snapshot(root)).toEqual(merged);
});

test('it mends what git knows nothing of', async () => {
  const { root, add, migrate, printed } = await setUp();
  await migrate();
  add(INVOICE, '// Parts.', PARTS);
  add(INVOICE, 'public function', '#[\\Mapping\\Target(self::class)] public function');
  await migrate();
  expect(readFile(root, INVOICE)).toContain('Target(self::class)');
  expect(await printed()).toBe('net, 20 2020, Acme_Invoice Acme_Invoice::summary Acme_Tax_Rate, acme_invoice');
});

test('it leaves code that was written for the namespace, and says where that reads a name', async () => {
  const { root, commit, add, migrate } = await setUp();
  await migrate();
  await commit(10);
  add(INVOICE, '// Parts.', "$parts[] = get_class(new Exception) . ' ' . self::class;");
  await commit(20);
  const before = snapshot(root);
  expect(await migrate()).toEqual([expect.objectContaining({ code: 'merged-code-unclear', file: INVOICE })]);
  expect(snapshot(root)).toEqual(before);
});
