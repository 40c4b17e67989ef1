import { groupBy, lazy } from '../../collections.js';
import { foldCase } from '../../php/names.js';
import { classMapFilesOf } from '../../autoload/lookup/composer-rules.js';
import type { Declaration } from '../../autoload/lookup/disk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { isSideFile, type PhpSources } from '../sources.js';

/** Classes that are declared for certain in more than one file, or that lose to a package's. */
export function checkDuplicates(sources: PhpSources): Diagnosis[] {
  const { project } = sources;
  const { disk } = project;
  const mapped = lazy(
    () => new Set(classMapFilesOf(disk, project.composer?.owners.filter(({ folder }) => folder === '') ?? [])),
  );
  const declarations = project
    .ownClasses()
    .all.filter(({ provision, file }) => provision === 'declared' && !isSideFile(file));
  const groups = [...groupBy(declarations, ({ name }) => foldCase(name)).values()];
  const closures = lazy(() =>
    sources.files.flatMap((file) => (file.facts.includes.length > 0 ? [certainClosureOf(sources, file.path)] : [])),
  );

  return groups.flatMap((group) => {
    const { name } = group[0];
    const loaded = project.loaders().declaringFileOf(name);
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
function certainClosureOf(sources: PhpSources, start: string): Set<string> {
  const files = new Set([start]);
  for (const place of files) {
    const file = sources.byPath.get(place);
    if (!file) continue;
    for (const { kind, start: from, end } of file.facts.statements) {
      if (kind === 'code' && /\b(?:return|exit|die)\b/i.test(file.source.slice(from, end))) break;
      const include = kind === 'include' && file.facts.includes.find((candidate) => candidate.start === from);
      const target = include && sources.project.disk.targetOf(place, include);
      if (target) files.add(target);
    }
  }
  return files;
}
