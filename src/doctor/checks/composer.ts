import { posix } from 'node:path';
import { didYouMean, hasAllPackages } from '../../autoload/missing-classes.js';
import { leavesProject } from '../../changes/paths.js';
import { lineAt } from '../../changes/text-edits.js';
import { someOf } from '../../counting.js';
import { toSource } from '../../php/literals.js';
import { type ComposerRules, isOwnOrigin, placeIn, type Rule } from '../../php/program/loading/composer-rules.js';
import type { Composer } from '../../php/program/loading/composer.js';
import type { Program } from '../../php/program/program.js';
import { COMPOSER_FILE } from '../../project/composer.js';
import { isInFolder } from '../../project/walk.js';
import { type Diagnosis, errorIf, type Place, warning } from '../diagnosis.js';
import { loadsAsUsed } from '../sources.js';
import { isMadeLater } from './missing-files.js';

/** Whether the packages are installed, and the generated autoloader is that of today's composer.json and files. */
export function checkComposer(program: Program): Diagnosis[] {
  const { composer } = program.loading;
  if (!composer) return [];
  return [
    missingDependencies(program, composer) ?? [],
    staleAutoloader(program, composer) ?? [],
    missingFiles(program, composer),
  ].flat();
}

/** Composer's autoloader requires each of the `files` before it loads any class. */
function missingFiles(program: Program, { manifest, generated }: Composer): Diagnosis[] {
  return Object.entries(manifest.autoload).flatMap(([section, { files }]) =>
    files.flatMap((entry) => {
      const path = placeIn(program.root, '', entry);
      if (leavesProject(path) || isInFolder(manifest.vendorFolder, path) || program.disk.exists(path)) return [];
      const meant = [program.disk.spellingOf(path) ?? program.includes.filesEndingIn(posix.basename(path))].flat();
      // A released package lacks its tests, and an autoloader made with --no-dev does not miss them.
      const isLoaded = section === 'autoload' || generated()?.files.includes(path) === true;
      return errorIf(
        isLoaded && (meant.length > 0 || !isMadeLater(program, path)),
        'missing-include',
        placeOfText(program, entry),
        {
          message: `"files" lists ${path}, which does not exist, so Composer's autoloader fails.`,
          fix: `${didYouMean(meant.slice(0, 3))}Correct the entry, then run \`composer dump-autoload\`.`,
          covers: ({ file }) => meant.includes(file),
        },
      );
    }),
  );
}

export function dumpCommandOf(generated: ComposerRules | undefined): string {
  return `composer dump-autoload${generated?.isAuthoritative ? ' --classmap-authoritative' : ''}`;
}

/** Where composer.json has a string. */
function placeOfText({ disk, manifest }: Program, text: string = 'autoload'): Place {
  const file = manifest?.file ?? COMPOSER_FILE;
  const source = disk.sourceOf(file);
  return { file, line: lineAt(source, Math.max(0, source.indexOf(toSource(JSON.stringify(text))))) };
}

function missingDependencies(program: Program, composer: Composer): Diagnosis | undefined {
  if (hasAllPackages(program)) return undefined;
  const missing = composer.missingPackages();
  const cause = composer.generated() ? `Not installed: ${someOf(missing)}.` : `There is no ${composer.file}.`;
  const message = missing.length > 0 ? `${cause} Names from packages were not checked.` : cause;
  return warning('dependencies-missing', placeOfText(program, missing[0]), { message, fix: 'Run `composer install`.' });
}

function staleAutoloader(program: Program, composer: Composer): Diagnosis | undefined {
  const generated = composer.generated();
  if (!generated) return undefined;
  const withoutDev = isWithoutDev(composer, generated);
  const lost = lostClasses(program, composer, withoutDev);
  const changed = changedRules(program, composer, generated, withoutDev);
  const dead = [...generated.classMap].filter(([, file]) => isGone(program, composer, file));
  const causes = [
    lost.length > 0 ? `does not find ${someOf(lost)}` : [],
    changed.length > 0 ? `differs from composer.json in ${someOf(changed.map((text) => JSON.stringify(text)))}` : [],
    dead.length > 0 && lost.length === 0 ? `lists files that are gone, for ${someOf(dead.map(([name]) => name))}` : [],
  ].flat();
  if (causes.length === 0) return undefined;
  const hasDeadFile = generated.files.some((file) => !program.disk.exists(file));
  const isCertain =
    lost.some((name) => !loadsAsUsed(program, name)) || hasDeadFile || changed.some((text) => text.endsWith('.php'));
  return errorIf(isCertain, 'stale-autoloader', placeOfText(program, changed[0]), {
    message: `Composer's generated autoloader is out of date: it ${causes.join(', and ')}.`,
    fix: `Run \`${dumpCommandOf(generated)}\`.`,
    names: lost,
  });
}

/** Whether a file or folder of the project no longer exists. */
function isGone({ disk }: Program, { manifest }: Composer, place: string): boolean {
  return !isInFolder(manifest.vendorFolder, place) && !disk.exists(place);
}

/** An autoloader from `--no-dev` has none of the development rules, and is not stale for that. */
function isWithoutDev({ manifest, declared, owners }: Composer, generated: ComposerRules): boolean {
  const dev = manifest.autoload['autoload-dev'];
  const isDevFile = (file: string): boolean => [...dev.classmap, ...dev.files].some((place) => isInFolder(place, file));
  const hasDev =
    [...generated.psr4, ...generated.psr0].some(({ origin }) => origin === 'autoload-dev') ||
    [...generated.files, ...generated.classMap.values()].some(isDevFile);
  const installedDev = owners.some(
    ({ isDev, origin }) => isDev && !isOwnOrigin(origin) && generated.psr4.some((rule) => rule.origin === origin),
  );
  return (
    !hasDev && !installedDev && declared.psr4.length + declared.psr0.length + dev.classmap.length + dev.files.length > 0
  );
}

function lostClasses(program: Program, composer: Composer, withoutDev: boolean): string[] {
  const { psr4, psr0, classmap, files } = composer.manifest.autoload['autoload-dev'];
  const devPlaces = [...[...psr4, ...psr0].map(({ folder }) => folder), ...classmap, ...files].map((place) =>
    placeIn(program.root, '', place),
  );
  const excluded = Object.values(composer.manifest.autoload).flatMap((rules) => rules.excludeFromClassmap);
  const lost = program.classes.own().all.filter(({ name, file, provision }) => {
    if (program.loading.actual().loads(name) || !program.loading.intended().loads(name)) return false;
    if (withoutDev && devPlaces.some((place) => isInFolder(place, file))) return false;
    // An authoritative map never has what composer.json excludes from it, nor an alias.
    const isExcluded = excluded.some((glob) => `/${file}`.includes(glob.replace(/^.*\*/, '')));
    return !composer.generated()?.isAuthoritative || (provision !== 'alias' && !isExcluded);
  });
  return [...new Set(lost.map(({ name }) => name))];
}

/** The prefixes and files that one side has and the other lacks. */
function changedRules(program: Program, composer: Composer, generated: ComposerRules, withoutDev: boolean): string[] {
  const { declared, manifest } = composer;
  const counts = ({ origin }: Rule): boolean => origin === 'autoload' || (origin === 'autoload-dev' && !withoutDev);
  const prefixes = (['psr4', 'psr0'] as const).flatMap((kind) => [
    ...declared[kind].filter(
      (rule) =>
        counts(rule) && !generated[kind].some(({ prefix, folder }) => prefix === rule.prefix && folder === rule.folder),
    ),
    ...generated[kind].filter(({ origin, folder }) => origin === undefined && isGone(program, composer, folder)),
  ]);
  const wanted = [...manifest.autoload.autoload.files, ...(withoutDev ? [] : manifest.autoload['autoload-dev'].files)];
  const files = [
    ...wanted.filter((file) => !generated.files.includes(placeIn(program.root, '', file))),
    ...generated.files.filter((file) => !declared.files.includes(file) && isGone(program, composer, file)),
  ];
  return [...new Set([...prefixes.map(({ prefix }) => prefix), ...files])];
}
