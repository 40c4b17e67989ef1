import fs from 'node:fs';
import path from 'node:path';
import { settleConflicts } from '../../../src/scaffold/conflicts.js';
import { generateApp } from '../../../src/scaffold/generators/app.js';
import { generateModule } from '../../../src/scaffold/generators/module.js';
import { type Prompter, Questions } from '../../../src/scaffold/questions.js';
import type { Generator } from '../../../src/scaffold/session.js';
import { createProject, type Files, readFile, writeFiles } from '../../support/project.js';

interface Settings {
  target?: string;
  force?: boolean;
  prompter?: Partial<Prompter>;
}

/** Runs a generator in this process, which spares each test the loading of ts-morph, and writes what it planned. */
export async function scaffold<Options>(
  cwd: string,
  generator: Generator<Options>,
  options: Options,
  { target, force, prompter }: Settings = {},
) {
  const questions = new Questions(prompter as Prompter | undefined);
  const { workspace } = await generator(options, { cwd, target, questions });
  await settleConflicts(workspace, force ? 'overwrite' : 'ask');
  const changes = workspace.tree.changes();
  for (const { file, after } of changes) {
    const absolute = path.join(workspace.tree.root, file);
    fs.mkdirSync(path.dirname(absolute), { recursive: true });
    fs.writeFileSync(absolute, after!.content, { mode: after!.mode });
  }
  return { files: changes.map(({ file }) => file), findings: workspace.findings };
}

let application: Files | undefined;

/** An application with an Album module. Its dependencies are not installed. */
export async function createApplication() {
  if (application) return createProject(application);
  const root = createProject();
  const { files } = await scaffold(root, generateApp, { dir: '.' }, { target: 'typescript' });
  files.push(...(await scaffold(root, generateModule, { name: 'Album', fields: 'title:string' })).files);
  application = Object.fromEntries(files.map((file) => [file, readFile(root, file)]));
  return root;
}

export function editFile(root: string, file: string, from: string | RegExp, to: string) {
  const text = readFile(root, file);
  if (text.replace(from, to) === text) throw new Error(`${file} does not hold ${from}.`);
  writeFiles(root, { [file]: text.replace(from, to) });
}
