import { memoizeByName } from '../../collections.js';
import type { AutoloadRules } from '../../project/composer.js';
import { type Classes, classesIn, type DeclaredClass } from './classes.js';
import type { PackageKnowledge, ProgramParts } from './knowledge.js';

const TEST_FOLDER = /(?<=^|\/)tests?\//gi;
/** A suite may also list a folder of the application, to find tests that lie beside the code. */
const NAMED_FOR_TESTS = /(?:^|[^a-z]|unit)(?:[Tt]est|[Ss]pec)s?[^a-z]|[a-z]Tests?[^a-z]|(?:^|\/)t\//;

/**
 * Tells tests, with their helpers and fixtures, from the code that a project ships.
 * The path need not exist, and may be a folder with a final slash.
 */
export function readTests(program: ProgramParts, packages: readonly PackageKnowledge[]): (path: string) => boolean {
  const { manifest, files, classes } = program;
  const shipped = placesOf(manifest?.autoload.autoload);
  const forDevelopment = placesOf(manifest?.autoload['autoload-dev']);
  const suites = packages.flatMap((known) => known.readSuitePlaces?.(program) ?? []);
  const testPlaces = [...forDevelopment, ...suites.filter((place) => NAMED_FOR_TESTS.test(place))];

  const isRun = (member: DeclaredClass): boolean =>
    isTestCase(member, classes, (name) => packages.some(({ testCases }) => testCases?.test(name)));
  const hasTestCase = (path: string): boolean => {
    const file = files.isOwn(path) ? files.at(path) : undefined;
    return file !== undefined && classesIn(file).some(isRun);
  };
  const isTestFolder = memoizeByName((folder) => {
    const isInLibrary = shipped.some((place) => place !== '' && place !== folder && folder.startsWith(place));
    const isPartOfName = folder.endsWith('/Test/') || (folder === 'Test/' && shipped.includes(''));
    if (!isInLibrary && !isPartOfName) return true;
    return files.ownPaths().some((path) => path.startsWith(folder) && hasTestCase(path));
  });

  return memoizeByName((path) => {
    const nearest = (places: string[]): number =>
      Math.max(-1, ...places.filter((place) => `${path}/`.startsWith(place)).map(({ length }) => length));
    if (nearest(testPlaces) > Math.max(0, nearest(shipped))) return true;
    const folders = [...path.matchAll(TEST_FOLDER)].map((match) => path.slice(0, match.index + match[0].length));
    return folders.some(isTestFolder) || hasTestCase(path);
  });
}

/** Whether a runner would run a class. A base class for other people's tests is shipped, and has no tests to run. */
export function isTestCase(
  { declaration }: DeclaredClass,
  classes: Classes,
  isBase: (name: string) => boolean,
): boolean {
  const { isAbstract, name, methods } = declaration;
  const hasTests = name.endsWith('Test') || methods.some((method) => method.name.startsWith('test'));
  return !isAbstract && hasTests && classes.ancestorsOf(declaration).some(isBase);
}

/** Files and folders, each with a final slash. The root is the empty string. */
function placesOf(rules: AutoloadRules | undefined): string[] {
  if (!rules) return [];
  const listed = [...rules.classmap, ...rules.files].map((place) => place && `${place}/`);
  // PSR-0 looks for a prefix in the folders that it spells.
  const spelled = rules.psr0.map(
    ({ folder, prefix }) => folder + prefix.replace(/[_\\]/g, '/').replace(/[^/]+$/, '$&/'),
  );
  return [...rules.psr4.map(({ folder }) => folder), ...spelled, ...listed];
}
