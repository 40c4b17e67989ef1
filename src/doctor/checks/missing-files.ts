import { posix } from 'node:path';
import { folderConstantOf, pathCode } from '../../autoload/maps/write-map.js';
import { replace } from '../../changes/text-edits.js';
import { memoize } from '../../collections.js';
import { someOf } from '../../counting.js';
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

const SAMPLE = /[._-](dist|sample|example|default)\b/;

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

/** Whether a file is one that each installation makes for itself. */
export function isMadeLater(program: Program, path: string): boolean {
  return sampleOf(program, path) !== undefined || ignoreRulesOf(program).covers(path) || /(^|\/)vendor\//.test(path);
}

function sampleOf({ disk }: Program, path: string): string | undefined {
  const [stem = ''] = posix.basename(path).split('.');
  return [...disk.namesOf(folderOf(path))].find((entry) => entry.startsWith(stem) && SAMPLE.test(entry));
}

/** An include of a file that is not there: one that a script gets to, or whose file lies elsewhere in the project. */
export function missingFile(program: Program, file: PhpFile, include: Include): Diagnosis | undefined {
  const { keyword, path, leadingConstant } = include;
  const node = file.nodeAt(include);
  const runs = runsOf(program).filter(({ trace }) => trace.reached.has(node));
  const isComputed = path.text.includes(UNKNOWN_PART, leadingConstant === undefined ? 0 : 1);
  if (isSideFile(file.path) || (isComputed && runs.length === 0)) return undefined;
  const folders = new Set((runs.length > 0 ? runs : runsOf(program)).map(({ trace }) => trace.loaded.workingFolder));
  const target = targetOf(program, file, include, [...folders]);
  const place = placeAt(file, include.start);
  const [isRequired, isRun] = [keyword.startsWith('require'), runs.some(({ isCertain }) => isCertain)];
  if (target.kind === 'file' && target.asked !== target.path && target.path !== file.path) {
    return errorIf(isRequired || isRun, 'letter-case', place, {
      message: `The file is spelled ${target.path}, so this ${keyword} works only on Windows and macOS.`,
      fix: `Write the path as ${target.path} has it.`,
    });
  }
  const isOptional = node.parent?.type === 'error_suppression_expression' || isTested(file, include);
  if (target.kind !== 'missing' || isOptional) return undefined;

  const namesakes = namesakesOf(program, target.path).filter((other) => other !== file.path);
  const [meant, other] = namesakes;
  // A bare path may be a library's on the include path, unless a script names a file that the project has.
  const isWorthAWord = target.isBare ? isRun && meant !== undefined : isRun || meant !== undefined;
  if (!isWorthAWord) return undefined;
  const isComposers = meant !== undefined && meant === program.loading.composer?.file;
  const isFatal =
    isRequired && (isRun || include.isUnconditional) && (isComposers || !isMadeLater(program, target.path));
  const code = meant && !other && pathCode(program.root, folderOf(file.path), meant, folderConstantOf(file.root));
  const sample = sampleOf(program, target.path);
  const otherwise = meant
    ? `Correct the path. The project has ${someOf(namesakes)}.`
    : 'Correct the path, or create the file.';
  return errorIf(isFatal, 'missing-include', place, {
    message: `This ${keyword} looks for ${target.path}, which does not exist.`,
    fix: sample ? `Make it from ${sample}.` : code ? `If ${meant} is meant, write \`${fromSource(code)}\`.` : otherwise,
    repair:
      code && isComposers && isRun ? (repairs) => repairs.edit(file.path, replace(include.argument, code)) : undefined,
    covers: (declaration) => namesakes.includes(declaration.file),
  });
}

function namesakesOf({ includes, loading, files }: Program, path: string): string[] {
  if (loading.composer && path.endsWith(loading.composer.file)) return [loading.composer.file];
  return includes.filesEndingIn(posix.basename(path)).filter((other) => files.isOwn(other) && !isSideFile(other));
}
