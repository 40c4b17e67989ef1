import { posix } from 'node:path';
import { folderConstantOf, pathCode } from '../../autoload/maps/write-map.js';
import { replace } from '../../changes/text-edits.js';
import { memoize } from '../../collections.js';
import type { Include } from '../../php/facts/facts.js';
import { MENTION } from '../../php/facts/mentions.js';
import { pathPatternOf } from '../../php/facts/paths.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { fromSource } from '../../php/literals.js';
import { UNKNOWN_PART } from '../../php/patterns.js';
import { isSideFile } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import type { Node } from '../../php/syntax/tree.js';
import { IgnoreRules } from '../../project/ignore-rules.js';
import { folderOf } from '../../project/walk.js';
import { type Diagnosis, errorIf, placeAt } from '../diagnosis.js';
import { runsOf } from '../trace/scripts.js';
import { targetOf } from '../trace/targets.js';

const FILE_TESTS = ['file_exists', 'is_file', 'is_readable', 'is_dir', 'stream_resolve_include_path'].map(MENTION.call);

const ignoreRulesOf = memoize(({ tree }: Program) => new IgnoreRules(tree));

/** Whether a file tests for what it includes, or for a folder on the way there. */
export function isTested(file: PhpFile, include: Include): boolean {
  const isSame = (tested: Node | undefined): boolean => {
    const { text } = pathPatternOf(tested);
    const isStart = text.length > 1 && include.path.text.startsWith(text);
    return isStart || tested?.text === file.nodeAt(include.argument).text;
  };
  return file.mentionsOf(...FILE_TESTS).some((call) => isSame(argumentsOf(call)[0]));
}

/** An include of a file that is not there: one that a script gets to, or whose file lies elsewhere in the project. */
export function missingFile(program: Program, file: PhpFile, include: Include): Diagnosis | undefined {
  const node = file.nodeAt(include);
  const runs = runsOf(program).filter(({ trace }) => trace.reached.has(node));
  const isComputed =
    include.path.text.includes(UNKNOWN_PART, 1) ||
    (include.path.text.startsWith(UNKNOWN_PART) && !include.leadingConstant);
  if (isSideFile(file.path) || (isComputed && runs.length === 0)) return undefined;
  const target = targetOf(
    program,
    file,
    include,
    runs.length > 0 ? runs.map(({ trace }) => trace.loaded.workingFolder) : workingFoldersOf(program),
  );
  const place = placeAt(file, include.start);
  const isRequired = include.keyword.startsWith('require');
  const isRun = runs.some(({ isCertain }) => isCertain);
  if (target.kind === 'file' && target.asked !== target.path && target.path !== file.path) {
    return errorIf(isRequired || isRun, 'letter-case', place, {
      message: `The file is spelled ${target.path}, so this ${include.keyword} works only on Windows and macOS.`,
      fix: `Write the path as ${target.path} has it.`,
    });
  }
  if (target.kind !== 'missing' || node.parent?.type === 'error_suppression_expression' || isTested(file, include))
    return undefined;

  const name = posix.basename(target.path);
  const namesakes = namesakesOf(program, target.path).filter((other) => other !== file.path);
  const [meant, other] = namesakes;
  const isInLibrary = target.isBare && runs.length === 0 && include.path.text.includes('/');
  if (isInLibrary || (meant === undefined && (!isRun || (target.isBare && include.path.text.includes('/')))))
    return undefined;
  const [stem] = name.split('.');
  const sample = [...program.disk.namesOf(folderOf(target.path))].find(
    (entry) => entry.startsWith(`${stem}`) && /[._-](dist|sample|example|default)\b/.test(entry),
  );
  // Such a file is made when the project is installed.
  const isInstalled =
    sample !== undefined ||
    ignoreRulesOf(program).covers(target.path) ||
    (/(^|\/)vendor\//.test(target.path) && meant === undefined);
  const code = meant && pathCode(program.root, folderOf(file.path), meant, folderConstantOf(file.root));
  const isFatal = isRequired && !isInstalled && (isRun || (include.isUnconditional && !target.isBare));
  const isComposers = meant !== undefined && meant === program.loading.composer?.file;
  return errorIf(isFatal, 'missing-include', place, {
    message: `This ${include.keyword} looks for ${target.path}, which does not exist.`,
    fix:
      sample !== undefined
        ? `Make it from ${sample}.`
        : code && other === undefined
          ? `If ${meant} is meant, write \`${fromSource(code)}\`.`
          : `Correct the path${meant ? `: there are ${namesakes.slice(0, 3).join(' and ')}` : ', or create the file'}.`,
    repair:
      code && isComposers && isFatal
        ? (repairs) => repairs.edit(file.path, replace(include.argument, code))
        : undefined,
    covers: (declaration) => namesakes.includes(declaration.file),
  });
}

const workingFoldersOf = memoize((program: Program) => [
  ...new Set(runsOf(program).map(({ trace }) => trace.loaded.workingFolder)),
]);

function namesakesOf({ includes, loading, files }: Program, path: string): string[] {
  const composer = loading.composer?.file;
  if (composer !== undefined && path.endsWith(posix.join(posix.basename(folderOf(composer)), 'autoload.php')))
    return [composer];
  return includes.filesEndingIn(posix.basename(path)).filter((other) => files.isOwn(other) && !isSideFile(other));
}
