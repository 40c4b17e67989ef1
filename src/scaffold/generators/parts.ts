import { UsageError } from '../../errors.js';
import { type Name, parseName } from '../names.js';
import { type Generator, Session } from '../session.js';
import { outputEntities } from './entity-output.js';
import { askEntity, askPattern, type EntityOptions } from './entity-questions.js';
import { askPart, checkApi, withoutSuffix } from './part-questions.js';

interface PartOptions {
  /** `Module/Name` */
  name?: string;
}

export const generateController: Generator<PartOptions & { actions?: string; api?: boolean }> = async (
  options,
  invocation,
) => {
  const session = await Session.inProject(invocation);
  const api = checkApi(session, options.api);
  const part = await askPart(session, 'controller', options.name);
  const actions = await invocation.questions.text({
    message: 'Actions, separated by commas',
    given: options.actions,
    default: 'index',
    parse: (answer) => parseActions(session, answer),
  });
  return session.output('controller', { ...part, actions, api });
};

export const generateAction: Generator<{ controller?: string; name?: string; api?: boolean }> = async (
  options,
  invocation,
) => {
  const session = await Session.inProject(invocation);
  const api = checkApi(session, options.api);
  // `Album/Track/show` is the same as `Album/Track show`.
  const joined = options.name === undefined ? /^(.+[/\\].+)[/\\](.+)$/.exec(options.controller ?? '') : null;
  const part = await askPart(session, 'controller', joined?.[1] ?? options.controller);
  const action = await invocation.questions.text({
    message: 'Name of the action',
    given: joined?.[2] ?? options.name,
    parse: (answer) => parseAction(session, answer),
    missing: ['The name of the action is missing.', 'Give it, as in `modwright scaffold action Album/Track show`.'],
  });
  return session.output('action', { ...part, action, api });
};

export const generateModel: Generator<PartOptions & EntityOptions> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  const part = await askPart(session, 'model', options.name);
  const { entity, dumped } = await askEntity(session, part, options);
  const pattern = await askPattern(session, options);
  return outputEntities(session, [{ ...part, generator: 'model', entity, pattern, api: false }], dumped);
};

export const generateForm: Generator<PartOptions & EntityOptions> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  const part = await askPart(session, 'form', options.name);
  const { entity } = await askEntity(session, part, options);
  const [pattern] = session.target.patterns;
  return outputEntities(session, [{ ...part, generator: 'form', entity, pattern, api: false }], []);
};

export const generateService: Generator<PartOptions> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  return session.output('service', await askPart(session, 'service', options.name));
};

function parseAction({ target }: Session, text: string): Name {
  return parseName(withoutSuffix(text.trim(), 'action'), 'action', target.refuseName);
}

function parseActions(session: Session, text: string): Name[] {
  const actions = text.split(',').map((action) => parseAction(session, action));
  if (new Set(actions.map(({ pascal }) => pascal.toLowerCase())).size === actions.length) return actions;
  throw new UsageError(`An action is repeated in "${text}".`, 'Name each one once.');
}
