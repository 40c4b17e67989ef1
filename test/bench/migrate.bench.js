// The PHP commands against parsing and reprinting in PHP, and a migration at one and ten times the size.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { writeLegacyTree } from '../support/legacy-tree.js';
import { compare, measure, modwright, scratchFolder } from './measure.js';

export const options = {
  /** A folder of PHP to migrate, which is copied and stays as it is. Default: a generated million lines. */
  tree: { type: 'string' },
  /** A PHP script that takes the folder as its argument. Default: reprint.php. */
  baseline: { type: 'string' },
  rounds: { type: 'string' },
};

const CLASSES_IN_A_MILLION_LINES = 6000;

function generated(classCount) {
  const root = scratchFolder();
  writeLegacyTree(root, classCount);
  return root;
}

/** Writing included. Without a cache that was filled before, it starts with an empty one. */
function migration(name, tree, filledCache) {
  const cwd = path.join(scratchFolder(), 'project');
  const env = { XDG_CACHE_HOME: filledCache ?? scratchFolder() };
  const prepare = () => {
    if (!filledCache) fs.rmSync(env.XDG_CACHE_HOME, { recursive: true, force: true });
    fs.rmSync(cwd, { recursive: true, force: true });
    fs.cpSync(tree, cwd, { recursive: true, verbatimSymlinks: true });
    // Or the journal's flush would wait for the copy to reach the disk.
    execFileSync('sync');
  };
  return { name, cwd, env, prepare, command: modwright('migrate', 'namespaces') };
}

export default async function ({ tree, baseline = path.join(import.meta.dirname, 'reprint.php'), rounds = 3 }) {
  const settings = { rounds: Number(rounds), warmUp: 0 };
  const large = generated(CLASSES_IN_A_MILLION_LINES);
  const subject = tree === undefined ? large : path.resolve(tree);
  const cache = scratchFolder();
  const migrated = migration('', subject, cache);
  const later = (...args) => ({ ...migrated, prepare: undefined, mayFindFaults: true, command: modwright(...args) });
  migrated.prepare();
  const { stdout } = measure(migrated);
  measure(later('migrate', 'status'));
  await compare(
    [
      { name: 'Parse and reprint with nikic/php-parser', command: ['php', '-d', 'memory_limit=-1', baseline, subject] },
      migration('`migrate namespaces`, first run', subject),
      migration('`migrate namespaces`, warm cache', subject, cache),
      { ...later('migrate', 'status'), name: '`migrate status`, warm cache' },
      { ...later('doctor'), name: '`doctor`, warm cache' },
    ],
    settings,
  );
  console.log(`\n${stdout.match(/^.*to migrate.*$/gm).join(' ')}`);
  await compare(
    [
      migration('600 generated classes', generated(CLASSES_IN_A_MILLION_LINES / 10)),
      migration('6,000 generated classes', large),
    ],
    settings,
  );
}
