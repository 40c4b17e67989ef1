import { posix } from 'node:path';
import { MENTION } from '../../facts/mentions.js';
import { fileOf } from '../../facts/php-file.js';
import { fromSource } from '../../literals.js';
import { UNKNOWN_PART } from '../../patterns.js';
import { argumentsOf, calleeOf } from '../../syntax/calls.js';
import { FUNCTION_TYPES } from '../../syntax/node-types.js';
import { nameOf, withoutBrackets, wordOf } from '../../syntax/nodes.js';
import { piecesOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { assignmentsOf, occurrencesOf, parameterFor } from '../../syntax/variables.js';
import { writeAt } from '../flow/places.js';
import type { Source } from '../flow/sources.js';
import type { ProgramParts } from '../knowledge.js';

/** Starts a path that is known from the project's root. The rest has `UNKNOWN_PART` for any text, and `*` for any name. */
export const ROOT = '\x02';

const MAX_EXPRESSIONS = 100;
const MAX_LEVELS = 30;
const MAX_STEPS = 3;
const MAX_PATHS = 400;
const KEEPS_PATH =
  /^(realpath|[lr]?trim|array_diff|iterator_to_array|new (recursiveiterator|\w*regex|\w*filter)iterator)$/;
const PATH_OF_ENTRY = /^->(getpathname|getrealpath|__tostring|openfile)$/;

/** The paths that an expression may give. For a listing, such as `glob()`, those of its entries. */
export function pathsOf(program: ProgramParts, expression: Node | undefined, maxSteps: number = MAX_STEPS): string[] {
  const known = new Map<Node, string[]>();
  const inner = (part: Node | undefined): string[] => {
    const node = part && withoutBrackets(part);
    if (!node || known.has(node) || known.size > MAX_EXPRESSIONS) return (node && known.get(node)) ?? [UNKNOWN_PART];
    // What leads back here is unknown.
    known.set(node, [UNKNOWN_PART]);
    const pieces = piecesOf(node)?.map((piece) => (typeof piece === 'string' ? [fromSource(piece)] : inner(piece)));
    const found =
      pieces?.reduce(joined, ['']) ?? evaluate(program, node, inner) ?? traced(program, node, inner, maxSteps);
    const paths = [...new Set(found)];
    if (paths.length <= MAX_PATHS) known.set(node, paths);
    return inner(node);
  };
  return inner(expression);
}

/** The entries that a call of `scandir()` or its kin goes through. */
export function entriesOf(call: Node, pathsOfArgument: (argument: Node | undefined) => string[]): string[] {
  const callee = calleeOf(call) ?? '';
  const paths = pathsOfArgument(argumentsOf(call)[0]);
  const below = callee.includes('recursive') || isInRecursion(call) ? `${UNKNOWN_PART}*` : '';
  if (!callee.includes('glob')) return paths.map((path) => `${path}/${below}*`);
  return paths.map((path) => path.replace(/\{[^}]*\/[^}]*\}/g, UNKNOWN_PART).replace(/(?<=\/)[^/]*$/, `${below}$&`));
}

function isInRecursion(node: Node): boolean {
  const definition = node.closest(FUNCTION_TYPES);
  const name = nameOf(definition);
  const calls = name === undefined ? [] : fileOf(node).mentionsOf(MENTION.call(name));
  return calls.some((call) => call.closest(FUNCTION_TYPES) === definition);
}

/** Tells whether a path can be that of a file. Absent if it names neither a folder nor a file, and so can be any. */
export function pathMatcher(path: string): ((file: string) => boolean) | undefined {
  const written = path.replaceAll('\\', '/').replace(/\/+/g, '/');
  const isAnchored = written.startsWith(ROOT) && !/\0.*\.\./s.test(written);
  const rest = isAnchored ? posix.join('.', written.slice(1)) : written.replace(/^(.*\.\.|[\0./]+)/s, '');
  const isOpen = !isAnchored && (!/\w{2}/.test(rest.replace(/\.[\w{},]+$/, '')) || /\0\/\*/.test(rest));
  if (isOpen) return undefined;
  const pattern = rest
    .replace(/[.+^$()|]/g, '\\$&')
    .replace(/\{([^}]*)\}/g, (_, choices: string) => `(?:${choices.replaceAll(',', '|')})`)
    .replace(/\[[^\]]*\]|[[\]{}]|(?<!\()\?/g, '[^/]')
    .replace(/[\0*]+/g, (wild) => (wild.includes(UNKNOWN_PART) ? '.*' : '[^/]*'));
  const expression = new RegExp(`${isAnchored ? '^' : '(^|/)'}${pattern}$`);
  return (file) => expression.test(file);
}

/** Whether it says no more than that something lies somewhere in the project, as `ROOT . $path . '.php'` does. */
export function isVague(path: string): boolean {
  return /^.[/.]*\0(?!\*)[^/]*(\/[\0*][^/]*)*$/s.test(path);
}

function folderAbove(path: string, levels: number): string {
  const folder = /^(.+)\/[^/\0]*[^./\0]$/s.exec(path)?.[1] ?? `${path}/..`;
  return levels > 1 ? folderAbove(folder, levels - 1) : folder;
}

function joined(heads: string[], tails: string[]): string[] {
  const few = heads.length * tails.length > MAX_PATHS ? [UNKNOWN_PART] : tails;
  return heads.flatMap((head) => few.map((tail) => (tail.startsWith(ROOT) ? tail : head + tail)));
}

/** What PHP's own constants and functions give. */
function evaluate(program: ProgramParts, node: Node, inner: (part?: Node) => string[]): string[] | undefined {
  const callee = calleeOf(node) ?? '';
  const given = callee === '' ? [] : argumentsOf(node);
  if (KEEPS_PATH.test(callee)) return inner(given[0]);
  if (PATH_OF_ENTRY.test(callee)) return inner(node.field('object'));
  if (/^(glob|new \w*(directory|filesystem|glob)iterator)$/.test(callee)) return entriesOf(node, inner);
  switch (callee === '' ? wordOf(node) : `${callee}()`) {
    case '__dir__':
      return [folderAbove(`${ROOT}/${fileOf(node).path}`, 1)];
    case '__file__':
      return [`${ROOT}/${fileOf(node).path}`];
    case 'directory_separator':
      return ['/'];
    case 'scandir()':
    case 'readdir()':
      return ['*'];
    case 'dirname()':
      return inner(given[0]).map((path) => folderAbove(path, Math.min(Number(given[1]?.text) || 1, MAX_LEVELS)));
    case '->getfilename()':
      return filesOfReflected(program, node);
    default:
      return undefined;
  }
}

function filesOfReflected({ flow, classes }: ProgramParts, call: Node): string[] {
  const receiver = call.field('object');
  if (!receiver || !flow.mayBeReflection(receiver)) return [UNKNOWN_PART];
  return [...flow.classesNamedBy(call)].flatMap(({ type, text, isExact }) => {
    const members = type !== undefined && !isExact ? classes.familyOf(type) : classes.all(type ?? text);
    return members.length > 0 ? members.map(({ file }) => `${ROOT}/${file.path}`) : UNKNOWN_PART;
  });
}

/** Flow follows only the start of a concatenation, so a variable that is set once is read in place. */
function traced(program: ProgramParts, node: Node, inner: (part?: Node) => string[], maxSteps: number): string[] {
  const [assignment] = node.type === 'variable_name' && !parameterFor(node) ? assignmentsOf(node) : [];
  if (assignment?.type === 'assignment_expression' && occurrencesOf(node).filter(writeAt).length === 1)
    return inner(assignment.field('right'));
  const { flow } = program;
  const trusts = (call: Node): boolean => flow.members.targetsOf(call).definitions.length === 1;
  const sources = flow.sourcesOf(node, { maxSteps, trusts });
  const shown = [...sources].filter(({ kind }) => kind !== 'outside');
  return shown.length === 0 ? [UNKNOWN_PART] : shown.flatMap((source) => pathsFrom(program, source, inner));
}

function pathsFrom(program: ProgramParts, source: Source, inner: (part?: Node) => string[]): string[] {
  const { kind, node, text, isBuilt } = source;
  if (kind === 'text' && !text.startsWith(UNKNOWN_PART)) return [fromSource(text)];
  const tail = fromSource(text).replace(/^\0/, '');
  // An unknown part after the start is merged with it.
  const gap = isBuilt && !tail.startsWith('/') ? UNKNOWN_PART : '';
  return (evaluate(program, node, inner) ?? [UNKNOWN_PART]).map((head) => head + gap + tail);
}
