import path from 'node:path';
import { expect, test } from 'vitest';
import { formatMigration } from '../../../src/report/migration.js';
import { formatFindings } from '../../../src/report/terminal.js';
import { readCases } from '../../support/case-file.js';
import { readFile, snapshot } from '../../support/project.js';
import { createScriptProject, expectSettled, migrate, outputsOf } from './support.js';

// Besides the shared header lines: `held: Old => code`, `untouched: all`, and `options: JSON` for the migration.
test.each(readCases('script'))('$name', async ({ files, rules }) => {
  const root = createScriptProject(files);
  const options = JSON.parse(rules('options')[0]?.filter(Boolean).join(' ') ?? '{}');
  const programs = Object.keys(files).filter((name) => /(^|\/)(main|caller)\.\w+$/.test(name));
  const checks = Object.keys(files).filter((name) => name.startsWith('../after.'));
  const expected = await outputsOf(root, programs);
  expect(Object.values(expected).join('')).not.toBe('');
  const before = snapshot(root);

  const plan = await migrate(root, options);
  const passed = Object.fromEntries(checks.map((name) => [name, 'ok\n']));
  expect(await outputsOf(root, [...programs, ...checks])).toEqual({ ...expected, ...passed });

  const after = snapshot(root);
  for (const [from, file] of rules('moved')) {
    expect(readFile(root, file)).toMatch(
      new RegExp(`\\b(class|interface|function|enum|const|var) ${path.parse(file).name}(?![\\w$])`),
    );
    expect(plan.classes).toContainEqual(expect.objectContaining({ from, file, status: 'migrated' }));
  }
  const held = plan.classes.filter(({ status }) => status === 'held').map(({ from }) => from);
  expect([...new Set(held)]).toEqual(
    rules('held')
      .map(([from]) => from)
      .sort(),
  );
  for (const [from, code] of rules('held')) {
    expect(plan.findings).toContainEqual(expect.objectContaining({ code, message: expect.stringContaining(from) }));
  }
  if (rules('untouched').length > 0) expect(after).toEqual(before);
  for (const [file] of rules('kept')) expect(after[file]).toBe(before[file]);
  for (const [file, pattern] of rules('has')) expect(readFile(root, file, 'latin1')).toMatch(new RegExp(pattern));
  for (const [file, pattern] of rules('lacks')) expect(readFile(root, file, 'latin1')).not.toMatch(new RegExp(pattern));
  const report = [...formatFindings(plan.findings), ...formatMigration(plan)].join('\n');
  for (const words of rules('says')) expect(report).toMatch(new RegExp(words.filter(Boolean).join(' ')));

  await expectSettled(root, before, options);
});
