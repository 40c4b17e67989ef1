// Previews, migrates and extends a temporary copy of examples/record-shop.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const root = path.dirname(import.meta.dirname);
const cli = path.join(root, 'bin/run.js');
const shop = path.join(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-demo-')), 'record-shop');

function step(title, ...args) {
  const typed = args.map((word) => (/^[\w-]+$/.test(word) ? word : `"${word}"`));
  console.log(`\n== ${title}\n$ modwright ${typed.join(' ')}\n`);
  const { status } = spawnSync(process.execPath, [cli, ...args], {
    cwd: shop,
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  if (status !== 0) process.exit(status ?? 1);
}

fs.cpSync(path.join(root, 'examples/record-shop'), shop, { recursive: true });
step('Preview the migration', 'migrate', 'namespaces', '--dry-run');
step('Migrate', 'migrate', 'namespaces');
step(
  'Add a Laminas module',
  'scaffold',
  'module',
  'Album',
  '--target',
  'laminas',
  '--fields',
  'artist:string(100),title:string(100)',
);

console.log(`
== The result is in ${shop}
There:
  php htdocs/index.php
      prints the old page, from the migrated classes
  composer install && composer db:migrate && composer serve
      serves the new module at /album
  node "${cli}" undo
      takes back one step each time`);
