import { contains, lineAt } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import { count } from '../../../counting.js';
import { isDeclarationFile } from '../../../script/extensions.js';
import { LoadOrder } from '../../../script/load-order.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import type { Specifiers } from '../../../script/specifiers.js';
import { lineOf, spanOf } from '../../../script/syntax.js';
import type { PlannedFile } from '../../../script/type-check.js';
import { acceptStock, type NamedPlace } from '../../finish/baseline.js';
import type { Declared, GlobalClass } from '../classes.js';
import { GlobalNamer } from '../globals/plan.js';
import { rewriteImporters } from '../modules/plan.js';
import type { Router } from '../modules/routes.js';
import type { Surroundings } from '../modules/strategy.js';
import { editedSlice } from '../renaming.js';
import { Follower } from './follower.js';
import type { Leftovers, Moved } from './leftovers.js';

/** The files that are pointed at new names, and each old name that they had. */
export interface Followed {
  files: Map<string, PlannedFile>;
  uses: (NamedPlace & { line: number })[];
}

/** Gives code that was written since a migration the edits that the migration would have made. */
export function followEarlierRuns(leftovers: Leftovers, { emptiesShims = false } = {}): Followed {
  const { project, classes, aliasesIn } = leftovers;
  const followed: Followed = { files: new Map(), uses: [] };
  if (aliasesIn.size > 0) {
    const around = { project, order: new LoadOrder(project) };
    followImports(around, new Follower(around, leftovers, emptiesShims), followed);
  }
  followGlobals(
    project,
    classes.filter(({ accessor }) => accessor),
    followed,
  );
  return followed;
}

export function followImports(
  around: Surroundings,
  router: Router,
  { files, uses }: Followed,
  specifiers?: Specifiers,
): void {
  for (const [file, planned] of rewriteImporters(around, router, specifiers)) {
    files.set(file, planned);
    for (const link of planned.origin.links) {
      const { whole, members = [] } = router.routeOf(planned.origin, link) ?? {};
      for (const [{ node }, to] of [...members, [link, whole] as const])
        if (to?.unit) uses.push({ name: to.unit.name, file, line: lineOf(node) });
    }
  }
}

export function followGlobals(
  project: ScriptProject,
  classes: readonly (GlobalClass & Pick<Moved, 'accessor'>)[],
  { files, uses }: Followed,
): void {
  if (classes.length === 0) return;
  const namer = new GlobalNamer(project, classes);
  const names = new Set(classes.map(({ name }) => name));
  const isScript = (module: Module): boolean =>
    project.formatOf(module) === 'script' && !isDeclarationFile(module.file);
  for (const module of [...project.modules.values()].filter((at) => at.isEditable && isScript(at))) {
    const { file, text, scopes } = module;
    const accessors = classes.flatMap(({ accessor }) =>
      accessor?.module === module ? accessor.statements.map(spanOf) : [],
    );
    const edits = [...scopes.names()]
      .filter((name) => names.has(name))
      .flatMap((name) => namer.renamesOf(name, module).map((edit) => ({ ...edit, name })))
      .filter((edit) => !accessors.some((span) => contains(span, edit)));
    uses.push(...edits.map(({ name, start }) => ({ name, file, line: lineAt(text, start) })));
    if (edits.length > 0)
      files.set(file, { text: editedSlice(text, { start: 0, end: text.length }, edits), origin: module });
  }
}

export function writeFiles(tree: Tree, files: ReadonlyMap<string, PlannedFile>): void {
  for (const [file, { text, origin }] of files) tree.write(file, origin.source.encode(text));
}

export function notesOnLaterCode(files: number): string[] {
  const some = count(files, 'file that still used old names gets', 'files that still used old names get');
  return files > 0 ? [`${some} the new ones.`] : [];
}

/** Lets `status --check` pass over the classes that a run was told to leave. */
export function acceptLeftOut(tree: Tree, classes: readonly Declared[]): void {
  acceptStock(tree, 'js', {
    classes: classes.map(({ name, module }) => ({ name, file: module.file })),
    names: new Map(),
  });
}
