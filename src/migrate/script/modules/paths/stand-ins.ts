import { ts } from 'ts-morph';
import { replace, type TextEdit } from '../../../../changes/text-edits.js';
import { WHOLE_MODULE } from '../../../../script/commonjs.js';
import { Module } from '../../../../script/module.js';
import type { ScriptProject } from '../../../../script/project.js';
import { isRelative, rebase, type Resolver } from '../../../../script/resolver.js';
import { parse } from '../../../../script/source.js';
import { Style } from '../../../../script/style.js';
import { keyOf, spanOf, walk } from '../../../../script/syntax.js';
import { loadsByComputedPath } from '../../../../script/tools/language.js';
import type { PathUse } from '../../../../script/tools/tool.js';
import { type Declared, shortNameOf } from '../../classes.js';
import { editedSlice, renameKey, renameOccurrence } from '../../renaming.js';
import type { ModulePlan } from '../module-plan.js';
import type { Move } from '../routes.js';

/** The files that a test runner takes for a module, because of where they lie. */
export function standInsFor({ tools }: ScriptProject, { file }: Module): PathUse[] {
  return tools.uses.filter((use) => use.placeFor && tools.applies(use, file));
}

/** Whether a class only imitates one of the same name, and is renamed with that. */
export function isStandIn(project: ScriptProject, { name, module }: Declared): boolean {
  const use = project.tools.uses.find(({ file, placeFor }) => placeFor && file === module.file);
  const isImitated = (real: Module): boolean =>
    real.bindings.has(name) && use !== undefined && project.tools.applies(use, real.file);
  return use !== undefined && [...project.modules.values()].some(isImitated);
}

/** The exports that have another name afterwards. */
export function renamedExports({ arrangement: { module }, names }: Move): Map<string, string> {
  const entries = module.exports.has(WHOLE_MODULE) ? [] : [...module.exports.values()];
  return new Map(
    entries.map((entry) => [entry.name, names.successorOf(entry)] as const).filter(([from, to]) => from !== to),
  );
}

/** Why a stand-in cannot go along, as the end of a sentence. */
export function obstacleToStandIn(project: ScriptProject, { file }: PathUse, move: Move): string | undefined {
  const standIn = project.modules.get(file);
  if (!standIn?.isEditable) return 'may not be edited';
  const isPlaced =
    standIn.notable.some(ts.isMetaProperty) ||
    ['__dirname', '__filename'].some((name) => standIn.scopes.free(name).length > 0);
  if (isPlaced || loadsByComputedPath(standIn)) return 'depends on its own place';
  if (project.importersOf(standIn).length > 0) return 'is also imported by its own path';
  const isPlain = standIn.isEsModule ? standIn.starExports.length === 0 : standIn.commonJs.isPlain;
  return isPlain || renamedExports(move).size === 0 ? undefined : 'does not write out the names that it exports';
}

/** Puts each stand-in beside the new file of its module, with the new names. Returns the paths that they leave. */
export function moveStandIns(project: ScriptProject, moves: ReadonlyMap<Module, Move>, plan: ModulePlan): string[] {
  const removed: string[] = [];
  const resolver = project.resolver.withFiles(plan.files.keys());
  for (const [module, move] of moves) {
    for (const { file, placeFor } of standInsFor(project, module)) {
      const origin = project.modules.get(file);
      if (!origin || !placeFor) continue;
      const place = placeFor(move.arrangement.main.file);
      const { text } = plan.files.get(file) ?? origin;
      const standIn = new Module({ ...origin.source, text, ast: parse(file, text) }, origin.config, true);
      const edits = [...specifierEdits(standIn, place, resolver), ...nameEdits(standIn, move)];
      plan.files.delete(file);
      plan.files.set(place, { text: editedSlice(text, { start: 0, end: text.length }, edits), origin });
      if (place !== file) removed.push(file);
    }
  }
  return removed;
}

function specifierEdits(standIn: Module, place: string, resolver: Resolver): TextEdit[] {
  const { file, config, ast, links } = standIn;
  const edits: TextEdit[] = [];
  walk(ast, (node) => {
    if (!ts.isStringLiteralLike(node) || !isRelative(node.text)) return;
    const isPath = links.some(({ specifier }) => specifier === node) || resolver.resolve(node.text, file, config);
    const written = new Style(standIn).quote(rebase(node.text, file, place), node.getText().charAt(0));
    if (isPath) edits.push(replace(spanOf(node), written));
  });
  return edits;
}

/** Of two edits of one name, the first counts. */
function nameEdits(standIn: Module, move: Move): TextEdit[] {
  const { bindings, scopes, exports, commonJs, text } = standIn;
  const units = [...move.arrangement.unitOf.values()].filter(
    (unit) => bindings.has(unit.name) && scopes.named(shortNameOf(unit)).length === 0,
  );
  const localOf = (name: string): string => units.filter((unit) => unit.name === name).map(shortNameOf)[0] ?? name;
  const keys = [...renamedExports(move)].flatMap(([from, to]): TextEdit[] => {
    const { node } = exports.get(from) ?? {};
    if (!standIn.isEsModule) {
      return commonJs.keys
        .filter(({ name }) => name === from)
        .map(({ node: key }) => {
          const isShort = ts.isShorthandPropertyAssignment(key) && localOf(from) !== to;
          return renameKey(keyOf(key) ?? (key as ts.PropertyAssignment).name, isShort ? `${to}: ${localOf(from)}` : to);
        });
    }
    if (node && ts.isExportSpecifier(node)) {
      const local = localOf((node.propertyName ?? node.name).text);
      return [replace(spanOf(node), local === to ? to : `${local} as ${to}`)];
    }
    const style = new Style(standIn);
    const alias = style.lines(['', `export ${style.braces([`${localOf(from)} as ${to}`])}${style.semicolon}`]);
    return node && localOf(from) !== to ? [replace({ start: text.length, end: text.length }, alias)] : [];
  });
  const locals = units.flatMap((unit) =>
    (bindings.get(unit.name)?.mentions ?? []).map(({ node }) => renameOccurrence(node, shortNameOf(unit))),
  );
  return [...keys, ...locals];
}
