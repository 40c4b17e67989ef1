import { contains, indentAt, insertAt, replace, type TextEdit } from '../../../../changes/text-edits.js';
import { HELPER_CLASSES } from '../../../../php/facts/helper.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { quotePhp } from '../../../../php/names.js';
import type { OwnLoader } from '../../../../php/program/loading/own-loaders.js';
import { argumentsOf } from '../../../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Codebase } from '../../codebase.js';
import { styleOf, withBracketsOf } from '../../move/edits/style.js';
import type { Mend } from '../dependencies/dependency.js';
import { branchesFor, indented, type Placed } from './branches.js';
import type { LoaderShape } from './shape.js';

type Among = (entry: LegacyEntry) => boolean;

/** A class that an autoloader finds by its old name. */
export interface Pupil {
  entry: LegacyEntry;
  /** The file that declares it, and where that goes once the old name is gone. */
  path: string;
  target?: string;
  /** Whether the loader would find it if it took a backslash for an underscore. */
  follows: boolean;
}

/** Makes an autoloader find new names. It goes on finding the old ones, unless none is left. */
export function teach(loader: OwnLoader, shape: LoaderShape, pupils: readonly Pupil[], codebase: Codebase): Mend {
  const file = fileOf(shape.definition);
  const edits = (isRetired: Among, isGone: Among = isRetired): ReturnType<Mend['edits']> => {
    const followers = pupils.filter(({ follows }) => follows);
    const others = pupils.flatMap(({ entry, path, target, follows }): Placed | [] =>
      follows ? [] : { name: entry.to, path: (isGone(entry) ? target : undefined) ?? path },
    );
    const oldNames = [
      ...codebase.legacy.entries.filter((entry) => !isGone(entry)).map(({ from }) => from),
      ...codebase.classes.own().all.flatMap(({ name, provision }) => (provision === 'alias' ? [] : name)),
    ].filter((name) => !name.includes('\\') && shape.filesFor(name).length > 0);
    const inBody = bodyEdits(shape, { followers, others, oldNames });
    const all = inBody.map((edit) => ({ ...edit, path: file.path }));
    return [...all, ...goFirst(loader, shape, pupils, codebase).map((edit) => ({ ...edit, path: loader.file.path }))];
  };
  // What else it does may depend on the name.
  return { what: 'autoloader', isSafe: !shape.hasEffects, edits };
}

function bodyEdits(
  shape: LoaderShape,
  { followers, others, oldNames }: { followers: Pupil[]; others: Placed[]; oldNames: string[] },
): TextEdit[] {
  const { definition, parameter, statements, prefixes, underscores } = shape;
  const { path, source } = fileOf(definition);
  const { eol, step } = styleOf(source);
  const [first, last] = [statements[0], statements.at(-1)];
  if (!first || !last) return [];
  const indent = source.slice(definition.start, first.start).includes('\n') ? indentAt(source, first.start) : step;
  const textOf = (lines: string[]): string => {
    const [styled] = withBracketsOf(source, [insertAt(0, indented(lines, indent).join(eol))]);
    return styled?.text.trimStart() ?? '';
  };
  const place = { file: path, parameter, step };
  // Without a prefix it may serve libraries that we do not see.
  const isOnlyOurs = prefixes.length > 0;
  const callsHelper = HELPER_CLASSES.some((helper) => definition.text.includes(helper));
  const body = definition.field('body');
  const isReplaceable = isOnlyOurs && shape.isKnownWhole && !shape.hasEffects && !callsHelper;
  if (body && isReplaceable && followers.length + oldNames.length === 0) {
    const start = body.start + 1 + source.slice(body.start + 1).search(/\S/);
    return [replace({ start, end: last.end }, textOf(branchesFor(others, { ...place, isLast: true })))];
  }

  const lines = others.length > 0 ? [...branchesFor(others, { ...place, isLast: false }), ''] : [];
  const spellings = [...prefixes, ...underscores];
  const isRespelled =
    isOnlyOurs &&
    underscores.length > 0 &&
    !oldNames.some((name) => name.includes('_')) &&
    !followers.some(({ entry }) => entry.to.includes('_')) &&
    definition.descendants(QUOTED_TYPES).every((string) => !string.text.includes('_') || spellings.includes(string));
  const mustLearn = followers.length > 0 && !shape.turnsBackslashes;
  if (mustLearn && !isRespelled) lines.push(`${parameter} = strtr(${parameter}, '\\\\', '_');`, '');
  const respelled = (mustLearn && isRespelled ? spellings : [])
    .filter(({ text }) => text.includes('_'))
    .map((string) => replace(string, quotePhp((stringValueOf(string) ?? '').replaceAll('_', '\\'))));

  // What only takes off a leading backslash comes first, and a comment stays with its statement.
  const index = statements.findIndex(
    (each) => !each.text.includes('\\\\') || spellings.some((one) => contains(each, one)),
  );
  const after = statements[index - 1]?.end ?? (body?.start ?? 0) + 1;
  const offset = after + source.slice(after).search(/\S/);
  return [...(lines.length > 0 ? [insertAt(offset, textOf(lines) + eol + indent)] : []), ...respelled];
}

/** Composer knows the new names and not the old, so it would now load them past a loader that does more. */
function goFirst(loader: OwnLoader, shape: LoaderShape, pupils: readonly Pupil[], { loading }: Codebase): TextEdit[] {
  const isOvertaken = ({ entry }: Pupil): boolean =>
    !entry.isComposerLoaded && loading.composer?.find(entry.to) !== undefined;
  const [callback, second, third] = argumentsOf(loader.file.nodeAt(loader.registration));
  if (!shape.hasEffects || !pupils.some(isOvertaken) || !callback || third) return [];
  return [insertAt((second ?? callback).end, second ? ', true' : ', true, true')];
}
