import { someOf } from '../../counting.js';
import { applicationOf } from '../../frameworks/laminas/application.js';
import { readConfigTree } from '../../frameworks/laminas/config-tree.js';
import { APPLICATION_CONFIG } from '../../frameworks/laminas/places.js';
import { isBuiltinClass } from '../../php/builtin-classes.js';
import { foldCase, namespaceOf, shortNameOf } from '../../php/names.js';
import type { Declaration } from '../../php/program/class-directory.js';
import { composerFileOf } from '../../php/program/loading/composer-lookup.js';
import type { Step } from '../../php/program/loading/step.js';
import type { Program } from '../../php/program/program.js';
import { folderOf, isInFolder } from '../../project/walk.js';
import { meantDeclarationOf } from '../copies.js';
import { didYouMean, similarClasses } from '../missing-classes.js';
import { describeRules, misplacementOf, ruleFor } from '../placement.js';

/** Why a class does not load. The codes are those of `doctor`. */
export interface Problem {
  code: string;
  cause: string;
  fix: string;
}

/** For a name that the project's autoloaders do not load. */
export function whyMissing(program: Program, name: string): Problem {
  const { steps } = program.loading.actual().lookUp(name);
  return (
    staleComposer(program, name) ??
    ownDeclaration(program, name, steps) ??
    nearMiss(program, name, steps) ??
    foreignDeclaration(program, name) ??
    noSuchClass(program, name, steps)
  );
}

function staleComposer(program: Program, name: string): Problem | undefined {
  const generated = program.loading.composer?.generated();
  const hit = generated && program.loading.intended().lookUp(name).hit;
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

function ownDeclaration(program: Program, name: string, steps: readonly Step[]): Problem | undefined {
  const declarations = program.classes.own().named(name);
  const declaration = meantDeclarationOf(program, name);
  if (!declaration) return undefined;
  const { file } = declaration;
  if (declaration.name !== name && program.loading.intended().loads(declaration.name))
    return misspelled(name, declaration);
  if (declaration.provision === 'alias') return misplacementOf(program, declaration);
  const maps = steps.filter(
    ({ rule, loader }) => rule === 'class-map' && ['modules', 'stand-alone', 'own'].includes(loader),
  );
  const map = maps.find(({ origin, loader }) => loader === 'own' || isInFolder(folderOf(origin ?? ''), file));
  const dead = maps.find(({ path }) => path !== undefined);
  const placement = misplacementOf(program, declaration);
  const stale = dead ?? (placement.code === 'unreachable-class' ? map : undefined);
  if (stale) {
    return {
      code: 'stale-class-map',
      cause: `${name} is in ${file}, and the class map ${stale.loader === 'stand-alone' ? 'beside ' : ''}${stale.origin} ${stale.path === undefined ? 'does not list it' : `points at ${stale.path}`}.`,
      fix:
        stale.loader === 'own'
          ? `${stale.path === undefined ? 'Add an' : 'Correct the'} entry for ${name} there.`
          : 'Run `modwright doctor --fix`, or `modwright autoload classmap` with --append.',
    };
  }
  const problem = (placement.isCovered ? undefined : inIdleModule(program, declaration)) ?? placement;
  const copies = declarations.flatMap((other) => (other.file === file ? [] : other.file));
  return copies.length > 0 ? { ...problem, fix: `${problem.fix} It is also declared in ${someOf(copies)}.` } : problem;
}

/** A module that would load its own classes, if the application let it. */
function inIdleModule(program: Program, declaration: Declaration): Problem | undefined {
  const application = applicationOf(program);
  const module = application?.localModules.find(({ folder }) => isInFolder(folder, declaration.file));
  if (!application || !module || !readConfigTree(program.tree, module.file, 'getAutoloaderConfig')) return undefined;
  if (!application.usesModuleLoader) {
    return {
      code: 'module-not-autoloadable',
      cause: `${module.name} relies on getAutoloaderConfig(), but ${APPLICATION_CONFIG} switches off the loader that calls it.`,
      fix: `Add ${describeRules(ruleFor(program, declaration))}.`,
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
function nearMiss(program: Program, name: string, steps: readonly Step[]): Problem | undefined {
  const step = steps.find(({ outcome }) => outcome === 'wrong-file' || outcome === 'other-case');
  const file = step?.actualPath ?? step?.path;
  if (file === undefined) return undefined;
  const declarations = program.classes.providedBy(file);
  const namesake = declarations.find((other) => foldCase(other.name) === foldCase(name));
  if (namesake) return namesake.name === name ? misplacementOf(program, namesake) : misspelled(name, namesake);
  const relative = declarations.find((other) => shortNameOf(other.name) === shortNameOf(name));
  if (relative && !program.loading.intended().loads(relative.name)) {
    const placement = misplacementOf(program, relative);
    if (placement.impliedName === name) return placement;
  }
  if (step?.outcome === 'other-case') return undefined;
  const names = step?.declares ?? [];
  const tag = program.files.at(file)?.root.childOf('php_tag')?.text.toLowerCase();
  return {
    code: relative ? 'namespace-mismatch' : 'unknown-class',
    cause: `${file} is the right path, but it declares ${names.join(', ') || 'no class'}.`,
    fix:
      tag !== '<?php' && tag !== '<?='
        ? 'Begin the file with `<?php`.'
        : `Declare ${name} there${names.length > 0 ? `, or use the name ${relative?.name ?? names[0]}` : ''}.`,
  };
}

function foreignDeclaration(program: Program, name: string): Problem | undefined {
  const [declaration] = program.classes.foreign().named(name);
  if (!declaration) return undefined;
  if (declaration.name !== name && program.loading.actual().loads(declaration.name))
    return misspelled(name, declaration);
  const owner = program.loading.composer?.owners.find(
    ({ folder }) => folder !== '' && isInFolder(folder, declaration.file),
  );
  return {
    code: 'unreachable-class',
    cause: `${name} is in ${declaration.file}, ${owner ? `which ${owner.origin} does not offer to its autoloader` : 'which belongs to no package that is installed for this set-up'}.`,
    fix: `${owner ? 'Require the file, or' : 'Install its package with `composer require`, or'} add ${describeRules(ruleFor(program, declaration))}.`,
  };
}

function noSuchClass(program: Program, name: string, steps: readonly Step[]): Problem {
  // A namespace may have been put before a global name: `App\PDO` is `PDO`.
  const tails = name.split('\\').map((_, index, segments) => segments.slice(index).join('\\'));
  const meant = tails.slice(1).find((tail) => program.hasClass(tail));
  const missing = program.loading.composer?.missingPackages() ?? [];
  if (meant !== undefined) {
    return {
      code: 'unqualified-global-class',
      cause: `There is no ${name}. Inside \`namespace ${name.slice(0, -meant.length - 1)}\`, PHP reads ${meant} as that, and does not fall back to the ${isBuiltinClass(meant) ? 'built-in' : 'global'} class.`,
      fix: `Write \\${meant}, or add \`use ${meant};\` below the namespace statement.`,
    };
  }
  const similar = similarClasses(program, name);
  if (missing.length > 0 && similar.length === 0 && !program.classes.own().hasClassesIn(namespaceOf(name))) {
    return {
      code: 'dependencies-missing',
      cause: `No file declares ${name}, and these required packages are not installed: ${missing.join(', ')}.`,
      fix: 'Run `composer install`.',
    };
  }
  // Most shells drop a backslash outside quotes.
  const unquoted = [...program.classes.own().all, ...program.classes.foreign().all].find(
    (other) => other.name.replaceAll('\\', '') === name,
  );
  if (unquoted) {
    const fix = `Put the name in single quotes, so that the shell keeps its backslashes: '${unquoted.name}'.`;
    return { code: 'unknown-class', cause: `No file declares ${name}.`, fix };
  }
  const expected = composerFileOf(steps);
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
