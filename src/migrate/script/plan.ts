import { folderPrefix, projectPath } from '../../changes/paths.js';
import { compareFindings } from '../../changes/plan.js';
import { Tree } from '../../changes/tree.js';
import { ModwrightError, UsageError } from '../../errors.js';
import { openScripts } from '../../frameworks/script-tools.js';
import { globMatcher } from '../../project/files.js';
import { assertHasOwnCode, findRoot } from '../../project/root.js';
import { CONFIG_NAMES } from '../../script/config.js';
import { isDeclarationFile, isScriptFile } from '../../script/extensions.js';
import type { ScriptProject } from '../../script/project.js';
import { isStackOverflow } from '../../script/source.js';
import { findNewDiagnostics, type PlannedFile } from '../../script/type-check.js';
import { hasPrefix, type NamingRules, proposeNames, splitName } from '../naming.js';
import type { MigrationOptions, MigrationPlan } from '../types.js';
import { ClassFinder, type Declared, type GlobalClass, type LegacyClass } from './classes.js';
import { acceptLeftOut, followEarlierRuns, notesOnLaterCode, writeFiles } from './finish/later-code.js';
import { Leftovers } from './finish/leftovers.js';
import { commonRootFor } from './globals/common-root.js';
import { planGlobals } from './globals/plan.js';
import { GlobalScope } from './globals/scope.js';
import { folderScansOf } from './modules/folder-scans.js';
import { updateManifests } from './modules/manifests.js';
import type { ModulePlan } from './modules/module-plan.js';
import { isStandIn } from './modules/paths/stand-ins.js';
import { Placement } from './modules/placement.js';
import { planModules } from './modules/plan.js';
import { isInside } from './modules/source-roots.js';
import { GLOBAL_NAMING, MODULE_NAMING } from './naming-rules.js';
import { holdFinding, notesOn, outcomeOf, unusedNameFindings } from './outcomes.js';

/** In order of preference. The pages of a PHP application say which globals its scripts have. */
const ROOT_MARKERS = [['package.json'], CONFIG_NAMES, ['composer.json', 'modwright.json']];
const DIAGNOSTICS_SHOWN = 5;

export function scriptRootOf(folder: string): string {
  return ROOT_MARKERS.map((markers) => findRoot(folder, markers)).find(Boolean) ?? folder;
}

/** Plans the migration of TypeScript and JavaScript. docs/migrate-scripts.md says what it does. */
export function planScriptMigration(options: MigrationOptions): MigrationPlan {
  return sparingLongChains((countsChains) => plan(options, countsChains));
}

export function sparingLongChains<Result>(work: (countsChains: boolean) => Result): Result {
  try {
    return work(false);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    // The compiler recurses into a chain such as `a + b + …` in some places only.
    return work(true);
  }
}

function plan(options: MigrationOptions, countsChains: boolean): MigrationPlan {
  const { folder, exclude, includeGenerated = false, onProgress } = options;
  assertLegalRoot(options);
  const tree = new Tree(scriptRootOf(folder));
  const loading = { isExcluded: globMatcher(exclude), includeGenerated, countsChains, onProgress };
  const present = openScripts(tree, loading);
  assertHasOwnCode(present.listing, folderPrefix(tree.root, folder), isScriptFile, 'package.json');
  const later = followEarlierRuns(new Leftovers(present, options.rootNamespace)).files;
  assertTypesHold(present, later, options);
  writeFiles(tree, later);
  const project = later.size > 0 ? openScripts(tree, loading) : present;

  const { classes, unchosen, files, removed, homes, findings, notes } = planClasses(project, options);
  assertTypesHold(project, files, options);
  for (const [file, { text, origin }] of files) {
    tree.write(file, (project.modules.get(file) ?? origin).source.encode(text));
  }
  for (const file of removed ?? []) tree.delete(file);
  updateManifests(project, files);
  if (files.size > 0) acceptLeftOut(tree, [...unchosen, ...classes.filter(({ name }) => options.hold?.has(name))]);
  return {
    language: 'js',
    tree,
    classes: classes
      .map((legacy) => outcomeOf(legacy, homes.get(legacy)))
      .sort((a, b) => (a.from < b.from ? -1 : Number(a.from > b.from))),
    findings: [
      ...project.findings,
      ...classes.flatMap(holdFinding),
      ...findings,
      ...folderScansOf(project, files),
      ...unusedNameFindings(project, options),
    ].sort(compareFindings),
    notes: [...notesOnLaterCode(later.size), ...notes],
  };
}

interface ClassPlan extends Omit<ModulePlan, 'homes'> {
  classes: LegacyClass[];
  /** Those that the folder or a prefix leaves for a later run. */
  unchosen: Declared[];
  homes: ReadonlyMap<LegacyClass, string>;
  notes: string[];
}

/** Names the classes, holds those that cannot move, and prints the files. It checks no types and writes nothing. */
export function planClasses(project: ScriptProject, options: MigrationOptions): ClassPlan {
  const scope = new GlobalScope(project);
  const all = findClasses(project, options);
  const declared = all.filter((found) => isChosen(found, project, scope, options));

  const isGlobal = ({ module }: Declared): boolean => project.formatOf(module) === 'script';
  const inModules = nameClasses(
    declared.filter((at) => !isGlobal(at)),
    MODULE_NAMING,
    options,
  );
  const isTopLevel = (legacy: LegacyClass): legacy is GlobalClass => legacy.binding !== undefined;
  const common = declared.some(isGlobal)
    ? commonRootFor(nameClasses(all.filter(isGlobal), GLOBAL_NAMING, options).filter(isTopLevel), scope, options)
    : undefined;
  const rootNamespace = common?.root ?? options.rootNamespace;
  const inScripts = nameClasses(declared.filter(isGlobal), GLOBAL_NAMING, { ...options, rootNamespace });
  const isMovable = (legacy: LegacyClass): legacy is GlobalClass => isTopLevel(legacy) && !legacy.module.source.page;
  const placement = new Placement(project, options.to);
  const units = placement.place(inModules.filter(isMovable));
  const modules = planModules(project, units, placement);
  const globals = planGlobals(project, scope, inScripts.filter(isTopLevel));

  const chosen = new Set(declared);
  return {
    classes: [...units, ...inModules.filter((legacy) => !isMovable(legacy)), ...inScripts],
    unchosen: all.filter((found) => !chosen.has(found) && !scope.migrated.has(found.name)),
    // A script that has global names to change and also calls `require` goes on using the shims.
    files: new Map([...modules.files, ...globals.files]),
    removed: modules.removed,
    homes: modules.homes,
    findings: [...modules.findings, ...globals.findings],
    notes: [...(common ? [common.note] : []), ...notesOn(project, placement)],
  };
}

function assertLegalRoot({ rootNamespace }: MigrationOptions): void {
  const segments = rootNamespace === undefined ? [] : splitName(rootNamespace);
  const illegal = segments.find((segment) => !MODULE_NAMING.isLegalNamespaceSegment(segment));
  if (illegal === undefined) return;
  throw new UsageError(
    `--root ${rootNamespace}: "${illegal}" is not legal in a namespace.`,
    'Choose a name such as App or Acme.Legacy.',
  );
}

function findClasses(project: ScriptProject, { prefixes, map, rename = {} }: MigrationOptions): Declared[] {
  const isAskedFor = (name: string): boolean =>
    (prefixes.length > 0 && hasPrefix(name, prefixes)) || Boolean(map?.names.get(name)) || Object.hasOwn(rename, name);
  const finder = new ClassFinder(project, isAskedFor);
  return [...project.modules.values()]
    .filter(({ isEditable, file }) => isEditable && !isDeclarationFile(file))
    .flatMap((module) => finder.in(module))
    .filter((found) => !isStandIn(project, found))
    .filter(({ name }) => map?.names.get(name) !== null);
}

function isChosen(
  { name, module }: Declared,
  project: ScriptProject,
  scope: GlobalScope,
  options: MigrationOptions,
): boolean {
  const isDone = scope.migrated.has(name) && project.formatOf(module) === 'script';
  return (
    !isDone &&
    hasPrefix(name, options.prefixes) &&
    isInside(module.file, projectPath(project.tree.root, options.folder))
  );
}

function nameClasses(
  declared: readonly Declared[],
  rules: NamingRules,
  { rootNamespace, map, rename, hold }: MigrationOptions,
): LegacyClass[] {
  const names = proposeNames({
    names: [...new Set(declared.map(({ name }) => name))],
    taken: [],
    rules,
    rootNamespace,
    map,
    rename,
  });
  return declared.map((found) => {
    const requested = hold?.get(found.name);
    const legacy: LegacyClass = { ...found, segments: names.get(found.name)?.split(rules.separator) ?? [] };
    if (requested !== undefined) legacy.hold = { code: 'fails-verification', reason: requested };
    if (found.module.source.page)
      legacy.hold ??= {
        code: 'tied-to-file',
        reason: 'it is declared in a page or a component. Put it in a script file',
      };
    if (!found.binding)
      legacy.hold ??= { code: 'nested-declaration', reason: 'it is declared inside a function, block or namespace' };
    return legacy;
  });
}

export function assertTypesHold(
  project: ScriptProject,
  files: ReadonlyMap<string, PlannedFile>,
  { onProgress }: Pick<MigrationOptions, 'onProgress'>,
  remedy = 'Leave the classes concerned as they are, with --exclude or with null in a name map.',
): void {
  const diagnostics = files.size > 0 ? findNewDiagnostics(project, files, onProgress) : [];
  const [first] = diagnostics;
  if (!first) return;
  const lines = diagnostics
    .slice(0, DIAGNOSTICS_SHOWN)
    .map(
      ({ file, origin, line, code, message }) =>
        `${file}:${line}${file === origin ? '' : ` (from ${origin})`}: TS${code} ${message}`,
    );
  const more = diagnostics.length > lines.length ? [`and ${diagnostics.length - lines.length} more.`] : [];
  throw new ModwrightError(
    'new-type-error',
    [
      'The migrated code would have type errors that the project does not have now, so nothing was written.',
      ...lines,
      ...more,
    ].join('\n'),
    `${remedy} Start at ${first.origin}.`,
  );
}
