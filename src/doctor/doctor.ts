import { refreshMaps } from '../autoload/refresh-maps.js';
import { phpRootOf } from '../autoload/root.js';
import type { Plan, ProgressListener } from '../changes/plan.js';
import { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { openProgram } from '../frameworks/index.js';
import { applicationOf } from '../frameworks/laminas/application.js';
import { SOURCE_ENCODING } from '../php/literals.js';
import { hasPhpExtension, isSideFile } from '../php/php-files.js';
import type { Program } from '../php/program/program.js';
import { adviceOn, tryToParse } from '../php/syntax/parser.js';
import { globMatcher } from '../project/files.js';
import { checkComposer, dumpCommandOf } from './checks/composer.js';
import { checkClosures, checkConfigCache, configCacheOf, deleteConfigCache } from './checks/config-cache.js';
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

const CHECKS = [checkDuplicates, checkReferences, checkEntryScripts, checkIncludes, checkMaps, checkComposer];
const APPLICATION_CHECKS = [checkModules, checkServices, checkRoutes, checkConfigCache, checkClosures];

export async function planDoctor({ folder, fix, exclude, ignore, onProgress }: DoctorRequest): Promise<DoctorPlan> {
  const program = openProgram(new Tree(phpRootOf(folder)));
  await program.files.readOwn(onProgress);
  if (program.files.ownPaths().length === 0 && !program.loading.composer) {
    throw new ModwrightError(
      'no-project',
      `There is no PHP file in ${program.root}.`,
      "Name a PHP project's folder, or run the command inside one.",
    );
  }
  const isExcluded = globMatcher(exclude);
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

function diagnose(program: Program): Diagnosis[] {
  const others = [...CHECKS, checkApplication, checkUnreadableFiles].flatMap((check) => check(program));
  const covers = others.flatMap((diagnosis) => diagnosis.covers ?? []);
  return [...checkDeclarations(program, (declaration) => covers.some((test) => test(declaration))), ...others];
}

function checkApplication(program: Program): Diagnosis[] {
  const application = applicationOf(program);
  if (!application) return [];
  const services = new Services(program, application);
  return APPLICATION_CHECKS.flatMap((check) => check(services));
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
  const application = applicationOf(program);
  repairs.finish();
  refreshMaps(tree);

  const changes = tree.changes();
  for (const { file, after } of changes) {
    const isBroken = after && ownFileAt(program, file) && !tryToParse(after.content.toString(SOURCE_ENCODING));
    if (isBroken) throw new Error(`A repair would break ${file}.`);
  }
  const cache = application && configCacheOf(program, application);
  if (cache !== undefined && changes.some(({ file }) => /(?:^|\/)(?:config\/|Module\.php$)/.test(file)))
    deleteConfigCache(program, cache);

  const generated = loading.composer?.generated();
  const mappedFiles = new Set(generated?.classMap.values());
  const touchesMap = changes.some(({ file, after }) => generated?.isAuthoritative || (!after && mappedFiles.has(file)));
  return loading.composer && (repairs.needsDump || touchesMap) ? [dumpCommandOf(generated)] : [];
}
