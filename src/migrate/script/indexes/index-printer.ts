import { type Binding, isConstEnum } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { extensionOf, isTypeScriptFile } from '../../../script/extensions.js';
import type { Module } from '../../../script/module.js';
import { Style } from '../../../script/style.js';
import type { PlannedFile } from '../../../script/type-check.js';
import { INDEX_MARK } from '../modules/placement.js';
import type { Migration } from '../print/rewrite.js';
import { Statements } from '../print/statements.js';
import type { PlannedClasses } from './planned-classes.js';
import type { StaticMembers } from './static-members.js';

export interface IndexEntry {
  file: string;
  exportName: string;
  isType: boolean;
  /** Its declaration before the run. */
  binding: Binding | undefined;
}

export interface Namespace {
  /** `Shop.Cart`. */
  name: string;
  folder: string;
  entries: Map<string, IndexEntry>;
  children: Map<string, Namespace>;
  /** Files to load before any of its classes. */
  entrances: Set<string>;
  /** The index file that the folder has. */
  existing: string | undefined;
  /** That file is the project's own. */
  isForeign: boolean;
}

/** Writes the index files of one top-level namespace. */
export class IndexPrinter {
  private readonly style: Style;
  private readonly write: Statements;
  private readonly isEsModule: boolean;
  private readonly hasTypes: boolean;

  constructor(
    private readonly migration: Migration,
    private readonly model: Module,
    private readonly files: Map<string, PlannedFile>,
    private readonly facts: { classes: PlannedClasses; statics: StaticMembers },
    private readonly report: (message: string) => void,
  ) {
    this.style = new Style(model);
    this.write = new Statements(this.style);
    this.isEsModule = model.isEsModule;
    this.hasTypes = isTypeScriptFile(model.file);
  }

  print(namespace: Namespace): void {
    for (const child of namespace.children.values()) this.print(child);
    if (namespace.isForeign) {
      return this.report(
        `${namespace.existing} is the project's own file, so no index offers the names in ${namespace.name}.`,
      );
    }
    const file = this.fileOf(namespace);
    const imports: string[] = [];
    const exports: string[] = [];
    const merged: string[] = [];
    for (const name of this.namesIn(namespace)) {
      const entry = this.entryOf(namespace, name);
      const child = this.childOf(namespace, name);
      if (entry && child) merged.push('', ...this.printMerged(name, entry, child, file, imports));
      else if (entry) exports.push(this.printEntry(name, entry, file, imports));
      else if (child) exports.push(this.printChild(name, child, file));
    }
    const isEmpty = exports.length + merged.length === 0 && this.isEsModule;
    const lines = [
      INDEX_MARK,
      ...this.printEntrances(namespace, file),
      ...imports,
      ...(imports.length > 0 && exports.length > 0 ? [''] : []),
      ...exports,
      ...merged,
      ...(isEmpty ? [this.write.end('export {}')] : []),
    ];
    const text = this.style.lines(lines);
    if (text !== this.migration.project.modules.get(file)?.text) this.files.set(file, { text, origin: this.model });
  }

  /** An import cycle may work only when it is entered where the project enters it. */
  private printEntrances({ entrances }: Namespace, index: string): string[] {
    const loads = [...entrances]
      .filter((file) => this.canImport(file))
      .map((file) => this.write.load(this.specifierOf(file, index), !this.isEsModule));
    return loads.length > 0 ? ['// These classes are in an import cycle, which starts here.', ...loads] : [];
  }

  private fileOf({ existing, folder }: Namespace): string {
    return existing ?? `${folder}/index${extensionOf(this.model.file).replace(/x$/, '')}`;
  }

  private namesIn({ entries, children }: Namespace): string[] {
    return [...new Set([...entries.keys(), ...children.keys()])].sort();
  }

  private entryOf({ entries }: Namespace, name: string): IndexEntry | undefined {
    const entry = entries.get(name);
    return entry && this.canImport(entry.file) ? entry : undefined;
  }

  /** TypeScript can import JavaScript only where its settings allow it. */
  private canImport(file: string): boolean {
    return !this.hasTypes || isTypeScriptFile(file) || this.model.config.options.allowJs === true;
  }

  private childOf({ children }: Namespace, name: string): Namespace | undefined {
    return children.get(name)?.isForeign ? undefined : children.get(name);
  }

  private specifierOf(target: string, importer: string): string {
    return this.style.quote(this.migration.specifiers.to(target, importer, this.model));
  }

  private printEntry(name: string, { file, exportName, isType }: IndexEntry, index: string, imports: string[]): string {
    const { write } = this;
    const specifier = this.specifierOf(file, index);
    if (!this.isEsModule) return write.assignExport(name, write.required(exportName, specifier));
    if (exportName !== WHOLE_MODULE || !isTypeScriptFile(file))
      return write.export([{ source: exportName, target: name }], specifier, { isTypeOnly: isType });
    imports.push(write.end(`import ${name}Class = require(${specifier})`));
    return write.export([{ source: `${name}Class`, target: name }], undefined);
  }

  private printChild(name: string, child: Namespace, index: string): string {
    const specifier = this.specifierOf(this.fileOf(child), index);
    return this.isEsModule
      ? this.write.end(`export * as ${name} from ${specifier}`)
      : this.write.assignExport(name, `require(${specifier})`);
  }

  /** `Shop.Cart` is a class and a namespace: the class gets the namespace's members as hidden properties. */
  private printMerged(name: string, entry: IndexEntry, child: Namespace, index: string, imports: string[]): string[] {
    const { write, style } = this;
    const [own, members] = [`${name}Class`, `${name}Members`];
    const [ownPath, membersPath] = [this.specifierOf(entry.file, index), this.specifierOf(this.fileOf(child), index)];
    const isValue = hasValue(entry);
    const values = this.namesIn(child).filter((member) => this.isValue(child, member));
    const clashes = values.filter(
      (member) => isValue && entry.binding && this.facts.statics.isTaken(entry.binding, member),
    );
    for (const member of clashes)
      this.report(
        `${child.name}.${member} has no dotted name: ${child.name} is frozen, or has a member ${member} already.`,
      );
    const added = values.filter((member) => !clashes.includes(member));

    const item = { source: entry.exportName, target: own };
    const typeLines = this.hasTypes ? this.typesOf(name, entry, child, index, own, members) : [];
    if (!this.isEsModule) {
      imports.push(
        write.require([item], ownPath),
        write.require([{ source: WHOLE_MODULE, target: members }], membersPath),
      );
    } else {
      const isUsed = isValue || typeLines.some((line) => line.includes(` = ${own}`));
      if (isUsed) imports.push(write.import([item], ownPath, { isTypeOnly: !isValue }));
      imports.push(write.end(`import * as ${members} from ${membersPath}`));
    }
    const descriptors = added.map(
      (member) => `${member}: ${style.braces([`value: ${members}.${member}`, 'configurable: true'])},`,
    );
    const define = name === 'Object' ? 'globalThis.Object' : 'Object';
    const extended = added.length > 0 ? `${define}.defineProperties(${own}, ${style.block(descriptors)})` : own;
    const value = !isValue ? members : this.hasTypes ? `${extended} as typeof ${own} & typeof ${members}` : extended;
    if (!this.isEsModule) return [write.assignExport(name, value)];
    return [
      write.end(`export const ${name}${this.hasTypes && !isValue ? `: typeof ${members}` : ''} = ${value}`),
      ...typeLines,
    ];
  }

  private isValue(namespace: Namespace, name: string): boolean {
    const entry = this.entryOf(namespace, name);
    if (this.childOf(namespace, name)) return true;
    return entry !== undefined && hasValue(entry);
  }

  /** A constant is no type and no namespace, so both are declared again. */
  private typesOf(
    name: string,
    entry: IndexEntry | undefined,
    child: Namespace | undefined,
    index: string,
    own: string,
    members: string,
  ): string[] {
    const { write, style } = this;
    const signature =
      entry && this.facts.classes.signatureOf(entry.file, entry.exportName, (file) => this.specifierOf(file, index));
    const alias = signature
      ? [write.end(`export type ${name}${signature.parameters} = ${own}${signature.arguments}`)]
      : [];
    if (!child) return alias;
    const inner = this.namesIn(child).flatMap((member) =>
      this.typesOf(
        member,
        this.entryOf(child, member),
        this.childOf(child, member),
        index,
        `${members}.${member}`,
        `${members}.${member}`,
      ),
    );
    const keyword = own.includes('.') ? 'export namespace' : 'export declare namespace';
    return inner.length === 0
      ? alias
      : [...alias, `${keyword} ${name} {`, ...inner.map((line) => style.indent + line), '}'];
  }
}

function hasValue({ isType, binding }: IndexEntry): boolean {
  return !isType && !(binding && isConstEnum(binding));
}
