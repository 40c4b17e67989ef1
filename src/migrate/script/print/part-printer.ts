import { ts } from 'ts-morph';
import { indentAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import { append } from '../../../collections.js';
import { isConstEnum, isValue, type Piece } from '../../../script/bindings.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import { directiveAbove } from '../../../script/layout.js';
import { spanOf } from '../../../script/syntax.js';
import type { Relocation } from '../modules/location.js';
import type { Part } from '../modules/part.js';
import { editedSlice, renameOccurrence } from '../renaming.js';
import { CommonJsExportPrinter } from './commonjs-exports.js';
import { EsExportPrinter } from './es-exports.js';
import type { ExportPrinter } from './export-printer.js';
import { ImportPrinter } from './import-printer.js';
import { addLinkEdits, isListed, splitAugmentation } from './link-edits.js';
import { keepName } from './name-keeping.js';
import { Page } from './page.js';
import { EditsByPiece, type Rewrite } from './rewrite.js';
import { SiblingImports } from './sibling-imports.js';

/** Prints one of the files that a module becomes. */
export class PartPrinter {
  private readonly edits: EditsByPiece;
  private readonly imports: ImportPrinter;
  private readonly exports: ExportPrinter;
  private readonly siblings: SiblingImports;
  /** Statements to put after a piece, or before all code. */
  private readonly additions = new Map<Piece | undefined, string[]>();
  private readonly extraImports = new Set<string>();

  constructor(
    private readonly rewrite: Rewrite,
    private readonly part: Part,
  ) {
    this.edits = new EditsByPiece(rewrite.module);
    this.imports = new ImportPrinter(rewrite, part);
    this.exports = new (rewrite.module.isEsModule ? EsExportPrinter : CommonJsExportPrinter)(rewrite, part);
    this.siblings = new SiblingImports(rewrite, part);
  }

  print(): string {
    const { module, arrangement, style } = this.rewrite;
    const { anatomy } = arrangement;
    const { part } = this;
    const pieces = arrangement.piecesFor(part);
    this.collectEdits(pieces);
    const chunks = pieces.map((piece) => ({ piece, text: this.printPiece(piece) }));

    const page = new Page(
      style.lineEnd,
      /^[ \t]*\r?\n/.test(module.text.slice(module.header.end, module.header.end + 80)),
    );
    const header = editedSlice(module.text, module.header, this.editsOf(undefined));
    page.add(
      part === arrangement.rest ? header : header.replace(/^#!.*\s*/, ''),
      'header',
      part === arrangement.rest || !header.startsWith('#!') ? module.header : undefined,
    );
    const { early, forwards, late } = this.siblingStatements();
    // A shim loads the moved code before anything else, as the old file was entered before its imports.
    const opening =
      part === arrangement.rest && !part.keepsImports
        ? 0
        : chunks.findIndex(({ piece }) => !anatomy.imports.has(piece) || piece === this.imports.siblingsAt);
    const addChunks = (some: typeof chunks): void => {
      for (const { piece, text } of some) {
        const isImport = anatomy.imports.has(piece) || (anatomy.exportLists.has(piece) && part !== arrangement.rest);
        page.add(text, isImport ? 'import' : 'code', piece);
        if (this.additions.has(piece)) page.addLines(this.additions.get(piece) ?? [], 'code');
      }
    };
    addChunks(opening === -1 ? chunks : chunks.slice(0, opening));
    page.addLines([...this.extraImports, ...early], 'import');
    page.addLines(forwards, 'code');
    page.addLines(this.additions.get(undefined) ?? [], 'code');
    addChunks(opening === -1 ? [] : chunks.slice(opening));
    if (part === arrangement.main)
      page.add(editedSlice(module.text, module.footer, this.editsOf(undefined)), 'code', module.footer);
    page.addLines(this.exports.trailer(), 'code');
    page.addLines(late, 'code');
    page.addLines(this.forwardedTypedefs(), 'code');
    const text = page.toString();
    // Without any import or export, its names would become globals.
    if (module.isEsModule && arrangement.move && !/\b(import|export)\b/.test(text))
      page.addLines([this.rewrite.write.end('export {}')], 'code');
    return page.toString();
  }

  private printPiece(piece: Piece): string {
    const { module, arrangement, style } = this.rewrite;
    const edits = this.editsOf(piece);
    const statements = this.exports.substitute(piece) ?? this.imports.print(piece, edits);
    if (!statements) return editedSlice(module.text, piece, edits);

    const span = spanOf(piece.statement);
    const lineBreak = style.lineEnd + indentAt(module.text, span.start);
    const directive = directiveAbove(piece, module.text);
    const isDivided = statements.length > 1 || !this.imports.keepsAll(piece);
    // Which of the new statements has the error is not known, and one without it must not expect one.
    const loosened = directive && isDivided ? [replace(directive, '@ts-ignore')] : [];
    const text = statements.join(directive ? `${lineBreak}// @ts-ignore${lineBreak}` : lineBreak);
    const hasComments = arrangement.anatomy.imports.has(piece) ? text !== '' : arrangement.partAt(piece) === this.part;
    const isDropped = directive !== undefined && text === '' && piece.links.length > 0;
    if (!hasComments || isDropped) return text && (directive ? `// @ts-ignore${lineBreak}` : '') + text + style.lineEnd;
    const whole = editedSlice(module.text, piece, [{ ...span, text }, ...loosened, ...edits]);
    return text === '' ? whole.replace(/(?<=^|\n)[ \t]*\r?\n$/, '').replace(/^\s+$/, '') : whole;
  }

  private editsOf(piece: Piece | undefined): TextEdit[] {
    const relocation: Relocation = {
      file: this.part.file,
      style: this.rewrite.style,
      resolver: () => this.pathResolver(),
    };
    const isHere = !piece || this.part.pieces.has(piece);
    const moved = isHere ? this.rewrite.arrangement.move?.locations.editsFor(piece, relocation) : undefined;
    return [...(moved ?? []), ...this.edits.of(piece)];
  }

  private pathResolver(): string {
    const { locals, style, write, module } = this.rewrite;
    if (!module.isEsModule) return `require(${style.quote('path')}).resolve`;
    const target = locals.fresh('path', 'resolvePath');
    this.extraImports.add(
      write.import([{ source: 'resolve', target }], style.quote(module.text.includes('node:') ? 'node:path' : 'path')),
    );
    return target;
  }

  /** Of two edits of the same text, the one that is added first counts. */
  private collectEdits(pieces: readonly Piece[]): void {
    const { rewrite, part, edits } = this;
    const { module, declared, routes } = rewrite;
    this.exports.addEdits(edits);
    // A link that follows may have its uses in this part and its `require` in another.
    const loose = module.links.filter(({ node }) => !module.pieceAt(node));
    for (const link of new Set([...routes.keys(), ...loose, ...pieces.flatMap(({ links }) => links)]))
      addLinkEdits(rewrite, link, part, edits);
    for (const mention of [...module.looseMentions, ...pieces.flatMap(({ mentions }) => mentions)]) {
      const { node, use, binding } = mention;
      const text = this.siblings.textFor(mention);
      const isRenamedByLink =
        use === 'declaration' &&
        isListed(node) &&
        binding.from !== undefined &&
        (routes.get(binding.from.link)?.kind === 'swap' || ts.isImportSpecifier(node.parent));
      if (text !== node.text && !isRenamedByLink) edits.add(node, renameOccurrence(node, text));
    }
    for (const { node, use } of declared.hiddenGlobalsIn(part)) {
      if (use !== 'doc' || !isTypeScriptFile(module.file))
        edits.add(node, renameOccurrence(node, `globalThis.${node.text}`));
    }
    this.keepNames();
    this.addTypedefEdits();
    for (const [link, route] of routes)
      if (route.kind === 'split') splitAugmentation(rewrite, link, route, part, edits);
  }

  private keepNames(): void {
    const { migration, declared, style, module, write } = this.rewrite;
    for (const unit of this.part.units) {
      const local = declared.of(unit.binding);
      for (const edit of migration.nameReads.claimOn(unit)?.edits ?? []) this.edits.add(unit.node, edit);
      const keeper = migration.nameReads.matters(unit) ? keepName(unit, local, style) : undefined;
      if (keeper && 'statement' in keeper) this.addAfter(keeper.after, keeper.statement);
      else this.edits.add(unit.node, keeper);
      if (module.evaluations.length > 0 && isValue(unit.binding) && !isConstEnum(unit.binding))
        this.addAfter(unit.node, `${write.end(`const ${unit.name} = ${local}`)} // For eval().`);
    }
  }

  private addAfter(declaration: ts.Node, statement: string): void {
    const { module, arrangement } = this.rewrite;
    // A function can be used above its declaration.
    const isUsedEarlier =
      ts.isFunctionDeclaration(declaration) &&
      [...this.part.pieces].some((at) => at.end <= declaration.getStart() && arrangement.anatomy.effects.has(at));
    append(this.additions, isUsedEarlier ? undefined : module.pieceAt(declaration), statement);
  }

  /** The `@typedef` names of a JavaScript file that are in another part than this one. */
  private foreignTypedefs(): [string, Part][] {
    const { module, arrangement } = this.rewrite;
    if (!arrangement.move || isTypeScriptFile(module.file)) return [];
    return module.notable.flatMap((tag): [string, Part][] => {
      const name = ts.isJSDocTypedefTag(tag) || ts.isJSDocCallbackTag(tag) ? tag.name?.text : undefined;
      const home = tag.pos >= module.footer.start ? arrangement.main : arrangement.partAt(module.pieceAt(tag));
      return name && home && home !== this.part ? [[name, home]] : [];
    });
  }

  private addTypedefEdits(): void {
    const { module, arrangement } = this.rewrite;
    for (const [name, home] of this.part === arrangement.rest ? [] : this.foreignTypedefs()) {
      const qualified = `import(${this.rewrite.specifierOf(home.file, this.part)}).${name}`;
      for (const { node, use } of module.scopes.free(name)) if (use === 'doc') this.edits.replace(node, qualified);
    }
  }

  private forwardedTypedefs(): string[] {
    const typedefs = this.part === this.rewrite.arrangement.rest ? this.foreignTypedefs() : [];
    return typedefs.map(
      ([name, home]) => `/** @typedef {import(${this.rewrite.specifierOf(home.file, this.part)}).${name}} ${name} */`,
    );
  }

  private siblingStatements(): { early: string[]; forwards: string[]; late: string[] } {
    const { arrangement, write } = this.rewrite;
    const imports = this.siblings.statements();
    const follows = [...this.part.follows];
    const first = <Line extends { loads?: Part }>(lines: readonly Line[]): Line[] =>
      lines.toSorted(
        (a, b) => Number(follows.some((at) => at === b.loads)) - Number(follows.some((at) => at === a.loads)),
      );
    const isShim = !this.part.keepsImports && this.part === arrangement.rest;
    const forwards = isShim ? first(this.exports.forwards()) : this.exports.forwards();
    const loaded = new Set([...imports, ...forwards].map(({ loads }) => loads));
    const loads = follows
      .filter((other) => !loaded.has(other))
      .map(({ file }) => write.load(this.rewrite.specifierOf(file, this.part), !arrangement.module.isEsModule));
    return {
      early: [...loads, ...imports.filter(({ isLate }) => !isLate).map(({ text }) => text)],
      forwards: forwards.map(({ text }) => text),
      late: imports.filter(({ isLate }) => isLate).map(({ text }) => text),
    };
  }
}
