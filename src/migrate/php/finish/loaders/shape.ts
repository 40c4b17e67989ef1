import { contains, type Span } from '../../../../changes/text-edits.js';
import { memoize } from '../../../../collections.js';
import { isBuiltinFunction } from '../../../../php/builtin-functions.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { writeAt } from '../../../../php/program/flow/places.js';
import { isUntold, type OwnLoader } from '../../../../php/program/loading/own-loaders.js';
import { psr0PathOf } from '../../../../php/program/loading/step.js';
import { argumentsOf, CALL_TYPES, calleeOf } from '../../../../php/syntax/calls.js';
import { CLOSURE_TYPES, QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import { nameOf, parametersOf } from '../../../../php/syntax/nodes.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';

const STATE_TYPES = ['member_access_expression', 'scoped_property_access_expression'];
const OUTWARD_TYPES = ['global_declaration', 'echo_statement', 'print_intrinsic'];
const REPLACES = /^(str_replace|strtr|explode)$/;
const ONLY_COMPUTES = /^(?!call_user_func|array_map|error_log|v?f?printf|file_put|fwrite|define$|class_alias)/;

/** An autoloader that may be edited, as its text shows it. That is enough for the usual kind where it cannot be run. */
export interface LoaderShape {
  definition: Node;
  /** With its dollar. */
  parameter: string;
  statements: Node[];
  /** The strings in it that are a first word of class names, perhaps with more. */
  prefixes: Node[];
  /** The strings by which it turns underscores into folders. */
  underscores: Node[];
  turnsBackslashes: boolean;
  /** False if it has state that cannot be followed, which may lead it to files that we do not see. */
  isKnownWhole: boolean;
  /** Whether it does more than include a file, so that no class may load past it. */
  hasEffects: boolean;
  /** The files that it may include for a name with underscores. */
  filesFor: (name: string) => string[];
}

/** Mends leave the text of an autoloader to the one that teaches it the new names. */
export function isInLoader(codebase: Codebase, file: PhpFile, span: Span): boolean {
  const definitions = [...shapesOf(codebase.program).values()].map(({ definition }) => definition);
  return definitions.some((definition) => fileOf(definition) === file && contains(definition, span));
}

export const shapesOf = memoize((program: Codebase['program']): Map<OwnLoader, LoaderShape> => {
  const shapes = program.loading.ownLoaders().flatMap((loader): [OwnLoader, LoaderShape][] => {
    const shape = shapeOf(loader, program);
    return shape ? [[loader, shape]] : [];
  });
  return new Map(shapes);
});

function shapeOf(loader: OwnLoader, { files, includes, legacy }: Codebase['program']): LoaderShape | undefined {
  const { find } = loader;
  const definition = loader.definition ?? callbackOf(loader.file.nodeAt(loader.registration));
  const [parameter] = definition ? parametersOf(definition) : [];
  const body = definition?.field('body');
  if (!definition || !parameter || body?.type !== 'compound_statement') return undefined;
  const file = fileOf(definition);
  if (!files.isOwn(file.path) || loader.isOfPackage) return undefined;

  const strings = body.descendants(QUOTED_TYPES);
  const valueOf = (string: Node): string => stringValueOf(string) ?? '';
  const replaced = strings.filter((string) => REPLACES.test(calleeOf(string.closest(CALL_TYPES)) ?? ''));
  const prefixes = strings.filter((string) => /^[A-Z][\w\\]*$/.test(valueOf(string)));
  const underscores = replaced.filter((string) => /^\\?_\\?$/.test(valueOf(string)));
  const includesFile = file.facts.includes.some((include) => contains(body, include));
  if (!find && !(includesFile && underscores.length > 0)) return undefined;

  const isPlain = (call: Node, name = calleeOf(call) ?? ''): boolean =>
    /^(isset|empty)$/.test(name) || (isBuiltinFunction(name) && ONLY_COMPUTES.test(name));
  const keepsState =
    body.descendants(STATE_TYPES).some((place) => writeAt(place)) ||
    body.descendants(OUTWARD_TYPES).length > 0 ||
    body.descendants('variable_name').some(({ text }) => text === '$GLOBALS');
  const isRead = find !== undefined && legacy().entries.every(({ from }) => find(from) !== UNKNOWN_PART);
  const filesFor = (name: string): string[] => {
    const found = find?.(name);
    if (find && !isUntold(found)) return found !== undefined && files.at(found) ? [found] : [];
    const isAsked = prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(valueOf(prefix)));
    return isAsked ? includes.filesEndingIn(psr0PathOf(name)) : [];
  };
  return {
    definition,
    parameter: `$${nameOf(parameter)}`,
    statements: body.children,
    prefixes,
    underscores,
    turnsBackslashes: replaced.some((string) => valueOf(string).includes('\\')),
    isKnownWhole: isRead || body.descendants(STATE_TYPES).length === 0,
    hasEffects: keepsState || (!isRead && !body.descendants(CALL_TYPES).every((call) => isPlain(call))),
    filesFor,
  };
}

/** The function that a registration names, if its own file has it. */
function callbackOf(registration: Node): Node | undefined {
  if (registration.type === 'function_definition') return registration;
  const [callback] = argumentsOf(registration);
  if (!callback || callback.is(CLOSURE_TYPES)) return callback;
  const name = stringValueOf(callback.is(QUOTED_TYPES) ? callback : callback.children.at(-1)?.children.at(-1));
  const [only, other] = fileOf(callback).mentionsOf(MENTION.definition(name?.replace(/.*::/, '') ?? ''));
  return other ? undefined : only;
}
