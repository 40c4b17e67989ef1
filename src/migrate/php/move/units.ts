import { contains, type Span } from '../../../changes/text-edits.js';
import type { NamespaceBlock, Statement } from '../../../php/facts/facts.js';
import { namespaceOf } from '../../../php/names.js';
import type { PhpFile } from '../../../php/facts/read-files.js';
import { endWithComment } from './edits/style.js';
import { activeStatements } from './hoisting.js';
import type { Candidate } from '../migration.js';

/** A stretch of a file that ends up in one namespace of one file, and so shares its imports. */
export interface Unit extends Span {
  /** The file that it ends up in. */
  path: string;
  namespace: string;
  /** The block that it comes from. */
  block: NamespaceBlock;
  statements: Statement[];
  /** Where its first statement that is no `declare` or `use` starts. */
  firstCode: number;
  canImport: boolean;
  covers: (span: Span) => boolean;
}

export interface Division {
  /** What stays together, in order. */
  kept: Unit[];
  /** The classes that go to files of their own. */
  extracted: Map<Candidate, Unit>;
}

/** Divides a file by where its parts go. */
export function divide(file: PhpFile, moving: readonly Candidate[]): Division {
  const { source, facts } = file;
  const unitOf = (
    span: Span,
    path: string,
    namespace: string,
    block: NamespaceBlock,
    holes: readonly Span[] = [],
  ): Unit => {
    const covers = (inner: Span): boolean => contains(span, inner) && !holes.some((hole) => contains(hole, inner));
    const statements = facts.statements.filter((statement) => contains(span, statement));
    const firstCode = statements.find(({ kind }) => kind !== 'declare' && kind !== 'use')?.start ?? span.end;
    const canImport = moving.length > 0 || block.headerEnd !== undefined || opensWithCode(file);
    return { start: span.start, end: span.end, path, namespace, block, statements, firstCode, canImport, covers };
  };
  const [block] = facts.blocks;
  const [first] = moving;
  if (!block || !first)
    return { kept: facts.blocks.map((each) => unitOf(each, file.path, each.name, each)), extracted: new Map() };
  if (movesWhole(file, moving))
    return { kept: [unitOf(block, first.target, namespaceOf(first.to), block)], extracted: new Map() };

  const extracted = new Map<Candidate, Unit>();
  for (const candidate of moving.filter(({ target }) => target !== file.path)) {
    const { start, end } = candidate.declaration;
    const span = {
      start: facts.statements.find((statement) => statement.start === start)?.leadStart ?? start,
      end: endWithComment(source, end),
    };
    extracted.set(candidate, unitOf(span, candidate.target, namespaceOf(candidate.to), block));
  }

  // A new section begins wherever a declaration needs another namespace than the one before it.
  const holes = [...extracted.values()];
  const declared = [...facts.classes, ...facts.globals].filter(
    (declaration) => !holes.some((hole) => contains(hole, declaration)),
  );
  const sections: { start: number; namespace: string }[] = [];
  for (const statement of facts.statements) {
    const inside = declared.filter((declaration) => contains(statement, declaration));
    const namespace = namespaceOf(moving.find(({ declaration }) => inside.includes(declaration))?.to ?? '');
    if (inside.length > 0 && namespace !== sections.at(-1)?.namespace)
      sections.push({ start: sections.length > 0 ? statement.leadStart : 0, namespace });
  }
  if (sections.length === 0) sections.push({ start: 0, namespace: '' });
  const kept = sections.map(({ start, namespace }, index) =>
    unitOf({ start, end: sections[index + 1]?.start ?? source.length }, file.path, namespace, block, holes),
  );
  return { kept, extracted };
}

/** A file that is one class, with no more than what loads its parents, goes where the class goes. */
export function movesWhole(file: PhpFile, moving: readonly Candidate[]): boolean {
  const { facts, source } = file;
  const printsText = facts.statements.some(
    ({ kind, start, end }) => kind === 'markup' && /\S/.test(source.slice(start + '?>'.length, end)),
  );
  const isAlone = moving.length === 1 && facts.classes.length === 1 && facts.globals.length === 0;
  const hasLooseInclude = facts.includes.some(
    ({ isInFunction, path }) => !isInFunction && !path.isFromFolder && path.text.includes('\0'),
  );
  return isAlone && !printsText && !hasLooseInclude && activeStatements(file).length === 0;
}

/** Whether a file starts with a block of code on lines of its own, where imports look at home. */
function opensWithCode({ source, facts }: PhpFile): boolean {
  const [first] = facts.statements;
  const start = /^(\xef\xbb\xbf|#!.*\r?\n)?\s*<\?(?:php)?(?=\s)/i.exec(source);
  if (!start || !first || first.kind === 'markup') return false;
  const isTemplate =
    facts.statements.some(({ kind, start: at, end }) => kind === 'markup' && end - at > 8) || /\?>[^]*<\?/.test(source);
  return !isTemplate || source.slice(0, first.start).includes('\n');
}
