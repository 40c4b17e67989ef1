import { ts } from 'ts-morph';
import { isTypeScriptFile } from './extensions.js';
import type { Module } from './module.js';
import type { Pages } from './pages.js';
import { isAssignment, isDeferred } from './syntax.js';

/** `script`: nothing shows it to be a module, so its top-level names may be globals. */
export type Format = 'esm' | 'cjs' | 'script';

/** Tells modules from global scripts. */
export class Formats {
  private readonly known = new Map<Module, Format>();
  /** Underscore names that one script declares and another uses without an import. */
  private globalNames: Set<string> | undefined;

  constructor(private readonly project: { modules: ReadonlyMap<string, Module>; pages: Pages }) {}

  of(module: Module): Format {
    const format = this.known.get(module) ?? this.detect(module);
    this.known.set(module, format);
    return format;
  }

  private detect(module: Module): Format {
    const { file, isEsModule, commonJs } = module;
    if (isEsModule) return 'esm';
    if (file.endsWith('.cjs') || commonJs.assignments.length > 0) return 'cjs';
    // A file that also serves pages asks whether there is a `module` first.
    if (!isTypeScriptFile(file) && commonJs.otherUses.some(isUnconditional)) return 'cjs';
    if (isTypeScriptFile(file) || commonJs.otherUses.length > 0) return 'script';
    const requires = module.links.some(({ form, node }) => form === 'require' && !isDeferred(node));
    return requires && !this.sharesGlobals(module) ? 'cjs' : 'script';
  }

  /** Pages of NW.js and Electron can call `require`, and still share one scope. */
  private sharesGlobals(module: Module): boolean {
    const isOutside = (other: Module): boolean => !other.isEsModule && other.commonJs.assignments.length === 0;
    if (!this.globalNames) {
      const scripts = [...this.project.modules.values()].filter(isOutside);
      const declared = new Set(scripts.flatMap(({ bindings }) => [...bindings.keys()]));
      this.globalNames = new Set(scripts.flatMap(freeNamesOf).filter((name) => declared.has(name)));
    }
    const own = [...module.bindings.values()].filter(({ from }) => !from).map(({ name }) => name);
    return (
      [...own, ...freeNamesOf(module)].some((name) => this.globalNames?.has(name)) ||
      this.project.pages.tagOf(module.file) === 'classic'
    );
  }
}

function freeNamesOf({ scopes }: Module): string[] {
  return [...scopes.names()].filter((name) => name.includes('_') && scopes.free(name).length > 0);
}

function isUnconditional(use: ts.Node): boolean {
  const mayBeSkipped = (node: ts.Node): boolean =>
    ts.isFunctionLike(node) ||
    ts.isConditionalExpression(node) ||
    ts.isTypeOfExpression(node) ||
    (ts.isBinaryExpression(node) && !isAssignment(node)) ||
    (ts.isStatement(node) && !ts.isSourceFile(node.parent));
  return ts.findAncestor(use, mayBeSkipped) === undefined;
}
