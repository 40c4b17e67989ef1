// One run with every kind of change. As a program, it applies or undoes that run without oclif's start-up time.
import fs from 'node:fs';
import path from 'node:path';

export const SAMPLE_FILES = {
  'edited.php': Buffer.from('caf\xe9\r\nsecond', 'latin1'),
  'shrinks.php': 'a long first line\nand a second\n',
  'run.sh': 'echo\n',
  'old/deep/gone é.php': 'moved\n',
  'becomes-a-folder': 'file\n',
  'becomes-a-file/inside': 'inside\n',
};

export function setSampleModes(root) {
  fs.chmodSync(path.join(root, 'old/deep/gone é.php'), 0o755);
  fs.chmodSync(path.join(root, 'old/deep'), 0o750);
}

export function planSample(tree) {
  tree.write('edited.php', Buffer.from('CAF\xc9\r\nthird and longer', 'latin1'));
  tree.write('shrinks.php', 'short\n');
  tree.write('run.sh', 'echo 2\n', 0o755);
  tree.write('new/deep "folder"/file é.php', 'moved\n', 0o755);
  tree.delete('old/deep/gone é.php');
  tree.write('becomes-a-folder/empty', '');
  tree.delete('becomes-a-folder');
  tree.write('becomes-a-file', 'file\n');
  tree.delete('becomes-a-file/inside');
  return tree;
}

if (process.argv[1] === import.meta.filename) {
  try {
    if (process.argv[2] === 'undo') {
      const { applyUndo, planUndo } = await import('../../dist/changes/undo.js');
      applyUndo(planUndo('.'));
    } else {
      const { applyTree } = await import('../../dist/changes/apply.js');
      const { Tree } = await import('../../dist/changes/tree.js');
      applyTree(planSample(new Tree(process.cwd())), 'sample');
    }
  } catch (error) {
    console.error(`${error.code}: ${error.message} ${error.nextStep}`);
    process.exitCode = 1;
  }
}
