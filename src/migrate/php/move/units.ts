import { byStart, contains, type Span, spanAround, spansIn } from '../../../changes/text-edits.js';
import type { Statement } from '../../../php/facts/facts.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { namespaceOf } from '../../../php/names.js';
import { UNKNOWN_PART } from '../../../php/patterns.js';
import { activeStatements } from '../../../php/program/loading/hoisting.js';
import type { NamespaceBlock } from '../../../php/scope.js';
import { calleeOf } from '../../../php/syntax/calls.js';
import { spanOf } from '../../../php/syntax/nodes.js';
import type { Candidate } from '../migration.js';
import { endWithComment } from './edits/style.js';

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
  /** Those of a file's facts, given in order, that it covers. */
  select: <Fact extends Span>(facts: readonly Fact[]) => Fact[];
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
  const unitOf = (span: Span, path: string, namespace: string, block: NamespaceBlock, holes: Span[] = []): Unit => {
    const covers = (inner: Span): boolean => contains(span, inner) && !spanAround(inner, holes);
    const select: Unit['select'] = (spans) => spansIn(span, spans).filter(covers);
    const statements = spansIn(span, facts.statements);
    const firstCode = statements.find(({ kind }) => kind !== 'declare' && kind !== 'use')?.start ?? span.end;
    const canImport = moving.length > 0 || block.headerEnd !== undefined || opensWithCode(file);
    return { ...spanOf(span), path, namespace, block, statements, firstCode, canImport, covers, select };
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
    const leadStart = spanAround(candidate.declaration, facts.statements)?.leadStart ?? start;
    const span = { start: leadStart, end: endWithComment(source, end) };
    extracted.set(candidate, unitOf(span, candidate.target, namespaceOf(candidate.to), block));
  }

  // A new section begins wherever a declaration needs another namespace than the one before it.
  const holes = [...extracted.values()];
  const declared = [...facts.classes, ...facts.globals].filter((each) => !spanAround(each, holes)).sort(byStart);
  const newNames = new Map<Span, string>(moving.map(({ declaration, to }) => [declaration, to]));
  const sections: { start: number; namespace: string }[] = [];
  for (const statement of facts.statements) {
    const inside = spansIn(statement, declared);
    const namespace = namespaceOf(inside.map((each) => newNames.get(each)).find(Boolean) ?? '');
    if (inside.length > 0 && namespace !== sections.at(-1)?.namespace)
      sections.push({ start: sections.length > 0 ? statement.leadStart : 0, namespace });
  }
  if (sections.length === 0) sections.push({ start: 0, namespace: '' });
  const kept = sections.map(({ start, namespace }, index) =>
    unitOf({ start, end: sections[index + 1]?.start ?? source.length }, file.path, namespace, block, holes),
  );
  return { kept, extracted };
}

/** A file that is one class, with no more than what loads its parents and defines constants, goes where the class goes. */
export function movesWhole(file: PhpFile, moving: readonly Candidate[]): boolean {
  const { facts } = file;
  if (moving.length !== 1 || facts.classes.length !== 1 || facts.globals.length > 0) return false;
  const markup = facts.statements.filter(({ kind }) => kind === 'markup');
  const printsText = markup.some(({ start, end }) => file.source.slice(start + '?>'.length, end).trim() !== '');
  const hasLooseInclude = facts.includes.some(
    ({ isInFunction, path }) => !isInFunction && !path.isFromFolder && path.text.includes(UNKNOWN_PART),
  );
  return !printsText && !hasLooseInclude && activeStatements(file).every((each) => definesConstant(file, each));
}

/** However its value is computed, a constant belongs with the class that needs it. */
function definesConstant(file: PhpFile, statement: Statement): boolean {
  const node = file.nodeAt(statement);
  const [call] = node.type === 'expression_statement' ? node.children : [];
  return call !== undefined && calleeOf(call) === 'define';
}

/** Whether a file starts with a block of code on lines of its own, where imports look at home. */
function opensWithCode(file: PhpFile): boolean {
  const { source, facts } = file;
  const [first] = facts.statements;
  if (!first || first.kind === 'markup' || !startsWithCode(file, true)) return false;
  if (source.slice(0, first.start).includes('\n')) return true;
  const hasMarkup = facts.statements.some(({ kind, start, end }) => kind === 'markup' && end - start > 8);
  return !hasMarkup && file.root.descendants('php_tag').length === 1;
}

/** Whether PHP would accept a `namespace` after the first tag, once a byte-order mark is removed. */
export function startsWithCode({ source, facts: { openTag } }: PhpFile, allowsSpace: boolean = false): boolean {
  if (!openTag || source.startsWith('<?=', openTag.start)) return false;
  const printed = source.slice(0, openTag.start).replace(/^(\xef\xbb\xbf|#!.*\r?\n)/, '');
  return (allowsSpace ? printed.trim() : printed) === '';
}
