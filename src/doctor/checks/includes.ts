import path from 'node:path';
import { lineAt, replace } from '../../changes/text-edits.js';
import { lazy } from '../../collections.js';
import type { Include } from '../../php/facts/facts.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../php/facts/php-file.js';
import { fromSource, toSource } from '../../php/literals.js';
import { quotePhp } from '../../php/names.js';
import { UNKNOWN_PART } from '../../php/patterns.js';
import { isSideFile } from '../../php/php-files.js';
import { writtenPathOf } from '../../php/program/loading/includes.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../php/syntax/nodes.js';
import { folderOf, joinPath, pathFrom } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import type { PhpSources } from '../sources.js';
import { entryKindOf } from './entry-scripts.js';

type Fault = Omit<Diagnosis, 'file' | 'line'>;

const FILE_TESTS = ['file_exists', 'is_file', 'is_readable'].map(MENTION.call);
const SETS_INCLUDE_PATH = [MENTION.call('set_include_path'), MENTION.string('include_path')];

/** Includes that work only on some systems, or only from some working folder. */
export function checkIncludes(sources: PhpSources): Diagnosis[] {
  const { program } = sources;
  const entries = lazy(() =>
    sources.files.flatMap((file) =>
      entryKindOf(sources, file) ? { file, closure: sources.closureOf(file.path) } : [],
    ),
  );
  const setsIncludePath = lazy(
    () =>
      program.loading.composer?.manifest.json['include-path'] !== undefined ||
      SETS_INCLUDE_PATH.some((key) => program.files.mentioning(key).length > 0),
  );
  const changesFolder = lazy(() => {
    const calls = program.files
      .mentioning(MENTION.call('chdir'))
      .flatMap((file) => file.mentionsOf(MENTION.call('chdir')));
    return new Set(calls.filter((call) => calleeOf(call) === 'chdir').map((call) => fileOf(call).path));
  });

  const relative = (file: PhpFile, include: Include, written: string): Fault | undefined => {
    const home = folderOf(file.path);
    const isExplicit = /^\.\.?\//.test(written);
    const targetFrom = (base: string): string[] => {
      const target = joinPath(base || '.', written);
      return program.disk.exists(target) ? [target] : [];
    };
    // PHP tries a bare path in the include path, and beside the file.
    if (!isExplicit && (targetFrom(home).length > 0 || setsIncludePath())) return undefined;
    // A script that sets its working folder, or tests for the file first, means it.
    const argument = file.nodeAt(include.argument);
    const isTested = file.mentionsOf(...FILE_TESTS).some((call) => argumentsOf(call)[0]?.text === argument.text);
    if (isTested || changesFolder().has(file.path)) return undefined;

    const callers = entries().filter(({ closure }) => closure.has(file.path));
    const isMoved = callers.some(({ closure }) => [...changesFolder()].some((other) => closure.has(other)));
    const starts = callers.map((caller) => folderOf(caller.file.path));
    const [target, ...rivals] = new Set([home, '', ...starts].flatMap(targetFrom));
    if (target === undefined) return undefined;
    const base = [home, '', ...starts].find((folder) => targetFrom(folder).length > 0);
    // A web server starts a script in the script's own folder.
    const failing = callers.find(
      (caller) =>
        !caller.file.source.startsWith('#!') &&
        entryKindOf(sources, caller.file) === 'certain' &&
        targetFrom(folderOf(caller.file.path)).length === 0 &&
        !caller.file.path.startsWith('bin/'),
    );
    // What another entry script does is of no help to this one.
    const isEntry = (other: string): boolean =>
      other.startsWith('bin/') || entries().some((entry) => entry.file.path === other);
    const mayPin = (other: string): boolean =>
      !isSideFile(other) && (!failing || failing.closure.has(other) || !isEntry(other));
    if (targetFrom('').length > 0 && [...changesFolder()].some(mayPin)) return undefined;
    const folder =
      file.source.includes('dirname(__FILE__)') && !file.source.includes('__DIR__') ? 'dirname(__FILE__)' : '__DIR__';
    const code = `${folder} . ${quotePhp(`/${pathFrom(program.root, home, target)}`)}`;
    const repair: Repair = (repairs) => repairs.edit(file.path, replace(include.argument, toSource(code)));
    return {
      code: 'relative-include',
      severity: errorIf(failing !== undefined && !isMoved),
      message: `${written} is looked for from the working folder, so it is found only when that is ${base || 'the root'}.${failing && !isMoved ? ` A request for ${failing.file.path} starts in ${folderOf(failing.file.path) || 'the root'}.` : ''}`,
      fix: `Write \`${code}\`.`,
      repair:
        rivals.length === 0 && !isMoved && argument.is(QUOTED_TYPES) && !isSideFile(file.path) ? repair : undefined,
    };
  };

  return sources.files.flatMap((file) =>
    file.facts.includes.flatMap((include) => {
      const { isFromFolder } = include.path;
      const written = writtenPathOf(include.path);
      if (
        written.includes(UNKNOWN_PART) ||
        (!isFromFolder && (path.win32.isAbsolute(written) || written.includes('://')))
      )
        return [];
      const fault =
        otherCase(sources, file, include, written, setsIncludePath) ??
        (isFromFolder ? undefined : relative(file, include, written));
      return fault ? { ...fault, file: file.path, line: lineAt(file.source, include.start) } : [];
    }),
  );
}

function otherCase(
  { program }: PhpSources,
  file: PhpFile,
  include: Include,
  written: string,
  setsIncludePath: () => boolean,
): Fault | undefined {
  const bases = include.path.isFromFolder ? [folderOf(file.path)] : [folderOf(file.path), ''];
  const asked = bases.map((base) => joinPath(base || '.', written));
  const actual = program.includes.usualTargetOf(file, include);
  if (actual === undefined || actual === file.path || asked.some((place) => program.disk.exists(place)))
    return undefined;
  // A bare path that differs in case may well be another library's, in the include path.
  const isCertain = include.path.isFromFolder || written.startsWith('.') || !setsIncludePath();

  // Only the part after the last `..` can differ.
  const tail = toSource(written.replace(/^(?:.*\/)?\.\.?\/|^\//, ''));
  const start = file.source.lastIndexOf(tail, include.argument.end - tail.length);
  const corrected = toSource(actual).slice(-tail.length);
  const isInPlace = start >= include.argument.start && corrected.toLowerCase() === tail.toLowerCase();
  return {
    code: 'letter-case',
    severity: errorIf(isCertain),
    message: `The file is spelled ${actual}, so this ${include.keyword} works only on Windows and macOS.`,
    fix: `Write ${fromSource(corrected)}.`,
    repair:
      isInPlace && isCertain
        ? (repairs) => repairs.edit(file.path, replace({ start, end: start + tail.length }, corrected))
        : undefined,
  };
}
