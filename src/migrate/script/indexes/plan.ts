import path from 'node:path';
import { groupBy } from '../../../collections.js';
import { isValue } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isTypeScriptFile, withoutExtension } from '../../../script/extensions.js';
import { isBare } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import { lineOf } from '../../../script/syntax.js';
import { shortNameOf } from '../classes.js';
import type { ModulePlan } from '../modules/module-plan.js';
import { INDEX_MARK, type Placement, type Unit } from '../modules/placement.js';
import type { Migration } from '../print/rewrite.js';
import { type IndexEntry, IndexPrinter, type Namespace } from './index-printer.js';
import { PlannedClasses } from './planned-classes.js';
import { StaticMembers } from './static-members.js';

/** A class that can be imported from its new path. */
export interface IndexMember {
  unit: Unit;
  exportName: string;
  isType: boolean;
}

/** Gives each namespace folder an index file, and keeps what an earlier run listed there. */
export function planIndexes(
  migration: Migration,
  placement: Placement,
  members: readonly IndexMember[],
  plan: ModulePlan,
): void {
  const facts = { classes: new PlannedClasses(migration.project, plan.files), statics: new StaticMembers(migration) };
  for (const [, group] of groupBy(members, ({ unit }) => path.posix.join(unit.sourceRoot, unit.segments[0] ?? ''))) {
    const [first] = group;
    if (!first) continue;
    const { sourceRoot, segments } = first.unit;
    const builder = new NamespaceBuilder(migration, placement, sourceRoot);
    const top = builder.open(segments.slice(0, 1));
    for (const { unit, exportName, isType } of group) {
      const namespace = builder.open(unit.segments.slice(0, -1));
      const name = shortNameOf(unit);
      const entrance = namespace.entries.has(name) ? undefined : migration.order.entranceOf(unit.module);
      if (entrance) namespace.entrances.add(entrance.file);
      namespace.entries.set(name, { file: unit.file, exportName, isType, binding: unit.binding });
    }
    const report = (message: string): void => {
      plan.findings.push({
        code: 'no-dotted-name',
        file: first.unit.module.file,
        line: lineOf(first.unit.node),
        message,
      });
    };
    const model = modelFor([...builder.earlier, ...group.map(({ unit }) => unit.module)]) ?? first.unit.module;
    new IndexPrinter(migration, model, plan.files, facts, report).print(top);
  }
}

/** The module whose language the index files are written in: TypeScript can import the most, and CommonJS the least. */
function modelFor(modules: readonly Module[]): Module | undefined {
  return (
    modules.find(({ file }) => isTypeScriptFile(file)) ?? modules.find((module) => module.isEsModule) ?? modules[0]
  );
}

class NamespaceBuilder {
  /** The index files of earlier runs. */
  readonly earlier: Module[] = [];
  private readonly namespaces = new Map<string, Namespace>();

  constructor(
    private readonly migration: Migration,
    private readonly placement: Placement,
    private readonly sourceRoot: string,
  ) {}

  open(segments: readonly string[]): Namespace {
    const parent = segments.length > 1 ? this.open(segments.slice(0, -1)) : undefined;
    const name = segments.join('.');
    const known = this.namespaces.get(name);
    if (known) return known;

    const folder = this.placement.folderOf(this.sourceRoot, segments);
    const [existing] = this.placement.filesAt(`${folder}/index.js`);
    const isOurs =
      existing !== undefined && path.posix.dirname(existing) === folder && this.placement.hasMark(existing, INDEX_MARK);
    const namespace: Namespace = {
      name,
      folder,
      entries: new Map(),
      children: new Map(),
      entrances: new Set(),
      existing,
      isForeign: existing !== undefined && !isOurs,
    };
    this.namespaces.set(name, namespace);
    parent?.children.set(segments.at(-1) ?? '', namespace);
    const index = isOurs ? this.migration.project.modules.get(existing) : undefined;
    if (index) this.readEarlier(index, segments, namespace);
    return namespace;
  }

  private readEarlier(index: Module, segments: readonly string[], namespace: Namespace): void {
    const { project } = this.migration;
    this.earlier.push(index);
    // A file or folder may have the project's own letter case.
    const listed = new Map([...index.exports.keys()].map((name) => [name.toLowerCase(), name]));
    const nameOf = (place: string): string =>
      listed.get(path.posix.basename(place).toLowerCase()) ?? path.posix.basename(place);
    for (const link of index.links.filter(({ form }) => form !== 'type')) {
      const target = project.targetOf(link);
      if (!target) continue;
      if (isBare(link)) {
        namespace.entrances.add(target.file);
        continue;
      }
      if (this.placement.hasMark(target.file, INDEX_MARK)) {
        this.open([...segments, nameOf(path.posix.dirname(target.file))]);
        continue;
      }
      const exportName = target.exports.has(WHOLE_MODULE) ? WHOLE_MODULE : (link.members[0]?.name ?? '');
      const binding = project.originOf(link, exportName)?.entry.binding;
      const entry: IndexEntry = {
        file: target.file,
        exportName,
        isType: binding !== undefined && !isValue(binding),
        binding,
      };
      namespace.entries.set(nameOf(withoutExtension(target.file)), entry);
    }
  }
}
