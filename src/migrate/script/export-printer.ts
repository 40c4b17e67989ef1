import { ts } from 'ts-morph';
import { indentAt, insertAt, replace } from '../../changes/text-edits.js';
import { groupBy } from '../../script/collections.js';
import { WHOLE_MODULE } from '../../script/commonjs.js';
import { isTypeScriptFile } from '../../script/extensions.js';
import { type Binding, type Export, isValue, type Piece } from '../../script/module.js';
import { hasModifier, keyOf, spanOf } from '../../script/syntax.js';
import type { Part } from './arrangement.js';
import { commentsOf } from './import-printer.js';
import { renameKey } from './renaming.js';
import type { EditsByPiece, Rewrite } from './rewrite.js';
import type { Destination } from './routes.js';
import type { Item } from './statements.js';

/** What the files of a module export: new names in the new ones, and the old names at the old path. */
export interface ExportPrinter {
  /** Edits of the declarations and export statements in the part. */
  addEdits(edits: EditsByPiece): void;
  /** Statements for the end of the part. */
  trailer(): string[];
  /** Statements that export from the old path what has left it. */
  forwards(): { text: string; loads?: Part }[];
  /** What stands in this part for a statement that is not printed as it is. */
  substitute(piece: Piece): string[] | undefined;
}

export function exportPrinterFor(rewrite: Rewrite, part: Part): ExportPrinter {
  return rewrite.arrangement.isEsModule ? new EsExports(rewrite, part) : new CommonJsExports(rewrite, part);
}

abstract class Exports {
  /** The old exports that have another file or name now. */
  protected readonly moved: [Export, Destination][];

  constructor(
    protected readonly rewrite: Rewrite,
    protected readonly part: Part,
  ) {
    const { module, migration, arrangement } = rewrite;
    const entries = part === arrangement.rest ? [...module.exports.values()] : [];
    this.moved = entries.flatMap((entry) => {
      const destination = migration.router.destinationOf(module, entry, true);
      return destination ? [[entry, destination]] : [];
    });
  }

  protected deprecation({ unit, name, part }: Destination): string[] {
    if (!unit) return [];
    const short = part.host === unit && name !== 'default' && name !== WHOLE_MODULE ? name : unit.segments.at(-1);
    const place = unit.file === this.part.file ? '' : ` from ${this.rewrite.specifierOf(unit.file, this.part)}`;
    return [`/** @deprecated Use \`${short}\`${place.replaceAll('*/', '*\\/')}. */`];
  }

  /** The accessors of variables that other files change or read. */
  protected boxes(): [string, string][] {
    const { arrangement, locals, style, write } = this.rewrite;
    return [...arrangement.boxed]
      .filter((binding) => arrangement.partOf(binding) === this.part)
      .map((binding) => {
        const name = locals.of(binding, this.part);
        const parameter = name === 'value' ? 'next' : 'value';
        const accessors = [
          `get value() { ${write.end(`return ${name}`)} },`,
          `set value(${parameter}) { ${write.end(`${name} = ${parameter}`)} },`,
        ];
        return [boxNameOf(this.rewrite, binding), style.block(accessors)];
      });
  }
}

export function boxNameOf({ locals }: Rewrite, binding: Binding): string {
  return locals.fresh(binding, `${binding.name}Ref`);
}

class EsExports extends Exports implements ExportPrinter {
  addEdits(edits: EditsByPiece): void {
    for (const { statement } of new Set(
      [...this.part.offers].filter((binding) => this.takesModifier(binding)).flatMap(({ pieces }) => pieces),
    )) {
      const decorator = ts.canHaveDecorators(statement) ? ts.getDecorators(statement)?.at(-1) : undefined;
      const next =
        decorator &&
        (ts.getModifiers(statement as ts.HasModifiers)?.[0] ??
          statement.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ClassKeyword));
      edits.add(statement, insertAt((next ?? statement).getStart(), 'export '));
    }
  }

  trailer(): string[] {
    const { write, locals, declared, module, arrangement } = this.rewrite;
    const { part } = this;
    const local = (binding: Binding): string => locals.of(binding, part);
    if (part.exportsValue)
      return part === arrangement.main || !part.host ? [] : [write.end(`export = ${local(part.host.binding)}`)];

    const listed = [...part.offers].filter(
      (binding) =>
        !this.takesModifier(binding) && !(isExported(binding) && local(binding) === declared.exportOf(binding)),
    );
    const lists = groupBy(listed, isValue).map(([areValues, bindings]) =>
      write.export(
        bindings.map((binding) => ({ source: local(binding), target: declared.exportOf(binding) })),
        undefined,
        { isTypeOnly: !areValues },
      ),
    );
    const entry = module.exports.get('default');
    const isDefaultHere =
      entry?.binding !== undefined &&
      entry.binding === part.host?.binding &&
      !hasModifier(entry.node, ts.SyntaxKind.DefaultKeyword);
    const defaults = isDefaultHere && entry.binding ? [this.exportDefault(entry.binding)] : [];
    const boxes = this.boxes().map(([name, value]) => write.end(`export const ${name} = ${value}`));
    return [...boxes, ...lists, ...defaults, ...this.aliases(true).map(({ text }) => text)];
  }

  forwards(): { text: string; loads?: Part }[] {
    return this.aliases(false);
  }

  substitute({ statement }: Piece): string[] | undefined {
    const { module, write, locals } = this.rewrite;
    const hasMoved = (node: ts.Node): boolean =>
      this.moved.some(([entry]) => entry.node === node && entry.name !== WHOLE_MODULE);
    if (ts.isExportAssignment(statement) && ts.isIdentifier(statement.expression))
      return hasMoved(statement) ? [] : undefined;
    const clause = ts.isExportDeclaration(statement) && !statement.moduleSpecifier ? statement.exportClause : undefined;
    if (!clause || !ts.isNamedExports(clause) || !clause.elements.some(hasMoved)) return undefined;
    const items = clause.elements
      .filter((node) => !hasMoved(node))
      .map((node): Item => {
        const source = node.propertyName ?? node.name;
        const binding = module.bindingOf(source);
        return {
          source: binding ? locals.of(binding, this.part) : source.text,
          target: node.name.text,
          isMarkedType: node.isTypeOnly,
          ...commentsOf(node),
        };
      });
    const options = { isTypeOnly: clause.parent.isTypeOnly, isTall: statement.getText().includes('\n') };
    return items.length > 0 ? [write.export(items, undefined, options)] : [];
  }

  /** The old names of what is in this same file, or of what is in others. */
  private aliases(areLocal: boolean): { text: string; loads?: Part }[] {
    const { write, locals } = this.rewrite;
    const moved = this.moved.filter(
      ([{ name }, to]) =>
        name !== WHOLE_MODULE && (to.part === this.part) === areLocal && !(areLocal && to.name === name),
    );
    const isType = ([{ node }, to]: [Export, Destination]): boolean =>
      to.isType || ts.isTypeOnlyExportDeclaration(node);
    return groupBy(moved, (pair) => `${isType(pair)} ${pair[1].file}`).flatMap(([, group]) => {
      const [first] = group;
      if (!first) return [];
      const items = group.map(([{ name, binding, node }, to]): Item => {
        const comments = ts.isExportSpecifier(node) ? commentsOf(node) : {};
        const source = areLocal && binding ? locals.of(binding, this.part) : to.name;
        return { source, target: name, ...comments, above: [...(comments.above ?? []), ...this.deprecation(to)] };
      });
      const specifier = areLocal ? undefined : this.rewrite.specifierOf(first[1].file, this.part);
      const isTypeOnly = isType(first) && isTypeScriptFile(this.part.file);
      return {
        text: write.export(items, specifier, { isTypeOnly, isTall: items.length > 3 }),
        loads: isTypeOnly ? undefined : first[1].part,
      };
    });
  }

  private exportDefault(binding: Binding): string {
    const { write, locals } = this.rewrite;
    const source = locals.of(binding, this.part);
    return isValue(binding)
      ? write.end(`export default ${source}`)
      : write.export([{ source, target: 'default' }], undefined, { isTypeOnly: true });
  }

  /** Whether `export` goes before its declarations, and not into a list. */
  private takesModifier(binding: Binding): boolean {
    const { locals, declared } = this.rewrite;
    const isPlain = ({ statement, declares }: Piece): boolean =>
      !hasModifier(statement, ts.SyntaxKind.ExportKeyword) &&
      declares.length === 1 &&
      (ts.isVariableStatement(statement) ||
        ts.getNameOfDeclaration(statement as ts.DeclarationStatement) !== undefined) &&
      !binding.from;
    const isRedeclared = binding.declarations.filter(ts.isVariableDeclaration).length > 1;
    return (
      !this.part.exportsValue &&
      !isRedeclared &&
      binding.pieces.every(isPlain) &&
      locals.of(binding, this.part) === declared.exportOf(binding)
    );
  }
}

/** By an `export` before its declaration. */
function isExported({ pieces }: Binding): boolean {
  return pieces.some(
    ({ statement }) =>
      hasModifier(statement, ts.SyntaxKind.ExportKeyword) && !hasModifier(statement, ts.SyntaxKind.DefaultKeyword),
  );
}

class CommonJsExports extends Exports implements ExportPrinter {
  addEdits(edits: EditsByPiece): void {
    const { arrangement, module } = this.rewrite;
    if (arrangement.renamesKeys) return this.part === arrangement.main ? this.renameKeys(edits) : undefined;
    if (this.part === arrangement.rest) return this.markDeprecated(edits);
    for (const piece of this.part.pieces) {
      const { statement, chain: [outer] = [], value, variable } = module.exportAssignmentOf(piece) ?? {};
      if (!statement || !outer || !value) continue;
      // `exports.A = class A {};` leaves as `class A {}`.
      const isNamed =
        !variable && (ts.isClassExpression(value) || ts.isFunctionExpression(value)) && value.name !== undefined;
      const [binding] = piece.declares;
      const opening =
        variable || isNamed || !binding
          ? ''
          : `${this.rewrite.style.keyword} ${this.rewrite.locals.of(binding, this.part)} = `;
      edits.add(statement, replace({ start: outer.getStart(), end: value.getStart() }, opening));
      if (isNamed) edits.add(statement, replace({ start: value.end, end: statement.end }, ''));
    }
  }

  trailer(): string[] {
    const { arrangement, declared, locals, module, style, write } = this.rewrite;
    const { part } = this;
    const isListed = (binding: Binding): boolean =>
      arrangement.renamesKeys && [...module.exports.values()].some((entry) => entry.binding === binding);
    const boxes = this.boxes();
    const items = [
      ...[...part.offers]
        .filter((binding) => !isListed(binding))
        .map((binding) => [declared.exportOf(binding), locals.of(binding, part)] as const),
      ...boxes.map(([name]) => [name, name] as const),
    ];
    const definitions = boxes.map(([name, value]) => write.end(`${style.keyword} ${name} = ${value}`));
    const usesObject = module.commonJs.assignments.some(({ value }) => ts.isObjectLiteralExpression(value));
    if (usesObject && !part.exportsValue && !arrangement.renamesKeys && items.length > 0) {
      const properties = items.map(([key, local]) =>
        key === local && style.keyword !== 'var' ? key : `${key}: ${local}`,
      );
      return [...definitions, write.assignExport(WHOLE_MODULE, style.braces(properties))];
    }
    const aliases = this.moved
      .filter(([{ name }, to]) => arrangement.renamesKeys && to.part === part && to.name !== name)
      .flatMap(([{ name }, to]) => [
        ...this.deprecation(to),
        write.assignExport(name, `${this.exportsObject}.${to.name}`, this.exportsObject),
      ]);
    return [
      ...definitions,
      ...items.map(([key, local]) => write.assignExport(key, local, this.exportsObject)),
      ...aliases,
    ];
  }

  forwards(): { text: string; loads?: Part }[] {
    const { arrangement, write, style } = this.rewrite;
    return this.moved
      .filter(([, to]) => arrangement.renamesKeys && to.part !== this.part)
      .map(([{ name }, to]) => {
        const assignment = write.assignExport(
          name,
          write.required(to.name, this.rewrite.specifierOf(to.file, this.part)),
        );
        return { text: [...this.deprecation(to), assignment].join(style.lineEnd), loads: to.part };
      });
  }

  /** The export that a statement leaves behind when its class goes. */
  substitute(piece: Piece): string[] | undefined {
    const { arrangement, module, write, locals } = this.rewrite;
    const { chain: [outer] = [], value } = module.exportAssignmentOf(piece) ?? {};
    const [binding] = piece.declares;
    if (!outer || !value || !binding || !arrangement.leavesExportBehind(piece) || this.part !== arrangement.rest)
      return undefined;
    const [, destination] = this.moved.find(([entry]) => entry.binding === binding) ?? [];
    const targets = module.text.slice(outer.getStart(), value.getStart());
    return [...(destination ? this.deprecation(destination) : []), write.end(targets + locals.of(binding, this.part))];
  }

  private get exportsObject(): string {
    const isLong = this.rewrite.module.commonJs.assignments.some(({ chain }) =>
      chain.some(({ left }) => left.getText().startsWith('module')),
    );
    return isLong ? 'module.exports' : 'exports';
  }

  private renameKeys(edits: EditsByPiece): void {
    const { module, declared, locals } = this.rewrite;
    if (module.exports.has(WHOLE_MODULE)) return;
    for (const { name, node } of module.commonJs.keys) {
      const entry = module.exports.get(name);
      const successor = entry && declared.successorOf(entry);
      if (!entry?.binding || !successor || successor === name) continue;
      const local = locals.of(entry.binding, this.part);
      if (ts.isShorthandPropertyAssignment(node))
        edits.replace(node, successor === local ? local : `${successor}: ${local}`);
      else edits.add(node, renameKey(ts.isPropertyAssignment(node) ? node.name : (keyOf(node) ?? node), successor));
    }
  }

  private markDeprecated(edits: EditsByPiece): void {
    const { module, style } = this.rewrite;
    const marked = new Set<ts.Node>();
    for (const [{ name, node }, destination] of this.moved) {
      const property = module.commonJs.keys.find(
        (key) => key.name === name && ts.isObjectLiteralElement(key.node),
      )?.node;
      const [comment] = this.deprecation(destination);
      if (!comment || marked.has(property ?? node)) continue;
      marked.add(property ?? node);
      const { start } = spanOf(property ?? node);
      const indent = indentAt(module.text, start);
      const opensLine = /^\s*$/.test(module.text.slice(module.text.lastIndexOf('\n', start - 1) + 1, start));
      edits.add(
        property ?? node,
        insertAt(start, opensLine ? comment + style.lineEnd + indent : '/** @deprecated */ '),
      );
    }
  }
}
