import { ts } from 'ts-morph';
import { insertAt, replace, type Span, type TextEdit } from '../../../changes/text-edits.js';
import { groupBy } from '../../../collections.js';
import { isBuiltIn } from '../../../script/compiler.js';
import type { Module } from '../../../script/module.js';
import { Style } from '../../../script/style.js';
import { keyOf, spanOf } from '../../../script/syntax.js';
import { type LegacyClass, shortNameOf } from '../classes.js';
import { firstOf, longerNamesFor } from '../modules/declared-names.js';
import { editedSlice, renameKey } from '../renaming.js';

/** `a as b` in an import or export, and `a: b` in a pattern or an object. Either may be written as one name. */
type Pair = ts.ImportOrExportSpecifier | ts.BindingElement | ts.ShorthandPropertyAssignment | ts.PropertyAssignment;

/** The edits of one file. Of two for the same text the first counts, and one that covers others overrides them. */
export class FileEdits {
  private readonly edits: TextEdit[] = [];
  private readonly wordings: TextEdit[] = [];
  private readonly lists = new Set<ts.Node>();
  private readonly pairs = new Map<Pair, [string?, string?]>();
  private readonly cuts = new Set<ts.Node>();
  private readonly given = new Map<unknown, string>();

  constructor(readonly module: Module) {}

  add(...edits: TextEdit[]): void {
    this.edits.push(...edits);
  }

  /** An edit to a comment, which gives way to any other. */
  reword(edit: TextEdit): void {
    this.wordings.push(edit);
  }

  /** Puts a list in braces on one line, if the other edits leave it short and without comments. */
  tighten(list: ts.Node): void {
    this.lists.add(list);
  }

  /** Takes out a statement, a class member or an item of a list. A list that is left empty takes its owner along. */
  cut(node: ts.Node): void {
    this.cuts.add(node);
    const { items, owner } = listOf(node) ?? {};
    if (owner && items?.every((item) => this.cuts.has(item))) this.cut(owner);
  }

  isCut(node: ts.Node): boolean {
    return ts.findAncestor(node, (at) => this.cuts.has(at)) !== undefined;
  }

  /** Puts lines before a top-level statement and its comments, whether or not that is cut. */
  precede(statement: ts.Node, lines: string): void {
    this.add(insertAt(this.module.pieceAt(statement)?.start ?? 0, lines));
  }

  /** Makes an import, a re-export, an access or a property use another key. */
  renameKey(node: ts.Node, name: string): void {
    if (isPair(node)) this.setSide(node, 0, name);
    else this.add(renameKey(keyOf(node) ?? node, name));
  }

  renameExport(node: ts.ExportSpecifier, name: string): void {
    this.setSide(node, 1, name);
  }

  /** Gives a variable that has a class's old name a new one, which nothing else in the file has. */
  renameVariable(variable: ts.Identifier, legacy: LegacyClass): void {
    const { scopes } = this.module;
    const name = this.nameFor(legacy);
    for (const { node } of scopes.sameAs(variable)) {
      const { parent } = node;
      const isSide = isPair(parent) && (ts.isExportSpecifier(parent) || sidesOf(parent)[1] === node);
      if (isSide) this.setSide(parent, ts.isExportSpecifier(parent) ? 0 : 1, name);
      else this.edits.unshift(replace(spanOf(node), name));
    }
  }

  nameFor(legacy: LegacyClass): string {
    const isFree = (name: string): boolean =>
      /^\P{Ll}/u.test(name) &&
      !isBuiltIn(name) &&
      this.module.scopes.named(name).length === 0 &&
      ![...this.given.values()].includes(name);
    const short = shortNameOf(legacy);
    const name = this.given.get(legacy) ?? (isFree(short) ? short : firstOf(longerNamesFor(legacy), isFree));
    this.given.set(legacy, name);
    return name;
  }

  /** A part of the file with its edits, but none of the cuts. */
  slice(span: Span): string {
    return editedSlice(this.module.text, span, [...this.edits, ...this.wordings]);
  }

  toString(): string {
    const { text } = this.module;
    const pairs = [...this.pairs].map(([node, names]) => respell(node, names));
    const cuts = [...groupBy(this.cuts, (node) => listOf(node)?.items ?? node).values()].flatMap((nodes) =>
      this.removalOf(nodes),
    );
    const all = [...cuts, ...pairs, ...this.edits, ...this.wordings];
    const lists = [...this.lists].map(spanOf).flatMap((span) => {
      const items = editedSlice(text, span, all)
        .slice(1, -1)
        .trim()
        .replace(/,$/, '')
        .split(/\s*,\s*/);
      return items.length > 3 || items.join().includes('/') ? [] : replace(span, new Style(this.module).braces(items));
    });
    const edited = editedSlice(text, { start: 0, end: text.length }, [...lists, ...all]);
    return /^\s/.test(text) ? edited : edited.replace(/^\s*\n/, '');
  }

  private setSide(node: Pair, side: 0 | 1, name: string): void {
    const names = this.pairs.get(node) ?? [];
    names[side] = name;
    this.pairs.set(node, names);
  }

  private removalOf(nodes: readonly [ts.Node, ...ts.Node[]]): TextEdit[] {
    const [first] = nodes;
    const { text } = this.module;
    const piece = ts.isSourceFile(first.parent) ? this.module.pieceAt(first) : undefined;
    const items = listOf(first)?.items;
    if (piece || !items) return [replace(piece ?? { start: first.pos, end: first.end }, '')];
    // A comment at the end of a line belongs to the item before it.
    const edgeAt = (offset: number): number =>
      offset + (/^[ \t]*\/\/.*/.exec(text.slice(offset, offset + 400))?.[0].length ?? 0);
    const last = items.findLast((item) => !this.cuts.has(item));
    const endOf = (node: ts.Node): number => edgeAt(items[items.indexOf(node) + 1]?.pos ?? items.end);
    const next = last && items[items.indexOf(last) + 1];
    const comma = next && !items.hasTrailingComma ? [replace({ start: next.pos - 1, end: next.pos }, '')] : [];
    return [...comma, ...nodes.map((node) => replace({ start: edgeAt(node.pos), end: endOf(node) }, ''))];
  }
}

function isPair(node: ts.Node): node is Pair {
  const isInObject = ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken;
  return (
    isInObject ||
    ts.isImportOrExportSpecifier(node) ||
    ts.isShorthandPropertyAssignment(node) ||
    (ts.isPropertyAssignment(node) && ts.isIdentifier(node.initializer))
  );
}

function sidesOf(node: Pair): [ts.Node, ts.Node] {
  if (ts.isPropertyAssignment(node)) return [node.name, node.initializer];
  return [(!ts.isShorthandPropertyAssignment(node) && node.propertyName) || node.name, node.name];
}

function respell(node: Pair, names: [string?, string?]): TextEdit {
  const [first, second] = sidesOf(node);
  const [left = first.getText(), right = second.getText()] = names;
  const separator = ts.isImportOrExportSpecifier(node) ? ' as ' : ': ';
  // A file that spells `a: a` out may have to run where the short form is unknown.
  const isShort = left === right && !(ts.isPropertyAssignment(node) && /^var\s/m.test(node.getSourceFile().text));
  return replace({ start: first.getStart(), end: second.end }, isShort ? left : left + separator + right);
}

/** The list with commas that a node is an item of, and what has no purpose without any item. */
function listOf({ parent }: ts.Node): { items: ts.NodeArray<ts.Node>; owner?: ts.Node } | undefined {
  if (ts.isNamedExports(parent) || ts.isObjectBindingPattern(parent))
    return { items: parent.elements, owner: parent.parent };
  if (ts.isNamedImports(parent))
    return { items: parent.elements, owner: parent.parent.name ? undefined : parent.parent.parent };
  if (ts.isVariableDeclarationList(parent)) return { items: parent.declarations, owner: parent.parent };
  if (!ts.isObjectLiteralExpression(parent)) return undefined;
  return { items: parent.properties, owner: ts.findAncestor(parent, ts.isExpressionStatement) };
}
