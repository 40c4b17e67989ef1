import { replace } from '../../../../changes/text-edits.js';
import { lineOf } from '../../../../frameworks/lineage.js';
import { HELPER_CLASS } from '../../../../php/facts/helper.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { quotePhp } from '../../../../php/names.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { comparedWith, endsOfText } from '../../../../php/program/flow/text-uses.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import { type Dependency, describeNames, type Search } from '../dependencies/dependency.js';
import { isInLoader } from '../loaders/shape.js';
import { patternOf } from './sites.js';

const REACH = 30;
/** Where each function takes what it looks for in a name. */
const SEEKS_FIRST = /^(explode|str_replace)$/;
const SEEKS_SECOND = /^(strr?i?pos|strn(case)?cmp|str_starts_with|str_contains|strrchr|strstr|strtr|strtok)$/;

/** The places that test or cut what the helper gives, at its underscores or by its prefix. They follow the new names. */
export function cutsIn(file: PhpFile, search: Search): Dependency[] {
  const { flow } = search.codebase;
  const calls = file.facts.references
    .flatMap((each) => (each.name === HELPER_CLASS ? (file.nodeAt(each).parent ?? []) : []))
    .filter((call) => calleeOf(call) === '::of' && !isInLoader(search.codebase, file, call));
  return calls.flatMap((call) =>
    [...endsOfText(flow.onward, call, 0, REACH)].flatMap(({ node }) => {
      const sought = fileOf(node) === file ? soughtIn(node) : undefined;
      if (sought) return dependencyOf(sought, flow.typesNamedBy(call), search);
      return fileOf(node) === file ? comparisonsOf(node, search) : [];
    }),
  );
}

/** The place at which code goes on to take a text apart at its underscores, and so needs it as it is. */
export function laterCutOf(text: Node, { codebase }: Search): string | undefined {
  const ends = [...endsOfText(codebase.flow.onward, text, 0, REACH)];
  const cut = ends.find(({ node }) => soughtIn(node) !== undefined && !isInLoader(codebase, fileOf(node), node));
  return cut && lineOf(cut.node);
}

/** A name that is compared with one that is built, or with a regular expression, must stay the old one. */
function comparisonsOf(name: Node, { names, codebase }: Search): Dependency[] {
  const file = fileOf(name);
  const call = callTaking(name)?.call;
  const expression = calleeOf(call)?.startsWith('preg_') ? stringValueOf(call && argumentsOf(call)[0]) : undefined;
  const built = comparedWith(name)
    .map(patternOf)
    .filter((text) => /^\w+_\w*\0/.test(text));
  const patterns = [
    ...built,
    ...(expression?.match(/(?<![\w\\])[A-Z]\w*_\w*/g) ?? []).map((start) => start + UNKNOWN_PART),
  ];
  const entries = [...new Set(patterns.flatMap((pattern) => names.matching(pattern)))];
  if (entries.length === 0) return [];
  const finding = findingAt('name-as-data', file, name.start, `This compares a name with ${describeNames(entries)}.`);
  return [{ ...finding, entries, isCertain: !codebase.files.isTest(file.path) }];
}

function soughtIn(name: Node): Node | undefined {
  const call = callTaking(name)?.call;
  const callee = calleeOf(call) ?? '';
  const sought = call && argumentsOf(call)[SEEKS_FIRST.test(callee) ? 0 : SEEKS_SECOND.test(callee) ? 1 : -1];
  return /^(\w*_\w*)$/.test(stringValueOf(sought) ?? '') ? sought : undefined;
}

function dependencyOf(sought: Node, types: string[] | undefined, search: Search): Dependency[] {
  const file = fileOf(sought);
  const text = stringValueOf(sought) ?? '';
  const family = types ? [...new Set(types.flatMap((type) => search.familyOf(type)))] : search.names.all;
  const entries = family.filter(({ from }) => from.includes(text));
  if (entries.length === 0) return [];
  const renamed = text.replaceAll('_', '\\');
  // After a test for a prefix the rest of the name may be cut out, so all of it must be as it was.
  const isRegular = entries.every(({ from, to }) => to === from.replaceAll('_', '\\'));
  const isOnlyTested = /pos$|cmp$|with$|contains$/.test(calleeOf(callTaking(sought)?.call) ?? '') && text !== '_';
  const fits =
    isRegular || (isOnlyTested && family.every(({ from, to }) => from.indexOf(text) === to.indexOf(renamed)));
  // A class that has not moved, such as a caller's, keeps its underscores.
  const isClosed = types !== undefined || text !== '_';
  const edits = [{ ...replace(sought, quotePhp(renamed)), path: file.path }];
  const message = `This looks for ${quotePhp(text)} in ${describeNames(entries)}.`;
  return [
    {
      ...findingAt('name-as-data', file, sought.start, message),
      entries,
      isCertain: isClosed && !search.codebase.files.isTest(file.path),
      mend:
        fits && isClosed ? { what: 'cut name', isSafe: false, isAllOrNothing: true, edits: () => edits } : undefined,
    },
  ];
}
