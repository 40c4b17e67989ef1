import { MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import { wordOf } from '../../php/syntax/nodes.js';
import { exactTextOf } from '../../php/syntax/strings.js';
import { assignmentTo } from '../../php/syntax/variables.js';
import type { Advice, Review } from '../advice.js';
import { pinDerived } from '../derived-names.js';
import { holdFor, subjectsUnder } from '../lineage.js';
import { noteNewName, ownCallsOf, seesNewNames } from '../sightings.js';

export function* reviewDerivedNames(review: Review): Generator<Advice> {
  const { program } = review;
  for (const base of ['CI_Driver_Library', 'CI_Cache']) yield* pinLibraryNames(review, base);

  for (const subject of subjectsUnder(review, 'CI_Migration')) {
    const isLibrary = (prefixOf(program) ?? subject.from.replace(/Migration$/, '')) + 'Migration' === subject.from;
    const reason = "CI_Migration's constructor sets up only the library, which it tells by its name. Leave it held.";
    if (isLibrary && seesNewNames(program, 'CI_Migration', '__construct')) yield holdFor(subject, reason);
  }

  for (const call of ownCallsOf(program, '->enable_profiler')) {
    const isOff = wordOf(argumentsOf(call)[0]) === 'false';
    if (isOff || !seesNewNames(program, 'CI_Profiler', '_compile_queries')) continue;
    const message = "The profiler will head each connection's queries with the new name of its controller or model.";
    for (const subject of subjectsUnder(review, 'CI_Controller', 'CI_Model'))
      yield noteNewName(subject, fileOf(call), call.start, message);
  }
}

/** The folder and the classes of a library's drivers are named after it. */
function* pinLibraryNames(review: Review, base: string): Generator<Advice> {
  const prefix = prefixOf(review.program);
  const derive = (name: string): string => name.replaceAll('CI_', '').replaceAll(prefix ?? '', '');
  const derivation = { what: 'driver library name', base, method: 'load_driver', property: 'lib_name', derive };
  const reason = 'CodeIgniter names its drivers after it, less a prefix that is not known. Set $lib_name in it.';
  for (const advice of pinDerived(review, derivation))
    yield prefix === undefined ? holdFor(advice.subject, reason) : advice;
}

/** The setting `subclass_prefix`. Absent if it is computed, or differs between environments. */
function prefixOf({ files }: Program): string | undefined {
  const key = MENTION.string('subclass_prefix');
  const keys = files.mentioning(key).flatMap((file) => file.mentionsOf(key));
  const settings = keys.flatMap(({ parent }) => (parent && assignmentTo(parent)) ?? []);
  const values = new Set(settings.map((setting) => exactTextOf(setting.field('right'))));
  return values.size === 0 ? 'MY_' : values.size === 1 ? [...values][0] : undefined;
}
