import { ts } from 'ts-morph';
import type { Finding } from '../../../changes/plan.js';
import { insertAt, type TextEdit } from '../../../changes/text-edits.js';
import { groupBy } from '../../../collections.js';
import { CLASS_BUILDER } from '../../../script/anatomy.js';
import { isConstEnum, isValue } from '../../../script/bindings.js';
import { isDeclarationFile, isTypeScriptFile } from '../../../script/extensions.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import type { Occurrence } from '../../../script/scopes.js';
import { Style } from '../../../script/style.js';
import { accessOn, calleeOf, isCalled, isWritten, lineOf, memberReadFrom, wrapped } from '../../../script/syntax.js';
import type { PlannedFile } from '../../../script/type-check.js';
import type { GlobalClass } from '../classes.js';
import { editedSlice, renameOccurrence } from '../renaming.js';
import { sourceReadsOf } from '../source-reads.js';
import { declareNamespaces, defineAccessors } from './accessors.js';
import { Reach } from './reach.js';
import { GLOBALS_MARK, type GlobalScope } from './scope.js';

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

export class GlobalNamer {
  private readonly byModule: Map<Module, GlobalClass[]>;
  /** `Game.Actor` for `Game.Actor.Stats`, where that is itself a class. */
  private readonly enclosing = new Map<GlobalClass, GlobalClass>();
  private readonly reach: Reach;
  private readonly enclosed: Map<string | undefined, GlobalClass[]>;
  /** Places that make text of source code in which old names have to stay. */
  private readonly sourceFindings = new Map<string, Finding>();

  constructor(
    private readonly project: ScriptProject,
    classes: readonly GlobalClass[],
  ) {
    this.byModule = groupBy(classes, ({ module }) => module);
    this.reach = new Reach(project, classes);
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
    this.enclosed = groupBy(
      [...this.enclosing.keys()].filter(({ hold }) => !hold),
      (legacy) => this.enclosing.get(legacy)?.name,
    );
  }

  findings(): Finding[] {
    const nested = [...this.enclosing]
      .filter(([{ hold }]) => !hold)
      .map(([{ name, module, node, segments }, parent]) => ({
        code: 'old-name-kept',
        file: module.file,
        line: lineOf(node),
        message: `${segments.join('.')} is a property of the class ${parent.name}, which may load later or be replaced, so references keep the name ${name}.`,
      }));
    return [...nested, ...this.reach.findings(), ...this.sourceFindings.values()];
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

  renamesOf(name: string, module: Module): TextEdit[] {
    const legacy = this.reach.classFor(name, module);
    if (!legacy || this.enclosing.has(legacy) || (module.bindings.has(name) && legacy.module !== module)) return [];
    const [root = ''] = legacy.segments;
    const canFollow = (occurrence: Occurrence): boolean => {
      const scope = module.scopes.scopeOf(occurrence.node);
      return (
        (!scope || scope === module.ast) &&
        !module.scopes.isShadowed(root, occurrence.node) &&
        meansTheSame(occurrence, legacy) &&
        !(module.isChecked && declaresMember(occurrence.node)) &&
        !this.isSentAway(occurrence, module)
      );
    };
    if (isTypeScriptFile(module.file) && !isTypeScriptFile(legacy.module.file)) return [];
    return module.scopes
      .named(name)
      .filter(canFollow)
      .map(({ node }) => renameOccurrence(node, legacy.segments.join('.')));
  }

  private isSentAway({ node }: Occurrence, { file }: Module): boolean {
    const reader = sourceReadsOf(this.project).placeOf(node);
    if (reader && !this.sourceFindings.has(file + reader)) {
      const message = `${reader} makes text of this code, which may run where only the old names are known.`;
      this.sourceFindings.set(file + reader, { code: 'old-name-kept', file, line: lineOf(node), message });
    }
    return reader !== undefined;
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

/** The compiler learns of `A.b = …` and `A.prototype.b = …` in JavaScript only under the name that A is declared with. */
function declaresMember(node: ts.Identifier): boolean {
  const owner = (memberReadFrom(node) === 'prototype' && accessOn(node)) || node;
  const { parent } = owner;
  const isDefined =
    ts.isCallExpression(parent) && parent.arguments[0] === owner && CLASS_BUILDER.test(calleeOf(parent));
  return isDefined || isWritten(accessOn(owner) ?? owner);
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
