import { lineOf } from '../../php/config/config-file.js';
import { foldCase } from '../../php/names.js';
import type { Application, LocalModule } from '../../autoload/laminas/application.js';
import { type ConfigNode, nodeAt } from '../../autoload/laminas/config-tree.js';
import { describeRule, misplacementOf, ruleFor } from '../../autoload/placement.js';
import type { PhpProject } from '../../autoload/project.js';
import { didYouMean, isTypo, similarClasses } from '../../autoload/suggestions.js';
import { isInFolder } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { PhpSources } from '../sources.js';
import { isIncomplete } from './unknown-names.js';

export interface ModuleReport {
  diagnoses: Diagnosis[];
  /** Modules that do not load at all, so that their classes need no word of their own. */
  idle: LocalModule[];
}

export function checkModules(sources: PhpSources, application: Application): ModuleReport {
  const { project } = sources;
  const loaders = project.intendedLoaders();
  const report: ModuleReport = { diagnoses: [], idle: [] };
  for (const [name, item] of application.listed) {
    if (loaders.moduleFiles.has(name) || project.loaders().moduleFiles.has(name)) continue;
    const module = application.localModules.find((other) => other.name === name);
    const diagnosis = module ? notLoadable(sources, module, item) : notInstalled(sources, application, name, item);
    if (diagnosis) report.diagnoses.push(diagnosis);
    if (diagnosis && module) report.idle.push(module);
  }

  const listFile = nodeAt(application.config, 'modules')?.document.file;
  const development = project.disk.sourceOf('config/development.config.php.dist');
  for (const module of application.localModules) {
    const { name, file } = module;
    const isListed = [...application.listed.keys()].some((other) =>
      [name, `${name}\\Module`].some((one) => foldCase(one) === foldCase(other)),
    );
    if (isListed || application.isListOpen || development.includes(`'${name}'`)) continue;
    if (!loaders.loads(`${name}\\Module`) || application.usesModuleLoader) report.idle.push(module);
    report.diagnoses.push({
      code: 'module-not-listed',
      severity: 'warning',
      file,
      line: project.disk.declarationsIn(file)[0]?.line ?? 1,
      message: `The module ${name} is not in the application's list, so its routes, services and views do not exist.`,
      fix: `Add '${name}' to the list in ${listFile}, unless it is meant to be off.`,
    });
  }
  return report;
}

function notLoadable(
  sources: PhpSources,
  { name, file, folder }: LocalModule,
  item: ConfigNode,
): Diagnosis | undefined {
  const { project } = sources;
  const className = `${name}\\Module`;
  if (misplacementOf(project, { name: className, file, line: 1, provision: 'declared' }).code === 'letter-case')
    return undefined;
  // The module's other classes may lie elsewhere than its Module class, as in Zend Framework 2.
  const classes = project
    .ownClasses()
    .all.filter((other) => isInFolder(folder, other.file) && other.name.startsWith(`${name}\\`));
  const sibling = classes.find(
    (other) =>
      other.file !== file && ruleFor(project, other).kind === 'psr-4' && !project.intendedLoaders().loads(other.name),
  );
  const own = ruleFor(project, { name: className, file });
  const shared = sibling && ruleFor(project, sibling);
  const rules =
    shared && shared.place !== own.place && shared.section === own.section
      ? [shared, { ...own, kind: 'classmap' as const, place: file }]
      : [own];
  return {
    code: 'module-not-autoloadable',
    severity: errorIf(sources.isIncluded(file) !== 'yes' && !sources.mayBeCustomLoaded(file)),
    file: item.document.file,
    line: lineOf(item),
    message: `${name} is listed, but no autoloader finds ${className} in ${file}: "Module (${name}) could not be initialized".`,
    fix: project.composer
      ? `Add ${rules
          .map(describeRule)
          .join(' and ')
          .replace(/ in composer\.json, then run `[^`]*` and/, ' and')}.`
      : `Put Module.php in ${folder}, and that folder's parent in module_paths.`,
    repair: project.composer && ((repairs) => rules.forEach((rule) => repairs.addRule(rule))),
  };
}

function notInstalled(
  sources: PhpSources,
  application: Application,
  name: string,
  item: ConfigNode,
): Diagnosis | undefined {
  const { project } = sources;
  if (project.isBridged(`${name}\\Module`)) return undefined;
  const local = application.localModules
    .map((module) => module.name)
    .filter((other) => foldCase(other) === foldCase(name) || isTypo(other, name));
  const hasPackages = project.composer?.generated !== undefined && !isIncomplete(project);
  if (local.length === 0 && (!hasPackages || hasMisplacedModule(project, name))) return undefined;
  const similar =
    local.length > 0
      ? local
      : similarClasses(project, `${name}\\Module`)
          .filter((other) => other.endsWith(`${name.replace(/^\w+/, '')}\\Module`) && name.includes('\\'))
          .map((other) => other.slice(0, -'\\Module'.length));
  return {
    code: 'module-not-autoloadable',
    severity: errorIf(
      application.modulePaths.every(({ folder }) => !folder.startsWith('..')) &&
        (local.length > 0 || !sources.mayBeCustomLoaded(item.document.file)),
    ),
    file: item.document.file,
    line: lineOf(item),
    message: `${name} is listed, but there is no class ${name}\\Module: "Module (${name}) could not be initialized".`,
    fix: `${didYouMean(similar)}Correct the name, install its package, or take it off the list.`,
  };
}

/** Then the file with the wrong namespace gets the diagnosis. */
function hasMisplacedModule(project: PhpProject, name: string): boolean {
  return project
    .intendedLoaders()
    .lookUp(`${name}\\Module`)
    .steps.some(({ declares }) => (declares?.length ?? 0) > 0);
}
