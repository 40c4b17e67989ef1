// Makes a fresh clone usable: installs the dependencies and builds, each only when out of date.
import { spawnSync } from 'node:child_process';
import { needsBuild, needsInstall, root } from './freshness.js';

function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

if (needsInstall()) {
  runNode(process.env.npm_execpath, 'ci', '--ignore-scripts', '--include=dev', '--global=false', '--prefix', root);
}

if (needsBuild()) runNode('scripts/build.js');
