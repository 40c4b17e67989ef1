import { describeRule, misplacementOf, ruleFor } from '../../autoload/placement.js';
import { didYouMean, isTypo, similarClasses } from '../../autoload/suggestions.js';
import type { Application, LocalModule } from '../../frameworks/laminas/application.js';
import { type ConfigNode, ConfigReader, nodeAt, textAt } from '../../frameworks/laminas/config-tree.js';
import { modulesIn } from '../../frameworks/laminas/module-lookup.js';
import { lineOf } from '../../php/config/config-file.js';
import { foldCase } from '../../php/names.js';
import type { Program } from '../../php/program/program.js';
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
  const { program } = sources;
  const loaders = program.loading.intended();
  const report: ModuleReport = { diagnoses: [], idle: [] };
  for (const [name, item] of application.listed) {
    if ([loaders, program.loading.actual()].some((each) => modulesIn(each).files.has(name))) continue;
    const module = application.localModules.find((other) => other.name === name);
    const diagnosis = module ? notLoadable(sources, module, item) : notInstalled(sources, application, name, item);
    if (diagnosis) report.diagnoses.push(diagnosis);
    if (diagnosis && module) report.idle.push(module);
  }

  const listFile = nodeAt(application.config, 'modules')?.document.file;
  const development = nodeAt(new ConfigReader(program.tree).read('config/development.config.php.dist'), 'modules');
  for (const module of application.localModules) {
    const { name, file } = module;
    const isListed = [...application.listed.keys()].some((other) =>
      [name, `${name}\\Module`].some((one) => foldCase(one) === foldCase(other)),
    );
    if (isListed || application.isListOpen || development?.items.some((item) => textAt(item) === name)) continue;
    if (!loaders.loads(`${name}\\Module`) || application.usesModuleLoader) report.idle.push(module);
    report.diagnoses.push({
      code: 'module-not-listed',
      severity: 'warning',
      file,
      line: program.classes.providedBy(file)[0]?.line ?? 1,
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
  const { program } = sources;
  const className = `${name}\\Module`;
  if (misplacementOf(program, { name: className, file, line: 1, provision: 'declared' }).code === 'letter-case')
    return undefined;
  // The module's other classes may lie elsewhere than its Module class, as in Zend Framework 2.
  const classes = program.classes
    .own()
    .all.filter((other) => isInFolder(folder, other.file) && other.name.startsWith(`${name}\\`));
  const sibling = classes.find(
    (other) =>
      other.file !== file && ruleFor(program, other).kind === 'psr-4' && !program.loading.intended().loads(other.name),
  );
  const own = ruleFor(program, { name: className, file });
  const shared = sibling && ruleFor(program, sibling);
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
    fix: program.loading.composer
      ? `Add ${rules
          .map(describeRule)
          .join(' and ')
          .replace(/ in composer\.json, then run `[^`]*` and/, ' and')}.`
      : `Put Module.php in ${folder}, and that folder's parent in module_paths.`,
    repair: program.loading.composer && ((repairs) => rules.forEach((rule) => repairs.addRule(rule))),
  };
}

function notInstalled(
  sources: PhpSources,
  application: Application,
  name: string,
  item: ConfigNode,
): Diagnosis | undefined {
  const { program } = sources;
  if (program.loading.isMadeAtRunTime(`${name}\\Module`)) return undefined;
  const local = application.localModules
    .map((module) => module.name)
    .filter((other) => foldCase(other) === foldCase(name) || isTypo(other, name));
  const hasPackages = program.loading.composer?.generated() !== undefined && !isIncomplete(program);
  if (local.length === 0 && (!hasPackages || hasMisplacedModule(program, name))) return undefined;
  const similar =
    local.length > 0
      ? local
      : similarClasses(program, `${name}\\Module`)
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
function hasMisplacedModule(program: Program, name: string): boolean {
  return program.loading
    .intended()
    .lookUp(`${name}\\Module`)
    .steps.some(({ declares }) => (declares?.length ?? 0) > 0);
}
