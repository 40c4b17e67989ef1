import path from 'node:path';
import { ts } from 'ts-morph';
import { replace, type TextEdit } from '../../changes/text-edits.js';
import { isTypeScriptFile } from '../../script/extensions.js';
import { ScriptHost } from '../../script/host.js';
import type { Link } from '../../script/links.js';
import { type Binding, isConstEnum, Module } from '../../script/module.js';
import type { ScriptProject } from '../../script/project.js';
import { Resolver } from '../../script/resolver.js';
import { parse } from '../../script/source.js';
import { dottedName, hasModifier, memberReadFrom, spanOf } from '../../script/syntax.js';
import type { PlannedFile } from '../../script/type-check.js';
import { editedSlice } from './renaming.js';

export interface ClassFacts {
  isConstEnum: boolean;
  /** Whether a property of this name cannot be added to it. */
  hasMember: (name: string) => boolean;
  /** Its type parameters as another file can write them. None: it is no type, or they use names private to its file. */
  signature: (specifierOf: (file: string) => string) => { parameters: string; arguments: string } | undefined;
}

/** Reads classes as they will be once the plan is carried out. */
export class PlannedClasses {
  private readonly modules = new Map<string, Module | undefined>();
  private resolver: Resolver | undefined;

  constructor(
    private readonly project: ScriptProject,
    private readonly files: ReadonlyMap<string, PlannedFile>,
  ) {}

  describe(file: string, exportName: string): ClassFacts | undefined {
    const module = this.moduleAt(file);
    const entry = module?.exports.get(exportName);
    if (!module || !entry) return undefined;
    if (entry.from?.member) {
      const target = this.resolve(module, entry.from.link);
      return target === undefined || target === file ? undefined : this.describe(target, entry.from.member.name);
    }
    const { binding } = entry;
    return (
      binding && {
        isConstEnum: isConstEnum(binding),
        hasMember: (name) => hasMember(binding, name),
        signature: (specifierOf) => this.signatureOf(module, binding, specifierOf),
      }
    );
  }

  private signatureOf(
    module: Module,
    binding: Binding,
    specifierOf: (file: string) => string,
  ): ReturnType<ClassFacts['signature']> {
    const declaration = binding.declarations.find(
      (node) =>
        ts.isClassDeclaration(node) ||
        ts.isInterfaceDeclaration(node) ||
        ts.isTypeAliasDeclaration(node) ||
        ts.isEnumDeclaration(node),
    );
    if (!declaration || !isTypeScriptFile(module.file)) return undefined;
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
    this.resolver ??= new Resolver(
      new ScriptHost(
        this.project.tree.root,
        [...this.files.keys()].map((name) => [name, '']),
      ),
    );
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

function hasMember({ declarations, mentions }: Binding, name: string): boolean {
  const declares = (node: ts.Node): boolean => {
    if (ts.isModuleDeclaration(node)) return new RegExp(`\\b${name.replaceAll('$', '\\$')}\\b`).test(node.getText());
    const members: readonly (ts.ClassElement | ts.EnumMember)[] =
      ts.isClassLike(node) || ts.isEnumDeclaration(node) ? node.members : [];
    return members.some(
      (member) =>
        member.name?.getText() === name &&
        (ts.isEnumMember(member) || hasModifier(member, ts.SyntaxKind.StaticKeyword)),
    );
  };
  const isFrozen = ({ parent }: ts.Node): boolean =>
    ts.isCallExpression(parent) && /^Object\.(freeze|seal|preventExtensions)$/.test(dottedName(parent.expression));
  return (
    name in Function.prototype ||
    declarations.some(declares) ||
    mentions.some(({ node }) => memberReadFrom(node) === name || isFrozen(node))
  );
}
