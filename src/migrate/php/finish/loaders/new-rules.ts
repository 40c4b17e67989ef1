import { applyEdits, indentAt, insertAt } from '../../../../changes/text-edits.js';
import type { Tree } from '../../../../changes/tree.js';
import { openProgram } from '../../../../frameworks/index.js';
import { LEGACY_AUTOLOAD } from '../../../../php/legacy-map.js';
import { readManifests } from '../../../../project/composer.js';
import { addJsonItem } from '../../../../project/json-file.js';
import type { Codebase } from '../../codebase.js';
import { writeSource } from '../../migration.js';
import { requireStatement } from '../../move/edits/paths.js';
import { styleOf, withBracketsOf } from '../../move/edits/style.js';
import { accessGuardsOf } from '../../move/other-hands/guards.js';
import { FIRST_WITH_NAMESPACES } from '../../php-version.js';
import { shipFile } from '../../shipping.js';
import { branchesFor, indented, type Placed } from './branches.js';

/** Whether Composer's rules are enough for a class: only Composer loaded the map, or it loaded the class before. */
export function isLeftToComposer({ composer, includes, files }: Codebase, path: string, wasLoaded: boolean): boolean {
  return (
    composer !== undefined && (wasLoaded || files.isTest(path) || includes.includersOf(LEGACY_AUTOLOAD).length === 0)
  );
}

export function addToComposer(tree: Tree, classes: readonly (Placed & { isTest: boolean })[]): void {
  for (const { file } of readManifests(tree))
    for (const { path, isTest } of classes)
      addJsonItem(tree, file, [isTest ? 'autoload-dev' : 'autoload', 'classmap'], path);
}

/**
 * Writes an autoloader for some classes, and requires it where the map was required and those classes may be needed.
 * It comes first, since a framework's loader may warn of a name that it cannot find.
 */
export function addLoader(codebase: Codebase, tree: Tree, classes: readonly Placed[]): void {
  const { includes, own } = codebase;
  let file = 'autoload.php';
  for (let count = 2; tree.exists(file); count++) file = `autoload-${count}.php`;
  const { eol, step } = styleOf(own[0]?.source ?? '');
  const body = indented(branchesFor(classes, { file, parameter: '$class', step, isLast: true }), step);
  const lines = [
    '<?php',
    '',
    '// Loads the classes that have a namespace.',
    'spl_autoload_register(function ($class) {',
  ];
  writeSource(tree, file, [...lines, ...body, '}, true, true);', ''].join(eol));

  shipFile(
    { ...codebase, tree },
    file,
    classes.map(({ path }) => path),
  );

  const names = new Set(classes.map(({ name }) => name));
  const edited = openProgram(tree);
  for (const { path } of new Set(includes.includersOf(LEGACY_AUTOLOAD))) {
    const user = tree.exists(path) ? edited.files.at(path) : undefined;
    if (!user) continue;
    const { source, facts } = user;
    const startsOthers =
      facts.classes.length === 0 ||
      facts.autoloaders.length > 0 ||
      facts.includes.some(({ isInFunction }) => isInFunction);
    const guards = accessGuardsOf(user).map(({ start }) => start);
    const first = facts.statements.find(
      ({ kind, start }) => !/^(declare|use|markup)$/.test(kind) && !guards.includes(start),
    );
    if (!first || !(startsOthers || facts.references.some(({ name }) => names.has(name)))) continue;
    const gap = styleOf(source).eol.repeat(2) + indentAt(source, first.leadStart);
    const edit = insertAt(first.leadStart, requireStatement(path, file, FIRST_WITH_NAMESPACES) + gap);
    writeSource(tree, path, applyEdits(source, withBracketsOf(source, [edit])));
  }
}
