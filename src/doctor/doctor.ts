import type { Question } from '../autoload/explain/pasted-error.js';
import type { Problem } from '../autoload/explain/verdict.js';
import { refreshMaps } from '../autoload/refresh-maps.js';
import { phpRootOf } from '../autoload/root.js';
import type { Plan, ProgressListener } from '../changes/plan.js';
import { folderPrefix } from '../changes/paths.js';
import { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { openProgram } from '../frameworks/index.js';
import { applicationOf } from '../frameworks/laminas/application.js';
import { SOURCE_ENCODING } from '../php/literals.js';
import { shortNameOf } from '../php/names.js';
import { hasPhpExtension, isSideFile } from '../php/php-files.js';
import type { Declaration } from '../php/program/class-directory.js';
import type { Program } from '../php/program/program.js';
import { adviceOn, tryToParse } from '../php/syntax/parser.js';
import { globMatcher, listFiles } from '../project/files.js';
import { assertHasOwnCode, resolveFolder } from '../project/root.js';
import { checkComposer, dumpCommandOf } from './checks/composer.js';
import { checkClosures, checkConfigCache, deleteConfigCache } from './checks/config-cache.js';
import { checkDeclarations } from './checks/declarations.js';
import { checkDuplicates } from './checks/duplicates.js';
import { checkEntryScripts } from './checks/entry-scripts.js';
import { checkIncludes } from './checks/includes.js';
import { checkMaps } from './checks/maps.js';
import { checkModules } from './checks/modules.js';
import { checkReferences } from './checks/references.js';
import { checkRoutes } from './checks/routes.js';
import { checkServices } from './checks/services.js';
import { type Code, CODES, type Diagnosis, warning } from './diagnosis.js';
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
export type DoctorFinding = Omit<Diagnosis, 'repair' | 'covers'> & { fixable: boolean };

export interface DoctorPlan extends Plan {
  findings: DoctorFinding[];
  fileCount: number;
  /** Commands for the user to run in the root once the repairs are written. */
  nextSteps: string[];
}

const PROGRAM_CHECKS = [checkDuplicates, checkReferences, checkEntryScripts, checkIncludes, checkMaps, checkComposer];
const APPLICATION_CHECKS = [checkModules, checkServices, checkRoutes, checkConfigCache, checkClosures];

export async function planDoctor({ folder, fix, exclude, ignore, onProgress }: DoctorRequest): Promise<DoctorPlan> {
  const root = phpRootOf(folder);
  const isExcluded = globMatcher(exclude);
  const listing = listFiles(root, isExcluded);
  assertHasOwnCode(listing, folderPrefix(root, resolveFolder(folder)), hasPhpExtension);
  const program = openProgram(new Tree(root), { listing });
  await program.files.readOwn(onProgress);
  if (program.files.ownPaths().length === 0 && !program.loading.composer) {
    throw new ModwrightError(
      'no-project',
      `There is no PHP file in ${program.root}.`,
      "Name a PHP project's folder, or run the command inside one.",
    );
  }
  const own = new Set(program.files.listing().own);
  // The config of a package is not the user's to correct.
  const isForeign = ({ code, file }: Diagnosis): boolean =>
    !own.has(file) && !file.startsWith('config/') && code !== 'stale-config-cache';
  const repairs = new Repairs(program.tree);
  const findings = diagnose(program)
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
  if (printed === undefined) return undefined;
  // The message may come from a server, where the project has another root.
  const [file] = program.files
    .ownPaths()
    .filter((candidate) => `/${printed}`.endsWith(`/${candidate}`))
    .sort((one, other) => other.length - one.length);
  if (file === undefined) return undefined;
  // These two faults are the ones that the class's name alone cannot show.
  const isCause = ({ code, message }: Diagnosis): boolean =>
    (code === 'late-import' && message.includes(shortNameOf(name))) ||
    (code === 'no-autoloader' && program.loading.actual().loads(name));
  const diagnoses = [...checkReferences(program), ...checkEntryScripts(program)];
  const found = diagnoses.find((diagnosis) => diagnosis.file === file && isCause(diagnosis));
  return found && { code: found.code, cause: `${file}:${found.line}: ${found.message}`, fix: found.fix };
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
  return [...checkDeclarations(program, isCovered), ...others, ...checkUnreadableFiles(program)];
}

function checkUnreadableFiles({ files }: Program): Diagnosis[] {
  return files.unreadable.flatMap(({ path: file, line, message }) => {
    const details = { message: `The file was not checked: ${message}.`, fix: adviceOn(message) };
    return hasPhpExtension(file) && !isSideFile(file) ? warning('unreadable-file', { file, line }, details) : [];
  });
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
  if (cache !== undefined && changes.some(({ file }) => /(?:^|\/)(?:config\/|Module\.php$)/.test(file)))
    deleteConfigCache(program, cache);

  const generated = loading.composer?.generated();
  const mappedFiles = new Set(generated?.classMap.values());
  const touchesMap = changes.some(({ file, after }) => generated?.isAuthoritative || (!after && mappedFiles.has(file)));
  return loading.composer && (repairs.needsDump || touchesMap) ? [dumpCommandOf(generated)] : [];
}
