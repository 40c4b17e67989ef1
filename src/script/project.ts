import path from 'node:path';
import { ts } from 'ts-morph';
import type { Finding, ProgressListener } from '../changes/plan.js';
import type { Tree } from '../changes/tree.js';
import { append } from '../collections.js';
import { listFiles, type ProjectListing } from '../project/files.js';
import type { Binding, Export } from './bindings.js';
import { WHOLE_MODULE } from './commonjs.js';
import { Configs, type ScriptConfig } from './config.js';
import { extensionOf, isDeclarationFile, isScriptFile, isTypeScriptFile, withoutExtension } from './extensions.js';
import { type Format, Formats } from './formats.js';
import { isGenerated } from './generated.js';
import { ScriptHost } from './host.js';
import type { Link } from './links.js';
import { Module } from './module.js';
import { Packages } from './packages.js';
import { Pages } from './pages.js';
import type { ComponentSyntax } from './pages/markup.js';
import { parsePage } from './pages/view.js';
import type { Resolver } from './resolver.js';
import { isRefusal, parseSource, readSourceText, type SourceText } from './source.js';
import type { ScriptTool } from './tools/tool.js';
import { Tools } from './tools/tools.js';

export interface LoadOptions {
  isExcluded: (file: string) => boolean;
  includeGenerated: boolean;
  /** Whether each link of a chain such as `a + b + c` counts as a level of nesting. */
  countsChains?: boolean;
  onProgress?: ProgressListener;
}

/** Where an export is declared, past all re-exports. */
export interface Origin {
  module: Module;
  entry: Export;
}

/** All scripts of a project, parsed, with the links between them. */
export class ScriptProject {
  readonly modules = new Map<string, Module>();
  readonly listing: ProjectListing;
  readonly host: ScriptHost;
  readonly packages: Packages;
  readonly pages: Pages;
  readonly tools: Tools;
  readonly resolver: Resolver;
  readonly findings: Finding[] = [];
  /** Generated files that were left alone. */
  readonly generated: string[] = [];
  /** What tsc made of the project's own sources. It is rebuilt, and never migrated. */
  readonly compiled: string[] = [];
  /** Files that could not be read or parsed. */
  readonly refused = new Set<string>();
  private readonly configs: Configs;
  private readonly formats = new Formats(this);
  private readonly targets = new Map<Link, string>();
  private readonly incoming = new Map<string, [Module, Link][]>();
  private readonly starsByName = new Map<Module, Map<string, Link | undefined>>();

  constructor(
    readonly tree: Tree,
    private readonly options: LoadOptions,
    tools: readonly ScriptTool[],
  ) {
    this.listing = listFiles(tree.root, options.isExcluded);
    this.host = new ScriptHost(tree.root);
    this.packages = new Packages(this.host);
    this.configs = new Configs(this.host);
    this.pages = new Pages(this.host, this.listing.own);

    const files = new Set(this.listing.own.filter(isScriptFile));
    let done = 0;
    for (const file of files) {
      this.load(file, files);
      options.onProgress?.('Reading', ++done, files.size);
    }
    for (const file of this.listing.own) {
      const syntax = tools.find(({ component }) => component?.files.test(file))?.component;
      if (syntax || /\.x?html?$/i.test(file)) this.loadPage(file, syntax);
    }
    this.findings.push(...this.configs.findings);
    this.tools = new Tools(this, tools);
    this.resolver = this.tools.resolver;
    for (const module of this.modules.values()) {
      for (const link of module.links) this.connect(module, link);
    }
    this.tools.readCode((module, link) => this.connect(module, link));
    for (const module of this.modules.values()) module.isEsModule ||= this.isImportedAsModule(module);
  }

  /** The path that a link resolves to, if it is in the project. */
  fileOf(link: Link): string | undefined {
    return this.targets.get(link);
  }

  targetOf(link: Link): Module | undefined {
    return this.modules.get(this.targets.get(link) ?? '');
  }

  importersOf({ file }: Module): readonly [Module, Link][] {
    return this.incoming.get(file) ?? [];
  }

  /** For any path, also one that is no module. */
  configOf(file: string): ScriptConfig {
    return this.configs.ofIfValid(file);
  }

  formatOf(module: Module): Format {
    return this.formats.of(module);
  }

  /** Follows a name that a link uses to the module that declares it. */
  originOf(link: Link, name: string, seen = new Set<Link>()): Origin | undefined {
    const module = this.targetOf(link);
    if (!module || seen.has(link)) return undefined;
    seen.add(link);
    // Node and bundlers disagree on whether `exports.default` is the default export of a CommonJS file.
    const isDisputed = name === 'default' && !module.isEsModule && link.form !== 'require';
    const named = isDisputed ? undefined : module.exports.get(name);
    const entry = named ?? (name === 'default' ? module.exports.get(WHOLE_MODULE) : undefined);
    if (!entry) {
      const star = name === 'default' ? undefined : this.starOffering(module, name);
      return star && this.originOf(star, name, seen);
    }
    const from = entry.from ?? entry.binding?.from;
    if (!from?.member || from.link.form === 'require') return { module, entry };
    return this.originOf(from.link, from.member.name, seen);
  }

  /** The declaration that a top-level name stands for, in this module or another. */
  declarationOf(binding: Binding): Binding | undefined {
    const { from } = binding;
    if (!from) return binding;
    const name = from.member?.name ?? (from.link.form === 'require' ? WHOLE_MODULE : undefined);
    return name === undefined ? undefined : this.originOf(from.link, name)?.entry.binding;
  }

  /** The names that `export *` of a module offers. None if a part of them comes from outside the project. */
  starNamesOf(module: Module, seen = new Set<Module>()): string[] | undefined {
    if (seen.has(module)) return [];
    seen.add(module);
    const names = new Set([...module.exports.keys()].filter((name) => name !== 'default'));
    for (const star of module.starExports) {
      const target = this.targetOf(star);
      const offered = target?.isEsModule ? this.starNamesOf(target, seen) : undefined;
      if (!offered) return undefined;
      for (const name of offered) names.add(name);
    }
    return [...names];
  }

  /** The one `export *` of a module that offers a name; none if there are several. */
  starOffering(module: Module, name: string): Link | undefined {
    let stars = this.starsByName.get(module);
    if (!stars) {
      stars = new Map();
      for (const star of module.starExports) {
        const target = this.targetOf(star);
        const names = target && (this.starNamesOf(target, new Set([module])) ?? target.exports.keys());
        for (const offered of names ?? []) stars.set(offered, stars.has(offered) ? undefined : star);
      }
      this.starsByName.set(module, stars);
    }
    return stars.get(name);
  }

  private isImportedAsModule(module: Module): boolean {
    const { file, commonJs } = module;
    return (
      ['.js', '.ts'].includes(extensionOf(file)) &&
      this.packages.of(file).manifest['type'] === 'module' &&
      commonJs.assignments.length + commonJs.otherUses.length === 0 &&
      this.importersOf(module).length > 0 &&
      this.pages.tagOf(file) !== 'classic'
    );
  }

  private load(file: string, files: ReadonlySet<string>): void {
    const isExcluded = this.options.isExcluded(file);
    const config = isExcluded ? this.configs.ofIfValid(file) : this.configs.of(file);
    const text = readSourceText(this.tree, file);
    if (isRefusal(text)) return this.refuse(text, !isExcluded);
    if (this.isCompiled(text, config, files)) return void this.compiled.push(file);

    const isLeftAlone = !this.options.includeGenerated && isGenerated(file, text.text);
    if (isLeftAlone && !isExcluded) this.generated.push(file);
    const isEditable = !isExcluded && !isLeftAlone;
    const source = parseSource(text, this.options.countsChains);
    if (isRefusal(source)) this.refuse(source, isEditable);
    else this.modules.set(file, new Module(source, config, isEditable));
  }

  private loadPage(file: string, syntax: ComponentSyntax | undefined): void {
    const text = readSourceText(this.tree, file);
    const source = isRefusal(text) || isGenerated(file, text.text) ? undefined : parsePage(text, syntax);
    const isEditable = !this.options.isExcluded(file);
    if (source && isRefusal(source)) this.refuse(source, isEditable);
    else if (source) this.modules.set(file, new Module(source, this.configs.ofIfValid(file), isEditable));
  }

  private refuse(finding: Finding, isReported: boolean): void {
    this.refused.add(finding.file);
    if (isReported) this.findings.push(finding);
  }

  private isCompiled({ file }: SourceText, { options, included }: ScriptConfig, files: ReadonlySet<string>): boolean {
    if (isTypeScriptFile(file) && !isDeclarationFile(file)) return false;
    const absolute = this.host.absolute(file);
    const isOutput = [options.outDir, options.declarationDir].some(
      (folder) => folder && absolute.startsWith(`${folder}/`),
    );
    const stem = withoutExtension(file);
    const kind = /\.([cm]?)[jt]sx?$/.exec(path.posix.basename(file))?.[1] ?? '';
    return (
      (isOutput && !included.has(file)) ||
      absolute === options.outFile ||
      files.has(`${stem}.${kind}ts`) ||
      files.has(`${stem}.tsx`)
    );
  }

  private connect(module: Module, link: Link): void {
    const isAmbientModule = ts.isModuleDeclaration(link.node) && !module.isEsModule;
    const { file, config } = (link.subject && this.targetOf(link.subject)) ?? module;
    const target = isAmbientModule ? undefined : this.resolver.resolve(link.specifier.text, file, config);
    if (target === undefined) return;
    this.targets.set(link, target);
    append(this.incoming, target, [module, link]);
  }
}
