// Takes a temporary copy of examples/record-shop to namespaces without shims, and scaffolds an application beside it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const root = path.dirname(import.meta.dirname);
const cli = path.join(root, 'bin/run.js');
const parent = fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-demo-'));
const [shop, albums] = [path.join(parent, 'record-shop'), path.join(parent, 'albums')];

function step(title, command, cwd = shop) {
  console.log(`\n== ${title}\n$ modwright ${command}\n`);
  const { status } = spawnSync(process.execPath, [cli, ...command.replaceAll("'", '').split(' ')], {
    cwd,
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  if (status !== 0) process.exit(status ?? 1);
}

function show(title, file) {
  console.log(`\n== ${title}\n$ cat ${file}\n\n${fs.readFileSync(path.join(shop, file), 'utf8')}`);
}

function edit(title, file, before, after) {
  console.log(`\n== ${title}\n${file}\n- ${before}\n+ ${after}`);
  const place = path.join(shop, file);
  fs.writeFileSync(place, fs.readFileSync(place, 'utf8').replace(before, after));
}

const RECORDS = 'library/Shop/Catalog/Records.php';

fs.cpSync(path.join(root, 'examples/record-shop'), shop, { recursive: true });
show('A class before', RECORDS);
step('Migrate. One class is held, since a library reads its name', 'migrate namespaces library --docs');
step(
  'That name is only the key of a timer, so overrule the hold',
  'migrate namespaces library --overrule third_party/stopwatch/Stopwatch.php',
);
step('See what still depends on an old name', 'migrate status');
edit(
  'Change the one line that needs a person',
  'library/Shop/Db/Table/AbstractTable.php',
  "explode('_', LegacyName::of(get_class($this)))",
  "explode('\\\\', static::class)",
);
step('Remove the shims', "migrate finalize --rename-strings '**' --ignore name-at-run-time");
show('The class after', RECORDS);
step('Scaffold a new application', 'scaffold app albums --target laminas --no-install', parent);
step(
  'Add a module to it',
  "scaffold module Album --fields 'artist:string(100),title:string(100)' --no-install",
  albums,
);

console.log(`
== The migrated application is in ${shop}
There, \`php htdocs/index.php\` prints the old page, from namespaced classes without shims.

== The new application is in ${albums}
There, \`composer install && composer db:migrate && composer serve\` serves the module at /album.`);
