import { ts } from 'ts-morph';
import { replace } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isBuiltIn } from '../../../script/compiler.js';
import { reachableFrom } from '../../../script/graphs.js';
import { isStarExport, type Link, localOf } from '../../../script/links.js';
import type { LoadOrder } from '../../../script/load-order.js';
import type { Module } from '../../../script/module.js';
import { Style } from '../../../script/style.js';
import { shortNameOf } from '../classes.js';
import { firstOf, longerNamesFor } from '../modules/declared-names.js';
import { Statements } from '../print/statements.js';
import type { FileEdits } from './edits.js';
import { exportBehind, exportOf, homeOf, withStarTargets } from './forwards.js';
import type { Alias, Leftovers, Moved } from './leftovers.js';
import { aliasesOf, askedBy, isTakenWhole } from './module-needs.js';
import type { Leftover } from './need.js';

/** Takes old names out of modules. An export that still serves someone gets the new name, and any other goes. */
export class ModuleCuts {
  private readonly shims: ReadonlySet<Module>;
  /** The aliases whose importers could not be led past them, or that are a part of what a module offers as a whole. */
  private readonly inUse: Set<Alias>;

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
      if (ts.isIdentifier(pin)) editsOf(module).renameVariable(pin, moved);
      else editsOf(module).cut(pin);
    }
    return [...deleted];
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
      const isSeen = module.evaluations.length > 0 || module.spelledOutside.has(local?.text ?? '');
      const isExported = local && module.pieceAt(local)?.statement === module.exports.get(local.text)?.node;
      if (!local || !moved || isSeen || isExported) return;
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
    const { module } = edits;
    const { project } = this.leftovers;
    for (const { from, declarations, mentions } of module.bindings.values()) {
      const uses = mentions.filter(({ use }) => use !== 'declaration');
      const [declaration] = declarations;
      if (!from || !declaration || uses.length === 0 || !uses.every(({ node }) => edits.isCut(node))) continue;
      if (!ts.isImportClause(declaration)) edits.cut(declaration);
      else if (!declaration.namedBindings) edits.cut(declaration.parent);
    }
    const style = new Style(module);
    const links = [...this.order.loadedBy(module)];
    const loaded = new Set(links.filter(({ node }) => !edits.isCut(node)).map((link) => project.targetOf(link)));
    for (const link of links) {
      const statement = module.pieceAt(link.node)?.statement;
      if (!statement || loaded.has(project.targetOf(link)) || !this.order.hasEffects(module, link)) continue;
      loaded.add(project.targetOf(link));
      edits.precede(statement, style.lines([new Statements(style).load(link.specifier.getText(), !module.isEsModule)]));
    }
    const isModule = ({ statement }: { statement: ts.Node }): boolean =>
      !edits.isCut(statement) && /^(import|export)\b/m.test(statement.getText());
    const last = module.pieces.at(-1);
    // Without any import or export, its names would become globals.
    if (last && module.isEsModule && !module.pieces.some(isModule) && loaded.size === 0)
      edits.add(replace({ start: last.end, end: last.end }, style.lines(['', `export {}${style.semicolon}`])));
  }

  /** The name under which a module offers the class from now on. It must be free wherever `export *` takes it. */
  private readonly successorOf = memoize(({ module, entry, moved }: Alias): { name: string; isNew: boolean } => {
    const { project } = this.leftovers;
    if (entry.name !== moved.name) return { name: entry.name, isNew: true };
    const isTwin = (name: string): boolean =>
      !['default', entry.name].includes(name) &&
      homeOf(project, exportOf(project, module, name))?.binding === moved.binding;
    const twin = (project.starNamesOf(module) ?? [...module.exports.keys()]).find(isTwin);
    if (twin !== undefined) return { name: twin, isNew: false };

    const takers = (at: Module): Module[] =>
      project.importersOf(at).flatMap(([importer, link]) => (link.escapes ? importer : []));
    const family = [
      ...withStarTargets(
        project,
        reachableFrom([module], (at) =>
          takers(at).filter(({ starExports, isEsModule }) => starExports.length > 0 || !isEsModule),
        ),
      ),
    ];
    const rivals = aliasesOf(this.leftovers, family).filter((other) => other.moved !== moved);
    const isOthers = (name: string): boolean =>
      family.some(
        (at) => at.exports.has(name) && homeOf(project, exportOf(project, at, name))?.binding !== moved.binding,
      );
    const isFree = (name: string): boolean =>
      !isBuiltIn(name) &&
      !isOthers(name) &&
      !rivals.some((rival) => rival.moved.segments.some((_, from, all) => all.slice(from).join('') === name));
    return {
      name: isFree(shortNameOf(moved)) ? shortNameOf(moved) : firstOf(longerNamesFor(moved), isFree),
      isNew: true,
    };
  });
}
