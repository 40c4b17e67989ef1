import { type Span, spansIn } from '../../../../changes/text-edits.js';
import { isAmong } from '../../../../frameworks/index.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import type { NameRead } from '../../../../php/facts/facts.js';
import { type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { nameOfFunctionAround } from '../../../../php/program/flow/callees.js';
import { nameReadAt, type Sighting } from './sighting.js';
import { callersInTraces } from './traces.js';
import { classAround, type Classes } from '../../../../php/program/classes.js';
import { trailOf } from '../../../../php/program/flow/trail.js';
import { QUOTED_TYPES, STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Codebase } from '../../codebase.js';
import type { Hold } from '../../../../frameworks/advice.js';

/** In the text of a string, which no parser has read. */
const READS_NAME = /\bget_(called_|parent_)?class\s*\(|__(CLASS|METHOD)__|::class\b/i;

/** The classes whose name is read where the helper cannot be called. */
export function outsideSightings(codebase: Codebase): Sighting[] {
  const { own, foreign } = codebase;
  const outside = foreign.map((file) => sightingsIn(file, codebase));
  return [
    ...own.flatMap((file) => [...evaluatedIn(file), ...beyondHelperIn(file, codebase)]),
    // These come first, so that a read whose subject is known gives the reason.
    ...outside.flatMap(({ known }) => known),
    ...callersInTraces(codebase),
    ...outside.flatMap(({ suspected }) => suspected),
  ];
}

function readBy(file: PhpFile, read: NameRead, obstacle: string): Hold {
  const reason = `${placeOf(file, read.start)} uses its name as data, and ${obstacle}. Read the name into a variable first.`;
  return { code: 'name-read-outside', reason };
}

function sightingsIn(file: PhpFile, { flow, classes }: Codebase): Record<'known' | 'suspected', Sighting[]> {
  const [known, suspected]: [Sighting[], Sighting[]] = [[], []];
  const reads = file.facts.nameReads
    .filter((read) => (read.kind === 'value' || read.kind === 'part') && flow.readsName(file, read))
    .filter((read) => !isAmong('explains', nameOfFunctionAround(file.nodeAt(read))))
    .map((read) => ({ read, use: flow.useOf(file, read), place: placeOf(file, read.start) }));
  for (const { read, place } of reads.filter(({ use }) => use === 'data')) {
    const sources = [...flow.classesNamedBy(file.nodeAt(read), { trusts: () => false })];
    for (const source of sources) {
      if (source.type === undefined || isBuiltinClass(source.type)) continue;
      const way = trailOf(source).filter((each) => each !== place);
      known.push({ name: source.type, isExact: source.isExact, hold: nameReadAt(place, way.reverse()) });
    }
    if (sources.some(({ type }) => type === undefined))
      for (const name of typesAcceptedAround(file, read, classes))
        suspected.push({ name, hold: nameReadAt(place, [], false) });
  }
  // It may compare what it reads with a name that it spells out.
  const compared = reads.find(({ use }) => use !== 'message')?.place;
  for (const name of compared ? namesSpelledIn(file) : [])
    if (compared) known.push({ name, isExact: true, hold: nameReadAt(compared) });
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

export function readsNameInString(file: PhpFile, span: Span): boolean {
  return spansIn(span, file.nodeAt(span).descendants(STRING_TYPES)).some(({ text }) => READS_NAME.test(text));
}
