import { lazy } from '../../collections.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import { matchesPattern, UNKNOWN_PART } from '../../php/patterns.js';
import { nameOfFunctionAround } from '../../php/program/flow/callees.js';
import { cargoOf } from '../../php/program/flow/cargo.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import { CLOSURE_TYPES } from '../../php/syntax/node-types.js';
import { parametersOf } from '../../php/syntax/nodes.js';
import { constantTextOf, exactTextOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { occurrencesOf } from '../../php/syntax/variables.js';
import type { Advice, Review } from '../advice.js';
import { lineOf } from '../lineage.js';
import { holdObjectsIn, ownCallsOf } from '../sightings.js';
import { CHECKED } from './api.js';

const LISTENS = ['add_action', 'add_filter'];
const FIRES = ['do_action', 'apply_filters', 'do_action_ref_array', 'apply_filters_ref_array'];

/** Follows what the project passes to a hook into the plug-ins and themes that are read, but not edited. */
export function* reviewListeners(review: Review): Generator<Advice> {
  const { program } = review;
  const paths = lazy(() => new Set(LISTENS.flatMap((name) => program.files.foreignPathsNaming(name))));
  for (const call of ownCallsOf(program, ...FIRES)) {
    const [hook, ...values] = argumentsOf(call);
    const isPacked = calleeOf(call)?.endsWith('_ref_array');
    for (const [index, value] of paths().size > 0 ? values.entries() : []) {
      if (!cargoOf(value, program).some(({ form, type }) => form === 'object' && type !== undefined)) continue;
      const listeners = listenersOf(program, constantTextOf(hook, true), paths());
      const parameters = listeners.flatMap((each) =>
        isPacked ? parametersOf(each) : (parametersOf(each)[index] ?? []),
      );
      for (const read of parameters.flatMap((parameter) => nameReadsOf(program, parameter))) {
        const reason = `${lineOf(read)} gets its objects from a hook, and uses their class name as data. Migrate that code too, or leave the class held.`;
        yield* holdObjectsIn(review, value, reason);
      }
    }
  }
}

/** @param hook A pattern. */
function listenersOf({ files, disk }: Program, hook: string, paths: ReadonlySet<string>): Node[] {
  const [word = ''] = hook.split(UNKNOWN_PART).sort((a, b) => b.length - a.length);
  const candidates = word === '' ? [] : [...paths].filter((path) => disk.sourceOf(path).includes(word));
  const calls = candidates.flatMap((path) => files.at(path)?.mentionsOf(...LISTENS.map(MENTION.call)) ?? []);
  return calls.map(argumentsOf).flatMap(([name, callback]) => {
    if (!callback || !matchesPattern(exactTextOf(name) ?? '', hook)) return [];
    if (callback.is(CLOSURE_TYPES)) return callback;
    const last = callback.type === 'array_creation_expression' ? callback.children.at(-1)?.children[0] : callback;
    const called = /\w*$/.exec(constantTextOf(last))?.[0] ?? '';
    const key = MENTION.definition(called);
    const near = fileOf(callback).mentionsOf(key);
    return near.length > 0
      ? near
      : files.foreignPathsDeclaring(called).flatMap((path) => files.at(path)?.mentionsOf(key) ?? []);
  });
}

function nameReadsOf({ files, flow }: Program, parameter: Node): Node[] {
  const isClosed = (node: Node): boolean => files.isOwn(fileOf(node).path) || CHECKED.test(nameOfFunctionAround(node));
  const [variable] = parameter.descendants('variable_name');
  const uses = variable ? occurrencesOf(variable).filter((place) => place !== variable) : [];
  const sinks = uses.flatMap((use) => [...flow.sinksOfObject(use, { form: 'object', isClosed })]);
  return sinks.filter(({ kind }) => kind === 'name').map(({ node }) => node);
}
