import { pathCode } from '../autoload/maps/write-map.js';
import { lineAt, spanAround } from '../changes/text-edits.js';
import { MENTION } from '../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../php/facts/php-file.js';
import { LEGACY_AUTOLOAD } from '../php/legacy-map.js';
import { fromSource } from '../php/literals.js';
import { UNKNOWN_PART } from '../php/patterns.js';
import { runsCode } from '../php/program/loading/scripts.js';
import type { Step } from '../php/program/loading/step.js';
import type { Program } from '../php/program/program.js';
import type { Node } from '../php/syntax/tree.js';
import { folderOf } from '../project/walk.js';
import type { Diagnosis } from './diagnosis.js';
import { insertionAbove, removalOf, type Repair, takesStatementAbove } from './repairs.js';
import { targetOf } from './trace/targets.js';

/** Moves an include above a use, if it only brings declarations or an autoloader, by a path that needs no other line. */
export function moveInclude(program: Program, late: Node, use: Node): Repair | undefined {
  const file = fileOf(late);
  const include = file.facts.includes.find(({ start }) => start === late.start);
  const first = spanAround(use, file.facts.statements);
  if (!include?.statement || !include.isUnconditional || !takesStatementAbove(file, first)) return undefined;
  const { statement } = include;
  const text = file.source.slice(statement.start, statement.end);
  const target = targetOf(program, file, include, []);
  const isFixed = !include.path.text.includes(UNKNOWN_PART) && late.descendants('variable_name').length === 0;
  const mayMove = include.path.isFromFolder || program.files.mentioning(MENTION.call('chdir')).length === 0;
  if (!mayMove || target.kind !== 'file' || !text.endsWith(';') || !isFixed) return undefined;
  const isComposers = target.path === program.loading.composer?.file;
  if (!isComposers && !onlyDeclares(program, target.path)) return undefined;
  const edits = [insertionAbove(file, first, text, isComposers ? 2 : 1), removalOf(file.source, statement)];
  return (repairs) => repairs.edit(file.path, ...edits);
}

export function onlyDeclares({ files }: Program, path: string): boolean {
  const file = files.at(path);
  const isQuiet = file?.facts.statements.every(({ kind }) => kind !== 'markup' && kind !== 'include');
  return file !== undefined && isQuiet === true && !runsCode(file);
}

/** The file that registers the autoloader of a step, and does nothing else. */
export function requirableLoaderOf(program: Program, { loader, origin = '' }: Step): string | undefined {
  if (loader === 'stand-alone') return origin;
  if (loader === 'legacy-names' && !program.loading.composer) return LEGACY_AUTOLOAD;
  if (loader !== 'own') return loader === 'modules' ? undefined : program.loading.composer?.file;
  const activations = program.loading.ownLoaders().flatMap((own) => own.activations);
  const registers = activations.some((statement) => fileOf(statement).path === origin);
  return registers && onlyDeclares(program, origin) ? origin : undefined;
}

/** Adds a `require_once` above the top-level statement at an offset. */
export function requireIn(
  program: Program,
  file: PhpFile,
  target: string,
  offset: number,
): Pick<Diagnosis, 'fix' | 'repair'> {
  const statement = `require_once ${pathCode(program.root, folderOf(file.path), target)};`;
  const first = spanAround({ start: offset, end: offset + 1 }, file.facts.statements);
  // A later `require` of the same file would then declare its contents twice.
  const isRepeated = program.includes
    .includersOf(target)
    .some((other) =>
      other.facts.includes.some(
        (include) => !include.keyword.endsWith('_once') && program.includes.targetsOf(other, include).includes(target),
      ),
    );
  const isSafe = !isRepeated || program.includes.includersOf(file.path).length === 0;
  const repair: Repair | undefined =
    isSafe && takesStatementAbove(file, first)
      ? (repairs) => repairs.edit(file.path, insertionAbove(file, first, statement, 2))
      : undefined;
  return { fix: `Add \`${fromSource(statement)}\` above line ${lineAt(file.source, first?.start ?? offset)}.`, repair };
}
