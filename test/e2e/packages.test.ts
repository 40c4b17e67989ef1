import { expect, test } from 'vitest';
import { readCases } from '../support/case-file.js';
import { mustModwright, mustRun } from '../support/cli.js';
import { createProject, readFile } from '../support/project.js';

const PHP = ['-d', 'error_reporting=-1', '-d', 'display_errors=1', '-d', 'auto_prepend_file=vendor/autoload.php'];

// Each case names a real package in its composer.json. Only the classes that it lists as held may be.
test.for(readCases('packages'))('$name', async ({ files, rules }) => {
  const root = createProject(files);
  await mustRun(root, 'composer', ['install', '--no-interaction']);
  const printed = async () => {
    await mustRun(root, 'composer', ['dump-autoload']);
    return (await mustRun(root, 'php', [...PHP, 'main.php'])).output;
  };
  const migrate = async (...args: string[]) =>
    JSON.parse((await mustModwright(root, 'migrate', ...args, '--json')).stdout);
  const before = await printed();
  expect(before).not.toMatch(/^$|Warning|Notice|Deprecated/);

  const { classes, findings } = await migrate('namespaces');
  expect(await printed()).toBe(before);
  const held = classes.flatMap(({ from, status }: Record<string, string>) => (status === 'held' ? from : []));
  expect(held.sort()).toEqual(
    rules('held')
      .map(([name]) => name)
      .sort(),
  );
  for (const [, code] of rules('held')) expect(findings).toContainEqual(expect.objectContaining({ code }));
  for (const [file, pattern] of rules('has')) expect(readFile(root, file)).toMatch(new RegExp(pattern));
  for (const [pattern] of rules('says')) expect(JSON.stringify(findings)).toMatch(new RegExp(pattern));
  expect((await migrate('namespaces')).changes).toEqual([]);

  await migrate('finalize', '--rename-strings', '**');
  expect(await printed()).toBe(before);
  expect(readFile(root, 'main.php')).not.toContain('Autowiring asks');
});
