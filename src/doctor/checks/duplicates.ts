import { groupBy, lazy, memoize } from '../../collections.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { foldCase } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import type { Declaration } from '../../php/program/class-directory.js';
import { classMapFilesOf } from '../../php/program/loading/composer-rules.js';
import { mayStop } from '../../php/program/loading/scripts.js';
import { topLevelOf } from '../../php/syntax/namespaces.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { PhpSources } from '../sources.js';

/** Classes that are declared for certain in more than one file, or that lose to a package's. */
export function checkDuplicates(sources: PhpSources): Diagnosis[] {
  const { program } = sources;
  const { disk } = program;
  const mapped = lazy(
    () => new Set(classMapFilesOf(disk, program.loading.composer?.owners.filter(({ folder }) => folder === '') ?? [])),
  );
  const declarations = program.classes
    .own()
    .all.filter(({ provision, file }) => provision === 'declared' && !isSideFile(file));
  const groups = [...groupBy(declarations, ({ name }) => foldCase(name)).values()];
  const closures = lazy(() =>
    sources.files.flatMap((file) => (file.facts.includes.length > 0 ? [certainClosureOf(sources, file.path)] : [])),
  );

  return groups.flatMap((group) => {
    const { name } = group[0];
    const loaded = program.loading.actual().declaringFileOf(name);
    const winner = loaded ?? group[0].file;
    return group
      .filter(({ file }) => file !== winner)
      .flatMap(({ file, line }: Declaration): Diagnosis | [] => {
        const meeting = closures().find((closure) => closure.has(file) && closure.has(winner));
        const [script] = meeting ?? [];
        const isAmbiguous = mapped().has(file) && mapped().has(winner) && loaded !== undefined;
        // Scripts and plug-ins often reuse a name, and are never loaded together.
        if (
          script === undefined &&
          loaded === undefined &&
          sources.usesOf(name, file).every((use) => group.some((other) => other.file === use.file))
        )
          return [];
        const outcome =
          script !== undefined
            ? `${script} loads both, which is fatal.`
            : isAmbiguous
              ? "Both are in Composer's class map, and the order of the files on disk decides which one loads."
              : loaded === undefined
                ? 'Loading both is fatal.'
                : 'The autoloader takes that one.';
        return {
          code: 'duplicate-class',
          severity: errorIf(script !== undefined || isAmbiguous),
          file,
          line,
          message: `${name} is also declared in ${winner}. ${outcome}`,
          fix: `Delete or rename one of them${isAmbiguous ? ', or list it under exclude-from-classmap in composer.json' : ''}.`,
        };
      });
  });
}

/** A file and what it includes under no condition. An early `return` could be a condition. */
function certainClosureOf({ program: { includes, files } }: PhpSources, start: string): Set<string> {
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
