import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError, UsageError } from '../../errors.js';
import { adviceWithoutApplication, frontControllerAround } from '../detect.js';
import { type Name, nameOf } from '../names.js';
import { askTarget, findProject, type Generator, type Invocation, Session } from '../session.js';
import type { NamedTarget } from '../targets.js';

export const generateApp: Generator<{ dir?: string }> = async ({ dir }, invocation) => {
  const root = await invocation.questions.text({
    message: 'Folder of the application',
    given: dir,
    parse: (answer) => folderFor(answer, invocation.cwd),
    missing: ['The folder is missing.', 'Name it, as in `modwright scaffold app shop`.'],
  });
  const target = await askTarget(invocation, 'The kind of application is missing.');
  return createApplication(target, root, invocation);
};

export async function createApplication(target: NamedTarget, root: string, invocation: Invocation): Promise<Session> {
  const session = await Session.open(target, root, await target.recognize(root), invocation);
  session.workspace.isNewApplication = session.workspace.kind !== 'application';
  return session.output('app', { name: applicationNameOf(root) });
}

/** Opens the application that the user is in, or offers to create one where no other is in the way. */
export async function openOrCreateApplication(invocation: Invocation): Promise<Session> {
  const { cwd, questions } = invocation;
  const project = await findProject(invocation);
  if (project && (project.kind === 'application' || !project.target.joinsProjects)) {
    return Session.open(project.target, project.root, project.kind, invocation);
  }
  const front = frontControllerAround(cwd);
  if (front !== undefined) {
    const problem = `${front} starts an application that Modwright does not recognize. Nothing was written.`;
    throw new ModwrightError('no-project', problem, adviceWithoutApplication(cwd));
  }
  const problem = `There is no application in ${cwd} or above it.`;
  if (invocation.target === undefined && (await questions.prompter?.confirm(`${problem} Create one here?`)) === false) {
    throw new ModwrightError('no-project', problem, adviceWithoutApplication(cwd));
  }
  return createApplication(await askTarget(invocation, problem), cwd, invocation);
}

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
