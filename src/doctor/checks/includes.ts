import path from 'node:path';
import { lineAt, replace } from '../../changes/text-edits.js';
import { lazy } from '../../collections.js';
import { type Include, UNKNOWN_PART } from '../../php/facts/facts.js';
import type { PhpFile } from '../../php/facts/read-files.js';
import { fromSource, STRING_LITERAL, toSource } from '../../php/literals.js';
import { quotePhp } from '../../php/names.js';
import { codeOnly } from '../../php/syntax/masking.js';
import { folderOf, joinPath, pathFrom } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import { isSideFile, type PhpSources } from '../sources.js';
import { entryKindOf } from './entry-scripts.js';

type Fault = Omit<Diagnosis, 'file' | 'line'>;

const LITERAL = new RegExp(`^(?:${STRING_LITERAL})$`);
const CHDIR = /(?<![\w>:$])chdir\s*\(/i;
const INCLUDE_PATH = /\bset_include_path\s*\(|["']include_path["']/i;

/** Includes that work only on some systems, or only from some working folder. */
export function checkIncludes(sources: PhpSources): Diagnosis[] {
  const { project } = sources;
  const entries = lazy(() =>
    sources.files.flatMap((file) =>
      entryKindOf(sources, file) ? { file, closure: project.disk.closureOf(file.path) } : [],
    ),
  );
  const setsIncludePath = lazy(
    () =>
      project.composer?.manifest.json['include-path'] !== undefined ||
      sources.files.some(({ source }) => INCLUDE_PATH.test(source)),
  );
  const changesFolder = lazy(
    () =>
      new Set(
        sources.files
          .filter(({ source }) => CHDIR.test(source) && CHDIR.test(codeOnly(source)))
          .map((file) => file.path),
      ),
  );

  const relative = (file: PhpFile, include: Include, written: string): Fault | undefined => {
    const home = folderOf(file.path);
    const isExplicit = /^\.\.?\//.test(written);
    const targetFrom = (base: string): string[] => {
      const target = joinPath(base || '.', written);
      return project.disk.exists(target) ? [target] : [];
    };
    // PHP tries a bare path in the include path, and beside the file.
    if (!isExplicit && (targetFrom(home).length > 0 || setsIncludePath())) return undefined;
    // A script that sets its working folder, or tests for the file first, means it.
    const argument = file.source.slice(include.argument.start, include.argument.end);
    const isTested = ['file_exists', 'is_file', 'is_readable'].some((test) =>
      file.source.includes(`${test}(${argument}`),
    );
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
    const code = `${folder} . ${quotePhp(`/${pathFrom(project.root, home, target)}`)}`;
    const repair: Repair = (repairs) => repairs.edit(file.path, replace(include.argument, toSource(code)));
    return {
      code: 'relative-include',
      severity: errorIf(failing !== undefined && !isMoved),
      message: `${written} is looked for from the working folder, so it is found only when that is ${base || 'the root'}.${failing && !isMoved ? ` A request for ${failing.file.path} starts in ${folderOf(failing.file.path) || 'the root'}.` : ''}`,
      fix: `Write \`${code}\`.`,
      repair: rivals.length === 0 && !isMoved && LITERAL.test(argument) && !isSideFile(file.path) ? repair : undefined,
    };
  };

  return sources.files.flatMap((file) =>
    file.facts.includes.flatMap((include) => {
      const { isFromFolder, text } = include.path;
      const written = fromSource(text).replaceAll('\\', '/');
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
  { project }: PhpSources,
  file: PhpFile,
  include: Include,
  written: string,
  setsIncludePath: () => boolean,
): Fault | undefined {
  const bases = include.path.isFromFolder ? [folderOf(file.path)] : [folderOf(file.path), ''];
  const asked = bases.map((base) => joinPath(base || '.', written));
  const actual = project.disk.targetOf(file.path, include);
  if (actual === undefined || actual === file.path || asked.some((place) => project.disk.exists(place)))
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
