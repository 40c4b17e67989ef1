// Tells by the times of files what is out of date.
import fs from 'node:fs';
import path from 'node:path';

export const root = path.dirname(import.meta.dirname);

function modified(file) {
  return fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

export function needsInstall() {
  return modified('node_modules/.package-lock.json') < modified('package-lock.json');
}

export function needsBuild() {
  const sources = fs.readdirSync(path.join(root, 'src'), { recursive: true }).map((file) => path.join('src', file));
  const built = Math.min(...['oclif.manifest.json', 'modwright.schema.json', 'dist/index.js'].map(modified));
  const inputs = ['package.json', 'tsconfig.json', 'scripts/build.js', 'src', ...sources];
  return inputs.some((file) => modified(file) > built);
}
