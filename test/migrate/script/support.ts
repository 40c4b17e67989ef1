import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect } from 'vitest';
import { applyTree } from '../../../src/changes/apply.js';

import { planMigration } from '../../../src/migrate/plan.js';
import type { MigrationOptions } from '../../../src/migrate/types.js';
import { undo } from '../../changes/support.js';
import { mustRun } from '../../support/cli.js';
import { createProject, type Files, snapshot } from '../../support/project.js';

const STRICT =
  '{ "compilerOptions": { "strict": true, "module": "nodenext", "target": "es2022" }, "include": ["src"] }\n';
const libraries = new Map<string, ts.SourceFile | undefined>();

/** An ES module package, with a tsconfig.json if it has TypeScript, unless the files say otherwise. */
export function createScriptProject(files: Files) {
  const hasTypeScript = Object.keys(files).some((name) => /\.tsx?$/.test(name));
  return createProject({
    '../package.json': '{ "type": "module" }\n',
    'package.json': '{ "name": "case", "type": "module" }\n',
    ...(hasTypeScript && { 'tsconfig.json': STRICT }),
    ...files,
  });
}

export function plan(folder: string, options: Partial<MigrationOptions> = {}) {
  return planMigration({ folder, prefixes: [], exclude: [], ...options });
}

export async function migrate(root: string, options: Partial<MigrationOptions> = {}) {
  const planned = await plan(root, options);
  applyTree(planned.tree, 'test');
  return planned;
}

/** A second run changes nothing, and one undo restores every byte. */
export async function expectSettled(
  root: string,
  before: Record<string, string>,
  options: Partial<MigrationOptions> = {},
) {
  expect((await plan(root, options)).tree.changes().map(({ file }) => file)).toEqual([]);
  if (fs.existsSync(path.join(root, '.modwright'))) undo(root);
  expect(snapshot(root)).toEqual(before);
}

/** What each program prints. TypeScript is compiled first, with the project's own settings, and must have no error. */
export async function outputsOf(root: string, programs: string[]) {
  const base = path.dirname(root);
  const sources = programs.filter((name) => /\.[cm]?tsx?$/.test(name));
  if (sources.length > 0) compile(root, sources);
  const outputs = programs.map(async (name) => {
    const file = path.join(root, name);
    const compiled = path.join(base, 'out', path.relative(base, file)).replace(/tsx?$/, 'js');
    return [name, (await mustRun(base, process.execPath, [sources.includes(name) ? compiled : file])).output];
  });
  return Object.fromEntries(await Promise.all(outputs)) as Record<string, string>;
}

function compile(root: string, sources: string[]) {
  const base = path.dirname(root);
  const outDir = path.join(base, 'out');
  const { config } = ts.readConfigFile(path.join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const settings = { ...options, rootDir: base, outDir, skipLibCheck: true, ignoreDeprecations: '6.0' };
  const host = ts.createCompilerHost(settings);
  const { getSourceFile } = host;
  host.getSourceFile = (file, ...rest) => {
    if (!/[\\/]lib\.[\w.]+\.d\.ts$/.test(file)) return getSourceFile(file, ...rest);
    if (!libraries.has(file)) libraries.set(file, getSourceFile(file, ...rest));
    return libraries.get(file);
  };
  const program = ts.createProgram([...fileNames, ...sources.map((name) => path.join(root, name))], settings, host);
  fs.rmSync(outDir, { recursive: true, force: true });
  expect(ts.formatDiagnostics([...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics], host)).toBe('');
  fs.mkdirSync(path.join(outDir, 'project'), { recursive: true });
  fs.copyFileSync(path.join(root, 'package.json'), path.join(outDir, 'project/package.json'));
}
