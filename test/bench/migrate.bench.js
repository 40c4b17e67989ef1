// A whole PHP migration, writing included: against parsing and reprinting in PHP, and at one and ten times the size.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { writeLegacyTree } from '../support/legacy-tree.js';
import { compare, modwright, scratchFolder } from './measure.js';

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

function migration(name, tree) {
  const cwd = path.join(scratchFolder(), 'project');
  const prepare = () => {
    fs.rmSync(cwd, { recursive: true, force: true });
    fs.cpSync(tree, cwd, { recursive: true, verbatimSymlinks: true });
    // Or the journal's flush would wait for the copy to reach the disk.
    execFileSync('sync');
  };
  return { name, cwd, prepare, command: modwright('migrate', 'namespaces') };
}

export default async function ({ tree, baseline = path.join(import.meta.dirname, 'reprint.php'), rounds = 3 }) {
  const settings = { rounds: Number(rounds), warmUp: 0 };
  const large = generated(CLASSES_IN_A_MILLION_LINES);
  const subject = tree === undefined ? large : path.resolve(tree);
  const [{ stdout }] = await compare(
    [
      migration('`modwright migrate namespaces`', subject),
      { name: 'Parse and reprint with nikic/php-parser', command: ['php', '-d', 'memory_limit=-1', baseline, subject] },
    ],
    settings,
  );
  console.log(`\n${stdout.match(/^.*(to migrate|files: ).*$/gm).join(' ')}`);
  await compare(
    [
      migration('600 generated classes', generated(CLASSES_IN_A_MILLION_LINES / 10)),
      migration('6,000 generated classes', large),
    ],
    settings,
  );
}
