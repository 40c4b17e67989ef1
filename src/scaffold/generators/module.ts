import path from 'node:path';
import { ModwrightError } from '../../errors.js';
import { resolveFolder } from '../../project/root.js';
import { parseName } from '../names.js';
import { askTarget, findProject, type Generator, type Invocation, Session } from '../session.js';
import { applicationNameOf } from './app.js';
import { askEntity, askPattern, type EntityOptions } from './entity-questions.js';
import { checkApi } from './part-questions.js';

export interface ModuleOptions extends EntityOptions {
  name?: string;
  bare?: boolean;
  api?: boolean;
  wrap?: string;
}

export const generateModule: Generator<ModuleOptions> = async (options, invocation) => {
  const session = await openOrCreateApplication(invocation);
  const { target } = session;
  target.assertUsable?.('module', session.workspace);
  const api = checkApi(session, options.api);
  const name = await invocation.questions.text({
    message: 'Name of the module',
    given: options.name,
    parse: (answer) => parseName(answer, 'module', target.refuseName),
    missing: ['The name of the module is missing.', 'Give it, as in `modwright scaffold module Album`.'],
  });
  if (options.wrap !== undefined) {
    return session.output('wrapper', { name, folder: resolveFolder(path.resolve(invocation.cwd, options.wrap)) });
  }
  if (options.bare) return session.output('module', { name, entity: undefined, pattern: target.patterns[0], api });
  const entity = await askEntity(session, name, options);
  return session.output('module', { name, entity, pattern: await askPattern(session, options), api });
};

async function openOrCreateApplication(invocation: Invocation): Promise<Session> {
  const { cwd, questions } = invocation;
  const project = await findProject(invocation);
  if (project && (project.kind === 'application' || !project.target.joinsProjects)) {
    return Session.open(project.target, project.root, project.kind, invocation);
  }
  const problem = `There is no application in ${cwd} or above it.`;
  if (invocation.target === undefined && (await questions.prompter?.confirm(`${problem} Create one here?`)) === false) {
    throw new ModwrightError('no-project', problem, 'Run the command inside one, or use `modwright scaffold app DIR`.');
  }
  const target = await askTarget(invocation, problem);
  const session = await Session.open(target, cwd, target.recognize(cwd), invocation);
  return session.output('app', { name: applicationNameOf(cwd) });
}
