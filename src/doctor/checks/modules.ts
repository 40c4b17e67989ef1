import { didYouMean, hasAllPackages, isTypo, similarClasses } from '../../autoload/missing-classes.js';
import { describeRules, misplacementOf, ruleFor } from '../../autoload/placement.js';
import type { LocalModule } from '../../frameworks/laminas/application.js';
import { type ConfigNode, nodeAt, readConfigTree, textAt } from '../../frameworks/laminas/config-tree.js';
import { modulesIn } from '../../frameworks/laminas/module-manager.js';
import { placeOf } from '../../php/config/config-file.js';
import { foldCase } from '../../php/names.js';
import type { Program } from '../../php/program/program.js';
import { isInFolder } from '../../project/walk.js';
import { type Diagnosis, errorIf, warning } from '../diagnosis.js';
import type { Services } from '../services.js';
import { isIncluded, mayBeCustomLoaded, ownFileAt, usesOf } from '../sources.js';

/** From version 3 of the MVC, each of these sections of the config is read by a module of its own. */
const READERS: Record<string, string> = {
  router: 'Router',
  form_elements: 'Form',
  input_filters: 'InputFilter',
  validators: 'Validator',
  filters: 'Filter',
  hydrators: 'Hydrator',
};

/** Modules that are listed and do not load, or are there and not listed. */
export function checkModules(services: Services): Diagnosis[] {
  return [...brokenModules(services), ...unlistedModules(services), ...unlistedComponents(services)];
}

function brokenModules(services: Services): Diagnosis[] {
  const { program, application } = services;
  const chains = [program.loading.intended(), program.loading.actual()];
  return [...application.listed].flatMap(([name, item]) => {
    if (chains.some((lookups) => modulesIn(lookups).files.has(name))) return [];
    const module = application.localModules.find((other) => other.name === name);
    return (module ? notLoadable(program, module, item) : notInstalled(services, name, item)) ?? [];
  });
}

function unlistedModules({ program, application }: Services): Diagnosis[] {
  const listed = new Set([...application.listed.keys()].map(foldCase));
  const development = nodeAt(readConfigTree(program.tree, 'config/development.config.php.dist'), 'modules');
  return application.localModules.flatMap(({ name, file, folder }) => {
    const isListed = [name, `${name}\\Module`].some((one) => listed.has(foldCase(one)));
    if (isListed || application.isListOpen || development?.items.some((item) => textAt(item) === name)) return [];
    const isIdle = !program.loading.intended().loads(`${name}\\Module`) || application.usesModuleLoader;
    const place = { file, line: program.classes.providedBy(file)[0]?.line ?? 1 };
    return warning('module-not-listed', place, {
      message: `The module ${name} is not in the application's list, so its routes, services and views do not exist.`,
      fix: `Add '${name}' to the list in ${application.listFile}, unless it is meant to be off.`,
      covers: (declaration) => isIdle && isInFolder(folder, declaration.file),
    });
  });
}

/** Installed components that the config counts on, and the module list lacks. */
function unlistedComponents(services: Services): Diagnosis[] {
  const { program, application } = services;
  const loaders = program.loading.actual();
  const vendor = ['Laminas', 'Zend'].find(
    (name) => loaders.loads(`${name}\\Mvc\\Application`) && !loaders.loads(`${name}\\Mvc\\Router\\RouteMatch`),
  );
  if (vendor === undefined || application.isListOpen) return [];
  return Object.entries(READERS).flatMap(([section, component]) => {
    const module = `${vendor}\\${component}`;
    const node = nodeAt(services.config.all, section);
    const isOwn = node && ownFileAt(program, node.document.file) && node.keys.size > 0;
    const names = [module, `${module}\\Module`, `${module}\\ConfigProvider`];
    const isSetUpInCode = names.some((name) => usesOf(program, name, application.listFile).length > 0);
    const entry = new RegExp(String.raw`^(?:Laminas|Zend)\\${component}(?:\\Module)?$`);
    const isListed = [...application.listed.keys()].some((name) => entry.test(name));
    if (!isOwn || isListed || isSetUpInCode || !loaders.loads(`${module}\\Module`)) return [];
    const isFatal = section === 'router' && !services.namesIn('service_manager').includes('Router');
    return errorIf(isFatal, 'module-not-listed', placeOf(node), {
      message: `${module} reads the ${section} section, and is not in the module list${isFatal ? ', so no request finds the Router service' : ''}.`,
      fix: `Add '${module}' to the top of the list in ${application.listFile}.`,
    });
  });
}

function notLoadable(program: Program, { name, file, folder }: LocalModule, item: ConfigNode): Diagnosis | undefined {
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
  const isCertain = isIncluded(program, file) !== 'yes' && !mayBeCustomLoaded(program, className, file);
  return errorIf(isCertain, 'module-not-autoloadable', placeOf(item), {
    message: `${name} is listed, but no autoloader finds ${className} in ${file}: "Module (${name}) could not be initialized".`,
    fix: program.loading.composer
      ? `Add ${describeRules(...rules)}.`
      : `Put Module.php in ${folder}, and that folder's parent in module_paths.`,
    repair: program.loading.composer && ((repairs) => rules.forEach((rule) => repairs.addRule(rule))),
    covers: (declaration) => isInFolder(folder, declaration.file),
  });
}

function notInstalled({ program, application }: Services, name: string, item: ConfigNode): Diagnosis | undefined {
  if (program.loading.isMadeAtRunTime(`${name}\\Module`)) return undefined;
  const local = application.localModules
    .map((module) => module.name)
    .filter((other) => foldCase(other) === foldCase(name) || isTypo(other, name));
  const { steps } = program.loading.intended().lookUp(`${name}\\Module`);
  // Then the file with the wrong namespace gets the diagnosis.
  const isMisplaced = steps.some(({ declares = [] }) => declares.length > 0);
  if (local.length === 0 && (!hasAllPackages(program) || isMisplaced)) return undefined;
  const similar =
    local.length > 0
      ? local
      : similarClasses(program, `${name}\\Module`)
          .filter((other) => other.endsWith(`${name.replace(/^\w+/, '')}\\Module`) && name.includes('\\'))
          .map((other) => other.slice(0, -'\\Module'.length));
  const mayBeOutside = application.modulePaths.some(({ folder }) => folder.startsWith('..'));
  const isCertain =
    !mayBeOutside && (local.length > 0 || !mayBeCustomLoaded(program, `${name}\\Module`, item.document.file));
  return errorIf(isCertain, 'module-not-autoloadable', placeOf(item), {
    message: `${name} is listed, but there is no class ${name}\\Module: "Module (${name}) could not be initialized".`,
    fix: `${didYouMean(similar)}Correct the name, install its package, or take it off the list.`,
  });
}
