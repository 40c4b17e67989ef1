import fs from 'node:fs';
import path from 'node:path';
import { groupBy, lazy, memoize } from '../../collections.js';
import { attempt } from '../../errors.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { foldCase } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import { classMapFilesOf } from '../../php/program/loading/composer-rules.js';
import { mayStop } from '../../php/program/loading/scripts.js';
import type { Program } from '../../php/program/program.js';
import { topLevelOf } from '../../php/syntax/namespaces.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { type Use, usesOf } from '../sources.js';

/** Classes that are declared for certain in more than one file, or that lose to a package's. */
export function checkDuplicates(program: Program): Diagnosis[] {
  const owners = program.loading.composer?.owners.filter(({ folder }) => folder === '') ?? [];
  const mapped = lazy(() => new Set(classMapFilesOf(program.disk, owners)));
  const includers = program.files.own.filter(({ facts }) => facts.includes.length > 0);
  const closures = lazy(() => includers.map(({ path }) => certainClosureOf(program, path)));
  const declarations = program.classes
    .own()
    .all.filter(({ provision, file }) => provision === 'declared' && !isSideFile(file));
  // A path repository links a folder of the project into vendor/.
  const realPathOf = (file: string): string => attempt(() => fs.realpathSync(path.join(program.root, file))) ?? file;

  return [...groupBy(declarations, ({ name }) => foldCase(name)).values()].flatMap((group) => {
    const { name } = group[0];
    const loaded = program.loading.actual().declaringFileOf(name);
    const winner = loaded ?? group[0].file;
    const isOutside = (use: Use): boolean => group.every(({ file }) => file !== use.file);
    return group.flatMap((declaration) => {
      const { file } = declaration;
      if (file === winner || realPathOf(file) === realPathOf(winner)) return [];
      const [script] = closures().find((closure) => closure.has(file) && closure.has(winner)) ?? [];
      const isAmbiguous = mapped().has(file) && mapped().has(winner) && loaded !== undefined;
      // Scripts and plug-ins often reuse a name, and are never loaded together.
      if (script === undefined && loaded === undefined && !usesOf(program, name, file).some(isOutside)) return [];
      return errorIf(script !== undefined || isAmbiguous, 'duplicate-class', declaration, {
        message: `${name} is also declared in ${winner}. ${outcomeOf(script, isAmbiguous, loaded)}`,
        fix: `Delete or rename one of them${isAmbiguous ? ', or list it under exclude-from-classmap in composer.json' : ''}.`,
      });
    });
  });
}

function outcomeOf(script: string | undefined, isAmbiguous: boolean, loaded: string | undefined): string {
  if (script !== undefined) return `${script} loads both, which is fatal.`;
  if (isAmbiguous)
    return "Both are in Composer's class map, and the order of the files on disk decides which one loads.";
  return loaded === undefined ? 'Loading both is fatal.' : 'The autoloader takes that one.';
}

/** A file and what it includes under no condition. An early `return` could be a condition. */
function certainClosureOf({ includes, files }: Program, start: string): Set<string> {
  return includes.closureOf([start], (file, include) => {
    const isCertain =
      files.isOwn(file.path) && include.isUnconditional && include.statement && include.start < firstStopIn(file);
    return isCertain ? includes.usualTargetOf(file, include) : [];
  });
}

const firstStopIn = memoize(
  ({ root }: PhpFile) =>
    topLevelOf(root).find((node) => node.type !== 'namespace_definition' && mayStop(node))?.start ?? Infinity,
);
