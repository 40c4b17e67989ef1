import { contains } from '../../../../changes/text-edits.js';
import { append } from '../../../../collections.js';
import type { GlobalDeclaration } from '../../../../php/facts/facts.js';
import { foldCase, namespaceOf, shortNameOf } from '../../../../php/names.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import type { Codebase } from '../../codebase.js';
import { type Candidate, type Hold, placeOf } from '../../migration.js';

/** What PHP accepts before a `namespace` statement. The byte-order mark is removed. */
const CLEAN_START = /^(\xef\xbb\xbf|#!.*\r?\n)?<\?(?!=)/;

/** Holds a class whose file or declaration cannot take a namespace. */
export function structureHold(
  candidate: Candidate,
  codebase: Codebase,
  namespacedGlobals: readonly GlobalDeclaration[],
): Hold | undefined {
  const { file, declaration, from, to } = candidate;
  const { source, facts } = file;
  const twin = codebase.classes.all(from).find((other) => other.declaration !== declaration)?.file.path;
  const elsewhere = twin ?? codebase.foreignNames.get(foldCase(from));
  if (elsewhere !== undefined) {
    return {
      code: 'duplicate-class',
      reason: `It is declared again in ${elsewhere === file.path ? 'the same file' : elsewhere}. Remove or rename one of them.`,
    };
  }
  if (declaration.placement === 'function') {
    return { code: 'nested-declaration', reason: 'It is declared inside a function. Give it a file of its own.' };
  }
  if (facts.blocks.some(({ headerEnd }) => headerEnd !== undefined)) {
    return { code: 'file-layout', reason: 'Its file has namespace blocks already. Give the class a file of its own.' };
  }
  if (!CLEAN_START.test(source)) {
    return {
      code: 'file-layout',
      reason: 'Its file prints text before `<?php`, where no namespace can follow. Remove that text.',
    };
  }
  if (facts.classes.length + facts.globals.length > 1 && /__halt_compiler/i.test(source)) {
    return {
      code: 'file-layout',
      reason: 'Its file ends in data after __halt_compiler(). Give the class a file of its own.',
    };
  }
  const fixedAlias = candidate.aliases.find(
    ({ file: place, alias }) => !alias.statement || !codebase.own.includes(place),
  );
  if (fixedAlias) {
    const place = placeOf(fixedAlias.file, fixedAlias.alias.start);
    return {
      code: 'alias-in-use',
      reason: `${place} makes ${to} an alias of it, and cannot be removed safely. Remove that call.`,
    };
  }
  const shadow = namespacedGlobals.find(
    ({ name }) =>
      foldCase(namespaceOf(name)) === foldCase(namespaceOf(to)) &&
      new RegExp(`(?<![\\w$>:\\\\])${shortNameOf(name)}\\b`, 'i').test(source),
  );
  return (
    shadow && {
      code: 'shadowed-name',
      reason: `In its new namespace, ${shortNameOf(shadow.name)} would mean ${shadow.name}. Choose another name with --map.`,
    }
  );
}

/** One top-level statement has one namespace, so all that it declares must go to the same. */
export function mixedStatementHolds(candidates: readonly Candidate[]): void {
  const byFile = new Map<PhpFile, Candidate[]>();
  for (const candidate of candidates) if (!candidate.hold) append(byFile, candidate.file, candidate);
  for (const [{ facts }, moving] of byFile) {
    if (facts.classes.length + facts.globals.length === 1) continue;
    const declared = [...facts.classes.filter(({ placement }) => placement !== 'stub'), ...facts.globals];
    for (const statement of facts.statements) {
      const inside = moving.filter(({ declaration }) => contains(statement, declaration));
      const others = declared.filter(
        (other) => contains(statement, other) && !inside.some(({ declaration }) => declaration === other),
      );
      const neighbour =
        others[0]?.name ?? inside.find(({ to }) => namespaceOf(to) !== namespaceOf(inside[0]?.to ?? ''))?.from;
      if (neighbour === undefined) continue;
      for (const candidate of inside) {
        candidate.hold = {
          code: 'nested-declaration',
          reason: `One statement declares both it and ${neighbour}, which cannot share its namespace. Declare them apart.`,
        };
      }
    }
  }
}
