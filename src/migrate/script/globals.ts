import { ts } from 'ts-morph';
import type { Finding } from '../../changes/plan.js';
import { insertAt, type TextEdit } from '../../changes/text-edits.js';
import { groupBy } from '../../script/collections.js';
import { isDeclarationFile, isTypeScriptFile } from '../../script/extensions.js';
import { type Binding, isConstEnum, isValue, type Module } from '../../script/module.js';
import type { ScriptProject } from '../../script/project.js';
import type { Occurrence } from '../../script/scopes.js';
import { Style } from '../../script/style.js';
import { isCalled, isWritten, lineOf, wrapped } from '../../script/syntax.js';
import type { PlannedFile } from '../../script/type-check.js';
import { type LegacyClass, shortNameOf } from './classes.js';
import { GLOBALS_MARK, type GlobalScope } from './global-scope.js';
import { editedSlice, renameOccurrence } from './renaming.js';

export type GlobalClass = LegacyClass & { binding: Binding };

/**
 * Gives the classes of script files a dotted name. The declaration stays the one true global, and the new name is an
 * accessor of it, so that a plug-in that replaces either name replaces both.
 */
export function planGlobals(
  project: ScriptProject,
  scope: GlobalScope,
  classes: readonly GlobalClass[],
): { files: Map<string, PlannedFile>; findings: Finding[] } {
  for (const [root, group] of groupBy(classes, ({ segments }) => segments[0] ?? '')) {
    const owner = scope.ownerOf(root);
    const reason = `${root} is ${owner}, and is never overwritten or extended. Nest the new names with --root, as in \`--root App\``;
    for (const legacy of owner ? group : []) legacy.hold ??= { code: 'root-is-global', reason };
  }
  for (const legacy of classes) {
    if (isConstEnum(legacy.binding))
      legacy.hold ??= { code: 'const-enum', reason: 'a const enum has no value that another name could follow' };
  }
  const namer = new GlobalNamer(
    project,
    classes.filter(({ hold }) => !hold),
  );
  const files = new Map<string, PlannedFile>();
  for (const module of project.modules.values()) {
    if (!module.isEditable || project.formatOf(module) !== 'script' || isDeclarationFile(module.file)) continue;
    const edits = namer.editsFor(module);
    if (edits.length > 0)
      files.set(module.file, {
        text: editedSlice(module.text, { start: 0, end: module.text.length }, edits),
        origin: module,
      });
  }
  return { files, findings: namer.findings() };
}

class GlobalNamer {
  private readonly byName: Map<string, GlobalClass[]>;
  private readonly byModule: Map<Module, GlobalClass[]>;
  /** `Game.Actor` for `Game.Actor.Stats`, where that is itself a class. */
  private readonly enclosing = new Map<GlobalClass, GlobalClass>();
  /** A page may load that other declaration alone, and then has no new name. */
  private readonly declaredElsewhere = new Set<string>();
  private readonly enclosed: Map<string | undefined, GlobalClass[]>;

  constructor(
    private readonly project: ScriptProject,
    classes: readonly GlobalClass[],
  ) {
    this.byName = new Map(groupBy(classes, ({ name }) => name));
    this.byModule = new Map(groupBy(classes, ({ module }) => module));
    const generated = new Set(project.generated);
    for (const module of project.modules.values()) {
      const own = new Set(this.byModule.get(module)?.map(({ name }) => name));
      if (project.formatOf(module) !== 'script' || generated.has(module.file) || isDeclarationFile(module.file))
        continue;
      for (const name of module.bindings.keys()) if (!own.has(name)) this.declaredElsewhere.add(name);
    }
    const byPath = new Map(
      classes.filter(({ binding }) => isValue(binding)).map((legacy) => [legacy.segments.join('.'), legacy]),
    );
    for (const legacy of classes) {
      const above = legacy.segments.map((_, length) => byPath.get(legacy.segments.slice(0, length).join('.')));
      const parent = above.findLast(Boolean);
      if (parent) this.enclosing.set(legacy, parent);
      if (parent && isTypeScriptFile(legacy.module.file)) {
        legacy.hold = {
          code: 'namespace-is-class',
          reason: `${parent.segments.join('.')} is a class. Choose another name with --map`,
        };
      }
    }
    this.enclosed = new Map(
      groupBy(
        [...this.enclosing.keys()].filter(({ hold }) => !hold),
        (legacy) => this.enclosing.get(legacy)?.name,
      ),
    );
  }

  findings(): Finding[] {
    return [...this.enclosing]
      .filter(([{ hold }]) => !hold)
      .map(([{ name, module, node, segments }, parent]) => ({
        code: 'old-name-kept',
        file: module.file,
        line: lineOf(node),
        message: `${segments.join('.')} is a property of the class ${parent.name}, which may load later or be replaced, so references keep the name ${name}.`,
      }));
  }

  editsFor(module: Module): TextEdit[] {
    const own = this.byModule.get(module) ?? [];
    const style = new Style(module);
    const edits = [...module.scopes.names()].flatMap((name) => this.renamesOf(name, module));
    const outer = own.filter((legacy) => !this.enclosing.has(legacy));
    if (outer.length > 0) {
      const lines = isTypeScriptFile(module.file) ? declareNamespaces(outer, style) : defineAccessors(outer, style);
      edits.push(insertLines(module, module.header.end, ['', GLOBALS_MARK, ...lines, ''], style));
    }
    for (const parent of own) {
      const members = new Map(this.enclosed.get(parent.name)?.map((legacy) => [legacy.name, legacy]));
      const end = parent.binding.pieces.at(-1)?.end;
      if (members.size > 0 && end !== undefined)
        edits.push(
          insertLines(
            module,
            end,
            ['', GLOBALS_MARK, ...defineAccessors([...members.values()], style, parent), ''],
            style,
          ),
        );
    }
    return edits;
  }

  private renamesOf(name: string, module: Module): TextEdit[] {
    const declarers = this.byName.get(name) ?? [];
    // The namespace of a file that is also loaded as a module is not a global.
    const legacy =
      declarers.find((at) => at.module === module) ??
      (!this.declaredElsewhere.has(name) && declarers.every((at) => this.isShared(at.module))
        ? declarers[0]
        : undefined);
    if (!legacy || this.enclosing.has(legacy) || (module.bindings.has(name) && legacy.module !== module)) return [];
    const [root = ''] = legacy.segments;
    const canFollow = (occurrence: Occurrence): boolean => {
      const scope = module.scopes.scopeOf(occurrence.node);
      return (
        (!scope || scope === module.ast) &&
        !module.scopes.isShadowed(root, occurrence.node) &&
        meansTheSame(occurrence, legacy)
      );
    };
    if (isTypeScriptFile(module.file) && !isTypeScriptFile(legacy.module.file)) return [];
    return module.scopes
      .named(name)
      .filter(canFollow)
      .map(({ node }) => renameOccurrence(node, legacy.segments.join('.')));
  }

  private isShared(module: Module): boolean {
    return this.project.importersOf(module).length === 0 && module.scopes.free('global').length === 0;
  }
}

/** Whether the dotted name does at this place what the old one did. */
function meansTheSame({ node, use }: Occurrence, { binding }: GlobalClass): boolean {
  if (use === 'declaration' || use === 'doc' || isWritten(node) || isCalled(node)) return false;
  const { parent } = wrapped(node);
  // `typeof` tests whether the file is loaded; a constant has no types inside it; a class's body has its own name.
  if (ts.isTypeOfExpression(parent) || (ts.isQualifiedName(parent) && !ts.isTypeQueryNode(parent.parent))) return false;
  if (use === 'value' && binding.declarations.some(ts.isEnumDeclaration) && ts.findAncestor(node, ts.isEnumMember))
    return false;
  return !ts.findAncestor(node, (at) => ts.isWithStatement(at) || (ts.isClassLike(at) && at.name?.text === node.text));
}

/** Adds whole lines at an offset. The blank lines at their ends are left out where the text has one. */
function insertLines({ text }: Module, offset: number, lines: readonly string[], style: Style): TextEdit {
  const isAfterLine = offset === 0 || /[\r\n]/.test(text.charAt(offset - 1));
  const isBeforeGap = /^[ \t]*(\r?\n|$)/.test(text.slice(offset, offset + 80));
  return insertAt(
    offset,
    (isAfterLine ? '' : style.lineEnd) + style.lines(lines.slice(offset === 0 ? 1 : 0, isBeforeGap ? -1 : undefined)),
  );
}

/** @param parent The class that they are properties of. They do not show when its keys are listed. */
function defineAccessors(classes: readonly GlobalClass[], style: Style, parent?: GlobalClass): string[] {
  const { semicolon } = style;
  const skipped = parent?.segments.length ?? 0;
  const ownerOf = (segments: readonly string[]): string =>
    [...(parent ? [parent.name] : []), ...segments.slice(skipped)].join('.');
  const namespaces = new Set(
    classes.flatMap(({ segments }) =>
      segments.slice(skipped + 1).map((_, index) => ownerOf(segments.slice(0, skipped + index + 1))),
    ),
  );
  return [
    ...[...namespaces].map((name) => `${name.includes('.') ? '' : 'var '}${name} = ${name} || {}${semicolon}`),
    ...classes.flatMap((legacy) => accessorOf(legacy, ownerOf(legacy.segments.slice(0, -1)), style, !parent)),
  ];
}

function accessorOf(legacy: GlobalClass, owner: string, style: Style, isListed: boolean): string[] {
  const { name, binding, module } = legacy;
  const { semicolon, indent } = style;
  const isConstant = binding.declarations.some(
    (node) => (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0 && ts.isVariableDeclaration(node),
  );
  const setter =
    isConstant || isTypeScriptFile(module.file)
      ? []
      : [`${indent}set: function (value) { ${name} = value${semicolon} },`];
  return [
    `Object.defineProperty(${owner}, ${style.quote(shortNameOf(legacy))}, {`,
    `${indent}get: function () { return ${name}${semicolon} },`,
    ...setter,
    ...(isListed ? [`${indent}enumerable: true,`] : []),
    `${indent}configurable: true`,
    `})${semicolon}`,
  ];
}

function declareNamespaces(classes: readonly GlobalClass[], style: Style): string[] {
  return groupBy(classes, ({ segments }) => segments.slice(0, -1).join('.')).flatMap(([namespace, members]) => {
    const lines = members.flatMap((legacy) => {
      const { name, binding } = legacy;
      const short = shortNameOf(legacy);
      const type = binding.declarations.find(
        (node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isEnumDeclaration(node),
      );
      const list = type && !ts.isEnumDeclaration(type) ? type.typeParameters : undefined;
      const generic = (textOf: (parameter: ts.TypeParameterDeclaration) => string): string =>
        list ? `<${list.map(textOf).join(', ')}>` : '';
      const parameters = generic((parameter) => legacy.module.text.slice(parameter.name.getStart(), parameter.end));
      return [
        ...(type
          ? [
              `export type ${short}${parameters} = ${name}${generic((parameter) => parameter.name.text)}${style.semicolon}`,
            ]
          : []),
        ...(isValue(binding)
          ? [
              `export declare const ${short}: typeof ${name}${style.semicolon}`,
              ...accessorOf(legacy, legacy.segments.at(-2) ?? '', style, true),
            ]
          : []),
      ];
    });
    return [`namespace ${namespace} {`, ...lines.map((line) => style.indent + line), '}'];
  });
}
