import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CLI, modwright, mustModwright, run } from '../../support/cli.js';
import { createProject, readFile, snapshot } from '../../support/project.js';

const NAMES = ['A', 'B', 'C', 'D', 'E'];

/** A project whose test command is a script, which sees through `moved` which classes are in a namespace. */
function projectTestedBy(script: string) {
  const root = createProject({
    ...Object.fromEntries(NAMES.map((name) => [`Acme/${name}.php`, `<?php\nclass Acme_${name}\n{\n}\n`])),
    '../tests.cjs': `const fs = require('node:fs');
      const moved = (name) => fs.readFileSync('Acme/' + name + '.php', 'utf8').includes('namespace Acme;');
      ${script}`,
  });
  const args = ['migrate', 'namespaces', '--verify', `"${process.execPath}" ../tests.cjs`];
  const migrate = async (...flags: string[]) => {
    const { status, stdout } = await modwright(root, ...args, '--json', ...flags);
    return { status, ...JSON.parse(stdout) };
  };
  return { root, args, migrate, before: snapshot(root) };
}

test('tests that still pass keep the migration, as one run for undo', async () => {
  const { root, migrate, before } = projectTestedBy('');
  expect(await migrate()).toMatchObject({ status: 0, applied: true, verification: { failure: null, runs: 2 } });
  expect(readFile(root, 'Acme/A.php')).toContain('namespace Acme;');
  await mustModwright(root, 'undo');
  expect(snapshot(root)).toEqual(before);
});

test('tests that get worse undo it, and their output is shown', async () => {
  const { root, args, before } = projectTestedBy("if (moved('B')) { console.log('B is broken'); process.exit(3); }");
  const { status, stdout } = await modwright(root, ...args);
  expect(status).toBe(1);
  expect(stdout).toContain('B is broken\nThe migration was undone, because the test command exits with 3.');
  expect(snapshot(root)).toEqual(before);
  expect(fs.existsSync(path.join(root, '.modwright'))).toBe(false);
});

test('a test that fails shows what it expected, and what to do if that is only an old name', async () => {
  const diff = 'aTest\\nNot equal.\\n--- Expected\\n+++ Actual\\n@@ @@\\n same\\n-old text\\n+new text';
  const { root, args } = projectTestedBy(`const fault = moved('B') ? '<failure>${diff}</failure>' : '';
    fs.writeFileSync('../r.xml', '<testsuite><testcase name="a">' + fault + '</testcase></testsuite>');`);
  const { stdout } = await modwright(root, ...args, '--junit', '../r.xml');
  expect(stdout).toMatch(/Not equal\.\n +-old text\n +\+new text\n[^]*migrate without --verify and update it/);
});

test.each([
  ['fail already', 'process.exit(1)', [], /exits with 1 before/],
  ['are none', "console.log('No tests executed!')", [], /runs no test/],
  ['leave an old report', '', ['--junit', '../old.xml'], /writes no whole JUnit report/],
  ['have no passing test', "fs.writeFileSync('../old.xml', '<testsuites/>')", ['--junit', '../old.xml'], /no passing/],
])('tests that %s prove nothing, so nothing is written', async (_, script, flags, message) => {
  const { root, migrate, before } = projectTestedBy(script);
  fs.writeFileSync(path.join(root, '../old.xml'), '<testsuite><testcase name="a"/></testsuite>');
  const error = { code: 'tests-unusable', message: expect.stringMatching(message) };
  expect(await migrate(...flags)).toMatchObject({ status: 1, error });
  expect(snapshot(root)).toEqual(before);
});

test('--bisect holds a lone culprit and one of a pair, and ignores what the tests generate', async () => {
  const { root, migrate } = projectTestedBy(`
    fs.writeFileSync('cache (' + process.pid + ').php', '<?php class Acme_Cache_N' + process.pid + ' {}');
    process.exit(moved('B') || (moved('A') && moved('E')) ? 1 : 0);`);
  const result = await migrate('--bisect');
  expect(result).toMatchObject({ status: 0, applied: true, verification: { held: ['Acme_B', 'Acme_E'] } });
  expect(result.classes.map(({ status }) => status)).toEqual(['migrated', 'held', 'migrated', 'migrated', 'held']);
  expect(result.classes[1].reason).toMatch(/the test command exits with 1/);
  expect(NAMES.filter((name) => readFile(root, `Acme/${name}.php`).includes('namespace Acme;'))).toEqual([
    'A',
    'C',
    'D',
  ]);
  expect(fs.readdirSync(path.join(root, '.modwright/journal'))).toEqual(['1']);
});

test('--bisect blames no class when the tests fail without any', async () => {
  const { root, migrate, before } = projectTestedBy("fs.writeFileSync('../ran', '', { flag: 'wx' });");
  const verification = { runs: 3, held: [], notes: [expect.stringContaining('flaky')] };
  expect(await migrate('--bisect')).toMatchObject({ status: 1, applied: false, verification });
  expect(snapshot(root)).toEqual(before);
});

test('a file that the first run rewrites is planned again', async () => {
  const { root, migrate } = projectTestedBy("if (!moved('A')) fs.appendFileSync('Acme/A.php', '// stamped\\n');");
  expect((await migrate()).status).toBe(0);
  expect(readFile(root, 'Acme/A.php')).toMatch(/namespace Acme;.*\/\/ stamped/s);
});

test('what is written during a failed trial is kept and named', async () => {
  const { root, migrate, before } = projectTestedBy(`if (moved('A')) {
    fs.appendFileSync('Acme/A.php', '// my edit');
    fs.writeFileSync('cache.php', '<?php');
    process.exit(1);
  }`);
  const { findings, verification } = await migrate();
  expect(snapshot(root)).toEqual({ ...before, 'cache.php': '100644\n<?php' });
  expect(readFile(root, /\.modwright\S+\.bak/.exec(findings[0].message)![0])).toContain('// my edit');
  expect(verification.notes).toEqual([expect.stringMatching(/delete them: cache\.php$/)]);
});

function signalDuringTrial(signal: string, then: string, edit = '') {
  return projectTestedBy(`if (moved('A')) {
    fs.appendFileSync('Acme/A.php', '${edit}');
    const lock = fs.readdirSync('.modwright').find((name) => name.startsWith('lock-'));
    process.kill(Number(lock.slice(5)), '${signal}');
    ${then}
  }`);
}

test('Ctrl-C during the tests ends them, undoes the migration, and names an edit that it set aside', async () => {
  const { root, args, before } = signalDuringTrial('SIGINT', 'setTimeout(() => {}, 200000);', '// my edit');
  const { status, stdout } = await run(root, process.execPath, [CLI, ...args, '--json', '--bisect']);
  const { error } = JSON.parse(stdout);
  expect([status, error.code]).toEqual([1, 'interrupted']);
  expect(readFile(root, /\.modwright\S+\.bak/.exec(error.message)![0])).toContain('// my edit');
  expect(snapshot(root)).toEqual(before);
});

test('SIGKILL during the tests leaves a run that counts as unfinished', async () => {
  const { root, args, before } = signalDuringTrial('SIGKILL', '');
  await run(root, process.execPath, [CLI, ...args]);
  expect((await modwright(root, 'migrate', 'namespaces')).stderr).toContain('cut short');
  await mustModwright(root, 'undo');
  expect(snapshot(root)).toEqual(before);
});
