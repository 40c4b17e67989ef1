import { posix } from 'node:path';
import { type Span, spansIn } from '../../../../changes/text-edits.js';
import { isAmong } from '../../../../frameworks/index.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import type { ClassDeclaration, NameRead } from '../../../../php/facts/facts.js';
import { type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { foldCase, shortNameOf } from '../../../../php/names.js';
import { classAround, type Classes } from '../../../../php/program/classes.js';
import { trailOf } from '../../../../php/program/flow/trail.js';
import { QUOTED_TYPES, STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Codebase } from '../../codebase.js';
import type { Candidate } from '../../migration.js';
import type { Hold } from '../../../../frameworks/advice.js';

const NOT_EDITED = 'that file may not be edited';
/** In the text of a string, which no parser has read. */
const READS_NAME = /\bget_(called_|parent_)?class\s*\(|__(CLASS|METHOD)__|::class\b/i;

/** A class, with its descendants unless it is exact, that someone would see differently. */
interface Sighting {
  name: string;
  isExact?: boolean;
  hold: Hold;
}

/** Holds, by name in lower case, for classes whose name is read where the helper cannot be called. */
export function outsideReaderHolds(codebase: Codebase): Map<string, Hold> {
  const { own, foreign, classes } = codebase;
  const outside = foreign.map((file) => sightingsIn(file, codebase));
  const sightings = [
    // These come first, so that a read whose subject is known gives the reason.
    ...outside.flatMap(({ suspected }) => suspected),
    ...outside.flatMap(({ known }) => known),
    ...own.flatMap((file) => [...evaluatedIn(file), ...beyondHelperIn(file, codebase)]),
  ];
  const holds = new Map<string, Hold>();
  for (const { name, isExact, hold } of sightings) {
    for (const { declaration } of isExact ? classes.all(name) : classes.familyOf(name))
      if (!isTestCase(declaration, classes)) holds.set(foldCase(declaration.name), hold);
  }
  return holds;
}

function readBy(file: PhpFile, read: NameRead, obstacle: string, uses = 'uses'): Hold {
  const reason = `${placeOf(file, read.start)} ${uses} its name as data, and ${obstacle}.`;
  return { code: 'name-read-outside', reason };
}

function sightingsIn(file: PhpFile, { flow, classes }: Codebase): Record<'known' | 'suspected', Sighting[]> {
  const [known, suspected]: [Sighting[], Sighting[]] = [[], []];
  const reads = file.facts.nameReads
    .filter((read) => (read.kind === 'value' || read.kind === 'part') && flow.readsName(file, read))
    .map((read) => ({ read, use: flow.useOf(file, read) }));
  for (const { read } of reads.filter(({ use }) => use === 'data')) {
    const sources = [...flow.classesNamedBy(file.nodeAt(read), { trusts: () => false })];
    for (const source of sources) {
      if (source.type === undefined || isBuiltinClass(source.type)) continue;
      const way = trailOf(source).filter((place) => !place.startsWith(`${file.path}:`));
      const obstacle = way.length > 0 ? `${NOT_EDITED}. The object comes from ${way.join(', ')}` : NOT_EDITED;
      known.push({ name: source.type, isExact: source.isExact, hold: readBy(file, read, obstacle) });
    }
    const hold = readBy(file, read, NOT_EDITED, 'may use');
    if (sources.some(({ type }) => type === undefined))
      for (const name of typesAcceptedAround(file, read, classes)) suspected.push({ name, hold });
  }
  // It may compare what it reads with a name that it spells out.
  const read = reads.find(({ use }) => use !== 'message')?.read;
  for (const name of read ? namesSpelledIn(file) : [])
    if (read) known.push({ name, isExact: true, hold: readBy(file, read, NOT_EDITED) });
  return { known, suspected };
}

function namesSpelledIn({ root, facts }: PhpFile): string[] {
  const quoted = root.descendants(QUOTED_TYPES).map((string) => stringValueOf(string)?.replace(/^\\/, '') ?? '');
  const constants = facts.references.filter(({ role }) => role === 'name').map(({ name }) => name);
  return [...quoted, ...constants].filter((name) => /^\w+_\w+$/.test(name));
}

/** An object of no known class may have come in through any signature or `instanceof` of the class or its ancestors. */
function typesAcceptedAround(file: PhpFile, read: NameRead, classes: Classes): Set<string> {
  const declaration = classAround(file, read);
  const lineage = declaration && classes.withAncestors({ file, declaration });
  const references =
    lineage?.flatMap((member) => spansIn(member.declaration, member.file.facts.references)) ?? file.facts.references;
  const types = references.filter(({ role }) => role === 'type' || role === 'instanceof').map(({ name }) => name);
  return new Set(types.filter((name) => !isBuiltinClass(name)));
}

function evaluatedIn(file: PhpFile): Sighting[] {
  return file.facts.evals.flatMap((call) => {
    const owner = classAround(file, call);
    const reason = `Code in a string, which ${placeOf(file, call.start)} may evaluate, reads its name. Pass the name in.`;
    return owner && readsNameInString(file, owner) ? { name: owner.name, hold: { code: 'name-in-eval', reason } } : [];
  });
}

function beyondHelperIn(file: PhpFile, { flow }: Codebase): Sighting[] {
  return file.facts.nameReads.flatMap((read): Sighting[] => {
    const owner = classAround(file, read);
    const isTraitConstant =
      read.isInConstant && owner?.kind === 'trait' && (read.kind === 'own' || read.kind === 'parent');
    const isInHeredoc = read.interpolation?.isHeredoc && flow.readsName(file, read);
    if (!(isTraitConstant || isInHeredoc) || flow.useOf(file, read) !== 'data') return [];
    if (isTraitConstant)
      return [{ name: owner.name, hold: readBy(file, read, 'a constant expression cannot call the helper') }];
    const hold = readBy(file, read, 'a heredoc cannot call the helper');
    return (flow.typesNamedBy(file.nodeAt(read)) ?? []).map((name) => ({ name, hold }));
  });
}

/** A framework that is not in the project may derive a table, a module or a template from its subclass's name. */
export function unseenParentHold({ declaration, from }: Candidate, { classes }: Codebase): Hold | undefined {
  const vendorOf = (name: string): string => foldCase(name).split(/[_\\]/)[0] ?? '';
  const seen = new Set([declaration]);
  for (const { parent, name } of seen) {
    const above = parent === undefined ? undefined : classes.find(parent);
    if (above) seen.add(above.declaration);
    if (parent === undefined || above || isBuiltinClass(parent)) continue;
    // A package of the same vendor is migrated the same way, and so keeps the names that it reads.
    const isSameVendor = [from, name].map(vendorOf).includes(vendorOf(parent));
    if (isSameVendor || /(Exception|Error)$/i.test(parent) || isTestCase(declaration, classes)) continue;
    const reason = `It descends from ${parent}, which is not in the project and may read its name. Install that class under vendor/ and run again.`;
    return { code: 'unseen-parent', reason };
  }
  return undefined;
}

export function readsNameInString(file: PhpFile, span: Span): boolean {
  return spansIn(span, file.nodeAt(span).descendants(STRING_TYPES)).some(({ text }) => READS_NAME.test(text));
}

function isTestCase(declaration: ClassDeclaration, classes: Classes): boolean {
  return classes.ancestorsOf(declaration).some((name) => isAmong('testCases', name));
}

/** A runner that finds no class named like the file runs every name that the file declared, aliases too. */
export function testDiscoveryHold({ file, declaration, to }: Candidate, { classes }: Codebase): Hold | undefined {
  if (!isAmong('discoveredTests', file.path) || declaration.isAbstract || !isTestCase(declaration, classes))
    return undefined;
  const fileName = posix.basename(file.path, '.php');
  const namesake = file.facts.classes.find(({ name }) => `_${name}`.endsWith(`_${fileName}`));
  if (namesake && (namesake !== declaration || shortNameOf(to) === fileName)) return undefined;
  const reason = `Its file is not named ${shortNameOf(to)}.php, so a test runner would run it under both names. Rename the file.`;
  return { code: 'test-discovery', reason, withoutAlias: true };
}
