import { ts } from 'ts-morph';
import { indentAt, insertAt, replace } from '../../../changes/text-edits.js';
import type { Binding, Piece } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { keyOf, spanOf } from '../../../script/syntax.js';
import { renameKey } from '../renaming.js';
import { ExportPrinter, type Forward } from './export-printer.js';
import type { EditsByPiece } from './rewrite.js';

export class CommonJsExportPrinter extends ExportPrinter {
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
    if (style.listsExports && !part.exportsValue && !arrangement.renamesKeys && items.length > 0) {
      const properties = items.map(([key, local]) =>
        key === local && style.keyword !== 'var' ? key : `${key}: ${local}`,
      );
      return [...definitions, write.assignExport(WHOLE_MODULE, style.braces(properties))];
    }
    const aliases = this.aliased
      .filter(([{ name }, to]) => arrangement.renamesKeys && to.part === part && to.name !== name)
      .flatMap(([{ name }, to]) => [
        ...this.deprecation(to),
        write.assignExport(name, `${style.exportsObject}.${to.name}`, style.exportsObject),
      ]);
    return [
      ...definitions,
      ...items.map(([key, local]) => write.assignExport(key, local, style.exportsObject)),
      ...aliases,
    ];
  }

  forwards(): Forward[] {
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
