import { spanAround } from '../../../changes/text-edits.js';
import { groupBy } from '../../../collections.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { aliasStatementsOf } from '../../../php/program/loading/hoisting.js';
import { STRING_TYPES } from '../../../php/syntax/node-types.js';
import { globMatcher } from '../../../project/files.js';
import { Verdicts, type Word } from '../../finish/dependency.js';
import type { Needs } from '../../finish/types.js';
import type { Codebase } from '../codebase.js';
import type { Dependency, Mend } from './dependencies/dependency.js';
import type { HelperCall } from './dependencies/helper-calls.js';
import type { Dependencies } from './dependencies/index.js';
import { loadingDependencies } from './dependencies/loading.js';

/** How each place that needs an old name is dealt with. */
export interface Judgement {
  /** Those that keep their names. */
  keeping: Dependency[];
  /** Those that are mended if one of their names goes. */
  mendable: (Dependency & { mend: Mend })[];
  /** Those that only the tests speak for. */
  trusted: Dependency[];
  /** The helper calls that stay whichever names go. */
  neededCalls: HelperCall[];
}

/** A lookup is served by an alias alone. Other places need the helper, or the map's autoloaders. */
const ONLY_LOOKS_UP = ['computed-name', 'outside-caller', 'name-in-config'];

export function writesOldNames({ dependency }: HelperCall): boolean {
  return dependency?.code === 'old-name-written';
}

export function readsOldNames({ dependency }: HelperCall): boolean {
  return dependency?.code === 'stored-name';
}

/** @param folder The one that may be edited, with its final slash. */
export function judge(codebase: Codebase, found: Dependencies, folder: string, word: Word): Judgement {
  const { all, helperCalls, oldPaths } = found;
  const verdicts = new Verdicts(word);
  const { isTrusted, isPassedOver } = verdicts;

  const mustStay = ({ file, dependency, removal }: HelperCall): boolean =>
    removal === undefined || !file.path.startsWith(folder) || (dependency !== undefined && !isPassedOver(dependency));
  // What is still written with old names must still be read.
  const keepsWriting = helperCalls.some((call) => writesOldNames(call) && mustStay(call));
  const neededCalls = helperCalls.filter((call) => mustStay(call) || (keepsWriting && readsOldNames(call)));
  // A call that cannot be removed needs its names, whatever the user says; an include that can be repointed needs nothing.
  const binding = new Set(neededCalls.map(({ dependency }) => dependency));
  const repointable = new Set(oldPaths.includes.map(({ dependency }) => dependency));
  const counts = (each: Dependency): boolean => binding.has(each) || !(isPassedOver(each) || repointable.has(each));

  const isMendable = (each: Dependency): each is Dependency & { mend: Mend } =>
    verdicts.allowsMend(each) && each.file.startsWith(folder) && !codebase.isExcluded(each.file);
  const loads = all.filter(isMendable).flatMap((dependency) => {
    const place = dependency.mend.loads;
    return place
      ? dependency.entries.map((entry) => ({ dependency, entry, file: place.file, edit: { ...place, text: '' } }))
      : [];
  });
  const every = [...all, ...loadingDependencies(codebase, loads)];
  const unmended = every.filter((each) => !isMendable(each));
  return {
    keeping: unmended.filter(counts),
    mendable: [...every, ...(word.trustTests || word.renameStrings?.length ? found.wordings() : [])].filter(isMendable),
    trusted: unmended.filter((each) => !counts(each) && isTrusted(each)),
    neededCalls,
  };
}

/** What becomes of each old name. Those in neither list go. */
export interface Fates {
  /** The codes of what keeps each. */
  keptBy: Map<LegacyEntry, Set<string>>;
  /** Among those, the ones that leave the map. Of a class that has moved, the alias stays. */
  unmapped: Set<LegacyEntry>;
}

export function fatesOf(
  codebase: Codebase,
  { keeping, mendable, neededCalls }: Judgement,
  folder: string,
  { keep = [], trustTests, neededByTests }: Word & { neededByTests: Needs },
): Fates {
  const { legacy, classes } = codebase;
  const keptBy: Fates['keptBy'] = new Map();
  const mapped = new Set<LegacyEntry>();
  const add = (entry: LegacyEntry, reason: string, needsMap: boolean): void => {
    keptBy.set(entry, (keptBy.get(entry) ?? new Set<string>()).add(reason));
    if (needsMap) mapped.add(entry);
  };
  // Code that looks for underscores may be handed any string with such a name, so those must not change either.
  const needsMap = ({ code, isCertain, cut }: Dependency): boolean =>
    !isCertain || cut !== undefined || !ONLY_LOOKS_UP.includes(code);
  // Many places share one list of every class.
  for (const some of groupBy(keeping, (each) => `${each.code} ${needsMap(each)}`).values())
    for (const entries of new Set(some.map((each) => each.entries)))
      for (const entry of entries) add(entry, some[0].code, needsMap(some[0]) || !loadsByOldPath(entry, codebase));

  const isRequested = globMatcher(keep);
  for (const entry of legacy.entries) {
    const declared = classes.find(entry.to);
    if (entry.isHeld && declared) add(entry, 'class-held', !trustTests || isNamedAnew(entry, codebase));
    if (isRequested(entry.from) || !(declared?.file.path ?? entry.file).startsWith(folder))
      add(entry, 'requested', true);
    const need = neededByTests.get(entry.from);
    if (need) add(entry, 'needed-by-tests', need === 'shims' || !loadsByOldPath(entry, codebase));
  }

  let ties = mendable.filter(({ mend }) => mend.isAllOrNothing);
  const isTorn = ({ entries }: Dependency): boolean => entries.some((entry) => mapped.has(entry));
  for (let torn = ties.filter(isTorn); torn.length > 0; torn = ties.filter(isTorn)) {
    ties = ties.filter((each) => !isTorn(each));
    for (const { code, entries } of torn) for (const entry of entries) add(entry, code, true);
  }

  // Without tests to show more, names leave the map only if all of it goes.
  const keepsMap = !trustTests && (mapped.size > 0 || neededCalls.length > 0);
  return { keptBy, unmapped: new Set(keepsMap ? [] : [...keptBy.keys()].filter((entry) => !mapped.has(entry))) };
}

/** A class map lists only declarations, so an old name that Composer knew from one has dropped out of it. */
function loadsByOldPath({ from, isComposerLoaded }: LegacyEntry, { loading }: Codebase): boolean {
  return !isComposerLoaded || loading.composer?.find(from) !== undefined;
}

/** Whether the project has begun to use the new name of a held class. */
function isNamedAnew({ to }: LegacyEntry, { own, foreign }: Codebase): boolean {
  const spelling = new RegExp(`\\b${to.replaceAll('\\', '\\\\+')}(?![\\w\\\\])`, 'i');
  const namesIt = (file: PhpFile): boolean => {
    const { facts, source } = file;
    if (facts.references.some(({ name }) => foldCase(name) === foldCase(to))) return true;
    const strings = spelling.test(source) ? file.root.descendants(STRING_TYPES) : [];
    return strings.some((string) => spelling.test(string.text) && !spanAround(string, aliasStatementsOf(file)));
  };
  return [...own, ...foreign].some(namesIt);
}
