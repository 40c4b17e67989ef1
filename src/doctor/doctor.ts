import type { Question } from '../autoload/explain/pasted-error.js';
import type { Problem } from '../autoload/explain/verdict.js';
import { openReadable } from '../autoload/open-project.js';
import { followOwnLoaders } from '../autoload/own-loaders.js';
import { refreshMaps } from '../autoload/refresh-maps.js';
import { phpRootOf } from '../autoload/root.js';
import type { Plan, ProgressListener } from '../changes/plan.js';
import { folderPrefix } from '../changes/paths.js';
import { ModwrightError } from '../errors.js';
import { applicationOf } from '../frameworks/laminas/application.js';
import { SOURCE_ENCODING } from '../php/literals.js';
import { hasPhpExtension, isSideFile } from '../php/php-files.js';
import { type Declaration, keyOfClass } from '../php/program/class-directory.js';
import type { Program } from '../php/program/program.js';
import { tryToParse } from '../php/syntax/parser.js';
import { globMatcher } from '../project/files.js';
import { assertHasOwnCode, resolveFolder } from '../project/root.js';
import { checkComposer, dumpCommandOf } from './checks/composer.js';
import { checkClosures, checkConfigCache, deleteConfigCache } from './checks/config-cache.js';
import { checkDeclarations } from './checks/declarations.js';
import { checkDuplicates } from './checks/duplicates.js';
import { checkHeaders } from './checks/headers.js';
import { checkIncludes } from './checks/includes.js';
import { checkMaps } from './checks/maps.js';
import { checkModules } from './checks/modules.js';
import { checkOldForms } from './checks/old-forms.js';
import { checkReferences } from './checks/references.js';
import { checkRoutes } from './checks/routes.js';
import { checkRuns, confirmByRuns } from './checks/runs.js';
import { checkServices } from './checks/services.js';
import { checkUnreadableFiles, deniedFile, unreadableFolder } from './checks/unreadable.js';
import { type Code, CODES, type Diagnosis } from './diagnosis.js';
import { Repairs } from './repairs.js';
import { Services } from './services.js';
import { ownFileAt } from './sources.js';

export interface DoctorRequest {
  folder: string;
  /** Whether to plan the safe repairs. */
  fix: boolean;
  /** Globs of files to say nothing about. They still count as facts. */
  exclude: readonly string[];
  ignore: readonly Code[];
  onProgress?: ProgressListener;
}

/** A diagnosis as plain data. */
export type DoctorFinding = Pick<Diagnosis, 'code' | 'severity' | 'file' | 'line' | 'message' | 'fix'> & {
  fixable: boolean;
};

export interface DoctorPlan extends Plan {
  findings: DoctorFinding[];
  fileCount: number;
  /** Commands for the user to run in the root once the repairs are written. */
  nextSteps: string[];
}

const PLACE_CHECKS = [checkHeaders, checkReferences, checkRuns, checkOldForms];
const PROGRAM_CHECKS = [...PLACE_CHECKS, checkDuplicates, checkIncludes, checkMaps, checkComposer];
const IN_THE_FILE: readonly Code[] = ['invalid-header', 'late-import'];
const APPLICATION_CHECKS = [checkModules, checkServices, checkRoutes, checkConfigCache, checkClosures];

export async function planDoctor({ folder, fix, exclude, ignore, onProgress }: DoctorRequest): Promise<DoctorPlan> {
  const root = phpRootOf(folder);
  const isExcluded = globMatcher(exclude);
  const { program, listing, closed, closedPlaceOf } = openReadable(root);
  assertHasOwnCode(listing, folderPrefix(root, resolveFolder(folder)), hasPhpExtension);
  await program.files.readOwn(onProgress);
  if (program.files.ownPaths().length === 0 && !program.loading.composer) {
    throw new ModwrightError(
      'no-project',
      `There is no PHP file in ${program.root}.`,
      "Name a PHP project's folder, or run the command inside one.",
    );
  }
  followOwnLoaders(program);
  const own = new Set([...listing.own, ...closed.folders]);
  // The config of a package is not the user's to correct, nor the code in the config cache.
  const isForeign = ({ code, file }: Diagnosis): boolean =>
    file === applicationOf(program)?.cacheFile
      ? code !== 'stale-config-cache'
      : !own.has(file) && !file.startsWith('config/');
  const repairs = new Repairs(program.tree);
  const findings = [...diagnose(program), ...closed.folders.map(unreadableFolder), ...closed.files.map(deniedFile)]
    .filter(({ code, names }) => !names?.some(closedPlaceOf) && !(closed.vendor && code === 'dependencies-missing'))
    .filter((diagnosis) => !ignore.includes(diagnosis.code) && !isExcluded(diagnosis.file) && !isForeign(diagnosis))
    .map((diagnosis): Diagnosis => (isSideFile(diagnosis.file) ? { ...diagnosis, severity: 'warning' } : diagnosis))
    .sort(inReportOrder)
    .map(({ code, severity, file, line, message, fix: advice, repair }) => {
      const fixable = repair !== undefined && repairs.attempt(repair);
      return { code, severity, file, line, message, fix: advice, fixable };
    });
  const nextSteps = fix ? carryOut(program, repairs) : [];
  return { tree: program.tree, findings, fileCount: program.files.ownPaths().length, nextSteps };
}

/** What is wrong in the file that an error message names. */
export function atPlaceOfError(program: Program, { name, error }: Question): Problem | undefined {
  const printed = error?.file?.replace(/\\+\/?/g, '/');
  // The message may come from a server, where the project has another root.
  const [file] = program.files
    .ownPaths()
    .filter((candidate) => `/${printed}`.endsWith(`/${candidate}`))
    .sort((one, other) => other.length - one.length);
  // An alias is not made if its class is missing at that point.
  const aliases = program.files.own.flatMap(({ facts }) => facts.aliases);
  const originals = aliases.flatMap(({ alias, original }) => (keyOfClass(alias) === keyOfClass(name) ? original : []));
  if (file === undefined && originals.length === 0) return undefined;
  const keys = [name, ...originals].map(keyOfClass);
  // These faults are the ones that the class's name alone cannot show.
  const isCause = ({ code, names = [], isFromRun, voids }: Diagnosis): boolean =>
    (isFromRun ?? voids ?? IN_THE_FILE.includes(code)) && names.some((other) => keys.includes(keyOfClass(other)));
  const diagnoses = PLACE_CHECKS.flatMap((check) => check(program)).filter(isCause);
  const homes = program.classes.own().named(name);
  const isAtAlias = (one: Diagnosis): boolean => homes.some((home) => home.file === one.file);
  const found =
    diagnoses.find((diagnosis) => diagnosis.file === file) ??
    diagnoses.find((diagnosis) => (file === undefined ? isAtAlias(diagnosis) : diagnosis.code !== 'late-import'));
  return found && { code: found.code, cause: `${found.file}:${found.line}: ${found.message}`, fix: found.fix };
}

function diagnose(program: Program): Diagnosis[] {
  const application = applicationOf(program);
  const services = application && new Services(program, application);
  const others = [
    ...PROGRAM_CHECKS.flatMap((check) => check(program)),
    ...APPLICATION_CHECKS.flatMap((check) => (services ? check(services) : [])),
  ];
  const covers = others.flatMap((diagnosis) => diagnosis.covers ?? []);
  const isCovered = (declaration: Declaration): boolean => covers.some((test) => test(declaration));
  const all = [...checkDeclarations(program, isCovered), ...others, ...checkUnreadableFiles(program)];
  // What follows from a file that PHP refuses shows, if at all, once that is mended.
  const refusals = all.filter(({ voids }) => voids);
  const followsFrom = (diagnosis: Diagnosis, { file, names }: Diagnosis): boolean =>
    diagnosis.file === file || (diagnosis.names?.some((name) => names?.includes(name)) ?? false);
  return confirmByRuns(program, all).filter(
    (diagnosis) => diagnosis.voids || !refusals.some((refusal) => followsFrom(diagnosis, refusal)),
  );
}

function inReportOrder(one: Diagnosis, other: Diagnosis): number {
  const rankOf = ({ severity, code }: Diagnosis): number =>
    (severity === 'error' ? 0 : CODES.length) + CODES.indexOf(code);
  return (
    rankOf(one) - rankOf(other) ||
    Number(one.file > other.file) - Number(one.file < other.file) ||
    one.line - other.line
  );
}

/** Lays the safe repairs into the project's tree. Returns the commands that must follow. */
function carryOut(program: Program, repairs: Repairs): string[] {
  const { tree, loading } = program;
  repairs.finish();
  refreshMaps(tree);

  const changes = tree.changes();
  for (const { file, after } of changes) {
    const isBroken = after && ownFileAt(program, file) && !tryToParse(after.content.toString(SOURCE_ENCODING));
    if (isBroken) throw new Error(`A repair would break ${file}.`);
  }
  const cache = applicationOf(program)?.cacheFile;
  if (cache !== undefined && changes.some(({ file }) => /(?:^|\/)(?:config\/|(?:Module|\w+Factory)\.php$)/.test(file)))
    deleteConfigCache(program, cache);

  const generated = loading.composer?.generated();
  const mappedFiles = new Set(generated?.classMap.values());
  const touchesMap = changes.some(({ file, after }) => generated?.isAuthoritative || (!after && mappedFiles.has(file)));
  return loading.composer && (repairs.needsDump || touchesMap) ? [dumpCommandOf(generated)] : [];
}
