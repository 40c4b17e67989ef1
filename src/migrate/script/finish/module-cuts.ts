import { ts } from 'ts-morph';
import { insertAt, replace } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import type { Piece } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isStarExport, type Link, localOf } from '../../../script/links.js';
import type { LoadOrder } from '../../../script/load-order.js';
import type { Module } from '../../../script/module.js';
import { Style } from '../../../script/style.js';
import { hasModifier } from '../../../script/syntax.js';
import { isSpelledInText } from '../modules/local-names.js';
import { Statements } from '../print/statements.js';
import { sourceReadsOf } from '../source-reads.js';
import type { FileEdits } from './edits.js';
import { exportBehind, homeOf } from './forwards.js';
import type { Alias, Leftovers, Moved } from './leftovers.js';
import { aliasesOf, askedBy, isTakenWhole } from './module-needs.js';
import type { Leftover } from './need.js';
import { successorOf } from './successors.js';

/** Takes old names out of modules. An export that still serves someone gets the new name, and any other goes. */
export class ModuleCuts {
  private readonly shims: ReadonlySet<Module>;
  /** The aliases whose importers could not be led past them, or that are a part of what a module offers as a whole. */
  private readonly inUse: Set<Alias>;

  private readonly successorOf = memoize((alias: Alias) => successorOf(this.leftovers, alias));

  /** @param entries The files that package.json names. */
  constructor(
    private readonly leftovers: Leftovers,
    private readonly order: LoadOrder,
    private readonly entries: ReadonlySet<Module>,
  ) {
    const { project } = leftovers;
    this.shims = leftovers.shims(order);
    const links = [...project.modules.values()].flatMap((module) => module.links);
    const isWhole = (link: Link): boolean => isStarExport(link) || link.escapes || isTakenWhole(leftovers, link);
    const offered = links.filter(isWhole).flatMap((link) => project.targetOf(link) ?? []);
    this.inUse = new Set([
      ...aliasesOf(leftovers, [...entries, ...offered]),
      ...links.flatMap((link) => askedBy(leftovers, link)),
    ]);
  }

  /** Returns the files to delete. */
  cut(isGone: (leftover: Leftover) => boolean, editsOf: (module: Module) => FileEdits): Module[] {
    const { project, aliasesIn, classes } = this.leftovers;
    const isUnneeded = (shim: Module): boolean =>
      !this.entries.has(shim) && project.importersOf(shim).length === 0 && (aliasesIn.get(shim) ?? []).every(isGone);
    const deleted = new Set([...this.shims].filter(isUnneeded));
    const byName = new Map(classes.map((moved) => [moved.name, moved]));
    for (const module of project.modules.values()) {
      if (deleted.has(module) || !module.isEditable) continue;
      const aliases = aliasesIn.get(module)?.filter(isGone) ?? [];
      for (const alias of aliases) this.retire(alias, editsOf(module));
      for (const link of module.links) this.renameMembers(module, link, isGone, byName, editsOf);
      if (aliases.length > 0) this.dropImports(editsOf(module));
    }
    for (const moved of classes) {
      const { pin, module } = moved;
      if (!pin || !isGone(moved)) continue;
      if (!ts.isIdentifier(pin)) editsOf(module).cut(pin);
      else if (!this.isFixed(module, pin.text)) editsOf(module).renameVariable(pin, moved);
    }
    return [...deleted];
  }

  private isFixed(module: Module, name: string): boolean {
    return isSpelledInText(module, sourceReadsOf(this.leftovers.project), name);
  }

  private retire(alias: Alias, edits: FileEdits): void {
    const { module, entry, node, mark } = alias;
    const { name, isNew } = this.successorOf(alias);
    const keys = module.commonJs.keys.filter((key) => key.name === entry.name).map((key) => key.node);
    const assignment = module.commonJs.assignments.find(({ statement }) => statement === node);
    const standsAlone = assignment
      ? assignment.chain.length === 1 && !assignment.variable
      : !ts.isVariableStatement(node);
    const isWanted = !mark || this.inUse.has(alias) || keys.length > 1;
    if (standsAlone && !(isWanted && isNew)) edits.cut(node);
    else if (mark) edits.add(replace(mark, ''));
    if (mark && ts.isExportSpecifier(node)) edits.tighten(node.parent);
    if (name === entry.name) return;
    if (ts.isExportSpecifier(node)) edits.renameExport(node, name);
    for (const key of keys) edits.renameKey(key, name);
  }

  private renameMembers(
    module: Module,
    link: Link,
    isGone: (leftover: Leftover) => boolean,
    byName: ReadonlyMap<string, Moved>,
    editsOf: (module: Module) => FileEdits,
  ): void {
    const { project } = this.leftovers;
    const renameLocal = (local: ts.Identifier | undefined, name: string): void => {
      const moved = local && byName.get(local.text);
      const isExported = local && module.pieceAt(local)?.statement === module.exports.get(local.text)?.node;
      if (!local || !moved || isExported || this.isFixed(module, local.text)) return;
      const isThatClass = homeOf(project, exportBehind(project, link, name))?.binding === moved.binding;
      if (isThatClass && !asked(name).some((alias) => !isGone(alias))) editsOf(module).renameVariable(local, moved);
    };
    const asked = (name: string): Alias[] => [this.leftovers.aliasAt(exportBehind(project, link, name)) ?? []].flat();
    renameLocal(link.holder, WHOLE_MODULE);
    for (const member of link.members) {
      renameLocal(localOf(member), member.name);
      const name = asked(member.name)
        .filter(isGone)
        .map((alias) => this.successorOf(alias).name)[0];
      if (name !== undefined && name !== member.name && member.name !== 'default')
        editsOf(module).renameKey(member.node, name);
    }
  }

  /** An import that only served the old exports goes with them. What it set off as it loaded still happens. */
  private dropImports(edits: FileEdits): void {
    for (const { from, declarations, mentions } of edits.module.bindings.values()) {
      const uses = mentions.filter(({ use }) => use !== 'declaration');
      const [declaration] = declarations;
      if (!from || !declaration || uses.length === 0 || !uses.every(({ node }) => edits.isCut(node))) continue;
      if (!ts.isImportClause(declaration)) edits.cut(declaration);
      else if (!declaration.namedBindings) edits.cut(declaration.parent);
    }
    this.keepLoads(edits);
  }

  private keepLoads(edits: FileEdits): void {
    const { module } = edits;
    const { project } = this.leftovers;
    const style = new Style(module);
    const links = [...this.order.loadedBy(module)].filter((link) => this.order.hasEffects(module, link));
    const loaded = new Set<string | undefined>();
    for (const [index, link] of links.entries()) {
      const [file, next] = [project.fileOf(link), links[index + 1]];
      // No code runs between two imports.
      if (edits.isCut(link.node) && module.isEsModule && next && project.fileOf(next) === file) continue;
      const load = new Statements(style).load(link.specifier.getText(), !module.isEsModule);
      if (edits.isCut(link.node) && !loaded.has(file)) edits.precede(link.node, style.lines([load]));
      loaded.add(file);
    }
    const makesModule = ({ statement }: Piece): boolean =>
      !edits.isCut(statement) &&
      (ts.isImportDeclaration(statement) ||
        ts.isExportDeclaration(statement) ||
        ts.isExportAssignment(statement) ||
        hasModifier(statement, ts.SyntaxKind.ExportKeyword));
    const end = module.pieces.at(-1)?.end ?? 0;
    // Without any import or export, its names would become globals.
    if (module.isEsModule && loaded.size === 0 && !module.pieces.some(makesModule))
      edits.add(insertAt(end, style.lines(['', `export {}${style.semicolon}`])));
  }
}
