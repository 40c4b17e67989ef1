// Makes a fresh clone usable: installs the dependencies and builds, each only when out of date.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const root = path.dirname(import.meta.dirname);

function modified(file) {
  return fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  runNode(process.env.npm_execpath, 'ci', '--ignore-scripts', '--include=dev', '--global=false', '--prefix', root);
}

const sources = fs.readdirSync(path.join(root, 'src'), { recursive: true }).map((file) => path.join('src', file));
const built = Math.min(modified('oclif.manifest.json'), modified('dist/index.js'));
if (['package.json', 'src', ...sources].some((file) => modified(file) > built)) runNode('scripts/build.js');
