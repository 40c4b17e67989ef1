import { contains } from '../../../../changes/text-edits.js';
import type { Advice, Hold, Subject } from '../../../../frameworks/advice.js';
import { holdAll, subjectsAmong } from '../../../../frameworks/usage.js';
import type { ClassReference } from '../../../../php/facts/facts.js';
import { fileOf, type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { isInCode } from '../../../../php/facts/references.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER } from '../../../../php/legacy-map.js';
import { foldCase } from '../../../../php/names.js';
import { findingAt } from '../../migration.js';
import { classesSeenIn } from '../holds/sighting.js';
import type { CodebaseReview } from '../review.js';
import { earlyExitBefore } from './guards.js';
import { listingsOf } from './listings.js';
import { sourceReadersOf } from './source-readers.js';

/** What would be noticed by code that reads the project's files, and by other copies of its classes. */
export function* reviewOtherHands(review: CodebaseReview): Generator<Advice> {
  const { whole, searched } = sourceReadersOf(review.program);
  for (const subject of review.subjects) {
    const [reader, searcher] = [whole.get(subject.file), searched.get(subject.file) ?? whole.get(subject.file)];
    if (reader !== undefined) yield { subject, kind: 'hold', hold: { ...sourceHold(reader), withoutAlias: true } };
    if (searcher !== undefined) yield { subject, kind: 'stay', reason: `${searcher} reads its file as text` };
    yield* guardHolds(subject, review);
  }
  for (const [file, reader] of whole) yield* holdsForNamesReadIn(file, reader, review);
  yield* notes(review);
}

function sourceHold(reader: string): Hold {
  const reason = `${reader} reads PHP files as text, and may search or join them, so they are left as they are. Make that code independent of namespaces.`;
  return { code: 'source-read', reason };
}

/** A file that is left as it is cannot call the helper. */
function* holdsForNamesReadIn(file: PhpFile, reader: string, review: CodebaseReview): Generator<Advice> {
  const { flow, classes } = review.program;
  for (const read of file.facts.nameReads.filter(({ kind }) => kind === 'value' || kind === 'part')) {
    if (!flow.readsName(file, read) || flow.useOf(file, read) !== 'data') continue;
    const hold = { ...sourceHold(reader), way: [placeOf(file, read.start)] };
    for (const { type, isExact } of flow.classesNamedBy(file.nodeAt(read), { trusts: () => false })) {
      if (type !== undefined)
        yield* holdAll(subjectsAmong(review, classesSeenIn({ name: type, isExact }, classes)), hold);
    }
  }
}

function* guardHolds(subject: Subject, { program }: CodebaseReview): Generator<Advice> {
  const guard = earlyExitBefore(subject);
  const isUse = (reference: ClassReference): boolean =>
    isInCode(reference) && foldCase(reference.name) === foldCase(subject.from);
  const isUsedIn = (file: PhpFile): boolean =>
    file.facts.references.some(
      (each) => isUse(each) && !(file === subject.file && contains(subject.declaration, each)),
    );
  // Only code that gets the new name would miss the other copy.
  if (!guard || !program.files.own.some(isUsedIn)) return;
  const reason =
    'Its file returns if the class exists, but PHP declares a class with a new name before it gets there, and another copy would no longer replace it. Put the declaration inside `if (!class_exists(…)) { … }`.';
  yield { subject, kind: 'hold', hold: { code: 'early-guard', reason, way: [placeOf(subject.file, guard.start)] } };
}

/** These concern no one class, so they go with each. */
function notes({ program, subjects }: CodebaseReview): Advice[] {
  const scanners = sourceReadersOf(program).untraced.map((call) => {
    const message = `This looks for classes in the text of files that cannot be told, and will find only the last part of each new name. Teach it namespaces, or pass those files to --exclude.`;
    return findingAt('source-scanned', fileOf(call), call.start, message);
  });
  const listers = listingsOf(program)
    .filter(({ paths, covers }) => covers(LEGACY_AUTOLOAD) && paths.every((path) => !/\0(?!\*)/.test(path)))
    .map(({ call }) => {
      const message = `This lists the new folder ${LEGACY_FOLDER}/ too. If it includes what it finds, make it skip that folder.`;
      return findingAt('shims-listed', fileOf(call), call.start, message);
    });
  return [...scanners, ...listers].flatMap((finding) =>
    subjects.map((subject): Advice => ({ subject, kind: 'note', finding })),
  );
}
