import { indentAt, insertAt, replace, type TextEdit } from '../../../../changes/text-edits.js';
import { lazy, memoize } from '../../../../collections.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { quotePhp } from '../../../../php/names.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { argumentsOf, calleeOf } from '../../../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import { isInConstantExpression } from '../../../../php/syntax/nodes.js';
import { piecesOf, stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { styleOf } from '../../move/edits/style.js';
import { phpOf, type PhpVersion } from '../../php-version.js';
import { type ClassConstants, constantsOf } from '../class-constants.js';
import type { Dependency, Mend, Search } from '../dependencies/dependency.js';
import { isInLoader } from '../loaders/shape.js';
import { laterCutOf } from './cut-names.js';
import { affixesOf, corrected, type Correction, correctionFor, type Pair, SEPARATORS, sizeOf } from './formula.js';
import { headOf, type Site, siteAt, wholeTextAround } from './sites.js';

const WHAT = 'built name';
const MAX_ROWS_IN_LINE = 2;
const FIRST_WITH_SHORT_ARRAYS = 504;
const FIRST_WITH_WORD_DELIMITERS = 506;

/** One way to mend a site. */
interface Way {
  edits: TextEdit[];
  pairs: Pair[];
  correction: Correction;
}

/** Makes expressions that build an old name build the new one. */
export class BuiltNames {
  constructor(private readonly search: Search) {}

  readonly siteAt = memoize((whole: Node) => siteAt(whole, this.search));

  /** For a string that is a part of such an expression, or a prefix for some of them. */
  readonly mendOf = memoize((part: Node): Mend | undefined => {
    const whole = wholeTextAround(part);
    if (stringValueOf(whole) === undefined) return this.mendOfSite(whole);
    if (this.growsIntoName(whole)) {
      const head = stringValueOf(whole) ?? '';
      const members = this.search.names.under(head).map(({ from, to }) => ({ from, to, head, isOptional: false }));
      return swapPrefix(whole, [{ members, findsClass: 'also' }]);
    }
    const sinks = [...this.search.codebase.flow.sinksOf(whole)].filter(
      ({ kind }) => kind !== 'class' && kind !== 'storage',
    );
    const wholes = sinks.flatMap(({ node }) => (isHead(node) ? wholeTextAround(node) : []));
    const sites = [...new Set(wholes)].flatMap((each) => this.siteAt(each) ?? []);
    const isAllSeen = wholes.length === sinks.length && sites.length === new Set(wholes).size;
    const swap =
      isAllSeen && !sites.some((site) => laterCutOf(site.whole, this.search)) ? swapPrefix(whole, sites) : undefined;
    return swap ?? combine(sites.map((site) => this.mendOfSite(site.whole)));
  });

  /** Whether a string is seen to be part of a name by which a class is looked up. */
  leadsToLookup(part: Node): boolean {
    const whole = wholeTextAround(part);
    return /only|also/.test(this.siteAt(whole)?.findsClass ?? '') || this.growsIntoName(whole);
  }

  /** As in `$class = 'Acme_Cache_'; $class .= $driver; new $class;`. */
  growsIntoName(start: Node): boolean {
    const sinks = [...this.search.codebase.flow.sinksOf(start)];
    const isGrown = sinks.some(({ node }) => node.role === 'left' && node.parent?.operator === '.=');
    return isGrown && sinks.some(({ kind }) => kind === 'class');
  }

  private readonly mendOfSite = memoize((whole: Node): Mend | undefined => {
    const { codebase } = this.search;
    const file = fileOf(whole);
    const site = codebase.files.isOwn(file.path) && !isInLoader(codebase, file, whole) ? this.siteAt(whole) : undefined;
    const way =
      site &&
      site.findsClass !== 'never' &&
      !laterCutOf(whole, this.search) &&
      (site.start === 'own' ? rewritten(site) : wrapped(site));
    const takesCall = !isInConstantExpression(whole) && whole.type !== 'heredoc';
    if (!way || (sizeOf(way.correction) > 0 && !takesCall)) return undefined;
    // A table knows a name in only one letter case.
    const isExact =
      sizeOf(way.correction) < 2 && way.pairs.every(({ from, to }) => corrected(from, way.correction) === to);
    return {
      what: WHAT,
      isSafe: site.findsClass === 'only' && site.start === 'own' && isExact,
      loads: { start: whole.start, end: whole.end, file },
      edits: (isRetired) => {
        const isNew = site.start === 'name' && site.members.every(({ stem }) => stem && isRetired(stem));
        const edits = (isNew && afterNewName(site)) || [
          ...way.edits,
          ...callAround(whole, way.correction, constantsOf(isRetired), phpOf(codebase)),
        ];
        return edits.map((edit) => ({ ...edit, path: file.path }));
      },
    };
  });
}

export const builtNamesOf = memoize((search: Search) => new BuiltNames(search));

/** Judging a place takes tracing, and a migration lists these places without asking for that. */
export function judgedLater(
  place: Dependency,
  judge: () => Pick<Dependency, 'isCertain' | 'mend' | 'cut'>,
): Dependency {
  const verdict = lazy(judge);
  return {
    ...place,
    get message() {
      const { cut } = verdict();
      return cut ? `${place.message} ${cut} looks for underscores in it, so change that code first.` : place.message;
    },
    get cut() {
      return verdict().cut;
    },
    get isCertain() {
      return verdict().isCertain;
    },
    get mend() {
      return verdict().mend;
    },
  };
}

/** One mend that makes several, if none is missing. */
export function combine(mends: readonly (Mend | undefined)[]): Mend | undefined {
  const all = [...new Set(mends)].filter((mend) => mend !== undefined);
  if (mends.includes(undefined) || all.length < 2) return mends.includes(undefined) ? undefined : all[0];
  const edits: Mend['edits'] = (...given) => all.flatMap((mend) => mend.edits(...given));
  return { what: WHAT, isSafe: all.every(({ isSafe }) => isSafe), loads: all[0]?.loads, edits };
}

function isHead(node: Node): boolean {
  const whole = wholeTextAround(node);
  return whole !== node && headOf(whole) === node;
}

/** `$prefix = 'Acme_Cache_'` just gets the new prefix, if that is all that its uses need. */
function swapPrefix(string: Node, sites: readonly Pick<Site, 'members' | 'findsClass'>[]): Mend | undefined {
  const old = stringValueOf(string) ?? '';
  const members = sites.flatMap((site) => site.members);
  const [[prefix] = ['']] = affixesOf(members, old, '');
  const fits = members.every(
    ({ from, to, head, isOptional }) => head === old && (isOptional || to === prefix + from.slice(old.length)),
  );
  if (!old.endsWith('_') || prefix === '' || !fits || sites.some(({ findsClass }) => findsClass === 'never'))
    return undefined;
  const file = fileOf(string);
  const edits = [{ ...replace(string, quotePhp(prefix)), path: file.path }];
  return { what: WHAT, isSafe: false, loads: { start: string.start, end: string.end, file }, edits: () => edits };
}

/** The fixed words at either end change, and a call corrects what they leave. */
function rewritten({ whole, pattern, members }: Site): Way | undefined {
  const [head = '', ...rest] = pattern.split(UNKNOWN_PART);
  const tail = rest.at(-1) ?? '';
  const ways = [...affixesOf(members, head, tail), [head, tail]].flatMap(([newHead = '', newTail = '']) => {
    const pairs = members.map((each) => ({
      ...each,
      from: newHead + each.from.slice(head.length, each.from.length - tail.length) + newTail,
    }));
    const [atHead, atTail] = [swapHead(whole, head, newHead), swapTail(whole, tail, newTail)];
    const correction = correctionFor(pairs, [[], SEPARATORS]);
    if (!atHead || !atTail || !correction) return [];
    // A word that only some names have would make exceptions of the regular ones, and of every class added later.
    const addsWord = newHead.length > head.length || newTail.length > tail.length;
    return { edits: [...atHead, ...atTail], pairs, correction, cost: sizeOf(correction) * (addsWord ? 3 : 1) };
  });
  return ways.sort((a, b) => a.cost - b.cost)[0];
}

/** The start comes from elsewhere. If it is a class's name, it may be either of the two by then. */
function wrapped({ members, start }: Site): Way | undefined {
  const pairs = members.flatMap((each) =>
    each.stem ? [each, { ...each, from: each.stem.to + each.from.slice(each.head.length) }] : each,
  );
  const prefixes = members.flatMap(({ head, stem }): [string, string][] => {
    const old = head.replace(/_?$/, '_');
    const [[prefix] = [old]] = affixesOf(
      members.filter((each) => each.head === head),
      old,
      '',
    );
    return [[old, prefix], ...(stem ? [[`${stem.to}_`, prefix] as [string, string]] : [])];
  });
  // Other people's prefixes may arrive there too, and must keep their underscores.
  const correction = correctionFor(pairs, start === 'open' ? [prefixes] : [SEPARATORS, prefixes]);
  return correction && { edits: [], pairs, correction };
}

/** `get_class($this) . '_Schema'` becomes `get_class($this) . '\Schema'`. */
function afterNewName({ whole, members }: Site): TextEdit[] | undefined {
  const string = stringsOf(whole)[0];
  const isRegular = members.every(
    ({ from, to, head, stem, isOptional }) => isOptional || to === `${stem?.to}\\${from.slice(head.length + 1)}`,
  );
  const isNext = string !== undefined && piecesOf(whole)?.[1] === string && string.text[1] === '_';
  return isRegular && isNext ? [replaceIn(string, string.start + 1, 1, '\\')] : undefined;
}

/** The quoted strings that make up a text. */
function stringsOf(whole: Node): Node[] {
  if (whole.is(QUOTED_TYPES)) return [whole];
  const parts = calleeOf(whole) === 'sprintf' ? argumentsOf(whole).slice(0, 1) : (piecesOf(whole) ?? []);
  return parts.filter((part): part is Node => typeof part === 'object' && part.is(QUOTED_TYPES));
}

/** Absent where the old words are not found as they are expected. `'Acme_Cache' . '_'` becomes one string. */
function swapHead(whole: Node, old: string, text: string): TextEdit[] | undefined {
  if (old === text) return [];
  const [first, second] = stringsOf(whole);
  const at = first?.text.search(/[^'"\\]/) ?? 0;
  if (first?.text.startsWith(old, at)) return [replaceIn(first, first.start + at, old.length, text)];
  const isInTwo =
    first && second && piecesOf(whole)?.[1] === second && `${stringValueOf(first)}${stringValueOf(second)}` === old;
  return isInTwo ? [replace({ start: first.start, end: second.end }, quotePhp(text))] : undefined;
}

function swapTail(whole: Node, old: string, text: string): TextEdit[] | undefined {
  if (old === text) return [];
  const last = stringsOf(whole).at(-1);
  if (whole.text.includes('::') && last?.text.includes('::')) return undefined;
  const endsIt = last !== undefined && (last.end === whole.end || calleeOf(whole) === 'sprintf');
  // Directly after `$name` in a string, a word would be part of the variable.
  const endsInVariable = last?.type === 'encapsed_string' && /\$[\w>-]+$/.test(last.text.slice(0, -1 - old.length));
  if (endsIt && !endsInVariable && last.text.slice(0, -1).endsWith(old))
    return [replaceIn(last, last.end - 1 - old.length, old.length, text)];
  return old === '' ? [insertAt(whole.end, ` . ${quotePhp(text)}`)] : undefined;
}

/** A backslash is doubled where the string's quotes need that. */
function replaceIn(string: Node, start: number, length: number, text: string): TextEdit {
  const isLast = start + length === string.end - 1;
  const escaped =
    string.type === 'string' && !isLast ? text : text.replace(string.type === 'string' ? /\\$/ : /\\/g, '\\\\');
  return replace({ start, end: start + length }, escaped);
}

function callAround(
  whole: Node,
  { table, capitalizes }: Correction,
  constants: ClassConstants,
  php: PhpVersion,
): TextEdit[] {
  const rowOf = ([from, to]: [string, string]): string => {
    const isClass = !from.endsWith('_') && to.includes('\\');
    return `${quotePhp(from)} => ${isClass ? constants.nameAt(fileOf(whole), whole.start, to, php) : quotePhp(to)}`;
  };
  const { source } = whole.tree;
  const { eol, step } = styleOf(source);
  const lineStart = eol + indentAt(source, whole.start);
  const items = [...table].map(rowOf);
  const rows =
    items.length > MAX_ROWS_IN_LINE
      ? items.map((row) => `${lineStart}${step}${row},`).join('') + lineStart
      : items.join(', ');
  const list = php < FIRST_WITH_SHORT_ARRAYS ? `array(${rows})` : `[${rows}]`;
  const calls =
    table.size > 0 ? [['strtr(', table.size === 1 && table.has('_') ? ", '_', '\\\\')" : `, ${list})`]] : [];
  if (capitalizes && php >= FIRST_WITH_WORD_DELIMITERS) calls.push(['ucwords(', ", '\\\\')"]);
  else if (capitalizes) calls.push(['strtr(ucwords(strtr(', ", '\\\\', ' ')), ' ', '\\\\')"]);
  if (calls.length === 0) return [];
  const [opening, closing] = [calls.map(([each]) => each).reverse(), calls.map(([, each]) => each)];
  return [insertAt(whole.start, opening.join('')), insertAt(whole.end, closing.join(''))];
}
