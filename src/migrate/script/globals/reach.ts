import type { Finding } from '../../../changes/plan.js';
import { lineAt } from '../../../changes/text-edits.js';
import { append, groupBy, groupsOf } from '../../../collections.js';
import { isDeclarationFile } from '../../../script/extensions.js';
import { globalWritesIn } from '../../../script/global-writes.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import type { GlobalClass } from '../classes.js';
import { classesNamedInCalls } from '../named-in-calls.js';

/** Tells in which files a dotted name is sure to exist whenever its old global does. */
export class Reach {
  private readonly byName: Map<string, GlobalClass[]>;
  private readonly byModule: Map<Module, GlobalClass[]>;
  /** Files that make the old global without the new name. A page may load one of those instead. */
  private readonly rivals = new Map<string, Module[]>();
  /** Files whose namespace may be no global. */
  private readonly enclosed: Set<Module>;
  private readonly generated: Set<string>;

  constructor(
    private readonly project: ScriptProject,
    classes: readonly GlobalClass[],
  ) {
    this.byName = groupBy(classes, ({ name }) => name);
    this.byModule = groupBy(classes, ({ module }) => module);
    this.generated = new Set(project.generated);
    this.enclosed = new Set([...this.byModule.keys()].filter((module) => this.mayRunAsModule(module)));
    for (const module of classes.length > 0 ? project.modules.values() : []) {
      if (isDeclarationFile(module.file)) continue;
      const declared = project.formatOf(module) === 'script' ? module.bindings.keys() : [];
      const made = [...globalWritesIn(module), ...(classesNamedInCalls(project).get(module) ?? [])];
      for (const name of new Set([...declared, ...made.map((at) => at.name)])) {
        if (this.byName.get(name)?.every((legacy) => legacy.module !== module)) append(this.rivals, name, module);
      }
    }
  }

  /** The class whose dotted name a file can use in place of this global. */
  classFor(name: string, module: Module): GlobalClass | undefined {
    const declarers = this.byName.get(name) ?? [];
    const isSure = (): boolean =>
      declarers.every((legacy) => !this.enclosed.has(legacy.module)) &&
      (this.rivals.get(name) ?? []).every((rival) => this.isBundleOf(rival, module));
    return declarers.find((legacy) => legacy.module === module) ?? (isSure() ? declarers[0] : undefined);
  }

  /** One for each rival: a bundle can hold hundreds of classes. */
  findings(): Finding[] {
    const pairs = [...this.rivals].flatMap(([name, rivals]) => rivals.map((rival) => ({ name, rival })));
    return groupsOf(pairs, ({ rival }) => rival).map(([{ file, text }, [first, ...others]]) => ({
      code: 'old-name-kept',
      file,
      line: lineAt(text, text.indexOf(first?.name ?? '')),
      message: `This file also defines ${first?.name}${others.length > 0 ? ` and ${others.length} more` : ''}, without the new name, so files that may run with it keep the old one.`,
    }));
  }

  /** Where a bundle is loaded, the files that it was built from are not. */
  private isBundleOf(bundle: Module, module: Module): boolean {
    const isInBundle = ({ name }: GlobalClass): boolean => this.rivals.get(name)?.includes(bundle) ?? false;
    return this.generated.has(bundle.file) && (this.byModule.get(module)?.some(isInBundle) ?? false);
  }

  /** Such a file publishes its classes by assignment, and its other names stay its own. */
  private mayRunAsModule(module: Module): boolean {
    const { packages, pages } = this.project;
    if (this.project.importersOf(module).length > 0 || module.scopes.free('global').length > 0) return true;
    const publishes = globalWritesIn(module).length > 0 || classesNamedInCalls(this.project).has(module);
    const tag = pages.tagOf(module.file);
    return tag ? tag === 'module' : packages.loadsModules(module.file) && publishes;
  }
}
