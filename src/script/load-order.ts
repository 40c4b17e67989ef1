import { ts } from 'ts-morph';
import { contains } from '../changes/text-edits.js';
import { Anatomy } from './anatomy.js';
import { type Binding, isConstEnum, isValue, type Mention } from './bindings.js';
import { keepsUnusedImports } from './config.js';
import { isDeclarationFile, isTypeScriptFile } from './extensions.js';
import { strongComponents } from './graphs.js';
import { isBare, type Link, localOf, type Member } from './links.js';
import type { Module } from './module.js';
import type { ScriptProject } from './project.js';
import { isDeferred, spanOf } from './syntax.js';

/** What a bundler turns into a string, an address or an object. Style sheets and components do more. */
const DATA_FILE =
  /^[.@~#/].*\.(html?|hbs|txt|md|svg|png|jpe?g|gif|webp|avif|woff2?|ya?ml|json|graphql|gql|sql|glsl)$|\?(raw|url)$/;

/** Which modules load which, and where it matters when that happens. */
export class LoadOrder {
  private readonly anatomies = new Map<Module, Anatomy>();
  private readonly eagerLinks = new Map<Module, Set<Link>>();
  private readonly withEffects = new Set<Module>();
  private readonly cycles = new Map<Module, readonly Module[]>();
  private entrances: Map<readonly Module[], Module> | undefined;

  constructor(private readonly project: ScriptProject) {
    const modules = [...project.modules.values()];
    const targets = (links: Iterable<Link>): Module[] => [...links].flatMap((link) => project.targetOf(link) ?? []);
    const eager = (module: Module): Module[] => targets(this.loadedBy(module));
    const eagerOrLazy = (module: Module): Module[] => [
      ...eager(module),
      ...targets(module.links.filter(({ form }) => form === 'require')),
    ];
    const runsCode = (module: Module): boolean => this.anatomyOf(module).effects.size > 0;

    for (const group of strongComponents(modules, eager)) {
      const hasEffects = group.some(
        (module) => runsCode(module) || [...this.loadedBy(module)].some((link) => this.hasEffects(module, link)),
      );
      if (isCycle(group, eager) && (hasEffects || this.dependsOnEntry(group))) this.markCycle(group);
      if (hasEffects) for (const module of group) this.withEffects.add(module);
    }
    // A `require` in a function closes a cycle too, if code can call it while the files load.
    for (const group of strongComponents(modules, eagerOrLazy)) {
      if (isCycle(group, eagerOrLazy) && group.some(runsCode)) this.markCycle(group);
    }
  }

  anatomyOf(module: Module): Anatomy {
    const anatomy = this.anatomies.get(module) ?? new Anatomy(module, this.project);
    this.anatomies.set(module, anatomy);
    return anatomy;
  }

  /** The links that load a module as soon as this one loads, in source order. */
  loadedBy(module: Module): ReadonlySet<Link> {
    const links = this.eagerLinks.get(module) ?? new Set(module.links.filter((link) => this.isEager(module, link)));
    this.eagerLinks.set(module, links);
    return links;
  }

  /** Whether it can matter if, or when, the module behind a link is loaded. */
  hasEffects(importer: Module, link: Link): boolean {
    const target = this.project.targetOf(link);
    if (target) return this.withEffects.has(target) || this.cycles.has(target);
    if (DATA_FILE.test(link.specifier.text) && !isBare(link)) return false;
    const file = this.project.fileOf(link);
    return file === undefined
      ? !this.project.packages.isInert(link.specifier.text, importer.file)
      : !file.endsWith('.json');
  }

  /** The modules of an import cycle in which it matters which file is entered first. */
  cycleOf(module: Module | undefined): readonly Module[] | undefined {
    return module && this.cycles.get(module);
  }

  /** The file by which the project itself enters the cycle that a module is in. */
  entranceOf(module: Module): Module | undefined {
    const cycle = this.cycles.get(module);
    if (!cycle) return undefined;
    this.entrances ??= this.findEntrances();
    return this.entrances.get(cycle);
  }

  /** Whether a link leads round a cycle and back to its importer. */
  isInCycle(importer: Module, link: Link): boolean {
    const cycle = this.cycles.get(importer);
    return cycle !== undefined && cycle === this.cycleOf(this.project.targetOf(link));
  }

  /** Whether the compiler leaves this member of an import or re-export in its output. */
  survives(module: Module, link: Link, member: Member): boolean {
    if (!isTypeScriptFile(module.ast.fileName) || link.form === 'require' || keepsUnusedImports(module.config))
      return true;
    if (ts.isTypeOnlyImportOrExportDeclaration(member.node)) return false;
    const declaration = this.project.originOf(link, member.name)?.entry.binding;
    if (declaration && !isValue(declaration)) return false;
    const { isolatedModules, preserveConstEnums } = module.config.options;
    const isInlined = declaration && isConstEnum(declaration) && !isolatedModules;
    if (isInlined && !(link.form === 'export' && preserveConstEnums)) return false;
    const local = localOf(member);
    return !local || this.isUsedAtRunTime(module, module.bindingOf(local));
  }

  /** Whether this use of an imported name keeps the import in the compiler's output. */
  needsImport(module: Module, mention: Mention): boolean {
    const { link, member } = mention.binding.from ?? {};
    if (!link || mention.use === 'declaration' || !this.loadedBy(module).has(link)) return false;
    if (!isTypeScriptFile(module.ast.fileName) || keepsUnusedImports(module.config)) return true;
    return this.anatomyOf(module).isRuntimeUse(mention) && (!member || this.survives(module, link, member));
  }

  private isUsedAtRunTime(module: Module, binding: Binding | undefined): boolean {
    const anatomy = this.anatomyOf(module);
    return (
      !binding ||
      binding.mentions.some((mention) => anatomy.isRuntimeUse(mention)) ||
      module.spelledOutside.has(binding.name)
    );
  }

  private isEager(module: Module, link: Link): boolean {
    const { node, form, holder, members } = link;
    if (isDeclarationFile(module.file)) return false;
    if (ts.isImportEqualsDeclaration(node.parent) && ts.isExternalModuleReference(node)) {
      return !node.parent.isTypeOnly && this.isUsedAtRunTime(module, holder && module.bindingOf(holder));
    }
    if (form === 'require') return !isDeferred(node);
    const clause = ts.isImportDeclaration(node) ? node.importClause : undefined;
    if (ts.isExportDeclaration(node) ? node.isTypeOnly : form !== 'import' || clause?.isTypeOnly) return false;
    if (form === 'import' ? !clause : link.escapes) return true;
    if (!isTypeScriptFile(module.ast.fileName) || keepsUnusedImports(module.config)) return true;
    if (holder && this.isUsedAtRunTime(module, module.bindingOf(holder))) return true;
    return members.some((member) => contains(spanOf(node), spanOf(member.node)) && this.survives(module, link, member));
  }

  /** Whether a cycle works only when it is entered, and walked, as it is now. */
  private dependsOnEntry(group: readonly Module[]): boolean {
    const members = new Set<Module | undefined>(group);
    return group.some((module) => {
      const anatomy = this.anatomyOf(module);
      const isNeededEarly = ({ from, mentions }: Binding): boolean =>
        from !== undefined &&
        members.has(this.project.targetOf(from.link)) &&
        mentions.some((mention) => anatomy.isLoadTimeUse(mention) && !ts.isExportSpecifier(mention.node.parent));
      return module.links.some(({ form }) => form === 'require') || [...module.bindings.values()].some(isNeededEarly);
    });
  }

  /** Loads the project in thought: from the files that nothing imports, and then from its index files. */
  private findEntrances(): Map<readonly Module[], Module> {
    const { project } = this;
    const modules = [...project.modules.values()];
    const starts = [
      ...modules.filter((module) => project.importersOf(module).length === 0),
      ...modules.filter(({ file }) => /(^|\/)(index|main)\.\w+$/.test(file)),
    ];
    const entrances = new Map<readonly Module[], Module>();
    const loaded = new Set<Module>();
    const pending = starts.reverse();
    for (let module = pending.pop(); module; module = pending.pop()) {
      if (loaded.has(module)) continue;
      loaded.add(module);
      const cycle = this.cycles.get(module);
      if (cycle && !entrances.has(cycle)) entrances.set(cycle, module);
      pending.push(...[...this.loadedBy(module)].flatMap((link) => project.targetOf(link) ?? []).reverse());
    }
    return entrances;
  }

  private markCycle(group: readonly Module[]): void {
    for (const module of group) this.cycles.set(module, group);
  }
}

function isCycle(group: readonly Module[], successorsOf: (module: Module) => Module[]): boolean {
  return group.length > 1 || group.some((module) => successorsOf(module).includes(module));
}
