import { posix } from 'node:path';
import { lineAt } from '../../changes/text-edits.js';
import { MENTION } from '../../php/facts/mentions.js';
import { foldCase } from '../../php/names.js';
import { methodOf } from '../../php/program/classes.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import { exactTextOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review, Subject } from '../advice.js';
import { lineOf, subjectsUnder } from '../lineage.js';
import {
  holdAll,
  ownCalls,
  settingsFilesOf,
  subjectsAmong,
  subjectsGivenBy,
  usesNamespace,
  wordsIn,
} from '../usage.js';
import { managedSubjects, type Mapped, markOf, RELATIONS, targetOf } from './mapping.js';
import { namingOf } from './naming.js';

const MAPPING_FILE = /\.(dcm|orm)\.(xml|ya?ml)$/i;
const RESOLVER = 'Doctrine\\ORM\\Mapping\\DefaultEntityListenerResolver';
const ADDS_MAPPING = [
  ...RELATIONS.map((kind) => `map${kind}`),
  'mapEmbedded',
  'setDiscriminatorMap',
  'addDiscriminatorMapClass',
  'setCustomRepositoryClass',
  'addEntityListener',
];
const STAY = 'Doctrine takes only the entities that the files in its folders declare';

export function reviewMigrations(review: Review): Advice[] {
  const bases = ['Doctrine\\Migrations\\AbstractMigration', 'Doctrine\\DBAL\\Migrations\\AbstractMigration'];
  const reason = 'Doctrine records a migration under its class name, and would run it again under another.';
  return holdAll(subjectsUnder(review, ...bases), { code: 'orm-migration', reason, withoutAlias: true });
}

/** What no pin can keep, and where entities have to stay. */
export function* reviewHolds(review: Review, mapped: readonly Mapped[]): Generator<Advice> {
  const managed = managedSubjects(review, mapped);
  for (const subject of managed) yield { subject, kind: 'stay', reason: STAY };
  for (const find of [mappedElsewhere, namedInSetUp])
    for (const [reason, subjects] of find(review, managed, mapped))
      yield* holdAll(subjects, { code: 'orm-mapping', reason });

  const [first] = managed;
  if (!first) return;
  const line = lineAt(first.file.source, first.declaration.nameSpan.start);
  const message =
    "Doctrine's proxies and its metadata, query and result caches have the old names. Generate the proxies anew and clear the caches wherever you deploy the migrated code.";
  const finding = { code: 'stale-cache', file: first.file.path, line, message };
  for (const subject of managed) yield { subject, kind: 'note', finding };
}

type Causes = Iterable<[reason: string, subjects: readonly Subject[]]>;

function* mappedElsewhere({ program, subjects }: Review): Causes {
  const namedIn = (texts: string[]): Subject[] => {
    const words = new Set(texts.flatMap(wordsIn));
    return subjects.filter(({ from }) => words.has(foldCase(from)));
  };
  const remedy = 'Map these classes with attributes or annotations, and run again.';
  const files = settingsFilesOf(program).filter(
    ({ path, text }) => MAPPING_FILE.test(path) || text.includes('<doctrine-mapping'),
  );
  // A repository is only ever instantiated.
  const texts = files.map(({ text }) => text.replace(/repository-?class\W+\w+/gi, ''));
  yield [`Doctrine finds ${files[0]?.path} and its kin by the name of the class. ${remedy}`, namedIn(texts)];

  const hasPhpFiles = usesNamespace(program, /\\Driver\\PHPDriver$/i);
  const scripts = program.files.own.filter(
    ({ facts, source }) => hasPhpFiles && !facts.classes[0] && source.includes('$metadata'),
  );
  const methods = program.files.own
    .flatMap((file) => file.mentionsOf(MENTION.definition('loadMetadata')))
    .filter(() => usesNamespace(program, /\\Driver\\StaticPHPDriver$/i));
  const inPhp = [
    ...scripts.flatMap(({ path, source }) => [posix.basename(path), source]),
    ...methods.map(({ text }) => text),
  ];
  const owners = methods.length > 0 ? subjects.filter((subject) => methodOf(subject, 'loadMetadata')) : [];
  const place = methods[0] ? lineOf(methods[0]) : scripts[0]?.path;
  yield [`${place} and its kin build a mapping from the name of the class. ${remedy}`, [...owners, ...namedIn(inPhp)]];
}

function* namedInSetUp(review: Review, managed: readonly Subject[], mapped: readonly Mapped[]): Causes {
  const { program } = review;
  const naming = managed.length > 0 ? namingOf(program) : undefined;
  if (naming && 'cause' in naming && naming.isCustom)
    yield [`A naming strategy is given the name of each entity, and ${naming.cause}.`, managed];
  for (const call of ownCalls(program, 'addDriver')) {
    const prefix = exactTextOf(argumentsOf(call)[1]);
    const isLost = ({ from, to }: Subject): boolean => !prefix || from.startsWith(prefix) !== to.startsWith(prefix);
    const reason = `${lineOf(call)} chooses a mapping driver by the start of the class's name. Use setDefaultDriver(), and run again.`;
    if (prefix !== '' && argumentsOf(call).length === 2) yield [reason, managed.filter(isLost)];
  }
  for (const call of ownCalls(program, 'addResolveTargetEntity', ...ADDS_MAPPING)) {
    const given = argumentsOf(call).map((node) => subjectsGivenBy(review, node));
    const named = given.flatMap(({ known }) => known);
    const isResolved = (owner: Mapped): boolean =>
      owner.fields.some((field) =>
        field.marks.some((mark) => named.some(({ from }) => from === targetOf(owner, field, mark))),
      );
    // The name that it gives is looked for in the namespace of the entity.
    const isTraced = calleeOf(call) === '->addresolvetargetentity' && !given.some(({ isOpen }) => isOpen);
    const owners = mapped.filter((each) => !isTraced || isResolved(each));
    const entities = subjectsAmong(
      review,
      owners.flatMap(({ member }) => program.classes.familyOf(member.declaration.name)),
    );
    const reason = `${lineOf(call)} adds to the mapping by class names. Say that in the entity's own mapping, and run again.`;
    if (mapped.length > 0) yield [reason, [...named, ...entities]];
  }
  const listeners = mapped.flatMap((each) => markOf(each, 'EntityListeners')?.arguments[0]?.items ?? []);
  const held = subjectsAmong(
    review,
    listeners.flatMap(({ text }) => program.classes.all(text ?? '')),
  );
  const isCustom = (call: Node): boolean =>
    [...program.flow.sourcesOf(argumentsOf(call)[0] ?? call)].some(
      ({ kind, type }) => kind !== 'outside' && type !== RESOLVER,
    );
  for (const call of ownCalls(program, 'setEntityListenerResolver').filter(isCustom))
    yield [`${lineOf(call)} sets a resolver that is given the name of each entity listener.`, held];
}
