import { expect, test } from 'vitest';
import { maskingsOf } from '../../src/php/syntax/masking.js';
import { CLI, mustRun } from '../support/cli.js';
import { composerStandIn } from '../support/composer-stand-in.js';
import { runPhpWasm } from '../support/php-wasm.js';
import { createProject, type Files, readFile } from '../support/project.js';

const linesOf = (count: number, line: (number: number) => string) =>
  Array.from({ length: count }, (_, number) => `${line(number)}\n`).join('');

/** Migrates in a process of its own, with the stack and the memory that a user has. */
async function migrate(files: Files) {
  const root = createProject({
    'composer.json': '{ "autoload": { "classmap": ["lib/"] } }\n',
    'lib/Acme/Unit.php': '<?php\nclass Acme_Unit\n{\n    const ONE = 1;\n}\n',
    ...files,
  });
  await mustRun(root, process.execPath, [CLI, 'migrate', 'namespaces']);
  return { root, php: (code: string) => runPhpWasm('8.5', root, composerStandIn(root) + code) };
}

test('one class of 2 MB', async () => {
  const method = (n: number) => `    /**
     * Gives the entry with the number ${n}, raised by a step.
     *
     * @param Acme_Unit|null $unit Counts once more if it is given.
     */
    public function entry${n}($step, $unit = null)
    {
        return ${n} + $step * Acme_Unit::ONE + ($unit instanceof Acme_Unit ? 1 : 0);
    }`;
  const source = `<?php\nclass Acme_Big\n{\n${linesOf(7000, method)}}\n`;
  expect(source.length).toBeGreaterThan(2_000_000);
  const { root, php } = await migrate({ 'lib/Acme/Big.php': source });
  expect(readFile(root, 'lib/Acme/Big.php').includes('Acme_Unit')).toBe(false);
  expect(await php("$big = new Acme_Big(); echo get_class($big), ' ', $big->entry6999(2, new Acme_Unit());")).toBe(
    'Acme\\Big 7002',
  );
});

test('more references in one file than a call can take arguments', async () => {
  const { root, php } = await migrate({ 'table.php': `<?php\nreturn [\n${'Acme_Unit::ONE,\n'.repeat(140_000)}];\n` });
  expect(readFile(root, 'table.php').includes('Acme_Unit')).toBe(false);
  expect(await php("echo array_sum(require 'table.php');")).toBe('140000');
});

test('many classes in one file', async () => {
  const declaration = (n: number) =>
    `class Acme_Part${n} extends Acme_Unit { function next() { return new Acme_Part${(n + 1) % 2000}(); } }`;
  const { php } = await migrate({ 'lib/parts.php': `<?php\n${linesOf(2000, declaration)}` });
  const walk = `$part = new Acme_Part0();
    for ($n = 0; $n < 1999; $n++) $part = $part->next();
    echo get_class($part), ' ', $part instanceof Acme_Part1999 ? 'by both names' : 'by one name';`;
  expect(await php(walk)).toBe('Acme\\Part1999 by both names');
});

test.for(['/* ', '<<<A\n', "\\'", '?><?=(', 'if (', 'use \\a ', 'case ', ' ', 'a', '(readonly '])(
  'masks a megabyte of %j without stalling',
  { timeout: 30_000 },
  (piece) => {
    expect([...maskingsOf(`<?php ${piece.repeat(2 ** 20 / piece.length)}`)]).not.toHaveLength(0);
  },
);
