import { lineAt } from '../../changes/text-edits.js';
import { COMPOSER_FILE } from '../../project/composer.js';
import { toSource } from '../../php/literals.js';
import { type ComposerRules, isOwnOrigin, placeIn, type Rule } from '../../autoload/lookup/composer-rules.js';
import type { ComposerState, PhpProject } from '../../autoload/project.js';
import { isInFolder } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';

const MOST_NAMED = 3;

/** Whether the packages are installed, and the generated autoloader is that of today's composer.json and files. */
export function checkComposer(project: PhpProject): Diagnosis[] {
  const { composer } = project;
  if (!composer) return [];
  const { generated, missingPackages, manifest } = composer;
  const source = project.disk.sourceOf(COMPOSER_FILE);
  const at = (text: string): Pick<Diagnosis, 'file' | 'line'> => ({
    file: COMPOSER_FILE,
    line: lineAt(source, Math.max(0, source.indexOf(toSource(JSON.stringify(text))))),
  });
  const diagnoses: Diagnosis[] = [];
  if (!generated || missingPackages.length > 0) {
    const cause = generated
      ? `Not installed: ${named(missingPackages)}.`
      : `There is no ${manifest.vendorFolder}/autoload.php.`;
    diagnoses.push({
      code: 'dependencies-missing',
      severity: 'warning',
      ...at(missingPackages[0] ?? 'autoload'),
      message: missingPackages.length > 0 ? `${cause} Names from packages were not checked.` : cause,
      fix: 'Run `composer install`.',
    });
  }
  if (!generated) return diagnoses;

  const lost = lostClasses(project, composer, generated);
  const changed = changedRules(project, composer, generated);
  const dead = [...generated.classMap].filter(
    ([, file]) => !isInFolder(manifest.vendorFolder, file) && !project.disk.exists(file),
  );
  const causes = [
    lost.length > 0 ? `does not find ${named(lost)}` : [],
    changed.length > 0 ? `differs from composer.json in ${named(changed.map((text) => JSON.stringify(text)))}` : [],
    dead.length > 0 && lost.length === 0 ? `lists files that are gone, for ${named(dead.map(([name]) => name))}` : [],
  ].flat();
  if (causes.length === 0) return diagnoses;
  const hasDeadFile = generated.files.some((file) => !project.disk.exists(file));
  const stale: Diagnosis = {
    code: 'stale-autoloader',
    severity: errorIf(lost.length > 0 || hasDeadFile || changed.some((text) => text.endsWith('.php'))),
    ...at(changed[0] ?? 'autoload'),
    message: `Composer's generated autoloader is out of date: it ${causes.join(', and ')}.`,
    fix: `Run \`${dumpCommandOf(project)}\`.`,
  };
  return [...diagnoses, stale];
}

export function dumpCommandOf({ composer }: PhpProject): string {
  return `composer dump-autoload${composer?.generated?.isAuthoritative ? ' --classmap-authoritative' : ''}`;
}

/** An autoloader from `--no-dev` has none of the development rules, and is not stale for that. */
function isWithoutDev(project: PhpProject, { manifest, declared }: ComposerState, generated: ComposerRules): boolean {
  const dev = manifest.autoload['autoload-dev'];
  const isDevFile = (file: string): boolean => [...dev.classmap, ...dev.files].some((place) => isInFolder(place, file));
  const hasDev =
    [...generated.psr4, ...generated.psr0].some(({ origin }) => origin === 'autoload-dev') ||
    [...generated.files, ...generated.classMap.values()].some(isDevFile);
  const installedDev = project.composer?.owners.some(
    ({ isDev, origin }) => isDev && !isOwnOrigin(origin) && generated.psr4.some((rule) => rule.origin === origin),
  );
  return (
    !hasDev && !installedDev && declared.psr4.length + declared.psr0.length + dev.classmap.length + dev.files.length > 0
  );
}

function lostClasses(project: PhpProject, composer: ComposerState, generated: ComposerRules): string[] {
  const withoutDev = isWithoutDev(project, composer, generated);
  const { psr4, psr0, classmap, files } = composer.manifest.autoload['autoload-dev'];
  const devPlaces = [...[...psr4, ...psr0].map(({ folder }) => folder), ...classmap, ...files].map((place) =>
    placeIn(project.root, '', place),
  );
  const lost = project.ownClasses().all.filter(({ name, file }) => {
    if (project.loaders().loads(name)) return false;
    const hit = project.intendedLoaders().lookUp(name).hit;
    if (!hit || (withoutDev && devPlaces.some((place) => isInFolder(place, file)))) return false;
    // An authoritative map never has what composer.json excludes from it, nor an alias.
    return !generated.isAuthoritative || isMappable(composer, project, name, file);
  });
  return [...new Set(lost.map(({ name }) => name))];
}

function isMappable({ manifest }: ComposerState, project: PhpProject, name: string, file: string): boolean {
  const excluded = Object.values(manifest.autoload).flatMap((rules) => rules.excludeFromClassmap);
  const isDeclared = project.disk
    .declarationsIn(file)
    .some((other) => other.name === name && other.provision !== 'alias');
  return isDeclared && !excluded.some((glob) => `/${file}`.includes(glob.replace(/^.*\*/, '')));
}

/** The prefixes and files that one side has and the other lacks. */
function changedRules(project: PhpProject, composer: ComposerState, generated: ComposerRules): string[] {
  const { declared, manifest } = composer;
  const withoutDev = isWithoutDev(project, composer, generated);
  const counts = ({ origin }: Rule): boolean => origin === 'autoload' || (origin === 'autoload-dev' && !withoutDev);
  const isOwn = (place: string): boolean => !isInFolder(manifest.vendorFolder, place);
  const prefixes = (['psr4', 'psr0'] as const).flatMap((kind) => [
    ...declared[kind].filter(
      (rule) =>
        counts(rule) && !generated[kind].some(({ prefix, folder }) => prefix === rule.prefix && folder === rule.folder),
    ),
    ...generated[kind].filter(
      ({ origin, folder }) => origin === undefined && isOwn(folder) && !project.disk.exists(folder),
    ),
  ]);
  const wanted = [...manifest.autoload.autoload.files, ...(withoutDev ? [] : manifest.autoload['autoload-dev'].files)];
  const files = [
    ...wanted.filter((file) => !generated.files.includes(placeIn(project.root, '', file))),
    ...generated.files.filter((file) => isOwn(file) && !declared.files.includes(file) && !project.disk.exists(file)),
  ];
  return [...new Set([...prefixes.map(({ prefix }) => prefix), ...files])];
}

function named(items: readonly string[]): string {
  const more = items.length - MOST_NAMED;
  return items.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
