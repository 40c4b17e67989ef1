import { memoize } from '../../collections.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { isSideFile } from '../../php/php-files.js';
import { activeStatements } from '../../php/program/loading/hoisting.js';
import { isAccessGuard } from '../../php/program/loading/scripts.js';
import type { Program } from '../../php/program/program.js';
import { topLevelOf } from '../../php/syntax/namespaces.js';
import { FUNCTION_TYPES } from '../../php/syntax/node-types.js';
import type { Node } from '../../php/syntax/tree.js';
import { isJsonObject } from '../../project/json-file.js';
import { folderOf } from '../../project/walk.js';
import { isIncluded, isKnownLoader } from '../sources.js';
import type { Failure } from './failures.js';
import { WEB_ROOT } from './targets.js';
import { Trace } from './trace.js';

const SCRIPT_FOLDER = /^(?:(?:bin|scripts?|cron|cli|tools)\/[^/]+|[^/.][^/]*\.php)$/;
const CLOSED_TYPES = [...FUNCTION_TYPES, 'declaration_list'];

export interface Run {
  trace: Trace;
  /** False where the script may be meant for some tool to include. */
  isCertain: boolean;
}

/** A run of each file that PHP is started with. */
export const runsOf = memoize((program: Program): Run[] =>
  program.files.own.flatMap((file) => {
    const kind = entryKindOf(program, file);
    const trace = kind && new Trace(program, file);
    return trace && !isPartOfAnother(trace) ? { trace, isCertain: kind === 'certain' && !trace.hasHost } : [];
  }),
);

/** Whether a web server starts a script, and so in the script's own folder. */
export function isInWebRoot(path: string): boolean {
  return WEB_ROOT.test(path) || path === 'index.php';
}

export function isFrontController(path: string): boolean {
  return isInWebRoot(path) && `/${path}`.endsWith('/index.php');
}

function entryKindOf(program: Program, file: PhpFile): 'certain' | 'likely' | undefined {
  const { path, source, facts } = file;
  const { composer } = program.loading;
  const onlyIncludes = facts.classes.length === 0 && facts.statements.some(({ kind }) => kind === 'include');
  const runs = onlyIncludes || activeStatements(file).length > 0;
  if (!runs || isSideFile(path) || isKnownLoader(program, path) || composer?.declared.files.includes(path))
    return undefined;
  const hasShebang = source.startsWith('#!');
  const isInPlace = liesAmongScripts(file);
  const includes = facts.includes.filter(({ isInFunction }) => !isInFunction);
  const mayBePage = path.endsWith('.php') && facts.classes.length === 0 && includes.length > 0;
  if (!isInPlace && !mayBePage) return undefined;
  const inclusion = isIncluded(program, path);
  if (inclusion === 'yes' || topLevelOf(file.root).some(isForOthers) || usesThis(file)) return undefined;

  const loaded = program.includes.loadedBefore(file, Infinity);
  const startsAutoloader = [...loaded].some(
    (other) => other.endsWith('vendor/autoload.php') || program.files.at(other)?.facts.autoloaders.length,
  );
  const namesComposer = includes.some((include) => include.path.text.endsWith('vendor/autoload.php'));
  if (hasShebang || isFrontController(path) || startsAutoloader || namesComposer) return 'certain';
  if (inclusion === 'maybe') return undefined;
  const prints = file.root.descendants(['echo_statement', 'print_intrinsic'], CLOSED_TYPES).length > 0;
  // In the root and in other folders, a package may be what includes it.
  if (!isInPlace) return prints && isAlone(program) ? 'certain' : undefined;
  const isCommand = /^(bin|cron|cli)\//.test(path) || (includes.length > 0 && path.includes('/'));
  return isCommand || WEB_ROOT.test(path) || prints || isAlone(program) ? 'certain' : 'likely';
}

function liesAmongScripts({ path, source }: PhpFile): boolean {
  return source.startsWith('#!') || WEB_ROOT.test(path) || SCRIPT_FOLDER.test(path);
}

/** A file among the others that calls the project's functions before it includes anything is meant to be included. */
function isPartOfAnother({ script, failures }: Trace): boolean {
  const firstInclude = script.facts.includes[0]?.start ?? 0;
  const isAbove = ({ kind, stack, arrival }: Failure): boolean =>
    kind === 'function' && !arrival && (stack[0]?.start ?? 0) < firstInclude;
  return !liesAmongScripts(script) && failures.all.some(isAbove);
}

/** Whether the project has no packages. */
const isAlone = memoize(({ files, manifest }: Program): boolean => {
  const isComposers = (path: string): boolean => folderOf(path).replace(/\/composer$/, '') === manifest?.vendorFolder;
  const required = isJsonObject(manifest?.json.require) ? Object.keys(manifest.json.require) : [];
  return files.foreignPaths().every(isComposers) && !required.some((name) => name.includes('/'));
});

/** A file that returns something, as a tool's config does, or that refuses to run alone. */
function isForOthers(statement: Node): boolean {
  return (statement.type === 'return_statement' && statement.children.length > 0) || isAccessGuard(statement);
}

function usesThis({ root }: PhpFile): boolean {
  return root.descendants('variable_name', CLOSED_TYPES, (text) => text === '$this').length > 0;
}
