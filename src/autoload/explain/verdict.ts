import { isBuiltinClass } from '../../php/builtin-classes.js';
import { foldCase, namespaceOf, shortNameOf } from '../../php/names.js';
import { APPLICATION_CONFIG } from '../laminas/application.js';
import { composerFileOf } from '../lookup/composer-lookup.js';
import type { Declaration } from '../lookup/disk.js';
import type { Step } from '../lookup/step.js';
import { describeRule, misplacementOf, ruleFor } from '../placement.js';
import type { PhpProject } from '../project.js';
import { didYouMean, globalMeaningOf, similarClasses } from '../suggestions.js';
import { folderOf, isInFolder } from '../../project/walk.js';

/** Why a class does not load. The codes are those of `doctor`. */
export interface Problem {
  code: string;
  cause: string;
  fix: string;
}

/** For a name that the project's autoloaders do not load. */
export function whyMissing(project: PhpProject, name: string, steps: readonly Step[]): Problem {
  return (
    staleComposer(project, name) ??
    ownDeclaration(project, name, steps) ??
    nearMiss(project, name, steps) ??
    foreignDeclaration(project, name) ??
    noSuchClass(project, name)
  );
}

function staleComposer(project: PhpProject, name: string): Problem | undefined {
  const generated = project.composer?.generated;
  const hit = generated && project.intendedLoaders().lookUp(name).hit;
  if (!generated || !hit) return undefined;
  const known = [...generated.psr4, ...generated.psr0].some(({ origin }) => origin === 'autoload-dev');
  const cause = generated.isAuthoritative
    ? "Composer's class map is authoritative and does not list it there"
    : hit.origin === 'autoload-dev' && !known
      ? 'its rule is in autoload-dev, and the autoloader was generated with --no-dev or before that rule'
      : "Composer's autoloader was generated before the change that leads there";
  const flags = generated.isAuthoritative ? ' --classmap-authoritative' : hit.origin === 'autoload-dev' ? ' --dev' : '';
  return {
    code: 'stale-autoloader',
    cause: `${name} is in ${hit.path}, but ${cause}.`,
    fix: `Run \`composer dump-autoload${flags}\`.`,
  };
}

function ownDeclaration(project: PhpProject, name: string, steps: readonly Step[]): Problem | undefined {
  const declarations = project.ownClasses().named(name);
  const declaration = declarations.find(({ provision }) => provision === 'declared') ?? declarations[0];
  if (!declaration) return undefined;
  const { file } = declaration;
  if (declaration.name !== name && project.intendedLoaders().loads(declaration.name))
    return misspelled(name, declaration);
  if (declaration.provision === 'alias') {
    return {
      code: 'unreachable-class',
      cause: `${name} is an alias that exists only once ${file} is loaded, and no autoloader opens that file for it.`,
      fix: 'Use the name that the class is declared with, or write a class map with `modwright autoload classmap --register`, which lists aliases.',
    };
  }
  const map = steps.find(
    ({ rule, loader, origin }) =>
      rule === 'class-map' &&
      loader !== 'composer' &&
      loader !== 'legacy-names' &&
      isInFolder(folderOf(origin ?? ''), file),
  );
  const dead = steps.find(
    ({ rule, loader, path }) =>
      rule === 'class-map' && loader !== 'composer' && loader !== 'legacy-names' && path !== undefined,
  );
  const placement = misplacementOf(project, declaration);
  const stale = dead ?? (placement.code === 'unreachable-class' ? map : undefined);
  if (stale) {
    return {
      code: 'stale-class-map',
      cause: `${name} is in ${file}, and the class map in ${folderOf(stale.origin ?? '') || 'the root'} does not say so.`,
      fix: 'Run `modwright doctor --fix`, or `modwright autoload classmap` with --append.',
    };
  }
  return (placement.isCovered ? undefined : inIdleModule(project, declaration)) ?? placement;
}

/** A module that would load its own classes, if the application let it. */
function inIdleModule(project: PhpProject, declaration: Declaration): Problem | undefined {
  const { application } = project;
  const module = application?.localModules.find(({ folder }) => isInFolder(folder, declaration.file));
  if (!application || !module || !project.configs.read(module.file, 'getAutoloaderConfig')) return undefined;
  if (!application.usesModuleLoader) {
    return {
      code: 'module-not-autoloadable',
      cause: `${module.name} relies on getAutoloaderConfig(), but ${APPLICATION_CONFIG} switches off the loader that calls it.`,
      fix: `Add ${describeRule(ruleFor(project, declaration))}.`,
    };
  }
  if (application.listed.has(module.name)) return undefined;
  return {
    code: 'module-not-listed',
    cause: `The module ${module.name} is not in the application's module list, so its getAutoloaderConfig() is never called.`,
    fix: `Add '${module.name}' to the module list.`,
  };
}

/** The file at the expected path declares something else. */
function nearMiss(project: PhpProject, name: string, steps: readonly Step[]): Problem | undefined {
  const step = steps.find(({ outcome }) => outcome === 'wrong-file' || outcome === 'other-case');
  const file = step?.actualPath ?? step?.path;
  if (file === undefined) return undefined;
  const declarations = project.disk.declarationsIn(file);
  const namesake = declarations.find((other) => foldCase(other.name) === foldCase(name));
  if (namesake) return namesake.name === name ? misplacementOf(project, namesake) : misspelled(name, namesake);
  const relative = declarations.find((other) => shortNameOf(other.name) === shortNameOf(name));
  if (relative && !project.intendedLoaders().loads(relative.name)) {
    const placement = misplacementOf(project, relative);
    if (placement.impliedName === name) return placement;
  }
  if (step?.outcome === 'other-case') return undefined;
  const names = step?.declares ?? [];
  const hasNoTag = !/<\?(?:php\s|=)/i.test(project.disk.sourceOf(file));
  return {
    code: relative ? 'namespace-mismatch' : 'unknown-class',
    cause: `${file} is the right path, but it declares ${names.join(', ') || 'no class'}.`,
    fix: hasNoTag
      ? 'Begin the file with `<?php`.'
      : `Declare ${name} there${names.length > 0 ? `, or use the name ${relative?.name ?? names[0]}` : ''}.`,
  };
}

function foreignDeclaration(project: PhpProject, name: string): Problem | undefined {
  const [declaration] = project.foreignClasses().named(name);
  if (!declaration) return undefined;
  if (declaration.name !== name && project.loaders().loads(declaration.name)) return misspelled(name, declaration);
  const owner = project.composer?.owners.find(({ folder }) => folder !== '' && isInFolder(folder, declaration.file));
  return {
    code: 'unreachable-class',
    cause: `${name} is in ${declaration.file}, ${owner ? `which ${owner.origin} does not offer to its autoloader` : 'which belongs to no package that is installed for this set-up'}.`,
    fix: `${owner ? 'Require the file, or' : 'Install its package with `composer require`, or'} add ${describeRule(ruleFor(project, declaration))}.`,
  };
}

function noSuchClass(project: PhpProject, name: string): Problem {
  const meant = globalMeaningOf(project, name);
  const missing = project.composer?.missingPackages ?? [];
  if (meant !== undefined) {
    return {
      code: 'unqualified-global-class',
      cause: `There is no ${name}. Inside \`namespace ${name.slice(0, -meant.length - 1)}\`, PHP reads ${meant} as that, and does not fall back to the ${isBuiltinClass(meant) ? 'built-in' : 'global'} class.`,
      fix: `Write \\${meant}, or add \`use ${meant};\` below the namespace statement.`,
    };
  }
  const similar = similarClasses(project, name);
  if (missing.length > 0 && similar.length === 0 && !project.ownClasses().hasClassesIn(namespaceOf(name))) {
    return {
      code: 'dependencies-missing',
      cause: `No file declares ${name}, and these required packages are not installed: ${missing.join(', ')}.`,
      fix: 'Run `composer install`.',
    };
  }
  // Most shells drop a backslash outside quotes.
  const unquoted = [...project.ownClasses().all, ...project.foreignClasses().all].find(
    (other) => other.name.replaceAll('\\', '') === name,
  );
  if (unquoted) {
    const fix = `Put the name in single quotes, so that the shell keeps its backslashes: '${unquoted.name}'.`;
    return { code: 'unknown-class', cause: `No file declares ${name}.`, fix };
  }
  const expected = composerFileOf(project.loaders().lookUp(name).steps);
  const [first] = similar;
  return {
    code: 'unknown-class',
    cause: `No file in the project or its packages declares ${name}${expected === undefined ? '' : `; the class map still points at ${expected}`}.`,
    fix:
      first === undefined
        ? 'Check the spelling, create the class, or install the package or PHP extension that has it.'
        : `${didYouMean(similar)}Then import it: \`use ${first};\``,
  };
}

function misspelled(name: string, { name: declared }: Declaration): Problem {
  return {
    code: 'letter-case',
    cause: `The class is spelled ${declared}. PHP ignores letter case in a loaded class's name, but autoloaders do not.`,
    fix: `Write ${declared} for ${name}.`,
  };
}
