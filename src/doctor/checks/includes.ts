import path from 'node:path';
import { folderConstantOf, pathCode } from '../../autoload/maps/write-map.js';
import { setsIncludePath } from '../../autoload/own-loaders.js';
import { insertAt, replace } from '../../changes/text-edits.js';
import { memoize } from '../../collections.js';
import type { Include } from '../../php/facts/facts.js';
import { MENTION } from '../../php/facts/mentions.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { fromSource, toSource } from '../../php/literals.js';
import { UNKNOWN_PART } from '../../php/patterns.js';
import { isSideFile } from '../../php/php-files.js';
import { writtenPathOf } from '../../php/program/loading/includes.js';
import type { Program } from '../../php/program/program.js';
import { callsIn } from '../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../php/syntax/node-types.js';
import { folderOf, joinPath } from '../../project/walk.js';
import { type Diagnosis, errorIf, placeAt } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import { closureOf } from '../sources.js';
import { isInWebRoot, runsOf } from '../trace/scripts.js';
import { isTested, missingFile } from './missing-files.js';

/** Whether the path starts at its file's folder, what is wrong, and how that shows. */
const SLIPS: readonly [boolean | undefined, string, RegExp][] = [
  [true, 'a slash is missing after the folder', /^(\/\.\.)*(?!\/\.\.)[^\\/]/],
  [false, "a leading slash means the root of the disk, and not the site's", /^\/(?!(etc|usr|var|opt|home|srv|app)\/)/],
  [false, 'a URL gives only what the file prints', /^https?:/],
  [undefined, 'only Windows takes a backslash for a slash', /^[^:]*\\/],
];

/** Includes that find no file, or do so only on some systems or from some working folder. */
export function checkIncludes(program: Program): Diagnosis[] {
  return program.files.own.flatMap((file) =>
    file.facts.includes.flatMap((include) => {
      const swallowed = swallowedTest(program, file, include);
      if (swallowed) return swallowed;
      const written = writtenPathOf(include.path);
      const isRelative = !include.path.isFromFolder;
      const isElsewhere = isRelative && (path.win32.isAbsolute(written) || written.includes('://'));
      const slip = written.includes(UNKNOWN_PART) ? undefined : miswritten(program, file, include, written);
      if (isElsewhere || slip) return slip ?? [];
      const fault = written.includes(UNKNOWN_PART)
        ? undefined
        : (otherCase(program, file, include, written) ??
          (isRelative ? fromWorkingFolder(program, file, include, written) : undefined));
      return fault ?? missingFile(program, file, include) ?? [];
    }),
  );
}

function isSurelyRun(program: Program, file: PhpFile, include: Include): boolean {
  return runsOf(program).some(({ trace, isCertain }) => isCertain && trace.reached.has(file.nodeAt(include)));
}

/** In `include 'a.php' or die()`, the test belongs to the path, which is then `true`. */
function swallowedTest(program: Program, file: PhpFile, include: Include): Diagnosis | undefined {
  const argument = file.nodeAt(include.argument);
  const isTest = argument.type === 'binary_expression' && /^(or|\|\|)$/i.test(argument.operator ?? '');
  const [intended] = argument.children;
  if (!isTest || !intended) return undefined;
  const edits = [insertAt(include.start, '('), insertAt(intended.end, ')')];
  return errorIf(isSurelyRun(program, file, include), 'missing-include', placeAt(file, include.start), {
    message: `PHP works out \`${argument.operator}\` first, so this ${include.keyword} looks for a file named 1.`,
    fix: `Put brackets around it: \`(${fromSource(file.source.slice(include.start, intended.end))})\`.`,
    repair: (repairs) => repairs.edit(file.path, ...edits),
  });
}

/** A path that spells out a file of the project, but in a way by which PHP does not find it. */
function miswritten(program: Program, file: PhpFile, include: Include, written: string): Diagnosis | undefined {
  const { isFromFolder, text } = include.path;
  const [, cause] =
    SLIPS.find(([fromFolder, , slip]) => (fromFolder ?? isFromFolder) === isFromFolder && slip.test(text)) ?? [];
  if (cause === undefined || isSideFile(file.path) || isTested(file, include)) return undefined;
  const home = folderOf(file.path);
  const isUrl = written.includes('://');
  const inner = written.replace(/^https?:\/\/[^/]*/, '').replace(/(?<=\/\.\.)\b/, '/');
  const readings = new Set((isFromFolder ? [home] : [home, '']).map((base) => joinPath(base || '.', inner)));
  const [meant, other] = [...readings].filter((at) => at === program.loading.composer?.file || program.files.at(at));
  // A page may be fetched for what it prints, and `__DIR__ . '.php'` may be meant.
  const isMeantSo = !isUrl
    ? isFromFolder && home !== '' && program.disk.exists(home + text)
    : program.classes.providedBy(meant ?? '').length === 0;
  if (meant === undefined || isMeantSo) return undefined;
  const code = pathCode(program.root, home, meant, folderConstantOf(file.root));
  const isRun = isSurelyRun(program, file, include);
  const isSafe = isRun && other === undefined && !isUrl;
  return errorIf(isRun && include.isUnconditional, 'missing-include', placeAt(file, include.start), {
    message: `This ${include.keyword} does not load ${meant}: ${cause}.`,
    fix: `Write \`${fromSource(code)}\`.`,
    repair: isSafe ? (repairs) => repairs.edit(file.path, replace(include.argument, code)) : undefined,
    covers: (declaration) => declaration.file === meant,
  });
}

const entryScriptsOf = memoize((program: Program) =>
  runsOf(program).map(({ trace: { script }, isCertain }) => ({
    file: script,
    isCertain,
    closure: closureOf(program, script.path),
  })),
);

/** The files that call `chdir`. */
const folderChangersOf = memoize(({ files }: Program) =>
  files.mentioning(MENTION.call('chdir')).flatMap((file) => (callsIn(file.root, 'chdir').length > 0 ? file.path : [])),
);

function fromWorkingFolder(program: Program, file: PhpFile, include: Include, written: string): Diagnosis | undefined {
  const home = folderOf(file.path);
  const isExplicit = /^\.\.?\//.test(written);
  const targetFrom = (base: string): string => joinPath(base || '.', written);
  const worksFrom = (base: string): boolean => program.disk.exists(targetFrom(base));
  // PHP tries a bare path in the include path, and beside the file.
  if (!isExplicit && (worksFrom(home) || setsIncludePath(program))) return undefined;
  // A script that sets its working folder, or tests for the file first, means it.
  const argument = file.nodeAt(include.argument);
  const changers = folderChangersOf(program);
  if (isTested(file, include) || changers.includes(file.path)) return undefined;

  const entries = entryScriptsOf(program);
  const callers = entries.filter(({ closure }) => closure.has(file.path));
  const isMoved = callers.some(({ closure }) => changers.some((other) => closure.has(other)));
  const [base, ...others] = [home, '', ...callers.map((caller) => folderOf(caller.file.path))].filter(worksFrom);
  if (base === undefined) return undefined;
  const target = targetFrom(base);
  // A web server starts a script in the script's own folder.
  const failing = callers.find(
    ({ file: { path: script, source }, isCertain }) =>
      isCertain && !source.startsWith('#!') && isInWebRoot(script) && !worksFrom(folderOf(script)),
  );
  // What another entry script does is of no help to this one.
  const isEntry = (other: string): boolean =>
    other.startsWith('bin/') || entries.some((entry) => entry.file.path === other);
  const mayPin = (other: string): boolean =>
    !isSideFile(other) && (!failing || failing.closure.has(other) || !isEntry(other));
  if (worksFrom('') && changers.some(mayPin)) return undefined;
  const code = pathCode(program.root, home, target, folderConstantOf(file.root));
  const isSafe = !isMoved && argument.is(QUOTED_TYPES) && others.every((other) => targetFrom(other) === target);
  const repair: Repair = (repairs) => repairs.edit(file.path, replace(include.argument, code));
  return errorIf(failing !== undefined && !isMoved, 'relative-include', placeAt(file, include.start), {
    message: `${written} is looked for from the working folder, so it is found only when that is ${base || 'the root'}.${failing && !isMoved ? ` A request for ${failing.file.path} starts in ${folderOf(failing.file.path) || 'the root'}.` : ''}`,
    fix: `Write \`${fromSource(code)}\`.`,
    repair: isSafe && !isSideFile(file.path) ? repair : undefined,
  });
}

function otherCase(program: Program, file: PhpFile, include: Include, written: string): Diagnosis | undefined {
  const bases = include.path.isFromFolder ? [folderOf(file.path)] : [folderOf(file.path), ''];
  const asked = bases.map((base) => joinPath(base || '.', written));
  const actual = program.includes.usualTargetOf(file, include);
  if (actual === undefined || actual === file.path || asked.some((place) => program.disk.exists(place)))
    return undefined;
  // A bare path that differs in case may well be another library's, in the include path.
  const isCertain = include.path.isFromFolder || written.startsWith('.') || !setsIncludePath(program);

  // Only the part after the last `..` can differ.
  const tail = toSource(written.replace(/^(?:.*\/)?\.\.?\/|^\//, ''));
  const start = file.source.lastIndexOf(tail, include.argument.end - tail.length);
  const corrected = toSource(actual).slice(-tail.length);
  const isInPlace = start >= include.argument.start && corrected.toLowerCase() === tail.toLowerCase();
  const edit = replace({ start, end: start + tail.length }, corrected);
  return errorIf(isCertain, 'letter-case', placeAt(file, include.start), {
    message: `The file is spelled ${actual}, so this ${include.keyword} works only on Windows and macOS.`,
    fix: `Write ${fromSource(corrected)}.`,
    repair: isInPlace && isCertain ? (repairs) => repairs.edit(file.path, edit) : undefined,
  });
}
