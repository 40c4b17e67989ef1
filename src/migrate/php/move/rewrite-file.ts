import type { Finding } from '../../../changes/plan.js';
import { applyEdits, contains, replace, type Span, spanAround, type TextEdit } from '../../../changes/text-edits.js';
import { lazy } from '../../../collections.js';
import type { ClassDeclaration } from '../../../php/facts/facts.js';
import { HELPER_CLASS } from '../../../php/facts/helper.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { LEGACY_AUTOLOAD } from '../../../php/legacy-map.js';
import { shortNameOf } from '../../../php/names.js';
import { hasCodeBefore, hoistedInUse, hoistingOf } from '../../../php/program/loading/hoisting.js';
import type { Codebase } from '../codebase.js';
import { type Candidate, findingAt, type Renaming } from '../migration.js';
import type { Outcome } from '../stock.js';
import { aliasAfterDeclaration, aliasLines } from './edits/aliases.js';
import { regainFirstPlace } from './edits/autoloaders.js';
import { keepPhp4Constructor } from './edits/constructors.js';
import { closingBrace, type Header, headerEdits, joinParagraphs } from './edits/headers.js';
import { importLines } from './edits/import-statements.js';
import type { NameKeeper } from './edits/name-reads.js';
import { keepPaths, requireStatement } from './edits/paths.js';
import { rewriteReferences } from './edits/references.js';
import { restoreStoredProperties } from './edits/stored-properties.js';
import { type FileStyle, gapStart, styleOf } from './edits/style.js';
import type { RuntimeLoading } from './runtime-loading.js';
import { divide, type Division, type Unit } from './units.js';

const BYTE_ORDER_MARK = '\xef\xbb\xbf';

export interface RewriteContext {
  codebase: Codebase;
  renaming: Renaming;
  names: NameKeeper;
  loading: RuntimeLoading;
}

/** What one file becomes. */
export interface Rewrite extends Outcome {
  /** Sources by path: the file itself, and those that its classes go to. */
  outputs: Map<string, string>;
  helperUses: number;
  findings: Finding[];
}

/** Rewrites one file: its declarations, its references, and where each part of it goes. */
export class FileRewriter {
  private readonly style: FileStyle;
  private readonly moving: Candidate[];
  private readonly division: Division;
  private readonly result: Omit<Rewrite, 'pathOf'> = { outputs: new Map(), helperUses: 0, findings: [], strings: [] };
  private readonly byDeclaration: Map<ClassDeclaration, Candidate>;
  /** The spans that edits replace. */
  private readonly replaced: Span[][] = [];
  /** Statements that must run before any of the file's own. */
  private readonly prelude: string[][] = [];
  private readonly runtimeUse = { callsHelper: false, renamed: new Set<string>() };

  /** @param obsolete The statements, in order, that make an alias whose name a class now takes for itself. */
  constructor(
    private readonly file: PhpFile,
    candidates: readonly Candidate[],
    private readonly obsolete: readonly Span[],
    private readonly context: RewriteContext,
  ) {
    this.byDeclaration = new Map(candidates.map((candidate) => [candidate.declaration, candidate]));
    this.style = styleOf(file.source);
    this.moving = candidates.filter(({ hold }) => !hold);
    this.division = divide(file, this.moving);
  }

  rewrite(): Rewrite {
    const { file, style, division, result } = this;
    const { php } = this.context.renaming;
    const { kept, extracted } = division;
    const parts = kept.map((unit) => ({ unit, ...this.rewriteUnit(unit) }));
    const edits: TextEdit[] = [];
    const early = extracted.size > 0 ? hoistedInUse(file) : undefined;
    for (const [candidate, unit] of extracted) {
      result.outputs.set(unit.path, this.fileOfItsOwn(unit));
      const statement = requireStatement(file.path, unit.path, php);
      if (early?.has(candidate.declaration)) {
        this.prelude.push([statement]);
        edits.push(replace({ start: this.removalStart(unit), end: unit.end }, ''));
      } else edits.push(replace(unit, statement));
    }

    const path = kept[0]?.path ?? file.path;
    if (this.context.loading.mustLoadRuntime(file, this.runtimeUse)) {
      const statement = requireStatement(path, LEGACY_AUTOLOAD, php);
      this.prelude.unshift([statement]);
      edits.push(...regainFirstPlace(file, statement, style, [...extracted.values()]));
    }
    if (parts[0]) parts[0].header.prelude = this.prelude;
    const opensNamespaces = kept.some(({ namespace, block }) => namespace !== block.name);
    const isBraced = opensNamespaces && kept.some(({ namespace }) => namespace === '');
    for (const [index, { unit, header }] of parts.entries()) {
      if (isBraced)
        header.opening = [...(index > 0 ? ['}', ''] : []), `namespace ${unit.namespace} {`.replace('  ', ' ')];
      else if (opensNamespaces) header.opening = [`namespace ${unit.namespace};`];
    }
    if (isBraced) edits.push(closingBrace(file, style));
    if (opensNamespaces && file.source.startsWith(BYTE_ORDER_MARK)) {
      edits.push(replace({ start: 0, end: BYTE_ORDER_MARK.length }, ''));
      const message = 'The byte-order mark is removed: PHP printed it, and refuses it before a namespace.';
      result.findings.push(findingAt('bom-removed', file, 0, message));
    }

    const all = [
      ...parts.flatMap(({ unit, header, edits: own }) => [...headerEdits(file, unit, header, style), ...own]),
      ...edits,
    ];
    if (all.length > 0) result.outputs.set(path, applyEdits(file.source, all));
    if (path !== file.path) result.outputs.set(file.path, this.forwarderTo(path));
    return { ...result, pathOf: this.placer(path) };
  }

  private placer(keptPath: string): Outcome['pathOf'] {
    const replaced = lazy(() =>
      this.replaced
        .flat()
        .filter(({ start, end }) => start < end)
        .sort((a, b) => a.start - b.start),
    );
    const extracted = [...this.division.extracted.values()];
    return (span) => (spanAround(span, replaced()) ? undefined : (spanAround(span, extracted)?.path ?? keptPath));
  }

  private rewriteUnit(unit: Unit): { edits: TextEdit[]; header: Header } {
    const { file, result, runtimeUse } = this;
    const { codebase, renaming, names } = this.context;
    const removals = unit
      .select(this.obsolete)
      .map((statement) => replace({ start: this.removalStart(statement), end: statement.end }, ''));
    const kept = names.keepIn(file, unit);
    const paths = keepPaths(file, unit, codebase.includes, renaming.php);
    const declared = unit
      .select(file.facts.classes)
      .flatMap((declaration) => this.byDeclaration.get(declaration) ?? []);
    const restoring = declared.filter(({ restoresProperties }) => restoresProperties);
    const helperUses = kept.helperUses + restoring.length;
    const extra = helperUses > 0 ? [HELPER_CLASS] : [];
    const isKept = (edit: TextEdit): boolean => !spanAround(edit, removals);
    const literals = kept.literals.filter(isKept);
    const replaced = [...literals, ...removals].sort((a, b) => a.start - b.start);
    const references = rewriteReferences({ file, unit, renaming, replaced, extra });
    const edits = [
      ...kept.helperCalls(references.nameOf(HELPER_CLASS)),
      ...literals,
      ...references.edits,
      ...paths,
    ].filter(isKept);
    result.helperUses += helperUses;
    result.findings = result.findings.concat(kept.findings);
    for (const { text } of literals) result.strings.push({ path: unit.path, text });
    this.replaced.push([...edits, ...removals, ...references.dropped]);
    runtimeUse.callsHelper ||= helperUses > 0;
    for (const name of references.renamed) runtimeUse.renamed.add(name);

    const header: Header = { opening: [], imports: references.imports, dropped: references.dropped, prelude: [] };
    for (const candidate of restoring)
      edits.push(restoreStoredProperties(candidate, this.style, references.nameOf(HELPER_CLASS)));
    for (const candidate of declared) {
      edits.push(...this.declarationEdits(candidate, unit, (span) => applyWithin(file.source, span, edits)));
    }
    return { edits: [...edits, ...removals], header };
  }

  private declarationEdits(candidate: Candidate, unit: Unit, rewritten: (span: Span) => string): TextEdit[] {
    const { style } = this;
    const { php } = this.context.renaming;
    const { declaration, hold, aliases, to } = candidate;
    if (hold) return hold.withoutAlias || aliases.length > 0 ? [] : [aliasAfterDeclaration(candidate, style, php)];

    const constructor = keepPhp4Constructor(candidate, style, php, rewritten);
    const edits = [replace(declaration.nameSpan, shortNameOf(to)), ...constructor];
    if (constructor.length > 0) {
      const message = `${candidate.from} gets a __construct that calls its PHP 4 constructor. PHP 8 did not run that one: if you are on PHP 8, migrate with --php 8.0.`;
      this.result.findings.push(findingAt('php4-constructor', this.file, declaration.nameSpan.start, message));
    }
    // PHP hoists the class above the code before it, so the old name must be there too.
    const hoisting = this.division.extracted.has(candidate) ? 'never' : hoistingOf(this.file, declaration);
    const isUsedEarly =
      hoisting !== 'never' &&
      (hasCodeBefore(this.file, declaration) || this.context.loading.mayBeUsedByIncludes(candidate));
    const place = { isInOtherNamespace: unit !== this.division.kept[0], mayBeUndeclared: hoisting === 'maybe' };
    if (isUsedEarly) this.prelude.push(aliasLines(candidate, style, php, place));
    if (!isUsedEarly || hoisting === 'maybe') edits.push(aliasAfterDeclaration(candidate, style, php));
    return edits;
  }

  private fileOfItsOwn(unit: Unit): string {
    const { source, facts } = this.file;
    const { eol } = this.style;
    const { edits, header } = this.rewriteUnit(unit);
    const notice = source.slice(facts.openTag?.end, facts.statements[0]?.leadStart).trim();
    const declares = facts.statements
      .filter(({ kind }) => kind === 'declare')
      .map(({ start, end }) => source.slice(start, end));
    const paragraphs = [
      ['<?php'],
      /licen[cs]e|copyright/i.test(notice) ? [notice] : [],
      declares,
      [`namespace ${unit.namespace};`],
      importLines(header.imports),
      [applyWithin(source, unit, edits)],
    ];
    return joinParagraphs(paragraphs, eol) + eol;
  }

  private forwarderTo(path: string): string {
    const { eol } = this.style;
    const [{ from, to } = { from: '', to: '' }] = this.moving;
    const lines = [
      `// ${from} is now ${to}. This file keeps its old path working.`,
      requireStatement(this.file.path, path, this.context.renaming.php),
    ];
    return joinParagraphs([['<?php'], lines], eol) + eol;
  }

  /** White space before a removed statement goes with it, except after an open tag or a comment, which need it. */
  private removalStart({ start }: Span): number {
    const gap = gapStart(this.file.source, start);
    return /[;}]/.test(this.file.source.charAt(gap - 1)) ? gap : start;
  }
}

function applyWithin(source: string, span: Span, edits: readonly TextEdit[]): string {
  const inside = edits.filter((edit) => contains(span, edit));
  const shifted = inside.map(({ start, end, text }) => ({ start: start - span.start, end: end - span.start, text }));
  return applyEdits(source.slice(span.start, span.end), shifted);
}
