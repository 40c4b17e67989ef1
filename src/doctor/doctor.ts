import { refreshMaps } from '../autoload/refresh-maps.js';
import { phpRootOf } from '../autoload/root.js';
import type { Plan, ProgressListener } from '../changes/plan.js';
import { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { openProgram } from '../frameworks/index.js';
import { type Application, applicationOf, type LocalModule } from '../frameworks/laminas/application.js';
import { mergeConfig } from '../frameworks/laminas/merged-config.js';
import { SOURCE_ENCODING } from '../php/literals.js';
import { hasPhpExtension, isSideFile } from '../php/php-files.js';
import { adviceOn, tryToParse } from '../php/syntax/parser.js';
import { globMatcher } from '../project/files.js';
import { isInFolder } from '../project/walk.js';
import { checkComponents } from './checks/components.js';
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
import { type Code, CODES, type Diagnosis } from './diagnosis.js';
import { Repairs } from './repairs.js';
import { Services } from './services.js';
import { PhpSources } from './sources.js';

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
export type DoctorFinding = Omit<Diagnosis, 'repair'> & { fixable: boolean };

export interface DoctorPlan extends Plan {
  findings: DoctorFinding[];
  fileCount: number;
  /** Commands for the user to run in the root once the repairs are written. */
  nextSteps: string[];
}

export async function planDoctor({ folder, fix, exclude, ignore, onProgress }: DoctorRequest): Promise<DoctorPlan> {
  const program = openProgram(new Tree(phpRootOf(folder)));
  await program.files.readOwn(onProgress);
  const sources = new PhpSources(program);
  if (program.files.ownPaths().length === 0 && !program.loading.composer) {
    throw new ModwrightError(
      'no-project',
      `There is no PHP file in ${program.root}.`,
      "Name a PHP project's folder, or run the command inside one.",
    );
  }
  const isExcluded = globMatcher(exclude);
  const own = new Set(program.files.listing().own);
  const foreignConfig = (file: string): boolean => !own.has(file) && !file.startsWith('config/');
  const diagnoses = diagnose(sources)
    .filter(
      ({ code, file }) =>
        !ignore.includes(code) && !isExcluded(file) && (code === 'stale-config-cache' || !foreignConfig(file)),
    )
    .map((diagnosis): Diagnosis => (isSideFile(diagnosis.file) ? { ...diagnosis, severity: 'warning' } : diagnosis))
    .sort(inReportOrder);
  const repairs = new Repairs(program.tree);
  const findings = diagnoses.map(({ code, severity, file, line, message, fix: advice, repair }) => ({
    code,
    severity,
    file,
    line,
    message,
    fix: advice,
    fixable: repair !== undefined && repairs.attempt(repair),
  }));
  const nextSteps = fix ? await carryOut(sources, repairs) : [];
  return { tree: program.tree, findings, fileCount: program.files.ownPaths().length, nextSteps };
}

function diagnose(sources: PhpSources): Diagnosis[] {
  const { program } = sources;
  const application = applicationOf(program);
  const maps = checkMaps(sources);
  const { diagnoses, idle } = application ? checkApplication(sources, application) : { diagnoses: [], idle: [] };
  const mapped = new Set(maps.map(({ key }) => key));
  return [
    ...checkDeclarations(
      sources,
      ({ name, file }) => mapped.has(name) || idle.some((module) => isInFolder(module.folder, file)),
    ),
    ...checkDuplicates(sources),
    ...checkReferences(sources),
    ...checkEntryScripts(sources),
    ...checkIncludes(sources),
    ...maps,
    ...checkComposer(program),
    ...diagnoses,
    ...unreadableFiles(sources),
  ];
}

function checkApplication(
  sources: PhpSources,
  application: Application,
): { diagnoses: Diagnosis[]; idle: LocalModule[] } {
  const { program } = sources;
  const modules = checkModules(sources, application);
  const config = mergeConfig(program);
  const unlisted = application.isListOpen
    ? []
    : application.localModules.filter(
        ({ name }) => !application.listed.has(name) && !application.listed.has(`${name}\\Module`),
      );
  const services = new Services(sources, config, unlisted);
  const diagnoses = [
    ...modules.diagnoses,
    ...checkComponents(sources, application, services),
    ...checkServices(sources, services),
    ...checkRoutes(sources, services),
    ...checkConfigCache(program, application, config),
    ...checkClosures(program, config),
  ];
  return { diagnoses, idle: modules.idle };
}

function unreadableFiles({ program }: PhpSources): Diagnosis[] {
  return program.files.unreadable
    .filter(({ path }) => hasPhpExtension(path) && !isSideFile(path))
    .map(({ path, line, message }) => ({
      code: 'unreadable-file',
      severity: 'warning',
      file: path,
      line,
      message: `The file was not checked: ${message}.`,
      fix: adviceOn(message),
    }));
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
async function carryOut({ program, byPath }: PhpSources, repairs: Repairs): Promise<string[]> {
  const {
    tree,
    loading: { composer },
  } = program;
  const application = applicationOf(program);
  repairs.finish();
  await refreshMaps(tree);

  const changes = tree.changes();
  for (const { file, after } of changes) {
    const isBroken = after && byPath.has(file) && !tryToParse(after.content.toString(SOURCE_ENCODING));
    if (isBroken) throw new Error(`A repair would break ${file}.`);
  }
  const cache = application && configCacheOf(program, application);
  if (cache !== undefined && changes.some(({ file }) => /(?:^|\/)(?:config\/|Module\.php$)/.test(file)))
    deleteConfigCache(program, cache);

  const mappedFiles = new Set(composer?.generated()?.classMap.values());
  const touchesMap = changes.some(
    ({ file, after }) => composer?.generated()?.isAuthoritative || (!after && mappedFiles.has(file)),
  );
  return composer && (repairs.needsDump || touchesMap) ? [dumpCommandOf(program)] : [];
}
