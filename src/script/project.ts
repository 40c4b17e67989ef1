import path from 'node:path';
import { ts } from 'ts-morph';
import type { Finding, ProgressListener } from '../changes/plan.js';
import type { Tree } from '../changes/tree.js';
import { type FileListing, listFiles } from '../project/files.js';
import { WHOLE_MODULE } from './commonjs.js';
import { Configs, type ScriptConfig } from './config.js';
import { isDeclarationFile, isScriptFile, isTypeScriptFile, withoutExtension } from './extensions.js';
import { isGenerated } from './generated.js';
import { ScriptHost } from './host.js';
import type { Link } from './links.js';
import { type Binding, type Export, Module } from './module.js';
import { Packages } from './packages.js';
import { Resolver } from './resolver.js';
import { isRefusal, parseSource, readSourceText, type SourceText } from './source.js';
import { isDeferred } from './syntax.js';

export interface LoadOptions {
  isExcluded: (file: string) => boolean;
  includeGenerated: boolean;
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
  readonly listing: FileListing;
  readonly host: ScriptHost;
  readonly packages: Packages;
  readonly findings: Finding[] = [];
  /** Generated files that were left alone. */
  readonly generated: string[] = [];
  /** What tsc made of the project's own sources. It is rebuilt, and never migrated. */
  readonly compiled: string[] = [];
  /** Files that could not be read or parsed. */
  readonly refused = new Set<string>();
  private readonly configs: Configs;
  /** Underscore names that one script declares and another uses without an import. */
  private globalNames: Set<string> | undefined;
  private taggedScripts: Set<string> | undefined;
  private readonly targets = new Map<Link, string>();
  private readonly incoming = new Map<string, [Module, Link][]>();
  private readonly starsByName = new Map<Module, Map<string, Link | undefined>>();

  constructor(
    readonly tree: Tree,
    private readonly options: LoadOptions,
  ) {
    this.listing = listFiles(tree.root);
    this.host = new ScriptHost(tree.root);
    this.packages = new Packages(this.host);
    this.configs = new Configs(this.host);

    const files = new Set(this.listing.own.filter(isScriptFile));
    let done = 0;
    for (const file of files) {
      this.load(file, files);
      options.onProgress?.('Reading', ++done, files.size);
    }
    this.findings.push(...this.configs.findings);
    const resolver = new Resolver(this.host);
    for (const module of this.modules.values()) {
      for (const link of module.links) this.connect(module, link, resolver);
    }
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

  /** `script`: nothing shows it to be a module, so its top-level names may be globals. */
  formatOf(module: Module): 'esm' | 'cjs' | 'script' {
    const { file, hasModuleSyntax, commonJs } = module;
    if (hasModuleSyntax || /\.m[jt]s$/.test(file)) return 'esm';
    if (file.endsWith('.cjs') || commonJs.assignments.length > 0) return 'cjs';
    if (isTypeScriptFile(file) || commonJs.otherUses.length > 0) return 'script';
    const requires = module.links.some(({ form, node }) => form === 'require' && !isDeferred(node));
    return requires && !this.sharesGlobals(module) ? 'cjs' : 'script';
  }

  /** Follows a name that a link uses to the module that declares it. */
  originOf(link: Link, name: string, seen = new Set<Link>()): Origin | undefined {
    const module = this.targetOf(link);
    if (!module || seen.has(link)) return undefined;
    seen.add(link);
    const entry = module.exports.get(name) ?? (name === 'default' ? module.exports.get(WHOLE_MODULE) : undefined);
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
      const offered = target?.hasModuleSyntax ? this.starNamesOf(target, seen) : undefined;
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

  /** Pages of NW.js and Electron can call `require`, and still share one scope. */
  private sharesGlobals(module: Module): boolean {
    const isOutside = (other: Module): boolean => !other.hasModuleSyntax && other.commonJs.assignments.length === 0;
    const freeNamesOf = ({ scopes }: Module): string[] =>
      [...scopes.names()].filter((name) => name.includes('_') && scopes.free(name).length > 0);
    if (!this.globalNames) {
      const scripts = [...this.modules.values()].filter(isOutside);
      const declared = new Set(scripts.flatMap(({ bindings }) => [...bindings.keys()]));
      this.globalNames = new Set(scripts.flatMap(freeNamesOf).filter((name) => declared.has(name)));
    }
    const isUsedElsewhere = [...module.bindings.values()].some(
      ({ name, from }) => !from && this.globalNames?.has(name),
    );
    return (
      isUsedElsewhere ||
      [...this.globalNames].some((name) => module.scopes.free(name).length > 0) ||
      this.isInScriptTag(module)
    );
  }

  private isInScriptTag({ file }: Module): boolean {
    const sourcesIn = (page: string): string[] =>
      [...(this.host.readFile(this.host.absolute(page)) ?? '').matchAll(/<script\b[^>]*\bsrc=["']?([^"'?\s>]+)/gi)].map(
        ([, source = '']) => path.posix.join(path.posix.dirname(page), source),
      );
    this.taggedScripts ??= new Set(this.listing.own.filter((page) => /\.html?$/i.test(page)).flatMap(sourcesIn));
    return this.taggedScripts.has(file);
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
    const source = parseSource(text);
    if (isRefusal(source)) this.refuse(source, isEditable);
    else this.modules.set(file, new Module(source, config, isEditable));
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

  private connect(module: Module, link: Link, resolver: Resolver): void {
    const isAmbientModule = ts.isModuleDeclaration(link.node) && !module.hasModuleSyntax;
    const target = isAmbientModule ? undefined : resolver.resolve(link.specifier.text, module.file, module.config);
    if (target === undefined) return;
    this.targets.set(link, target);
    const importers = this.incoming.get(target);
    if (importers) importers.push([module, link]);
    else this.incoming.set(target, [[module, link]]);
  }
}
