import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { mustRun } from '../../support/cli.js';
import { createProject, readFile, writeFiles } from '../../support/project.js';

const REPOSITORY = path.resolve(import.meta.dirname, '../../..');

test('the target in docs/targets.md works once its two files are added', async () => {
  const page = readFile(REPOSITORY, 'docs/targets.md');
  const block = (language: string) => page.split(`\`\`\`${language}\n`)[1].split('```')[0];
  const copy = createProject();
  for (const entry of ['bin', 'dist', 'package.json']) {
    fs.cpSync(path.join(REPOSITORY, entry), path.join(copy, entry), { recursive: true });
  }
  fs.symlinkSync(path.join(REPOSITORY, 'node_modules'), path.join(copy, 'node_modules'), 'junction');
  writeFiles(copy, {
    'dist/scaffold/flask/target.js': ts.transpile(block('ts'), { module: ts.ModuleKind.ESNext }),
    'templates/flask/model.py.ejs': block('ejs'),
  });

  const root = createProject({ 'wsgi.py': '' });
  const [, ...args] = block('sh').trim().replaceAll('"', '').split(' ');
  await mustRun(root, process.execPath, [path.join(copy, 'bin/run.js'), ...args]);
  expect(readFile(root, 'models/album.py')).toContain(
    'class Album:\n    id: int\n    title: str\n    year: int | None\n',
  );
});
