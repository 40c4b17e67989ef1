import type { Finding, ProgressListener } from '../../../changes/plan.js';
import { applyEdits, byStart, replace, type Span, spanAround, type TextEdit } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import { groupBy, lazy } from '../../../collections.js';
import type { PinEdit } from '../../../frameworks/advice.js';
import type { ClassDeclaration } from '../../../php/facts/facts.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { LEGACY_AUTOLOAD } from '../../../php/legacy-map.js';
import { shortNameOf } from '../../../php/names.js';
import { hasCodeBefore, hoistedInUse, hoistingOf } from '../../../php/program/loading/hoisting.js';
import type { Codebase } from '../codebase.js';
import { type Candidate, findingAt, findingOn, type Renaming, writeSource } from '../migration.js';
import type { Outcome } from '../stock.js';
import { indentNamespaces, keepAlignment } from './edits/alignment.js';
import { qualifyFunctions } from './edits/functions.js';
import { closingBrace, type Header, headerEdits, joinParagraphs } from './edits/headers.js';
import { keepPhp4Constructor } from './edits/methods.js';
import type { NameKeeper } from './edits/name-reads.js';
import { fileOfItsOwn } from './edits/own-file.js';
import { keepPaths, requireStatement } from './edits/paths.js';
import { callsHelper, classesOfPin, withImports } from './edits/pins.js';
import { rewriteReferences } from './edits/references.js';
import { aliasAfterDeclaration, aliasLines, regainFirstPlace } from './edits/shims.js';
import { applyWithin, type FileStyle, gapStart, styleOf } from './edits/style.js';
import { untouchedFiles } from './other-hands/source-readers.js';
import type { RuntimeLoading } from './runtime-loading.js';
import { divide, type Division, type Unit } from './units.js';

const BYTE_ORDER_MARK = '\xef\xbb\xbf';

export interface RewriteContext {
  codebase: Codebase;
  renaming: Renaming;
  names: Pick<NameKeeper, 'keepIn'>;
  /** Edits that spell out what would be derived from a name, in order. */
  pins?: ReadonlyMap<PhpFile, PinEdit[]>;
  /** The classes that get no alias. */
  unaliased?: ReadonlySet<Candidate>;
  /** Absent if no file has to load the runtime. */
  loading?: RuntimeLoading;
}

/** What one file becomes. */
interface Rewrite extends Outcome {
  /** Sources by path: the file itself, and those that its classes go to. */
  outputs: Map<string, string>;
  helperUses: number;
  findings: Finding[];
}

type Rewrites = Map<PhpFile, Rewrite>;

/** What each of the project's files becomes. Nothing is written yet. */
export function rewriteFiles(
  candidates: Candidate[],
  context: RewriteContext,
  onProgress?: ProgressListener,
): Rewrites {
  const { own, program } = context.codebase;
  const declared = groupBy(candidates, ({ file }) => file);
  const aliases = candidates.flatMap((candidate) => (candidate.hold ? [] : candidate.aliases));
  const obsolete = groupBy(aliases, ({ file }) => file);
  const rewrites: Rewrites = new Map();
  const untouched = untouchedFiles(program, candidates);
  for (const [index, file] of (context.loading?.inOrder(own) ?? own).entries()) {
    const statements = (obsolete.get(file) ?? []).flatMap(({ alias }) => alias.statement ?? []).sort(byStart);
    const rewrite = new FileRewriter(file, declared.get(file) ?? [], statements, context).rewrite();
    const reader = untouched.get(file);
    rewrites.set(file, reader === undefined ? rewrite : withheld(rewrite, file, reader));
    onProgress?.('Planning', index + 1, own.length);
  }
  return rewrites;
}

/** What is left of a rewrite that the reader of a file's text would notice. */
function withheld({ helperUses }: Rewrite, file: PhpFile, reader: string): Rewrite {
  const message = `This file is left as it is, since ${reader} reads it as text. Where it asks a migrated class for its name, it gets the new one.`;
  const findings = helperUses > 0 ? [findingAt('name-changes', file, 0, message)] : [];
  return { outputs: new Map(), helperUses: 0, findings, strings: [], pathOf: () => file.path };
}

export function writeRewrites(tree: Tree, rewrites: Rewrites): void {
  for (const [file, { outputs }] of rewrites)
    for (const [path, source] of outputs) writeSource(tree, path, source, tree.modeOf(file.path));
}

/** Rewrites one file: its declarations, its references, and where each part of it goes. */
class FileRewriter {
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
    const { php, hasDocblockReader } = this.context.renaming;
    const { kept, extracted } = division;
    const parts = kept.map((unit) => ({ unit, ...this.rewriteUnit(unit) }));
    const edits: TextEdit[] = [];
    const early = extracted.size > 0 ? hoistedInUse(file) : undefined;
    for (const [candidate, unit] of extracted) {
      const part = this.rewriteUnit(unit);
      part.edits = keepAlignment(file, part.edits, hasDocblockReader);
      result.outputs.set(unit.path, fileOfItsOwn(file, unit, part, style));
      const statement = requireStatement(file.path, unit.path, php);
      if (early?.has(candidate.declaration)) {
        this.prelude.push([statement]);
        edits.push(this.removalOf(unit));
      } else edits.push(replace(unit, statement));
    }

    const path = kept[0]?.path ?? file.path;
    edits.push(...this.loadRuntime(path));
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

    const inUnits = parts.flatMap((part) => [...headerEdits(file, part.unit, part.header, style), ...part.edits]);
    const all = [...inUnits, ...edits];
    const source = applyEdits(file.source, keepAlignment(file, all, hasDocblockReader));
    if (all.length > 0)
      result.outputs.set(path, isBraced ? indentNamespaces(source, style.step, hasDocblockReader) : source);
    if (path !== file.path) result.outputs.set(file.path, this.forwarderTo(path));
    return { ...result, pathOf: this.placer(path) };
  }

  private loadRuntime(path: string): TextEdit[] {
    const { file, context } = this;
    const need = context.loading?.needOf(file, this.runtimeUse);
    if (!need) return [];
    const statement = requireStatement(path, LEGACY_AUTOLOAD, context.renaming.php);
    this.prelude.unshift([need === 'again' ? statement.replace('require_once', 'require') : statement]);
    if (need === 'in-template') {
      const message = `This template reads a class's name, and no file of the project is known to run before it, so it requires ${LEGACY_AUTOLOAD} itself. A copy in another folder needs that path changed.`;
      this.result.findings.push(findingAt('template-tied', file, 0, message));
    }
    return regainFirstPlace(file, statement, this.style, [...this.division.extracted.values()]);
  }

  private placer(keptPath: string): Outcome['pathOf'] {
    const isNotEmpty = ({ start, end }: Span): boolean => start < end;
    const replaced = lazy(() => this.replaced.flat().filter(isNotEmpty).sort(byStart));
    const extracted = [...this.division.extracted.values()];
    return (span) => (spanAround(span, replaced()) ? undefined : (spanAround(span, extracted)?.path ?? keptPath));
  }

  private rewriteUnit(unit: Unit): { edits: TextEdit[]; header: Header } {
    const { file, result, runtimeUse } = this;
    const { codebase, renaming, names, loading } = this.context;
    const removals = unit.select(this.obsolete).map((statement) => this.removalOf(statement));
    const kept = names.keepIn(file, unit);
    const paths = keepPaths(file, unit, codebase.includes, renaming.php);
    const declared = unit.select(file.facts.classes).flatMap((each) => this.byDeclaration.get(each) ?? []);
    const pins = unit.select(this.context.pins?.get(file) ?? []);
    const pinned = pins.flatMap(classesOfPin);
    const pinnedUses = pins.filter(callsHelper).length;
    const helperUses = kept.helperUses + pinnedUses;
    const extra = [...kept.helpers, ...pinned];
    const isKept = (edit: TextEdit): boolean => !spanAround(edit, removals);
    const overwritten = pins.filter(({ start, end }) => start < end);
    const literals = kept.literals.filter((edit) => isKept(edit) && !spanAround(edit, overwritten));
    const replaced = [...literals, ...removals, ...overwritten].sort(byStart);
    const newNames = loading?.keepsOldNames(file) ? new Map<string, string>() : renaming.newNames;
    const references = rewriteReferences({ file, unit, renaming: { ...renaming, newNames }, replaced, extra });
    const named = pins.map((pin) => withImports(pin, references.nameOf));
    const edits = [...kept.helperCalls(references.nameOf), ...literals, ...references.edits, ...paths, ...named].filter(
      isKept,
    );
    const functions = qualifyFunctions(file, unit, this.context, [...edits, ...removals]);
    edits.push(...functions.edits);
    result.helperUses += helperUses;
    result.findings = result.findings.concat(kept.findings);
    for (const { text } of literals) result.strings.push({ path: unit.path, text });
    this.replaced.push([...edits, ...removals, ...references.dropped]);
    runtimeUse.callsHelper ||= helperUses > 0;
    for (const name of [...references.renamed, ...kept.renamed]) runtimeUse.renamed.add(name);

    const imports = [...references.imports, ...functions.imports];
    const header: Header = { opening: [], imports, dropped: references.dropped, prelude: [] };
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
      this.result.findings.push(findingOn('php4-constructor', candidate, message));
    }
    if (this.context.unaliased?.has(candidate)) return edits;
    // PHP hoists the class above the code before it, so the old name must be there too.
    const hoisting = this.division.extracted.has(candidate) ? 'never' : hoistingOf(this.file, declaration);
    const isUsedEarly =
      hoisting !== 'never' &&
      (hasCodeBefore(this.file, declaration) || this.context.loading?.mayBeUsedByIncludes(candidate));
    const place = { isInOtherNamespace: unit !== this.division.kept[0], mayBeUndeclared: hoisting === 'maybe' };
    if (isUsedEarly) this.prelude.push(aliasLines(candidate, style, php, place));
    if (!isUsedEarly || hoisting === 'maybe') edits.push(aliasAfterDeclaration(candidate, style, php));
    return edits;
  }

  private forwarderTo(path: string): string {
    const { eol } = this.style;
    const [{ from, to } = { from: '', to: '' }] = this.moving;
    const notice = `// ${from} is now ${to}. This file keeps its old path working.`;
    const statement = requireStatement(this.file.path, path, this.context.renaming.php);
    return joinParagraphs([['<?php'], [notice, statement]], eol) + eol;
  }

  /** White space before a removed statement goes with it, except after an open tag or a comment, which need it. */
  private removalOf({ start, end }: Span): TextEdit {
    const gap = gapStart(this.file.source, start);
    return replace({ start: /[;}]/.test(this.file.source.charAt(gap - 1)) ? gap : start, end }, '');
  }
}
