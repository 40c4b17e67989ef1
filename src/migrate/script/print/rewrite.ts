import type { ts } from 'ts-morph';
import { replace, type Span, type TextEdit } from '../../../changes/text-edits.js';
import { append } from '../../../collections.js';
import type { Piece } from '../../../script/bindings.js';
import type { Link } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import { isRelative, rebase } from '../../../script/resolver.js';
import type { Specifiers } from '../../../script/specifiers.js';
import { Style } from '../../../script/style.js';
import { spanOf } from '../../../script/syntax.js';
import type { Ancestry } from '../modules/ancestry.js';
import type { Arrangement } from '../modules/arrangement.js';
import type { DeclaredNames } from '../modules/declared-names.js';
import { LocalNames } from '../modules/local-names.js';
import type { NameReads } from '../modules/name-reads.js';
import type { Part } from '../modules/part.js';
import type { Route, Router } from '../modules/routes.js';
import type { Surroundings } from '../modules/strategy.js';
import { sourceReadsOf } from '../source-reads.js';
import { Statements } from './statements.js';

/** What is known of the whole project once every class has its place. */
export interface Migration extends Surroundings {
  router: Router;
  specifiers: Specifiers;
  ancestry: Ancestry;
  nameReads: NameReads;
}

/** What the printers of one module's files share. */
export class Rewrite {
  readonly module: Module;
  readonly style: Style;
  readonly write: Statements;
  readonly locals: LocalNames;
  /** Links that still load an old file for its side effects. */
  readonly anchors = new Set<Link>();

  constructor(
    readonly migration: Migration,
    readonly arrangement: Arrangement,
    readonly declared: DeclaredNames,
    readonly routes: ReadonlyMap<Link, Route>,
  ) {
    this.module = arrangement.module;
    this.style = new Style(this.module);
    this.write = new Statements(this.style);
    this.locals = new LocalNames(arrangement, declared, routes, sourceReadsOf(migration.project));
  }

  /** The quoted specifier of a planned file, written like the link that it replaces. */
  specifierOf(target: string, part: Part, model?: Link): string {
    const specifier = this.migration.specifiers.to(target, part.file, this.module, model);
    return this.style.quote(specifier, model && this.module.text.charAt(model.specifier.getStart()));
  }

  /** The quoted specifier that gives a part what a link gave the old file. */
  sameSpecifier(link: Link, part: Part): string {
    const { text } = link.specifier;
    const written = link.specifier.getText();
    // webpack puts loaders before the path: `raw-loader!./view.html`.
    const rebased = text
      .split('!')
      .map((request) => (isRelative(request) ? rebase(request, this.module.file, part.file) : request))
      .join('!');
    return rebased === text ? written : this.style.quote(rebased, written.charAt(0));
  }
}

/** Edits by the statement that they lie in, so that printing a file takes linear time. */
export class EditsByPiece {
  private readonly edits = new Map<Piece | undefined, TextEdit[]>();

  constructor(private readonly module: Module) {}

  add(at: ts.Node, edit: TextEdit | undefined): void {
    if (edit) append(this.edits, this.module.pieceAt(at), edit);
  }

  replace(node: ts.Node, text: string, span: Span = spanOf(node)): void {
    this.add(node, replace(span, text));
  }

  /** @param piece None: the header and footer. */
  of(piece: Piece | undefined): readonly TextEdit[] {
    return this.edits.get(piece) ?? [];
  }
}
