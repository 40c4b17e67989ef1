import fs from 'node:fs';
import path from 'node:path';
import { objectAt, readJsonObject, setJsonValue } from '../../project/json-file.js';
import { listTemplates } from '../templates.js';
import type { Workspace } from '../workspace.js';
import type { Writer } from './writer.js';

const FOLDER = 'src/core/records';
const BCRYPT = { name: 'bcryptjs', versions: '^3.0.3' };

/** The code that modules share. An application gets each file when it first needs it, and then owns it. */
export function requireKit(writer: Writer, { hasPassword }: { hasPassword: boolean }): void {
  for (const file of listTemplates('typescript/records')) {
    if (hasPassword || file !== 'password.ts') writer.generateIfMissing(`records/${file}`, `${FOLDER}/${file}`, {});
  }
  writer.workspace.generateIfMissing('shared/records.css', 'public/css/records.css');
  writer.workspace.generateIfMissing('shared/records.js', 'public/js/records.js');
  if (hasPassword) requireBcrypt(writer.workspace);
}

export function requireBcrypt(workspace: Workspace): void {
  const manifest = readJsonObject(workspace.tree, 'package.json') ?? {};
  if (BCRYPT.name in objectAt(manifest, 'dependencies')) return;
  setJsonValue(workspace.tree, 'package.json', ['dependencies', BCRYPT.name], BCRYPT.versions);
  // Left to the user: the first install, that of another package manager, and a link, which npm would replace.
  const packages = path.join(workspace.tree.root, 'node_modules');
  const isByNpm = fs.existsSync(path.join(packages, '.package-lock.json')) && fs.lstatSync(packages).isDirectory();
  if (isByNpm) workspace.followUps.push({ program: 'npm', args: ['install'], unattendedArgs: ['--ignore-scripts'] });
  else workspace.suggest('npm install');
}
