import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { type Case, readCases } from './case-file.js';
import { modwrightJson } from './cli-in-process.js';
import { createProject, readFile, snapshot } from './project.js';

const DEFAULT_COMPOSER = { 'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" } } }\n' };

export const PHP_CASES = readCases(
  'php-static',
  'php-dynamic',
  'php-layout',
  'php-loading',
  'php-held',
  'php-options',
  'php-apps',
);

/** One PHP to run a case on. */
export interface PhpRunner {
  version: string;
  /** Writes vendor/autoload.php, and gives the code that loads it. */
  composer: (root: string, flags: string[]) => string | Promise<string>;
  run: (folder: string, code: string) => Promise<string>;
}

export function runsOn({ rules }: Case, version: string) {
  return rules('php').every(([start]) => version.startsWith(start));
}

export function createLinks(root: string, { rules }: Case) {
  for (const [link, folder] of rules('link')) {
    fs.mkdirSync(path.dirname(path.join(root, link)), { recursive: true });
    fs.symlinkSync(path.join(root, folder), path.join(root, link), 'junction');
  }
}

/** Migrates a case, and checks its header and that it prints the same on each PHP. */
export async function checkPhpCase(testCase: Case, runners: PhpRunner[]) {
  const { files, rules } = testCase;
  const root = createProject({ ...('boot.php' in files ? {} : DEFAULT_COMPOSER), ...files });
  createLinks(root, testCase);
  const flagsOf = (key: string) => rules(key).flatMap((words) => words.filter(Boolean));
  const booted = async (runner: PhpRunner) => {
    const composer =
      'composer.json' in files || !('boot.php' in files) ? await runner.composer(root, flagsOf('dump')) : '';
    const boot = 'boot.php' in files ? `require '${root}/boot.php';` : composer;
    // Lines shift, and files move.
    return async (code: string) =>
      (await runner.run(path.dirname(root), boot + code)).replace(/ in \S+ on line \d+/g, '');
  };
  /** Dumps the autoloader for the project as it is now. */
  const bootAll = async () => {
    const ready = [];
    for (const runner of runners) ready.push({ version: runner.version, run: await booted(runner) });
    return ready;
  };
  const runFiles = async (pattern: RegExp, phps: Awaited<ReturnType<typeof bootAll>>) => {
    const printed: Record<string, string> = {};
    for (const { version, run } of phps) {
      for (const name of Object.keys(files).filter((file) => pattern.test(file))) {
        printed[`${name} on ${version}`] = await run(`require '${path.join(root, name)}';`);
      }
    }
    return printed;
  };
  const drivers = /(^|\/)(main|caller)\.php$/;

  const expected = await runFiles(drivers, await bootAll());
  expect(Object.values(expected).join()).not.toMatch(/Fatal error|Parse error/);
  if (rules('first').length > 0) await modwrightJson(root, 'migrate namespaces', ...flagsOf('first'));
  const before = snapshot(root);
  const migrate = () => modwrightJson(root, 'migrate namespaces', ...flagsOf('flag'));
  const result = await migrate();
  expect(result.error).toBeUndefined();
  const after = snapshot(root);

  const phps = await bootAll();
  expect(await runFiles(drivers, phps)).toEqual(expected);
  for (const printed of Object.values(await runFiles(/^\.\.\/after\.php$/, phps))) expect(printed.trim()).toBe('ok');
  for (const { run } of phps) {
    for (const [from, to] of rules('renamed')) {
      const realName = async (name: string) =>
        (
          await run(
            `$class = new ReflectionClass('${name}'); echo '|', $class->name, $class->isInterface() || $class->isTrait() || class_exists('${from}', false) ? '' : ' alone';`,
          )
        ).replace(/^(\xef\xbb\xbf|\s)*\|/, '');
      const actual = await realName(from);
      expect(actual).toEqual(to === '*' ? expect.stringMatching(/^\w+(\\\w+)+$/) : to);
      expect(await realName(actual)).toBe(actual);
    }
  }
  for (const [from, code] of rules('held')) {
    expect(result.classes).toContainEqual(expect.objectContaining({ from, status: 'held' }));
    expect(result.findings).toContainEqual(
      expect.objectContaining({ code, message: expect.stringContaining(`${from} is held`) }),
    );
  }
  for (const [file] of rules('kept')) expect(after[file]).toBe(before[file]);
  for (const [file, pattern] of rules('has')) expect(readFile(root, file, 'latin1')).toMatch(new RegExp(pattern));
  for (const [file, pattern] of rules('lacks')) expect(readFile(root, file, 'latin1')).not.toMatch(new RegExp(pattern));
  for (const [pattern] of rules('says')) expect(JSON.stringify(result.findings)).toMatch(new RegExp(pattern));

  expect((await migrate()).changes).toEqual([]);
  await modwrightJson(root, 'undo');
  expect(snapshot(root)).toEqual(before);
}
