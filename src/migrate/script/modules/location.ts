import { ts } from 'ts-morph';
import { replace, type TextEdit } from '../../../changes/text-edits.js';
import { append } from '../../../collections.js';
import { isAmbient, type Piece } from '../../../script/bindings.js';
import { emittedPath } from '../../../script/extensions.js';
import type { Module } from '../../../script/module.js';
import { isRelative, rebase, relativeSpecifier, wayBetween } from '../../../script/resolver.js';
import { escapeFor, type Style } from '../../../script/style.js';
import {
  accessOn,
  calleeOf,
  dottedName,
  isCalled,
  isWritten,
  memberReadFrom,
  spanOf,
  thisOwnerOf,
  unwrap,
  wrapped,
} from '../../../script/syntax.js';
import { renameOccurrence } from '../renaming.js';

/** Where code ends up, and how it can write there. */
export interface Relocation {
  file: string;
  style: Style;
  /** An expression for `resolve` of Node's path module. */
  resolver: () => string;
}

type Adjustment = (to: Relocation) => TextEdit;
const ABSOLUTE_PATH = /^(__dirname|`\$\{__dirname\}|(\w+\.)?(join\(\s*__dirname|resolve\(|pathToFileURL\()|new URL\()/;

/** The code of a module that depends on which file it stands in. */
export class Locations {
  /** Statements that cannot be rewritten for another file, each with what ties it. */
  readonly ties = new Map<Piece, string>();
  private readonly rewrites = new Map<Piece | undefined, Adjustment[]>();

  constructor(private readonly module: Module) {
    const { scopes, notable, links, pieces, isEsModule } = module;
    const linked = new Set(links.map(({ node }) => node));
    for (const name of ['__dirname', '__filename']) {
      const declared = module.bindings.get(name);
      if (declared?.pieces.every(isAmbient)) for (const { node } of declared.mentions) this.tie(node, name);
      for (const { node, use } of scopes.free(name)) if (use === 'value') this.addPathVariable(node);
    }
    for (const { node, use } of scopes.free('module')) {
      if (use === 'value' && memberReadFrom(node) !== 'exports' && !isTested(node)) this.tie(node, '`module`');
    }
    for (const { node, use } of scopes.free('require')) if (use === 'value') this.addRequire(node, linked);
    for (const node of notable) {
      if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) this.addImportMeta(node);
      else if (node.kind === ts.SyntaxKind.ImportKeyword && !linked.has(node.parent)) this.addComputedPath(node.parent);
      else if (ts.isDecorator(node)) this.addComponentFiles(node);
      else if (node.kind === ts.SyntaxKind.ThisKeyword && !isEsModule && ts.isSourceFile(thisOwnerOf(node)))
        this.tie(node, '`this` at the top level');
    }
    for (const { statement } of pieces) {
      if (ts.isExportAssignment(statement) && statement.isExportEquals) this.tie(statement, '`export =`');
      if (ts.isNamespaceExportDeclaration(statement)) this.tie(statement, '`export as namespace`');
    }
    for (const reference of module.ast.referencedFiles) {
      const specifier = isRelative(reference.fileName) ? reference.fileName : `./${reference.fileName}`;
      const span = { start: reference.pos, end: reference.end };
      append(this.rewrites, undefined, ({ file }) => replace(span, rebase(specifier, module.file, file)));
    }
  }

  /** @param piece None: the file's header. */
  editsFor(piece: Piece | undefined, to: Relocation): TextEdit[] {
    return to.file === this.module.file ? [] : (this.rewrites.get(piece) ?? []).map((rewrite) => rewrite(to));
  }

  private tie(node: ts.Node, what: string): void {
    const piece = this.module.pieceAt(node);
    if (piece) this.ties.set(piece, what);
  }

  private rewrite(node: ts.Node, rewrite: Adjustment): void {
    append(this.rewrites, this.module.pieceAt(node), rewrite);
  }

  /** The path that the old file has when it runs. */
  private get runningFile(): string {
    const { file, config } = this.module;
    const runsFromSource = config.options.allowImportingTsExtensions && !config.options.rewriteRelativeImportExtensions;
    return runsFromSource ? file : emittedPath(file);
  }

  private pathBack(to: Relocation, folder: string, isFile: boolean): string {
    const way = (isFile ? relativeSpecifier : wayBetween)(to.file, this.runningFile);
    return way === '.' ? folder : `${to.resolver()}(${folder}, ${to.style.quote(way)})`;
  }

  private addPathVariable(node: ts.Identifier): void {
    if (isWritten(node)) return this.tie(node, node.text);
    if (isTested(node)) return;
    this.rewrite(node, (to) => renameOccurrence(node, this.pathBack(to, '__dirname', node.text === '__filename')));
  }

  private addRequire(node: ts.Identifier, linked: ReadonlySet<ts.Node>): void {
    const member = memberReadFrom(node);
    const callee = member === 'resolve' ? (accessOn(node) ?? node) : node;
    const call = wrapped(callee).parent;
    if (linked.has(call) || isTested(node) || member === 'cache' || member === 'main') return;
    if (isCalled(callee)) this.addComputedPath(call);
    else this.tie(node, '`require` as a value');
  }

  private addImportMeta(node: ts.MetaProperty): void {
    const access = accessOn(node);
    const member = memberReadFrom(node);
    if (!access || member === 'env') return access ? undefined : this.tie(node, '`import.meta`');
    const { parent } = access;
    if (member === 'resolve' && isCalled(access)) return this.addComputedPath(parent);
    if (member === 'dirname' || member === 'filename') {
      return this.rewrite(node, (to) =>
        replace(spanOf(access), this.pathBack(to, 'import.meta.dirname', member === 'filename')),
      );
    }
    if (member !== 'url') return this.tie(node, `\`import.meta.${member ?? '…'}\``);

    // Bundlers know `new URL('./a.png', import.meta.url)` by its form, so the form stays.
    const [first, second] =
      ts.isNewExpression(parent) && dottedName(parent.expression) === 'URL' ? (parent.arguments ?? []) : [];
    if (first && second === access && ts.isStringLiteralLike(first) && /^[\w.@-][^:]*$/.test(first.text))
      return this.rebaseLiteral(first);
    this.rewrite(node, ({ file, style }) => {
      const way = relativeSpecifier(file, this.runningFile).replace(/[%#?]/g, encodeURIComponent);
      const constructor =
        this.module.scopes.named('URL').some(({ use }) => use === 'declaration') || /(^|\/)URL\.\w+$/.test(file)
          ? 'globalThis.URL'
          : 'URL';
      return replace(spanOf(access), `new ${constructor}(${style.quote(way)}, import.meta.url).href`);
    });
  }

  /** Angular finds a component's template and styles from the component's file. */
  private addComponentFiles({ expression }: ts.Decorator): void {
    const [options] =
      ts.isCallExpression(expression) && /\bComponent$/.test(calleeOf(expression)) ? expression.arguments : [];
    for (const property of options && ts.isObjectLiteralExpression(options) ? options.properties : []) {
      if (!ts.isPropertyAssignment(property) || !/\b(templateUrl|styleUrls?)\b/.test(property.name.getText())) continue;
      const { initializer } = property;
      for (const value of ts.isArrayLiteralExpression(initializer) ? initializer.elements : [initializer]) {
        if (!ts.isStringLiteralLike(value)) this.tie(value, 'a computed template or style path');
        else if (!/^(\/|\w+:)/.test(value.text)) this.rebaseLiteral(value);
      }
    }
  }

  /** `require('./plugins/' + name)` can follow; `require(name)` may be relative to this very file. */
  private addComputedPath(call: ts.Node): void {
    const argument = ts.isCallExpression(call) ? call.arguments[0] : undefined;
    if (!argument || ABSOLUTE_PATH.test(argument.getText())) return;
    let first = unwrap(argument);
    while (ts.isBinaryExpression(first) && first.operatorToken.kind === ts.SyntaxKind.PlusToken)
      first = unwrap(first.left);
    const literal = ts.isTemplateExpression(first) ? first.head : ts.isStringLiteralLike(first) ? first : undefined;
    if (literal && /^\.\.?\//.test(literal.text)) this.rebaseLiteral(literal);
    else if (!literal || !/^[\w@/#]/.test(literal.text)) this.tie(call, 'a computed module path');
  }

  private rebaseLiteral(literal: ts.StringLiteralLike | ts.TemplateHead): void {
    const { start, end } = spanOf(literal);
    const inside = { start: start + 1, end: end - (ts.isTemplateHead(literal) ? 2 : 1) };
    const written = isRelative(literal.text) ? literal.text : `./${literal.text}`;
    this.rewrite(literal, ({ file }) =>
      replace(inside, escapeFor(this.module.text.charAt(start), rebase(written, this.module.file, file))),
    );
  }
}

function isTested(node: ts.Node): boolean {
  return ts.isTypeOfExpression(wrapped(node).parent);
}
