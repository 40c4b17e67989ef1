import { ts } from 'ts-morph';
import type { Span } from '../changes/text-edits.js';
import {
  type Binding,
  type Export,
  isAmbient,
  isClassOrFunction,
  type Mention,
  type Piece,
  valueOf,
} from './bindings.js';
import { type CommonJsExports, commonJsExportsOf, type ExportAssignment, WHOLE_MODULE } from './commonjs.js';
import type { ScriptConfig } from './config.js';
import { isTypeScriptFile } from './extensions.js';
import { layoutOf } from './layout.js';
import { isStarExport, type Link, linkAt, localOf, type Member, traceUses } from './links.js';
import { type Occurrence, Scopes } from './scopes.js';
import type { Source } from './source.js';
import { hasModifier, isCalled, isWritten, keyOf, rootOf } from './syntax.js';

/** A file as its top-level statements, names, imports and exports. */
export class Module {
  readonly file: string;
  readonly text: string;
  readonly ast: ts.SourceFile;
  readonly scopes: Scopes;
  readonly header: Span;
  readonly footer: Span;
  readonly pieces: Piece[];
  /** Mentions in the comments of the header and footer. */
  readonly looseMentions: Mention[] = [];
  readonly bindings = new Map<string, Binding>();
  readonly links: Link[];
  readonly exports = new Map<string, Export>();
  readonly commonJs: CommonJsExports;
  /** It has `import`, `export` or `import.meta`, or is known to be loaded as a module all the same. */
  isEsModule: boolean;
  /** The nodes that `isNotable` picks, which later steps would each have to search the tree for. */
  readonly notable: ts.Node[] = [];
  /** Its direct calls of `eval`, whose code can use any name of the file. */
  readonly evaluations: ts.Identifier[];
  /** Names that text outside its code relies on, such as a template. They are neither renamed nor given out. */
  readonly spelledOutside = new Set<string>();
  private readonly exportAssignments: ReadonlyMap<ts.Statement, ExportAssignment>;

  constructor(
    readonly source: Source,
    readonly config: ScriptConfig,
    readonly isEditable: boolean,
  ) {
    ({ file: this.file, text: this.text, ast: this.ast } = source);
    this.isEsModule = ts.isExternalModule(this.ast) || /\.m[jt]s$/.test(this.file);
    const links: Link[] = [];
    this.scopes = new Scopes(this.ast, (node) => {
      const link = linkAt(node);
      if (link) links.push(link);
      else if (isNotable(node)) this.notable.push(node);
    });
    const { header, statements, footer } = layoutOf(this.ast);
    this.header = header;
    this.footer = footer;
    this.pieces = statements.map((span) => ({ ...span, declares: [], mentions: [], links: [] }));
    this.commonJs = commonJsExportsOf(this.scopes);
    this.exportAssignments = new Map(this.commonJs.assignments.map((at) => [at.statement, at]));

    this.evaluations = this.scopes.free('eval').flatMap(({ node }) => (isCalled(node) ? node : []));

    for (const name of this.scopes.topLevelNames()) this.addMentions(name, this.scopes.in(this.ast, name));
    this.addExpressionNames();
    this.links = links.filter((link) => !this.callsOwnRequire(link));
    for (const link of this.links) this.addLink(link);
    for (const piece of this.pieces) this.addExports(piece);
    if (!this.isEsModule) this.addCommonJsExports();
  }

  /** Whether the project has the compiler check its types. */
  get isChecked(): boolean {
    const { file, config, text, header } = this;
    return isTypeScriptFile(file) || config.options.checkJs === true || text.slice(0, header.end).includes('@ts-check');
  }

  get starExports(): Link[] {
    return this.links.filter(isStarExport);
  }

  pieceAt(node: ts.Node): Piece | undefined {
    const offset = node.end - 1;
    let [low, high] = [0, this.pieces.length - 1];
    while (low <= high) {
      const middle = (low + high) >> 1;
      const piece = this.pieces[middle];
      if (!piece || (piece.start <= offset && offset < piece.end)) return piece;
      if (offset < piece.start) high = middle - 1;
      else low = middle + 1;
    }
    return undefined;
  }

  /** The top-level name that an expression is, if it is one. */
  bindingOf(node: ts.Node): Binding | undefined {
    return ts.isIdentifier(node) && this.scopes.scopeOf(node) === this.ast ? this.bindings.get(node.text) : undefined;
  }

  exportAssignmentOf({ statement }: Piece): ExportAssignment | undefined {
    return this.exportAssignments.get(statement);
  }

  private bind(name: string): Binding {
    const binding = this.bindings.get(name) ?? {
      name,
      pieces: [],
      declarations: [],
      mentions: [],
      isReassigned: false,
    };
    this.bindings.set(name, binding);
    return binding;
  }

  private declare(binding: Binding, declaration: ts.Node): void {
    const setsVariable = (node: ts.Node): boolean =>
      ts.isBindingElement(node) || (ts.isVariableDeclaration(node) && node.initializer !== undefined);
    const holdsValue = (node: ts.Node): boolean =>
      ts.isVariableDeclaration(node) || ts.isBindingElement(node) || ts.isFunctionDeclaration(node);
    // `var` can declare a name again, which assigns to it.
    if (setsVariable(declaration) && binding.declarations.some(holdsValue)) binding.isReassigned = true;
    binding.declarations.push(declaration);
    const piece = this.pieceAt(declaration);
    if (!piece || binding.pieces.includes(piece)) return;
    binding.pieces.push(piece);
    piece.declares.push(binding);
  }

  private addMentions(name: string, occurrences: readonly Occurrence[]): void {
    const binding = this.bind(name);
    for (const { node, use } of occurrences) {
      const mention = { node, use, binding };
      binding.mentions.push(mention);
      (this.pieceAt(node)?.mentions ?? this.looseMentions).push(mention);
      if (use === 'declaration') this.declare(binding, node.parent);
      else if (use === 'value' && isWritten(node)) binding.isReassigned = true;
    }
  }

  /** The inner name of `const A = class A {}` is the same thing as the outer one. */
  private addExpressionNames(): void {
    for (const binding of this.bindings.values()) {
      const [declaration] = binding.declarations;
      if (!declaration || !ts.isVariableDeclaration(declaration) || binding.isReassigned) continue;
      const value = valueOf(declaration);
      if (value && isClassOrFunction(value) && value.name?.text === binding.name) {
        this.addMentions(binding.name, this.scopes.sameAs(value.name));
      }
    }
  }

  /** A `require` that the file declares, from `createRequire` or AMD, has its own idea of paths. */
  private callsOwnRequire({ node }: Link): boolean {
    const callee = ts.isCallExpression(node) ? rootOf(node.expression) : undefined;
    if (!callee || !ts.isIdentifier(callee) || callee.text !== 'require' || !this.scopes.scopeOf(callee)) return false;
    return !this.bindingOf(callee)?.pieces.every(isAmbient);
  }

  private addLink(link: Link): void {
    traceUses(link, this.scopes);
    if (link.holder && this.evaluations.length > 0) link.escapes = true;
    this.pieceAt(link.node)?.links.push(link);
    if (link.form !== 'import' && link.form !== 'require') return;
    const bindImport = (local: ts.Identifier | undefined, member?: Member): void => {
      const binding = local && this.bindingOf(local);
      if (binding && !binding.isReassigned && binding.declarations.length === 1) binding.from = { link, member };
    };
    bindImport(link.holder);
    for (const member of link.members) {
      const local = localOf(member);
      if (local && this.pieceAt(local) === this.pieceAt(link.node)) bindImport(local, member);
    }
  }

  private addExports(piece: Piece): void {
    const { statement } = piece;
    const add = (entry: Export): void => void this.exports.set(entry.name, entry);
    if (ts.isExportDeclaration(statement)) {
      const [link] = piece.links.filter(({ node }) => node === statement);
      const clause = statement.exportClause;
      if (clause && ts.isNamespaceExport(clause)) add({ name: clause.name.text, node: clause, from: link && { link } });
      for (const node of clause && ts.isNamedExports(clause) ? clause.elements : []) {
        const from = link && { link, member: link.members.find((member) => member.node === node) };
        add({
          name: node.name.text,
          node,
          from,
          binding: link ? undefined : this.bindingOf(node.propertyName ?? node.name),
        });
      }
    } else if (ts.isExportAssignment(statement)) {
      const binding = this.bindingOf(statement.expression);
      const name = statement.isExportEquals ? WHOLE_MODULE : 'default';
      add({ name, node: statement, binding: binding?.isReassigned ? undefined : binding });
    } else if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
      add({ name: 'default', node: statement, binding: piece.declares[0] });
    } else if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
      for (const binding of piece.declares) add({ name: binding.name, node: statement, binding });
    }
  }

  private addCommonJsExports(): void {
    for (const { name, value, assignment } of this.commonJs.exports) {
      const named = assignment.variable ?? value;
      const binding =
        this.bindingOf(named) ?? (value === assignment.value ? this.bindInline(name, assignment) : undefined);
      this.exports.set(name, {
        name,
        node: assignment.statement,
        binding: binding?.isReassigned ? undefined : binding,
      });
    }
  }

  /** `module.exports = class A {}` and `exports.A = function () {}` declare A in all but syntax. */
  private bindInline(exported: string, { value }: ExportAssignment): Binding | undefined {
    if (!isClassOrFunction(value)) return undefined;
    const name = value.name?.text ?? exported;
    const known = this.bindings.get(name);
    if (known) return known.declarations.includes(value) ? known : undefined;
    if (!/^[\w$]+$/.test(name) || !name.includes('_') || this.scopes.free(name).length > 0) return undefined;
    if (value.name) this.addMentions(name, this.scopes.sameAs(value.name));
    else this.declare(this.bind(name), value);
    return this.bindings.get(name);
  }
}

function isNotable(node: ts.Node): boolean {
  switch (node.kind) {
    case ts.SyntaxKind.MetaProperty:
    case ts.SyntaxKind.ThisKeyword:
    case ts.SyntaxKind.ImportKeyword:
    case ts.SyntaxKind.Decorator:
    case ts.SyntaxKind.JsxOpeningElement:
    case ts.SyntaxKind.JsxOpeningFragment:
    case ts.SyntaxKind.JsxSelfClosingElement:
    case ts.SyntaxKind.JSDocTypedefTag:
    case ts.SyntaxKind.JSDocCallbackTag:
      return true;
    case ts.SyntaxKind.CallExpression: {
      const [first] = (node as ts.CallExpression).arguments;
      return first !== undefined && ts.isStringLiteralLike(first) && /^[\w$]+_[\w$]+$/.test(first.text);
    }
    case ts.SyntaxKind.ReturnStatement:
      return !ts.findAncestor(node, ts.isFunctionLike);
    case ts.SyntaxKind.BindingElement:
    case ts.SyntaxKind.PropertyAccessExpression:
    case ts.SyntaxKind.ElementAccessExpression: {
      const key = ts.isBindingElement(node) ? (node.propertyName ?? node.name) : keyOf(node);
      const text = key && 'text' in key ? key.text : '';
      return text === 'name' || text === 'constructor';
    }
    default:
      return false;
  }
}
