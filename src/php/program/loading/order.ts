import { memoize } from '../../../collections.js';
import { MENTION } from '../../facts/mentions.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { UNKNOWN_PART } from '../../patterns.js';
import { argumentsOf, callsIn } from '../../syntax/calls.js';
import { wordOf } from '../../syntax/nodes.js';
import { scopeOf } from '../../syntax/variables.js';
import type { ProgramParts } from '../knowledge.js';
import type { OwnLoader } from './own-loaders.js';

const FILE_TESTS = ['file_exists', 'is_file', 'is_readable', 'stream_resolve_include_path'].map(MENTION.call);

export function isPrepended({ file, registration }: OwnLoader): boolean {
  return wordOf(argumentsOf(file.nodeAt(registration))[2]) === 'true';
}

/** Whether one autoloader can be asked before another: it puts itself first, or its file runs before the other starts. */
export function mayPrecede(loader: OwnLoader, other: OwnLoader, program: ProgramParts): boolean {
  const isFirst = argumentsOf(loader.file.nodeAt(loader.registration))[2] !== undefined;
  return isFirst || other.activations.length === 0 || earlierFilesOf(program)(other).has(loader.file.path);
}

const earlierFilesOf = memoize(({ includes }: ProgramParts) =>
  memoize(({ activations }: OwnLoader): Set<string> => {
    const places = new Map(activations.map((statement) => [fileOf(statement), statement.start]));
    for (const [{ path }] of places) {
      for (const includer of includes.includersOf(path)) {
        const include = includer.facts.includes.find((each) => includes.targetsOf(includer, each).includes(path));
        if (include && !places.has(includer)) places.set(includer, include.start);
      }
    }
    return new Set([...places].flatMap(([file, offset]) => [file.path, ...includes.loadedBefore(file, offset)]));
  }),
);

/** Whether the autoloader in a file is seen to include only what is there, or what its own table lists. */
export const testsForFiles = memoize((file: PhpFile): boolean => {
  const computed = file.facts.includes.filter(
    ({ isInFunction, path }) => isInFunction && path.text.includes(UNKNOWN_PART),
  );
  const testsFiles = file.mentionsOf(...FILE_TESTS).length > 0;
  return (
    computed.length > 0 &&
    computed.every((include) => {
      const scope = scopeOf(file.nodeAt(include));
      const isAfterTest = scope.descendants('if_statement').some(({ start }) => start < include.start);
      const argument = file.nodeAt(include.argument).text;
      return (
        (testsFiles && isAfterTest) || callsIn(scope, 'isset').some((call) => argumentsOf(call)[0]?.text === argument)
      );
    })
  );
});
