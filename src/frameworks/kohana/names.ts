import { spansIn } from '../../changes/text-edits.js';
import { MENTION } from '../../php/facts/mentions.js';
import { foldCase } from '../../php/names.js';
import { docblockOf } from '../../php/syntax/nodes.js';
import type { Advice, Review } from '../advice.js';
import { descendsFrom, holdFor, subjectsUnder } from '../lineage.js';
import { noteNewName, seesNewNames } from '../sightings.js';

/** The names of tasks, and the pages and logs that show class names. */
export function* reviewNames(review: Review): Generator<Advice> {
  const { program, subjects } = review;
  const tasks = subjectsUnder(review, 'Kohana_Minion_Task').filter(({ declaration }) => !declaration.isAbstract);
  for (const subject of seesNewNames(program, 'Kohana_Minion_Task', 'convert_class_to_task') ? tasks : []) {
    const reason =
      'Minion makes the name of a task from the underscores in its class name, for help and error texts. Leave it held, or migrate the Minion module too.';
    if (taskNameOf(subject.from) !== taskNameOf(subject.to)) yield holdFor(subject, reason);
  }
  yield* noteHelpTexts(review);

  const handler = program.classes.find('Kohana_Kohana_Exception');
  if (handler && seesNewNames(program, handler.declaration.name, 'text')) {
    const message = "Kohana's log, error page and Debug::vars() will show the new names of migrated classes.";
    for (const subject of subjects.filter((each) => descendsFrom(program, each, 'Exception')))
      yield noteNewName(subject, handler.file, handler.declaration.start, message);
  }
  const guide = MENTION.string('userguide');
  for (const file of program.files.mentioning(guide).filter(({ path }) => path.endsWith('bootstrap.php'))) {
    const message = "The user guide's API browser cannot show a class that has a namespace.";
    for (const subject of subjects) yield noteNewName(subject, file, file.mentionsOf(guide)[0]?.start ?? 0, message);
  }
}

function taskNameOf(className: string): string {
  return foldCase(className.slice('Task_'.length));
}

/** Minion prints a task's docblock, tags included. */
function* noteHelpTexts({ program, subjects }: Review): Generator<Advice> {
  const tasks = program.classes.familyOf('Kohana_Minion_Task').filter(({ file }) => program.files.isOwn(file.path));
  for (const { file, declaration } of seesNewNames(program, 'Kohana_Minion_Task', '_help') ? tasks : []) {
    const docblock = docblockOf(file.nodeAt(declaration));
    for (const { name, start } of docblock ? spansIn(docblock, file.facts.references) : []) {
      const subject = subjects.find(({ from }) => foldCase(from) === foldCase(name));
      if (subject) yield noteNewName(subject, file, start, `The help of this task will show the new name of ${name}.`);
    }
  }
}
