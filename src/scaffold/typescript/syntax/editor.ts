import { applyEdits, insertAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import { ModwrightError } from '../../../errors.js';
import { type DecodedText, decodeText } from '../../../project/text.js';
import type { Workspace } from '../../workspace.js';
import { Node, type SourceFile } from '../ts-morph.js';
import { compareSpecifiers, type Export, type Import, importOf, importsIn, printImports, refersTo } from './imports.js';
import { appendToBody, appendToList, type Brackets, insertBelow } from './insertions.js';
import { parseSource } from './source.js';
import { type CodeStyle, restyleSnippet, styleOf } from './style.js';

/** Edits a file that users edit too: ts-morph finds the places, and only the added text changes. */
export class SourceEditor {
  readonly source: SourceFile;
  private readonly decoded: DecodedText;
  private readonly style: CodeStyle;
  private readonly edits: TextEdit[] = [];
  private readonly addedImports: Import[] = [];

  /** @param usual The project's style, for habits that this file does not show. */
  constructor(
    private readonly workspace: Workspace,
    readonly file: string,
    usual: CodeStyle,
  ) {
    const bytes = workspace.tree.read(file);
    if (!bytes)
      throw new ModwrightError('missing-file', `${file} is missing.`, 'Restore it, then run the command again.');
    this.decoded = decodeText(file, bytes);
    this.source = parseSource(file, this.decoded.text);
    this.style = styleOf([this.decoded.text], usual);
  }

  /** What this file calls an export, if it imports it. */
  localNameOf(wanted: Export): string | undefined {
    const { imported } = importOf(this.file, wanted, this.style, false);
    const fromThere = importsIn(this.source).filter(({ specifier }) => refersTo(this.file, specifier, wanted.file));
    const namespace = fromThere.find((one) => one.imported === '*');
    return fromThere.find((one) => one.imported === imported)?.local ?? (namespace && `${namespace.local}.${imported}`);
  }

  /** Imports an export unless the file does, and returns its name here. */
  import(wanted: Export, { typeOnly }: { typeOnly: boolean } = { typeOnly: false }): string {
    const existing = this.localNameOf(wanted);
    if (existing !== undefined) return existing;
    const taken = new Set([...importsIn(this.source).map(({ local }) => local), ...this.declaredNames()]);
    let local = wanted.name;
    for (let number = 2; taken.has(local); number++) local = `${wanted.name}${number}`;
    // Asking twice adds it once.
    if (this.addedImports.some((added) => added.local === local)) return local;
    this.addedImports.push({ ...importOf(this.file, wanted, this.style, typeOnly), local });
    return local;
  }

  importFromPackage(name: string, specifier: string): void {
    if (importsIn(this.source).some(({ local }) => local === name)) return;
    this.addedImports.push({ local: name, imported: name, specifier, typeOnly: true });
  }

  appendItem(list: Brackets, item: string): void {
    this.edits.push(...appendToList(list, restyleSnippet(item, this.style), this.style));
  }

  appendLines(body: Brackets, lines: string): void {
    this.edits.push(...appendToBody(body, restyleSnippet(lines, this.style), this.style));
  }

  insertLinesBelow(node: Node, lines: string): void {
    this.edits.push(insertBelow(node, restyleSnippet(lines, this.style), this.style));
  }

  replace(node: Node, text: string): void {
    this.edits.push(replace({ start: node.getStart(), end: node.getEnd() }, text));
  }

  /** Writes the edits to the tree, once the result has parsed. */
  save(): void {
    const text = applyEdits(this.decoded.text, [...this.importEdits(), ...this.edits]);
    if (text === this.decoded.text) return;
    parseSource(this.file, text);
    this.workspace.tree.write(this.file, this.decoded.encode(text));
  }

  /** Leaves lines to the user, with the imports asked for so far, where the file cannot be edited safely. */
  askToAdd(near: Node | undefined, reason: string, ...lines: string[]): void {
    const added = restyleSnippet([...printImports(this.addedImports), ...lines].join('\n'), this.style);
    this.workspace.askToAdd(this.file, near?.getStartLineNumber() ?? 1, reason, added.replaceAll('\r', ''));
    this.addedImports.length = 0;
  }

  private declaredNames(): string[] {
    return this.source
      .getStatements()
      .flatMap((statement): Node[] => (Node.isVariableStatement(statement) ? statement.getDeclarations() : [statement]))
      .flatMap((declaration) => (Node.hasName(declaration) ? [declaration.getName()] : []));
  }

  /** Each goes below the last import that sorts before it, so sorted imports stay sorted. */
  private importEdits(): TextEdit[] {
    const declarations = this.source.getImportDeclarations();
    const { lineEnd } = this.style;
    return this.addedImports
      .toSorted((a, b) => compareSpecifiers(a.specifier, b.specifier))
      .map((added) => {
        const line = restyleSnippet(printImports([added]).join('\n'), this.style);
        const previous = declarations.findLast(
          (declaration) => compareSpecifiers(declaration.getModuleSpecifierValue(), added.specifier) <= 0,
        );
        if (previous) return insertBelow(previous, line, this.style);
        return insertAt(declarations[0]?.getStart() ?? 0, line + lineEnd);
      });
  }
}
