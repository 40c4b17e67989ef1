import { ts } from 'ts-morph';
import { memoizeByName } from '../../../collections.js';
import { isBuiltIn } from '../../../script/compiler.js';
import { isScriptFile } from '../../../script/extensions.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';

const GLOBAL_OBJECT = '(?:window|self|globalThis|global|top)';
/** The accessor that a migration writes, whatever a formatter has made of it since. */
const ACCESSOR =
  /Object\.defineProperty\(\s*([\p{ID_Continue}$.]+),\s*["']([\p{ID_Continue}$]+)["'],\s*\{\s*get: function\s*\(\)\s*\{\s*return ([\p{ID_Continue}$]+);?\s*\}/gu;
const TYPE_ALIAS = /^\s*export type [\w$]+(?:<.*>)? = ([\w$]+_[\w$]+)/gm;
export const GLOBALS_MARK =
  '// Namespaced names. Each follows its old global, which plug-ins and saved data can go on using.';

/** What the script files and pages of a project have in the scope that they share. */
export class GlobalScope {
  /** Old names that an earlier run gave a new one. */
  readonly migrated = new Set<string>();
  /** The namespaces that earlier runs made. */
  readonly ownRoots = new Set<string>();
  private unparsedTexts: [string, string][] | undefined;

  constructor(private readonly project: ScriptProject) {
    for (const module of project.modules.values()) {
      if (!module.text.includes(GLOBALS_MARK)) continue;
      for (const [, , , old = ''] of module.text.matchAll(ACCESSOR)) this.migrated.add(old);
      for (const [, old = ''] of module.text.matchAll(TYPE_ALIAS)) this.migrated.add(old);
      for (const [, name, other] of module.text.matchAll(
        /^(?:var ([\w$]+) = \1 \|\| \{\}|namespace ([\w$]+)[\w$.]* \{)/gm,
      ))
        this.ownRoots.add(name ?? other ?? '');
    }
  }

  /** Whose global of this name a namespace would overwrite or extend, as the end of a sentence. */
  readonly ownerOf = memoizeByName((name) => this.findOwner(name));

  private findOwner(name: string): string | undefined {
    if (this.ownRoots.has(name)) return undefined;
    if (isBuiltIn(name)) return 'a built-in global';
    const spelled = name.replaceAll('$', '\\$');
    const onGlobalObject = new RegExp(
      `\\b(?:${GLOBAL_OBJECT}|this|root)(?:\\.${spelled}(?![\\w$])|\\[["']${spelled}["']\\])`,
    );
    const declared = new RegExp(
      `\\b(?:var|let|const|class|function)\\s+${spelled}(?![\\w$])|^[ \\t]*${spelled}\\s*=[^=]`,
      'm',
    );
    const module = [...this.project.modules.values()].find(
      (at) => at.text.includes(name) && (this.hasGlobal(at, name) || onGlobalObject.test(at.text)),
    );
    // PHP's own classes and functions are no globals of the page.
    const isPlainPhp = (place: string, text: string): boolean =>
      place.endsWith('.php') && !/<script\b|javascript/i.test(text);
    const hasIt = ([place, text]: [string, string]): boolean =>
      text.includes(name) && (onGlobalObject.test(text) || (declared.test(text) && !isPlainPhp(place, text)));
    const file = module?.file ?? this.unparsed().find(hasIt)?.[0];
    return file && `a global in ${file}`;
  }

  private hasGlobal(module: Module, name: string): boolean {
    const isDeclared = module.bindings.has(name) && !module.isEsModule && !module.commonJs.assignments.length;
    const isAmbient = module.scopes
      .named(name)
      .some(({ node }) => ts.findAncestor(node, (at) => (at.flags & ts.NodeFlags.GlobalAugmentation) !== 0));
    return isDeclared || isAmbient || module.scopes.free(name).some(({ use }) => use !== 'doc');
  }

  /** Pages, and scripts that are vendored, ignored or broken. */
  private unparsed(): [string, string][] {
    const { listing, refused, host, pages } = this.project;
    const isVendored = (file: string): boolean => isScriptFile(file) && /(^|\/)vendor\//.test(file);
    this.unparsedTexts ??= [
      ...pages.texts,
      ...[...refused, ...listing.foreign.filter(isVendored)].map((file): [string, string] => [file, host.textOf(file)]),
    ];
    return this.unparsedTexts;
  }
}
