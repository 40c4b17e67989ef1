import { ts } from 'ts-morph';
import { insertAt } from '../../../changes/text-edits.js';
import { groupsOf } from '../../../collections.js';
import { type Binding, type Export, isValue, type Piece } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import { hasModifier } from '../../../script/syntax.js';
import type { Destination } from '../modules/routes.js';
import { ExportPrinter, type Forward } from './export-printer.js';
import type { EditsByPiece } from './rewrite.js';
import { commentsOf, type Item } from './statements.js';

export class EsExportPrinter extends ExportPrinter {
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
    const lists = groupsOf(listed, isValue).map(([areValues, bindings]) =>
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

  forwards(): Forward[] {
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
  private aliases(areLocal: boolean): Forward[] {
    const { write, locals } = this.rewrite;
    const moved = this.aliased.filter(
      ([{ name }, to]) =>
        name !== WHOLE_MODULE && (to.part === this.part) === areLocal && !(areLocal && to.name === name),
    );
    const isType = ([{ node }, to]: [Export, Destination]): boolean =>
      to.isType || ts.isTypeOnlyExportDeclaration(node);
    return groupsOf(moved, (pair) => `${isType(pair)} ${pair[1].file}`).flatMap(([, group]) => {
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
