import fs from 'node:fs';
import path from 'node:path';
import { addIgnoreLines } from '../../ignore-file.js';
import type { Requests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { MAIN_MODULE, MODULE_LIST, MODULES_FOLDER } from '../layout.js';
import { quote } from '../printing.js';

const TEMPLATES = 'typescript/app';
const MAIN_FOLDER = `${MODULES_FOLDER}/${MAIN_MODULE.toLowerCase()}`;
/** Later commands and users add to these, so one that exists is no conflict. */
const KEPT = ['README.md', MODULE_LIST, `${MAIN_FOLDER}/module.ts`, `${MAIN_FOLDER}/factories.ts`];

export function writeApp({ name }: Requests['app'], workspace: Workspace): void {
  const variables = { name, quote };
  const kept = workspace.kind === 'application' ? [...KEPT, 'package.json'] : KEPT;
  workspace.generateFolder(TEMPLATES, variables, (file) => ([...kept, '.gitignore'].includes(file) ? undefined : file));
  for (const file of kept) workspace.generateIfMissing(`${TEMPLATES}/${file}`, file, variables);
  const ignored = workspace.templates.render(`${TEMPLATES}/.gitignore`, variables);
  addIgnoreLines(workspace.tree, ignored.trim().split(/\r?\n/));
  workspace.generate('shared/style.css', 'public/css/style.css');
  suggestStart(workspace);
}

export function suggestStart(workspace: Workspace): void {
  if (!fs.existsSync(path.join(workspace.tree.root, 'node_modules'))) workspace.suggest('npm install');
  workspace.suggest('npm start');
}
