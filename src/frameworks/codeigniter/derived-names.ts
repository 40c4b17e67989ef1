import { insertAt, replace } from '../../changes/text-edits.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import { quotePhp } from '../../php/names.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import { hasModifier, wordOf } from '../../php/syntax/nodes.js';
import { exactTextOf } from '../../php/syntax/strings.js';
import { assignmentTo } from '../../php/syntax/variables.js';
import type { Advice, Review, Subject } from '../advice.js';
import { descendantsOf, findProperty, oldNameOf, ownPropertyOf, pinMember, subjectsUnder } from '../lineage.js';
import { holdForName, noteNewName, ownCallsOf, seesNewNames } from '../sightings.js';

const PROPERTY = 'lib_name';
const WHAT = 'driver library name';

export function* reviewDerivedNames(review: Review): Generator<Advice> {
  const { program } = review;
  const libraries = subjectsUnder(review, 'CI_Driver_Library', 'CI_Cache');
  if (libraries.length > 0 && seesNewNames(program, 'CI_Driver_Library', 'load_driver'))
    for (const subject of libraries) yield* pinLibraryName(program, subject);

  for (const subject of subjectsUnder(review, 'CI_Migration')) {
    const isLibrary = (prefixOf(program) ?? subject.from.replace(/Migration$/, '')) + 'Migration' === subject.from;
    const reason = "CI_Migration's constructor sets up only the library, which it tells by its name. Leave it held.";
    if (isLibrary && seesNewNames(program, 'CI_Migration', '__construct')) yield holdForName(subject, reason);
  }

  for (const call of ownCallsOf(program, '->enable_profiler')) {
    const isOff = wordOf(argumentsOf(call)[0]) === 'false';
    if (isOff || !seesNewNames(program, 'CI_Profiler', '_compile_queries')) continue;
    const message = "The profiler will head each connection's queries with the new name of its controller or model.";
    for (const subject of subjectsUnder(review, 'CI_Controller', 'CI_Model'))
      yield noteNewName(subject, fileOf(call), call.start, message);
  }
}

/** The folder and the classes of a library's drivers are named after it. Its subclasses would inherit the pin. */
function* pinLibraryName(program: Program, subject: Subject): Generator<Advice> {
  const isUnnamed = (member: DeclaredClass): boolean =>
    !member.declaration.isAbstract && !findProperty(program, member, PROPERTY)?.value;
  if (!isUnnamed(subject)) return;
  const members = [subject, ...descendantsOf(program, subject).filter(isUnnamed)];
  const prefix = prefixOf(program);
  if (prefix === undefined || members.some(({ file }) => !program.files.isOwn(file.path))) {
    const reason = `CI_Driver_Library names its drivers after it. Set $${PROPERTY} in it and in each of its subclasses.`;
    return yield holdForName(subject, reason);
  }
  for (const member of members) {
    const name = quotePhp(oldNameOf(program, member).replaceAll('CI_', '').replaceAll(prefix, ''));
    const own = ownPropertyOf(member, PROPERTY)?.node;
    const isPublic = hasModifier(findProperty(program, member, PROPERTY)?.node.parent, 'public');
    if (!own) {
      yield pinMember(
        subject,
        WHAT,
        'property',
        [`${isPublic ? 'public' : 'protected'} $${PROPERTY} = ${name};`],
        member,
      );
      continue;
    }
    const empty = own.field('default_value');
    const edit = empty ? replace(empty, name) : insertAt(own.end, ` = ${name}`);
    yield { subject, kind: 'pin', what: WHAT, change: { file: member.file, edit } };
  }
}

/** The setting `subclass_prefix`. Absent if it is computed, or differs between environments. */
function prefixOf({ files }: Program): string | undefined {
  const key = MENTION.string('subclass_prefix');
  const keys = files.mentioning(key).flatMap((file) => file.mentionsOf(key));
  const settings = keys.flatMap(({ parent }) => (parent && assignmentTo(parent)) ?? []);
  const values = new Set(settings.map((setting) => exactTextOf(setting.field('right'))));
  return values.size === 0 ? 'MY_' : values.size === 1 ? [...values][0] : undefined;
}
