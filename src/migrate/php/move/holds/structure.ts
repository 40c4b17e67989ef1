import { byStart, type Span, spansIn } from '../../../../changes/text-edits.js';
import { append, memoize } from '../../../../collections.js';
import { FRAMEWORKS } from '../../../../frameworks/index.js';
import type { GlobalDeclaration } from '../../../../php/facts/facts.js';
import { type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { foldCase, namespaceOf, shortNameOf } from '../../../../php/names.js';
import type { Codebase } from '../../codebase.js';
import type { Candidate } from '../../migration.js';
import type { Hold } from '../../../../frameworks/advice.js';
import { startsWithCode } from '../units.js';

/** Holds a class whose file or declaration cannot take a namespace. */
export function structureHold(candidate: Candidate, { classes, files, program }: Codebase): Hold | undefined {
  const { file, declaration, from, to } = candidate;
  const twins = classes.all(from).flatMap((other) => (other.declaration === declaration ? [] : other.file.path));
  const isReplaced = (path: string): boolean =>
    !files.isOwn(path) && FRAMEWORKS.some(({ prefers }) => prefers?.(program, candidate, path));
  const others = classes.pathsDeclaring(from).filter((path) => path !== file.path);
  const elsewhere = [...twins, ...others].find((path) => !isReplaced(path));
  if (elsewhere !== undefined) {
    const place = elsewhere === file.path ? 'the same file' : elsewhere;
    return { code: 'duplicate-class', reason: `It is declared again in ${place}. Remove or rename one of them.` };
  }
  if (declaration.placement === 'function')
    return { code: 'nested-declaration', reason: 'It is declared inside a function. Give it a file of its own.' };
  const obstacle = layoutObstacleIn(file);
  if (obstacle !== undefined) return { code: 'file-layout', reason: obstacle };

  const fixed = candidate.aliases.find((each) => !each.alias.statement || !files.isOwn(each.file.path));
  if (!fixed) return undefined;
  const reason = `${placeOf(fixed.file, fixed.alias.start)} makes ${to} an alias of it, and cannot be removed safely. Remove that call.`;
  return { code: 'alias-in-use', reason };
}

function layoutObstacleIn(file: PhpFile): string | undefined {
  const { blocks, classes, globals, endsInData } = file.facts;
  if (blocks.some(({ headerEnd }) => headerEnd !== undefined))
    return 'Its file has namespace blocks already. Give the class a file of its own.';
  if (!startsWithCode(file))
    return 'Its file prints text before `<?php`, where no namespace can follow. Remove that text.';
  if (classes.length + globals.length <= 1 || !endsInData) return undefined;
  return 'Its file ends in data after __halt_compiler(). Give the class a file of its own.';
}

/** Holds a class in whose new namespace a constant would take the place of a global one. */
export function shadowHold({ file, to }: Candidate, namespacedConstants: GlobalDeclaration[]): Hold | undefined {
  const neighbours = namespacedConstants.filter(
    ({ name }) => foldCase(namespaceOf(name)) === foldCase(namespaceOf(to)),
  );
  const shadow = neighbours.find(({ name }) => globalWordsIn(file).has(foldCase(shortNameOf(name))));
  if (!shadow) return undefined;
  const reason = `In its new namespace, ${shortNameOf(shadow.name)} would mean ${shadow.name}. Choose another name with --rename.`;
  return { code: 'shadowed-name', reason };
}

/** In lower case, the names in a file that may be those of constants. */
const globalWordsIn = memoize(({ root }: PhpFile): Set<string> => {
  const names = root
    .descendants('name')
    .filter(({ role, parent }) => role !== 'name' && parent?.type !== 'class_constant_access_expression');
  return new Set(names.map(({ text }) => foldCase(text)));
});

/** One top-level statement has one namespace, so all that it declares must go to the same. */
export function mixedStatementHolds(candidates: readonly Candidate[]): void {
  const byFile = new Map<PhpFile, Candidate[]>();
  for (const candidate of candidates) if (!candidate.hold) append(byFile, candidate.file, candidate);
  for (const [{ facts }, moving] of byFile) {
    if (facts.classes.length + facts.globals.length === 1) continue;
    const classes = facts.classes.filter(({ placement }) => placement !== 'stub');
    const declared = [...classes, ...facts.globals].sort(byStart);
    const byDeclaration = new Map<Span, Candidate>(moving.map((candidate) => [candidate.declaration, candidate]));
    for (const statement of facts.statements) {
      const all = spansIn(statement, declared);
      const inside = all.flatMap((declaration) => byDeclaration.get(declaration) ?? []);
      const others = all.filter((declaration) => !byDeclaration.has(declaration));
      const neighbour =
        others[0]?.name ?? inside.find(({ to }) => namespaceOf(to) !== namespaceOf(inside[0]?.to ?? ''))?.from;
      if (neighbour === undefined) continue;
      const reason = `One statement declares both it and ${neighbour}, which cannot share its namespace. Declare them apart.`;
      for (const candidate of inside) candidate.hold = { code: 'nested-declaration', reason };
    }
  }
}
