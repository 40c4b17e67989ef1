import path from 'node:path';
import { ts } from 'ts-morph';
import { replace, type TextEdit } from '../../../changes/text-edits.js';
import type { Binding } from '../../../script/bindings.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import type { Link } from '../../../script/links.js';
import { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import type { Resolver } from '../../../script/resolver.js';
import { parse } from '../../../script/source.js';
import { spanOf } from '../../../script/syntax.js';
import type { PlannedFile } from '../../../script/type-check.js';
import { editedSlice } from '../renaming.js';

/** `<T extends Base>` and `<T>`. */
export interface Signature {
  parameters: string;
  arguments: string;
}

/** Reads classes as they will be once the plan is carried out. */
export class PlannedClasses {
  private readonly modules = new Map<string, Module | undefined>();
  private resolver: Resolver | undefined;

  constructor(
    private readonly project: ScriptProject,
    private readonly files: ReadonlyMap<string, PlannedFile>,
  ) {}

  /** A class's type parameters as another file can write them. None: it is no type, or they use private names. */
  signatureOf(file: string, exportName: string, specifierOf: (file: string) => string): Signature | undefined {
    const module = this.moduleAt(file);
    const { from, binding } = module?.exports.get(exportName) ?? {};
    if (!module || !from?.member) return module && binding && this.signatureIn(module, binding, specifierOf);
    const target = this.resolve(module, from.link);
    return target === undefined || target === file
      ? undefined
      : this.signatureOf(target, from.member.name, specifierOf);
  }

  private signatureIn(module: Module, binding: Binding, specifierOf: (file: string) => string): Signature | undefined {
    const declaration = binding.declarations.find(
      (node) =>
        ts.isClassDeclaration(node) ||
        ts.isInterfaceDeclaration(node) ||
        ts.isTypeAliasDeclaration(node) ||
        ts.isEnumDeclaration(node),
    );
    if (!declaration) return undefined;
    if (!isTypeScriptFile(module.file)) return documentedSignatureOf(declaration);
    const list = ts.isEnumDeclaration(declaration) ? undefined : declaration.typeParameters;
    if (!list) return { parameters: '', arguments: '' };

    const edits: TextEdit[] = list.flatMap(({ modifiers = [] }) =>
      [...modifiers].map(({ pos, end }) => replace({ start: pos, end: end + 1 }, '')),
    );
    for (const { node, binding: named } of module
      .pieceAt(declaration)
      ?.mentions.filter((at) => at.node.pos >= list.pos && at.node.end <= list.end) ?? []) {
      const exported = [...module.exports.values()].find((entry) => entry.binding === named)?.name;
      const file = named.from ? this.resolve(module, named.from.link) : module.file;
      const name = named.from ? named.from.member?.name : exported;
      if (name === undefined) return undefined;
      edits.push(
        replace(
          spanOf(node),
          `import(${file === undefined ? named.from?.link.specifier.getText() : specifierOf(file)}).${name}`,
        ),
      );
    }
    const parameters = editedSlice(module.text, { start: list.pos, end: list.end }, edits);
    return { parameters: `<${parameters}>`, arguments: `<${list.map(({ name }) => name.text).join(', ')}>` };
  }

  private resolve({ file, config }: Module, link: Link): string | undefined {
    this.resolver ??= this.project.resolver.withFiles(this.files.keys());
    return this.resolver.resolve(link.specifier.text, file, config);
  }

  private moduleAt(file: string): Module | undefined {
    const planned = this.files.get(file);
    if (!planned) return this.project.modules.get(file);
    if (!this.modules.has(file)) {
      const source = {
        ...planned.origin.source,
        file,
        text: planned.text,
        ast: parse(path.posix.basename(file), planned.text),
      };
      this.modules.set(file, new Module(source, planned.origin.config, false));
    }
    return this.modules.get(file);
  }
}

/** From the `@template` tags of a JavaScript class. */
function documentedSignatureOf(declaration: ts.Node): Signature | undefined {
  const tags = ts.getJSDocTags(declaration).filter(ts.isJSDocTemplateTag);
  if (tags.some(({ constraint }) => constraint)) return undefined;
  const names = tags.flatMap(({ typeParameters }) => typeParameters.map(({ name }) => name.text));
  const list = names.length > 0 ? `<${names.join(', ')}>` : '';
  return { parameters: list, arguments: list };
}
