import { expect, test } from 'vitest';
import type { Case } from '../../../support/case-file.js';
import { createLinks, PHP_CASES, runsOn } from '../../../support/php-case.js';
import { createProject, type Files } from '../../../support/project.js';
import { COMPOSER, dumpAutoload, finalize, migrate, removeRequires, run } from './support.js';

const CASES = PHP_CASES.filter(({ rules }) => rules('flag').length + rules('first').length === 0);

async function check(testCase: Case, files: Files, step: (root: string) => Promise<{ changed: string[] }>) {
  const hasBoot = 'boot.php' in files;
  const root = createProject({ ...(hasBoot ? {} : COMPOSER), ...files });
  createLinks(root, testCase);
  const version = runsOn(testCase, '8.5') ? '8.5' : '7.4';
  const print = async () => {
    dumpAutoload(root, testCase.rules('dump').length > 0);
    const printed: string[] = [];
    for (const driver of Object.keys(files).filter((file) => /(^|\/)(main|caller)\.php$/.test(file)))
      printed.push(await run(root, [hasBoot ? 'boot.php' : 'vendor/autoload.php', driver], version));
    return printed;
  };
  const before = await print();
  expect(before.join()).not.toMatch(/Fatal error|Parse error/);
  await migrate(root);
  await step(root);
  expect(await print()).toEqual(before);
  expect((await step(root)).changed).toEqual([]);
}

test.for(CASES)('requires: $name', (testCase) =>
  // Composer's autoloader is loaded before each script here.
  check(testCase, testCase.files, (root) =>
    removeRequires(root, { autoloaded: 'boot.php' in testCase.files ? [] : ['**'] }),
  ),
);

test.for(CASES)('finalize: $name', (testCase) => {
  // Outside callers break by design, so each comes into the project.
  const { '../caller.php': caller, ...files } = testCase.files;
  const inside: Files = caller ? { 'caller.php': String(caller).replaceAll("'/project/", "'/") } : {};
  return check(testCase, { ...files, ...inside }, finalize);
});
