// Generating a CRUD module against `nest g resource`. It installs Nest CLI 11, so it needs the npm registry.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { compare, modwright, scratchFolder } from './measure.js';

function run(cwd, [program, ...args]) {
  execFileSync(program, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Each measurement starts from a fresh copy of the application. */
function onCopyOf(application) {
  const cwd = `${application}-copy`;
  const prepare = () => {
    fs.rmSync(cwd, { recursive: true, force: true });
    fs.cpSync(application, cwd, { recursive: true });
  };
  return { cwd, prepare };
}

export default async function () {
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, 'package.json'), '{}');
  run(folder, ['npm', 'install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', '@nestjs/cli@11']);
  const nest = (...args) => [process.execPath, path.join(folder, 'node_modules/@nestjs/cli/bin/nest.js'), ...args];
  run(folder, nest('new', 'nest', '--skip-install', '--skip-git', '--package-manager', 'npm'));
  // Without this dependency, `nest g resource` would add it and run npm, which is no part of generating.
  run(path.join(folder, 'nest'), ['npm', 'pkg', 'set', 'dependencies.@nestjs/mapped-types=*']);
  run(folder, modwright('scaffold', 'app', 'shop', '--target', 'typescript'));

  await compare(
    [
      {
        name: '`nest g resource`',
        command: nest('g', 'resource', 'album', '--type', 'rest', '--crud', 'true'),
        ...onCopyOf(path.join(folder, 'nest')),
      },
      {
        name: '`modwright scaffold module`',
        command: modwright('scaffold', 'module', 'Album', '--fields', 'artist:string(100),title:string(100)'),
        ...onCopyOf(path.join(folder, 'shop')),
      },
    ],
    { rounds: 41 },
  );
}
