import { posix } from 'node:path';
import type { Span } from '../../../changes/text-edits.js';
import { groupBy, memoizeByName } from '../../../collections.js';
import { isUnconditional } from '../../facts/paths.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { fromSource } from '../../literals.js';
import { UNKNOWN_PART } from '../../patterns.js';
import { hasPhpExtension } from '../../php-files.js';
import { FUNCTION_TYPES } from '../../syntax/node-types.js';
import type { Node } from '../../syntax/tree.js';
import type { Members } from '../flow/members.js';
import { UNKNOWN_FOLDER } from './includes.js';
import { type Callable, PROJECT, type Surroundings } from './interpreter/names.js';
import { tryToInterpret } from './interpreter/values.js';
import { mayBeChangedElsewhere, readSetUps, type SetUp } from './set-ups.js';

/** The file, from the root, that an autoloader includes for a name. It need not exist. `UNKNOWN_PART`: it cannot be told. */
export type FindFile = (name: string) => string | undefined;

/** Whether such an answer names no file that can be looked at. */
export function isUntold(path: string | undefined): boolean {
  return path === UNKNOWN_PART || path?.startsWith(UNKNOWN_FOLDER) === true;
}

/** An autoloader that the project registers itself. */
export interface OwnLoader {
  file: PhpFile;
  registration: Span;
  /** Absent where nothing can be told of what it loads. */
  find?: FindFile;
  /** The PHP files that it tests for and that are not seen to exist, in the form in which `find` gives a file. */
  tests?: (name: string) => string[];
  /** The function that does the loading. */
  definition?: Node;
  /** The top-level statements that are sure to register it. */
  activations: Node[];
  /** Whether other code may register it too. */
  hasOtherActivations: boolean;
  /** Whether it is a framework's, which the project only sets up. */
  isOfPackage?: boolean;
}

/** The autoloaders that a file registers, at its top level or in a function or method. */
export function readOwnLoaders(file: PhpFile, around: Surroundings, members: Members): OwnLoader[] {
  const registrations = file.facts.autoloaders.map((registration) => file.nodeAt(registration));
  // The registrations in one function are mostly alternatives, for one PHP version each.
  const groups = groupBy(registrations, (node) => node.closest(FUNCTION_TYPES) ?? node);
  return [...groups.values()].flatMap((group) => {
    const setUps = group[0].type === 'function_call_expression' ? readSetUps(group[0], around, members) : undefined;
    const loaders = setUps?.flatMap((setUp) => loadersOf(setUp, group, around));
    const reads = setUps?.flatMap(({ interpreter }) => [...interpreter.propertyReads]) ?? [];
    const isRead =
      loaders?.length && loaders.every(({ find }) => find) && !mayBeChangedElsewhere(reads, setUps ?? [], members);
    if (!isRead)
      return group.map((registration) => ({ file, registration, activations: [], hasOtherActivations: true }));
    const dependsOnSetUp =
      reads.length > 0 || loaders.some(({ definition }) => definition?.type !== 'method_declaration');
    return dependsOnSetUp ? loaders : [...groupBy(loaders, ({ definition }) => definition).values()].map(asOne);
  });
}

function loadersOf(setUp: SetUp, registrations: readonly Node[], around: Surroundings): OwnLoader[] {
  return setUp.registered
    .filter(({ call }) => registrations.includes(call))
    .map(({ call, callback, statement }) => {
      const [expression] = statement?.children ?? [];
      const isSure = expression !== undefined && isUnconditional(expression);
      const find = memoizeByName((name) => fileIncludedFor(name, callback, setUp, around));
      const trials = ['No_Such_Class', ...fileOf(call).facts.classes.map(({ name }) => `${name}_Part`)];
      return {
        file: fileOf(call),
        registration: call,
        find: trials.map(find).includes(UNKNOWN_PART) ? undefined : find,
        tests: memoizeByName((name) => filesMissedFor(name, callback, setUp, around)),
        definition: callback.definition,
        activations: isSure && statement ? [statement] : [],
        hasOtherActivations: !isSure,
      };
    });
}

function fileIncludedFor(
  name: string,
  callback: Callable,
  { interpreter }: SetUp,
  around: Surroundings,
): string | undefined {
  interpreter.restart();
  const included = tryToInterpret(() => (interpreter.call(callback, [fromSource(name)]), interpreter.included));
  const [path] = included ?? [UNKNOWN_PART];
  if (path === undefined || path === UNKNOWN_PART) return path;
  return path.startsWith(PROJECT) ? posix.relative(PROJECT, path) : around.includes.onIncludePath(path);
}

function filesMissedFor(name: string, callback: Callable, setUp: SetUp, around: Surroundings): string[] {
  fileIncludedFor(name, callback, setUp, around);
  return setUp.interpreter.names.tested
    .filter(hasPhpExtension)
    .map((path) => (path.startsWith(PROJECT) ? posix.relative(PROJECT, path) : UNKNOWN_FOLDER + path))
    .filter((path) => !around.disk.exists(path));
}

/** A loader that keeps no state is the same wherever it is registered. */
function asOne(same: [OwnLoader, ...OwnLoader[]]): OwnLoader {
  return {
    ...same[0],
    activations: same.flatMap(({ activations }) => activations),
    hasOtherActivations: same.some(({ hasOtherActivations }) => hasOtherActivations),
  };
}
