import { lineAt } from '../../changes/text-edits.js';
import { toSource } from '../../php/literals.js';
import { type ComposerRules, isOwnOrigin, placeIn, type Rule } from '../../php/program/loading/composer-rules.js';
import type { Composer } from '../../php/program/loading/composer.js';
import type { Program } from '../../php/program/program.js';
import { COMPOSER_FILE } from '../../project/composer.js';
import { isInFolder } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';

const MOST_NAMED = 3;

/** Whether the packages are installed, and the generated autoloader is that of today's composer.json and files. */
export function checkComposer(program: Program): Diagnosis[] {
  const { composer } = program.loading;
  if (!composer) return [];
  const { manifest } = composer;
  const [generated, missingPackages] = [composer.generated(), composer.missingPackages()];
  const source = program.disk.sourceOf(COMPOSER_FILE);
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

  const lost = lostClasses(program, composer, generated);
  const changed = changedRules(program, composer, generated);
  const dead = [...generated.classMap].filter(
    ([, file]) => !isInFolder(manifest.vendorFolder, file) && !program.disk.exists(file),
  );
  const causes = [
    lost.length > 0 ? `does not find ${named(lost)}` : [],
    changed.length > 0 ? `differs from composer.json in ${named(changed.map((text) => JSON.stringify(text)))}` : [],
    dead.length > 0 && lost.length === 0 ? `lists files that are gone, for ${named(dead.map(([name]) => name))}` : [],
  ].flat();
  if (causes.length === 0) return diagnoses;
  const hasDeadFile = generated.files.some((file) => !program.disk.exists(file));
  const stale: Diagnosis = {
    code: 'stale-autoloader',
    severity: errorIf(lost.length > 0 || hasDeadFile || changed.some((text) => text.endsWith('.php'))),
    ...at(changed[0] ?? 'autoload'),
    message: `Composer's generated autoloader is out of date: it ${causes.join(', and ')}.`,
    fix: `Run \`${dumpCommandOf(program)}\`.`,
  };
  return [...diagnoses, stale];
}

export function dumpCommandOf({ loading: { composer } }: Program): string {
  return `composer dump-autoload${composer?.generated()?.isAuthoritative ? ' --classmap-authoritative' : ''}`;
}

/** An autoloader from `--no-dev` has none of the development rules, and is not stale for that. */
function isWithoutDev(program: Program, { manifest, declared }: Composer, generated: ComposerRules): boolean {
  const dev = manifest.autoload['autoload-dev'];
  const isDevFile = (file: string): boolean => [...dev.classmap, ...dev.files].some((place) => isInFolder(place, file));
  const hasDev =
    [...generated.psr4, ...generated.psr0].some(({ origin }) => origin === 'autoload-dev') ||
    [...generated.files, ...generated.classMap.values()].some(isDevFile);
  const installedDev = program.loading.composer?.owners.some(
    ({ isDev, origin }) => isDev && !isOwnOrigin(origin) && generated.psr4.some((rule) => rule.origin === origin),
  );
  return (
    !hasDev && !installedDev && declared.psr4.length + declared.psr0.length + dev.classmap.length + dev.files.length > 0
  );
}

function lostClasses(program: Program, composer: Composer, generated: ComposerRules): string[] {
  const withoutDev = isWithoutDev(program, composer, generated);
  const { psr4, psr0, classmap, files } = composer.manifest.autoload['autoload-dev'];
  const devPlaces = [...[...psr4, ...psr0].map(({ folder }) => folder), ...classmap, ...files].map((place) =>
    placeIn(program.root, '', place),
  );
  const lost = program.classes.own().all.filter(({ name, file }) => {
    if (program.loading.actual().loads(name)) return false;
    const hit = program.loading.intended().lookUp(name).hit;
    if (!hit || (withoutDev && devPlaces.some((place) => isInFolder(place, file)))) return false;
    // An authoritative map never has what composer.json excludes from it, nor an alias.
    return !generated.isAuthoritative || isMappable(composer, program, name, file);
  });
  return [...new Set(lost.map(({ name }) => name))];
}

function isMappable({ manifest }: Composer, program: Program, name: string, file: string): boolean {
  const excluded = Object.values(manifest.autoload).flatMap((rules) => rules.excludeFromClassmap);
  const isDeclared = program.classes
    .providedBy(file)
    .some((other) => other.name === name && other.provision !== 'alias');
  return isDeclared && !excluded.some((glob) => `/${file}`.includes(glob.replace(/^.*\*/, '')));
}

/** The prefixes and files that one side has and the other lacks. */
function changedRules(program: Program, composer: Composer, generated: ComposerRules): string[] {
  const { declared, manifest } = composer;
  const withoutDev = isWithoutDev(program, composer, generated);
  const counts = ({ origin }: Rule): boolean => origin === 'autoload' || (origin === 'autoload-dev' && !withoutDev);
  const isOwn = (place: string): boolean => !isInFolder(manifest.vendorFolder, place);
  const prefixes = (['psr4', 'psr0'] as const).flatMap((kind) => [
    ...declared[kind].filter(
      (rule) =>
        counts(rule) && !generated[kind].some(({ prefix, folder }) => prefix === rule.prefix && folder === rule.folder),
    ),
    ...generated[kind].filter(
      ({ origin, folder }) => origin === undefined && isOwn(folder) && !program.disk.exists(folder),
    ),
  ]);
  const wanted = [...manifest.autoload.autoload.files, ...(withoutDev ? [] : manifest.autoload['autoload-dev'].files)];
  const files = [
    ...wanted.filter((file) => !generated.files.includes(placeIn(program.root, '', file))),
    ...generated.files.filter((file) => isOwn(file) && !declared.files.includes(file) && !program.disk.exists(file)),
  ];
  return [...new Set([...prefixes.map(({ prefix }) => prefix), ...files])];
}

function named(items: readonly string[]): string {
  const more = items.length - MOST_NAMED;
  return items.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
