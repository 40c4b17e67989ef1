import { ModwrightError } from '../errors.js';
import {
  capitalize,
  classicInventor,
  type Inventor,
  type Kinship,
  readableInventor,
  siblingName,
} from './names/invention.js';
import { type Chosen, ChosenNames, LAST_WORD, type Renames, splitName } from './names/renames.js';
import type { NameMap, NamingStyle } from './types.js';

export { splitName };

/** What a language allows in a namespaced name. */
export interface NamingRules {
  separator: string;
  /** Names that differ in letter case alone are no clash: they never become paths. */
  isCaseSensitive?: boolean;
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
  rename?: Renames;
  /** Default: `classic`. */
  style?: NamingStyle;
  /** For a name whose underscores join words: its namespace, then its short name. */
  asWords?: (name: string) => string[] | undefined;
  kinshipOf?: (name: string) => Kinship | undefined;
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
export function proposeNames(request: NamingRequest): Map<string, string> {
  const { names, taken, rules, style = 'classic' } = request;
  const chosen = new ChosenNames(request);
  const keyOf = (name: string): string => (rules.isCaseSensitive ? name : name.toLowerCase());
  const used = new Set([...taken].map(keyOf));
  const proposed = new Map<string, string>();
  const claim = (from: string, segments: readonly string[]): boolean => {
    const to = segments.join(rules.separator);
    if (faultOf(segments, rules) || used.has(keyOf(to))) return false;
    used.add(keyOf(to));
    proposed.set(from, to);
    return true;
  };

  for (const rule of chosen.prefixes) refuse(rule, rules, faultOf([...rule.segments, shortNameBy(rule, 'Any')], rules));
  for (const choice of names.flatMap((from) => chosen.of(from) ?? [])) {
    if (!claim(choice.from, choice.segments))
      refuse(choice, rules, faultOf(choice.segments, rules) ?? 'another class has that name');
  }

  // Names that need no invention go first, so that an invented name never takes theirs.
  const open = (): string[] => names.filter((from) => !proposed.has(from)).sort();
  const plainOf = (from: string): string[] => plainSegmentsOf(from, request, chosen);
  const alike = (from: string): string[] | undefined => {
    const [kinship, plain] = [request.kinshipOf?.(from), plainOf(from)];
    const shortName = plain.at(-1) ?? '';
    if (!kinship || !rules.isLegalClassName(shortName) || chosen.ruleFor(from)?.pattern) return undefined;
    return siblingName(shortName, kinship) === shortName ? undefined : plain.with(-1, siblingName(shortName, kinship));
  };
  for (const from of open()) if (!alike(from)) claim(from, plainOf(from));

  const inventor = style === 'classic' ? classicInventor : readableInventor;
  for (const from of open()) {
    const segments = plainOf(from);
    const namespace = namespaceFor(segments.slice(0, -1), rules, inventor);
    const invented = inventor.shortNames({ segments, from, kinship: request.kinshipOf?.(from) });
    const plain = [
      ...(alike(from)?.slice(-1) ?? []),
      ...segments.slice(-1),
      ...(request.asWords?.(from) ? [from] : []),
    ];
    for (const shortName of withNumbers(plain, invented, rules)) if (claim(from, [...namespace, shortName])) break;
  }
  return proposed;
}

/** The name that a class would get if no word were reserved, and no name taken. */
export function plainSegmentsOf(from: string, request: NamingRequest, chosen: ChosenNames): string[] {
  const asWords = request.asWords?.(from);
  const rule = chosen.ruleFor(from);
  const words = from.split(/_+/);
  if (!rule) {
    const root = request.rootNamespace ? splitName(request.rootNamespace) : [];
    // A main class, such as `Acme`, goes among the classes that start with its name.
    return asWords ?? [...root, ...words, ...(words.length === 1 ? words : [])];
  }
  const rest = from.slice(rule.from.length).replace(/^_+/, '');
  if (rest !== '') {
    const below = asWords ? [capitalize(rest)] : rest.split(/_+/);
    return [...rule.segments, ...below.slice(0, -1), shortNameBy(rule, below.at(-1) ?? '')];
  }
  if (asWords) return [...rule.segments, from];
  return words.length > 1 && rule.segments.length > 1 ? rule.segments : [...rule.segments, ...words.slice(-1)];
}

/** A word that has the pattern's ends already does not get them twice. */
function shortNameBy({ pattern = LAST_WORD }: Chosen, word: string): string {
  const [before = '', ...rest] = pattern.split(LAST_WORD);
  const after = rest.join(LAST_WORD);
  return `${word.startsWith(before) ? '' : before}${word}${word.endsWith(after) ? '' : after}`;
}

/** Why a full name is illegal, if it is. */
export function faultOf(segments: readonly string[], rules: NamingRules): string | undefined {
  const [namespace, shortName = ''] = [segments.slice(0, -1), segments.at(-1)];
  if (namespace.length === 0) return 'it has no namespace';
  const illegal = namespace.find((segment) => !rules.isLegalNamespaceSegment(segment, namespace));
  if (illegal !== undefined) return `"${illegal}" is not legal in a namespace`;
  return rules.isLegalClassName(shortName) ? undefined : `"${shortName}" is not a legal class name`;
}

function refuse({ from, segments, source }: Chosen, { separator }: NamingRules, fault: string | undefined): void {
  if (fault === undefined) return;
  const message = `${source}: ${from} cannot become ${segments.join(separator)}: ${fault}.`;
  const hasLostBackslashes = source === '--rename' && segments.length === 1;
  const nextStep = hasLostBackslashes
    ? 'Put the value in single quotes, or the shell drops its backslashes.'
    : undefined;
  throw new ModwrightError('invalid-map', message, nextStep ?? 'Choose another name.');
}

function namespaceFor(words: readonly string[], rules: NamingRules, inventor: Inventor): string[] {
  return words.map((word, index) => {
    if (rules.isLegalNamespaceSegment(word, words)) return word;
    const invented = inventor.segment(words.slice(0, index + 1));
    return rules.isLegalNamespaceSegment(invented) ? invented : 'Legacy';
  });
}

/** Ever less conventional short names, without end. */
function* withNumbers(plain: string[], invented: [string, ...string[]], rules: NamingRules): Generator<string> {
  yield* [...plain, ...invented];
  const stem = rules.isLegalClassName(invented[0]) ? invented[0] : 'Legacy';
  for (let number = 2; ; number++) yield `${stem}${number}`;
}
