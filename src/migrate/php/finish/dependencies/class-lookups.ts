import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { showPattern, UNKNOWN_PART } from '../../../../php/patterns.js';
import {
  CALLS_AT_ONCE,
  listedArgumentOf,
  TAKES_NAME,
  TAKES_NAME_OR_OTHER,
} from '../../../../php/program/flow/class-arguments.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import type { Stop } from '../../../../php/program/flow/trail.js';
import { asPattern } from '../../../../php/program/flow/value.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { SCOPED_TYPES } from '../../../../php/syntax/node-types.js';
import { wordOf } from '../../../../php/syntax/nodes.js';
import { piecesOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { assignmentsOf, occurrencesOf, parameterFor } from '../../../../php/syntax/variables.js';
import { findingAt } from '../../migration.js';
import { builtNamesOf, combine, judgedLater } from '../built-names/index.js';
import { patternOf, wholeTextAround } from '../built-names/sites.js';
import { type Dependency, describeNames, type Mend, type Search } from './dependency.js';

/** A place where PHP looks a class up by a string. */
interface Lookup {
  place: Node;
  name: Node;
  isNew?: boolean;
  /** Whether objects and functions can stand there too, so that a value of unknown origin says little. */
  takesOthers?: boolean;
  /** Whether the string is code, which can name any class. */
  isCode?: boolean;
}

const LOOKUP_CALLS = [TAKES_NAME, TAKES_NAME_OR_OTHER, CALLS_AT_ONCE, { 0: ['eval'] }]
  .flatMap((table) => Object.values(table).flat())
  .map((callee) => MENTION.call(callee.replace('new ', '')));
const LOOKUP_CALLBACKS = Object.values(TAKES_NAME).flat().map(MENTION.string);
const CONDITIONAL_TYPES = ['conditional_expression', 'binary_expression', 'match_expression', 'switch_block'];
const GIVES_NAME = /^(get_class|::of)$/;
const NAMED_LIKE_A_CLASS = /^\$[\w>$'"[\]-]*class(_?name)?\W*$/i;

/** The lookups in one of the project's files that may meet an old name. Whole names are listed where they are spelled out. */
export function lookupsIn(file: PhpFile, search: Search): Dependency[] {
  // As in `array_filter($names, 'class_exists')`.
  const callbacks = file
    .mentionsOf(...LOOKUP_CALLBACKS)
    .filter((name) => calleeOf(callTaking(name)?.call)?.startsWith('array_'));
  const mapped = callbacks.flatMap((name) => dependenciesOf(file, { place: name, name }, [UNKNOWN_PART], search));
  return mapped.concat(
    readLookups(file).flatMap((lookup) => {
      const texts: string[] = [];
      const built: Source[] = [];
      const maxSteps = lookup.isCode ? 0 : lookup.takesOthers ? 1 : undefined;
      for (const source of search.codebase.flow.sourcesOf(lookup.name, { maxSteps })) {
        // A name that one expression spells out in pieces is listed there.
        const isSpelled =
          source.isBuilt &&
          patternOf(wholeTextAround(source.node)) === source.text &&
          !source.text.includes(UNKNOWN_PART);
        const open = isSpelled ? [] : openTextsOf(source, search);
        texts.push(...open);
        if (open.some((text) => /[^\0_]/.test(text) && search.names.matching(nameIn(text)).length > 0))
          built.push(source);
        // Once it may be any name, what lies further away adds nothing.
        if (!lookup.takesOthers && texts.includes(UNKNOWN_PART) && source.via?.via) break;
      }
      return dependenciesOf(file, lookup, texts, search).map((dependency) => {
        if (dependency.code !== 'computed-name') return dependency;
        // What is built on a class's own name changes with that name.
        const stems = built.flatMap(({ kind, type }) => (kind === 'name' && type ? search.familyOf(type) : []));
        return judgedLater({ ...dependency, entries: [...new Set([...dependency.entries, ...stems])] }, () => ({
          isCertain: built.some(({ kind, type, text }) => (kind === 'name' ? type !== undefined : hasFixedStart(text))),
          mend: combine(built.map((source) => mendOfSource(source, search))),
        }));
      });
    }),
  );
}

/** The place that builds a name is on its way: at its first string, or around what it starts with. */
function mendOfSource(source: Source, search: Search): Mend | undefined {
  for (let stop: Stop | undefined = source; stop; stop = stop.via) {
    let { node } = stop;
    while (GIVES_NAME.test(calleeOf(callTaking(node)?.call) ?? '')) node = callTaking(node)?.call ?? node;
    const whole = wholeTextAround(node);
    const mend = piecesOf(whole) ? builtNamesOf(search).mendOf(node) : undefined;
    if (mend) return mend;
  }
  return undefined;
}

function hasFixedStart(text: string): boolean {
  return /^\\?[a-z\d]+_/i.test(text);
}

function nameIn(text: string): string {
  return text.replace(/^\\|::[^]*/g, '');
}

/** In a package, only what it builds counts: a whole name that it is given comes from the project, and is listed there. */
export function namesBuiltIn(file: PhpFile, search: Search): Dependency[] {
  return readLookups(file).flatMap((lookup) => {
    const built = [...search.codebase.flow.sourcesOf(lookup.name, { maxSteps: 0 })].filter(({ isBuilt }) => isBuilt);
    const texts = built.filter(({ kind }) => kind !== 'outside').map(asPattern);
    const isCertain = texts.length > 0 && texts.every(hasFixedStart);
    return lookup.isCode ? [] : dependenciesOf(file, lookup, texts, search).map((each) => ({ ...each, isCertain }));
  });
}

function readLookups(file: PhpFile): Lookup[] {
  const computed = file.facts.computedClasses.flatMap((span): Lookup | [] => {
    const name = file.nodeAt(span);
    const place = name.parent ?? name;
    const needsNoName = place.is(SCOPED_TYPES) && (wordOf(place.children[1]) === 'class' || holdsObject(name));
    return needsNoName ? [] : { place, name, isNew: place.type === 'object_creation_expression' };
  });
  const called = file.mentionsOf(...LOOKUP_CALLS).flatMap((call) => lookupBy(call) ?? []);
  return [...computed, ...called.filter(({ name }) => !wordOf(name))];
}

function lookupBy(place: Node): Lookup | undefined {
  const [code] = calleeOf(place) === 'eval' ? argumentsOf(place) : [];
  if (code) return { place, name: code, isCode: true };
  const plain = listedArgumentOf(TAKES_NAME, place);
  if (plain) return { place, name: plain };
  const given = listedArgumentOf(TAKES_NAME_OR_OTHER, place) ?? listedArgumentOf(CALLS_AT_ONCE, place);
  const name = given?.type === 'array_creation_expression' ? given.children[0]?.children.at(-1) : given;
  return name && { place, name, takesOthers: !NAMED_LIKE_A_CLASS.test(name.text) };
}

/** Whether a variable that is set only once is also used with `->`, in the same block. A string would fail there. */
function holdsObject(variable: Node): boolean {
  if (variable.type !== 'variable_name') return false;
  const assignments = assignmentsOf(variable).length + (parameterFor(variable) ? 1 : 0);
  const block = variable.closest('compound_statement');
  const isCalledOn = (place: Node): boolean =>
    place.role === 'object' &&
    place.parent?.type === 'member_call_expression' &&
    place.closest('compound_statement') === block &&
    !place.closest(CONDITIONAL_TYPES);
  return assignments === 1 && occurrencesOf(variable).some(isCalledOn);
}

/** The patterns of a value that is spelled out nowhere. What callers outside the project pass in is their own affair. */
function openTextsOf({ kind, type, text, isBuilt }: Source, search: Search): string[] {
  if (kind === 'text') return isBuilt || text.includes(UNKNOWN_PART) ? [text] : [];
  // A whole name is either the present one, or comes from a helper call, which is listed itself.
  if (kind !== 'name' || !isBuilt) return [];
  const family = type === undefined ? [] : search.codebase.classes.familyOf(type);
  const names = family.map(({ declaration: { name } }) => search.entryOfNewName(name)?.from ?? name);
  return (names.length > 0 ? names : [UNKNOWN_PART]).map((name) => name + text);
}

function dependenciesOf(file: PhpFile, lookup: Lookup, texts: readonly string[], search: Search): Dependency[] {
  const { place, isNew, takesOthers, isCode } = lookup;
  const names = isCode
    ? texts.filter((text) => text.includes(UNKNOWN_PART)).map(() => UNKNOWN_PART)
    : texts.map(nameIn);
  const patterns = [...new Set(names)].filter((pattern) => !takesOthers || pattern.includes('_'));
  const open = patterns.filter((pattern) => /^[\0_]+$/.test(pattern));
  const partial = patterns.filter((pattern) => !open.includes(pattern) && search.names.matching(pattern).length > 0);
  const possible = isNew ? search.instantiable : search.names.all;
  const dependencyOn = (code: Dependency['code'], some: readonly string[], cause: string): Dependency[] => {
    const isOpen = some.includes(UNKNOWN_PART);
    const reached = new Set(isOpen ? [] : some.flatMap((pattern) => search.names.matching(pattern)));
    const entries = isOpen ? possible : reached.size > 0 ? possible.filter((entry) => reached.has(entry)) : [];
    const message = `${cause} may be ${describeNames(entries)}.`;
    return entries.length > 0 ? [{ ...findingAt(code, file, place.start, message), code, entries }] : [];
  };
  const [only = '', other] = partial;
  const built = !other && only.includes(UNKNOWN_PART) ? showPattern(only) : 'The name that is built here';
  return [
    ...dependencyOn('name-at-run-time', open, 'The class is named at run time, and'),
    ...dependencyOn('computed-name', partial, built),
  ];
}
