import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../errors.js';
import { type Name, nameOf } from '../names.js';
import { askTarget, type Generator, Session } from '../session.js';

export const generateApp: Generator<{ dir?: string }> = async ({ dir }, invocation) => {
  const root = await invocation.questions.text({
    message: 'Folder of the application',
    given: dir,
    parse: (answer) => folderFor(answer, invocation.cwd),
    missing: ['The folder is missing.', 'Name it, as in `modwright scaffold app shop`.'],
  });
  const target = await askTarget(invocation, 'The kind of application is missing.');
  const session = await Session.open(target, root, target.recognize(root), invocation);
  return session.output('app', { name: applicationNameOf(root) });
};

/** Any folder will do; one whose name has no use in code gives `App`. */
export function applicationNameOf(root: string): Name {
  const name = nameOf(path.basename(root).normalize('NFKD').replace(/\p{M}/gu, ''));
  return /^[a-z]/.test(name.kebab) ? name : nameOf(`app ${name.words}`);
}

function folderFor(answer: string, cwd: string): string {
  const folder = path.resolve(cwd, answer);
  const exists = fs.existsSync(folder);
  if (answer === '' || (exists && !fs.statSync(folder).isDirectory())) {
    throw new UsageError(`"${answer}" is not a folder.`, 'Name a folder, new or existing.');
  }
  return exists ? fs.realpathSync(folder) : folder;
}
