import { forEachDialect } from '../fields/ddl.js';
import { type Generator, Session } from '../session.js';
import { askPart } from './part-questions.js';

export const generateMigration: Generator<{ module?: string; name?: string }> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  const { target, workspace } = session;
  const given = options.name === undefined ? options.module : `${options.module}/${options.name}`;
  const { module = '', name } = await askPart(session, 'migration', given);
  const own = (await target.migrations?.(workspace))?.find((one) => one.module === module && one.name === name.snake);
  if (own) {
    workspace.notes.push(
      `${own.file} exists already. It may have been applied, so give a further change another name.`,
    );
  } else {
    await session.output('migration', { module, name: name.snake, statements: forEachDialect(() => []) });
    workspace.notes.push(
      'Write its SQL before you migrate or start the application: a migration runs once, even if it is empty.',
    );
  }
  return session;
};
