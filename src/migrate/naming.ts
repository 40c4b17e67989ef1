import { ModwrightError } from '../errors.js';
import type { NameMap } from './types.js';

/** What a language allows in a namespaced name. */
export interface NamingRules {
  separator: string;
  isLegalClassName: (word: string) => boolean;
  /** @param words All segments of the namespace. */
  isLegalNamespaceSegment: (word: string, words?: readonly string[]) => boolean;
}

export interface NamingRequest {
  /** The old names to find new ones for. */
  names: readonly string[];
  /** Full names that exist already. */
  taken: Iterable<string>;
  rules: NamingRules;
  rootNamespace?: string;
  map?: NameMap;
}

/** Two or more words joined by underscores: `Acme_Db`, but not `_Private` or `Acme_`. */
export function isLegacyName(name: string): boolean {
  return /^[^_\\.]+(_+[^_\\.]+)+$/.test(name);
}

/** Whole segments count: `Acme` covers `Acme_Db`, not `AcmeTools_Db`. No prefixes cover every name. */
export function hasPrefix(name: string, prefixes: readonly string[]): boolean {
  const covers = (prefix: string): boolean =>
    `${name}_`.toLowerCase().startsWith(`${prefix.replace(/[\\.]/g, '_').replace(/_+$/, '')}_`.toLowerCase());
  return prefixes.length === 0 || prefixes.some(covers);
}

/** A new name for each old one: legal, and unlike any other in more than letter case. */
export function proposeNames({ names, taken, rules, rootNamespace, map }: NamingRequest): Map<string, string> {
  const used = new Set([...taken].map((name) => name.toLowerCase()));
  const proposed = new Map<string, string>();
  const claim = (from: string, to: string): boolean => {
    if (used.has(to.toLowerCase())) return false;
    used.add(to.toLowerCase());
    proposed.set(from, to);
    return true;
  };

  for (const from of names) {
    const chosen = map?.names.get(from);
    if (!map || !chosen) continue;
    const to = splitName(chosen).join(rules.separator);
    const fault = faultOf(to, rules) ?? (claim(from, to) ? undefined : 'another class has that name');
    if (fault) {
      throw new ModwrightError(
        'invalid-map',
        `${map.file}: ${from} cannot become ${to}: ${fault}.`,
        'Choose another name.',
      );
    }
  }

  // Names that need no invention go first, so that an invented name never takes theirs.
  const root = rootNamespace ? splitName(rootNamespace) : [];
  const open = (): string[] => names.filter((from) => !proposed.has(from)).sort();
  for (const from of open()) {
    const plain = [...root, ...wordsOf(from)].join(rules.separator);
    if (!faultOf(plain, rules)) claim(from, plain);
  }
  for (const from of open()) {
    const words = [...root, ...wordsOf(from)];
    const namespace = namespaceFor(words.slice(0, -1), rules);
    for (const shortName of shortNamesFor(words, rules)) {
      if (claim(from, [...namespace, shortName].join(rules.separator))) break;
    }
  }
  return proposed;
}

/** Why a full name is illegal, if it is. */
function faultOf(name: string, rules: NamingRules): string | undefined {
  const segments = name.split(rules.separator);
  const shortName = segments.pop() ?? '';
  if (segments.length === 0) return 'it has no namespace';
  const illegal = segments.find((segment) => !rules.isLegalNamespaceSegment(segment, segments));
  if (illegal !== undefined) return `"${illegal}" is not legal in a namespace`;
  return rules.isLegalClassName(shortName) ? undefined : `"${shortName}" is not a legal class name`;
}

/** Users may write a name with either language's separator. */
export function splitName(name: string): string[] {
  return name.replace(/^\\|\\$/g, '').split(/[\\.]/);
}

function wordsOf(name: string): string[] {
  return name.split(/_+/);
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** An illegal word joins its parent, as the class of that name does: `Acme_List_Item` is `Acme\ListAcme\Item`. */
function namespaceFor(words: readonly string[], rules: NamingRules): string[] {
  return words.map((word, index) =>
    rules.isLegalNamespaceSegment(word, words) ? word : conventionalName(words.slice(0, index + 1)),
  );
}

/** The names that Zend Framework 2 and PSR conventions would give: `AbstractTable`, `AdapterInterface`, `IntValidate`. */
function conventionalName(words: readonly string[]): string {
  const word = capitalize(words.at(-1) ?? '');
  const parent = capitalize(words.slice(0, -1).findLast((candidate) => !/^\d/.test(candidate)) ?? 'Legacy');
  return /^(\d|(interface|trait|enum)$)/i.test(word) ? parent + word : word + parent;
}

/** Ever less conventional short names, without end. */
function* shortNamesFor(words: readonly string[], rules: NamingRules): Generator<string> {
  const last = words.at(-1) ?? '';
  const conventional = conventionalName(words);
  const candidates = [last, conventional, words.slice(-2).map(capitalize).join(''), words.map(capitalize).join('')];
  yield* candidates.filter(rules.isLegalClassName);
  const stem = rules.isLegalClassName(conventional) ? conventional : 'Legacy';
  for (let number = 2; ; number++) yield `${stem}${number}`;
}
