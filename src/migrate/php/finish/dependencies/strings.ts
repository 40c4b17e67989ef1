import { spanAround } from '../../../../changes/text-edits.js';
import { lazy, memoize } from '../../../../collections.js';
import { isBuiltinFunction } from '../../../../php/builtin-functions.js';
import type { GlobalDeclaration } from '../../../../php/facts/facts.js';
import { isHelperCall } from '../../../../php/facts/helper.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { foldCase } from '../../../../php/names.js';
import { matchesPattern, showPattern, UNKNOWN_PART } from '../../../../php/patterns.js';
import { methodOf } from '../../../../php/program/classes.js';
import { comparedWith } from '../../../../php/program/flow/text-uses.js';
import { aliasStatementsOf } from '../../../../php/program/loading/hoisting.js';
import { argumentsOf, CALL_TYPES, calleeOf, callTaking, isInError } from '../../../../php/syntax/calls.js';
import { STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { nameOf } from '../../../../php/syntax/nodes.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import { guardedIn } from '../../move/other-hands/guards.js';
import { phpOf } from '../../php-version.js';
import { laterCutOf } from '../built-names/cut-names.js';
import { builtNamesOf, judgedLater } from '../built-names/index.js';
import { patternOf, wholeTextAround } from '../built-names/sites.js';
import { isInLoader } from '../loaders/shape.js';
import type { OldNames } from '../old-names.js';
import { renameWhole, renameWithin, usesAsClass } from '../renamed-strings.js';
import { isSpare } from '../spare-names.js';
import { type Dependency, describeNames, type Search } from './dependency.js';

/** Functions that only test or cut a name with a prefix, and so build none. */
const TESTS_A_NAME = /^(stri?pos|strn(case)?cmp|strlen|str_starts_with|substr_compare)$/;
const SPEAKS_OF_PREFIX = /prefix|namespace|path/i;
/** Such a value is often spelled like a class, and names something else. */
const SPEAKS_OF_OTHER = /domain|table_?name|label|title/i;
const PLACEHOLDER = /%[a-z]\w*%?|\{\w+\}/gi;
/** How many nodes above a string can still say what it is for. */
const MAX_CONTEXT = 8;
const BODY_TYPES = ['compound_statement', 'declaration_list', 'program'];

/** The old names that a file's strings spell out or lead to. Paths to include and the shims' own strings do not count. */
export function namesInStrings(file: PhpFile, search: Search): Dependency[] {
  const { facts } = file;
  const seen = new Set<Node>();
  const mayLeadToName = (text: string): boolean =>
    text.includes('_') ||
    search.names.under(text.slice(1, -1)).length > 0 ||
    mainClassesIn(text.slice(1, -1), search.names).length > 0;
  return file.root.descendants(STRING_TYPES, '', mayLeadToName).flatMap((string) => {
    const content = string.text.slice(1, -1);
    const isShim =
      facts.aliases.length > 0 && spanAround(string, aliasStatementsOf(file)) && aliasNamesIn(file).has(content);
    if (isShim || spanAround(string, facts.includes) || isSpare(file, string)) return [];
    const whole = callTaking(string)?.index ? string : wholeTextAround(string);
    return seen.size === seen.add(whole).size ? [] : dependenciesOfText(file, string, whole, search);
  });
}

/** The texts of errors that speak of an old name. They need none, and follow where a name goes. */
export function wordsOfErrors(search: Search): Dependency[] {
  return search.files.flatMap((file) => {
    const strings = file.root.descendants(STRING_TYPES, STRING_TYPES, (text) => text.includes('_') && /\s/.test(text));
    return strings.filter(isInError).flatMap((string) =>
      [...new Set(search.names.wordsIn(string.text).flatMap(([word]) => search.names.find(word) ?? []))].map(
        (entry) => ({
          ...findingAt('old-name-in-string', file, string.start, `${entry.from} is now ${entry.to}.`),
          entries: [entry],
          mend: renameWithin(string, entry, search),
        }),
      ),
    );
  });
}

const aliasNamesIn = memoize(({ facts }: PhpFile) => new Set(facts.aliases.map(({ alias }) => alias)));

/** @param whole The concatenation or `sprintf` that a string is part of, or the string itself. */
function dependenciesOfText(file: PhpFile, string: Node, whole: Node, search: Search): Dependency[] {
  const { names } = search;
  const template = templateOf(whole);
  const text = (template ?? patternOf(whole))
    .replace(/%(\d+\$)?s/g, UNKNOWN_PART)
    // A wildcard, as in a container's entry `Acme_*Repository`.
    .replace(/^[A-Z*][\w*]*$/, (word) => (/[A-Z]/.test(word) ? word.replaceAll('*', UNKNOWN_PART) : word))
    .replace(/\0+/g, UNKNOWN_PART);
  // An error's own words name no class that is needed.
  if (/\s/.test(text) && isInError(whole)) return [];
  const testsPart = TESTS_A_NAME.test(calleeOf(callTaking(whole)?.call) ?? '');
  const isOnlyTested = testsPart || /^[=!]==?$/.test(whole.parent?.operator ?? '');
  const built = builtNamesOf(search);
  const isPrefix = lazy(
    () => hasLabel(string, SPEAKS_OF_PREFIX, MAX_CONTEXT) || (text.includes('_') && built.growsIntoName(whole)),
  );
  const words = new Set(text.match(/[\w\0\x80-\xff]+/g)?.filter((word) => word.includes('_') && /[a-z]/i.test(word)));

  const families = [...words].map((word) => familyOfWord(word, text, isPrefix, names));
  // As in `addPrefixPath('Acme', …)`. Anywhere else, one word is too common to count.
  if (!text.includes('_') && isPrefix())
    families.push({ shown: `${text}_*`, entries: names.under(text).filter(({ from }) => from.startsWith(text)) });
  const computed = (isOnlyTested ? [] : families)
    .filter(({ entries }) => entries.length > 0)
    .map(({ shown, entries }): Dependency => {
      const message = `${showPattern(shown)} may be ${describeNames(entries)}.`;
      const cannotChange = lazy(() => template !== undefined || (isPrefix() && isForOtherCode(whole, search)));
      return judgedLater({ ...findingAt('computed-name', file, string.start, message), entries }, () => ({
        isCertain: cannotChange() || (!text.startsWith(UNKNOWN_PART) && built.leadsToLookup(string)),
        mend: cannotChange() ? undefined : built.mendOf(string),
        cut: cannotChange() || built.mendOf(string) ? undefined : laterCutOf(whole, search),
      }));
    });

  const named = [...words, ...mainClassesIn(text, names)].flatMap((word) => {
    const entry = names.find(word);
    return entry && !(word !== entry.from && isFunction(word, search)) ? entry : [];
  });
  const spelled = [...new Set(named)].flatMap((entry): Dependency | [] => {
    const isWhole = foldCase(/^\\?([^:]*)(::\$?\w+)?$/.exec(text)?.[1] ?? '') === foldCase(entry.from);
    // One word is as often the name of the product.
    const isOneWord = !entry.from.includes('_');
    if (isOneWord && !(isWhole ? namesClass(whole, text, search) : usesAsClass(whole, entry.from))) return [];
    const finding = findingAt('old-name-in-string', file, string.start, `${entry.from} is now ${entry.to}.`);
    return judgedLater({ ...finding, entries: [entry] }, () => {
      if (isInLoader(search.codebase, file, whole) || testsPart) return {};
      if (!isWhole) return { mend: renameWithin(whole, entry, search) };
      const sinks = [...search.codebase.flow.sinksOf(whole, text.includes('::'))];
      const isCertain = sinks.every(({ kind }) => kind === 'class');
      const cut = !isCertain && sinks.some(({ kind }) => kind === 'class') && laterCutOf(whole, search);
      if (cut) return { isCertain: true, cut };
      const isName = text.includes(entry.from) && !hasLabel(string, SPEAKS_OF_OTHER, 2);
      const staysPrefix = computed.some(({ mend }) => !mend) && isPrefix();
      // A guard shows that other code may declare the class, under its old name.
      const standsBack = guardedIn(file, search.codebase.program).includes(foldCase(entry.from));
      const mayChange = isCertain || (isName && !staysPrefix);
      return {
        isCertain,
        mend: mayChange ? renameWhole(whole, text, entry, isCertain && !standsBack, phpOf(search.codebase)) : undefined,
      };
    });
  });
  return [...computed, ...spelled];
}

/** The names that `implode('_', ['Acme', $x])` or `'Acme_{name}'` stand for. No mend rewrites those. */
function templateOf(string: Node): string | undefined {
  const value = stringValueOf(string) ?? '';
  const call = callTaking(string)?.call;
  const list =
    value === '_' && /^(implode|join)$/.test(calleeOf(call) ?? '') ? call && argumentsOf(call)[1] : undefined;
  const items =
    list?.type === 'array_creation_expression' ? list.children.flatMap(({ children }) => children.slice(-1)) : [];
  const pattern = items.length > 0 ? items.map(patternOf).join('_') : value.replace(PLACEHOLDER, UNKNOWN_PART);
  return /^[A-Z]\w*_\w*\0[\w\0]*$/.test(pattern) && !/^v?sprintf$/.test(calleeOf(call) ?? '') ? pattern : undefined;
}

function isFunction(name: string, { codebase }: Search): boolean {
  const isIt = (each: GlobalDeclaration): boolean => each.kind === 'function' && foldCase(each.name) === foldCase(name);
  return codebase.files.mentioning(MENTION.definition(name)).some(({ facts }) => facts.globals.some(isIt));
}

/** Whether a word is part of a callable, is called a class, finds one, or is compared with the name of one. */
function namesClass(whole: Node, text: string, { codebase: { flow, classes }, names }: Search): boolean {
  const [, method, third] =
    whole.parent?.type === 'array_element_initializer' ? (whole.parent.parent?.children ?? []) : [];
  const lineage = classes.lineageOf(classes.find(names.find(text)?.to ?? '')).members;
  const isCallable = !third && lineage.some((each) => methodOf(each, stringValueOf(method?.children[0]) ?? ''));
  if (text.includes('::') || isCallable || hasLabel(whole, /class|instance_?of/i, 3)) return true;
  return (
    comparedWith(whole).some(isHelperCall) ||
    [...flow.sinksOf(whole)].some(({ kind, node }) => kind === 'class' && !node.parent?.operator?.includes('='))
  );
}

/** Whether a prefix is handed to a framework that is not edited. */
function isForOtherCode(prefix: Node, { codebase: { flow, files } }: Search): boolean {
  const call = prefix.closest(['arguments', ...BODY_TYPES])?.parent;
  if (!call?.is(CALL_TYPES) || isBuiltinFunction(calleeOf(call) ?? '')) return false;
  return flow.members.targetsOf(call).definitions.every((definition) => !files.isOwn(fileOf(definition).path));
}

/** A text that is no more than a name or a callable may spell it in any letter case. */
function mainClassesIn(text: string, names: OldNames): string[] {
  const [, whole = ''] = /^\\*([a-z\d]+)(?:$|::)/i.exec(text) ?? [];
  return [...(names.find(whole) ? [whole] : []), ...names.mainClassesIn(text).map(([word]) => word)];
}

/** The old names that can be built from one word of a text. */
function familyOfWord(
  word: string,
  text: string,
  isPrefix: () => boolean,
  names: OldNames,
): { shown: string; entries: readonly LegacyEntry[] } {
  if (!word.includes(UNKNOWN_PART)) {
    const entries = unlessLowerCase(word, names.under(word));
    const startsNames = word.endsWith('_')
      ? text.endsWith(word)
      : entries.length > 0 && text === word && (!names.find(word) || isPrefix());
    return { shown: `${word.replace(/_$/, '')}_*`, entries: startsNames ? entries : [] };
  }
  // `$table . '_id'` is no class name, though PHP would take it for one.
  if (word.startsWith(UNKNOWN_PART) && !/[A-Z]/.test(word)) return { shown: word, entries: [] };
  // `$module . '_View_Helper'` may be a whole name, or the prefix that a plug-in loader is given.
  const patterns = text.endsWith(word) ? [word, word.replace(/_?$/, `_${UNKNOWN_PART}`)] : [word];
  const fitting = [...new Set(patterns.flatMap((each) => names.matching(each)))];
  const fitsInCase = ({ from }: LegacyEntry): boolean => patterns.some((each) => matchesPattern(from, each));
  return {
    shown: word,
    entries: word.startsWith(UNKNOWN_PART) ? fitting.filter(fitsInCase) : unlessLowerCase(word, fitting),
  };
}

/** `acme_cache_` starts a file's or a table's name. If PHP does look such a name up, the lookup is listed itself. */
function unlessLowerCase(word: string, entries: readonly LegacyEntry[]): readonly LegacyEntry[] {
  return /[A-Z]/.test(word) ? entries : entries.filter(({ from }) => !/^[A-Z]/.test(from));
}

/** Whether the call, the variable, the constant or the key that a string is for has such a name. */
function hasLabel(string: Node, label: RegExp, levels: number): boolean {
  let node = string.parent;
  for (let level = 0; node && level < levels && !node.is(BODY_TYPES); level++) {
    const [first] = node.children;
    const isLabel = first && first.end <= string.start && !first.is(['argument', 'array_element_initializer']);
    if (label.test(`${nameOf(node) ?? ''} ${isLabel ? first.text.slice(-120) : ''}`)) return true;
    node = node.parent;
  }
  return false;
}
