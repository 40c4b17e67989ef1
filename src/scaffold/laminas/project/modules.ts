import path from 'node:path';
import type { Tree } from '../../../changes/tree.js';
import { qualify } from '../../../php/names.js';
import type { AutoloadRules } from '../../../project/composer.js';
import type { ModuleLocation } from '../../target.js';
import { isFolder } from './folders.js';

export interface Module extends ModuleLocation {
  /** The file of its `Module` class. */
  classFile: string;
  /** The folder of its namespace. */
  sourceFolder: string;
  /** If not, `getAutoloaderConfig()` loads its classes. */
  isLoadedByComposer: boolean;
}

/** Finds a module of the project's own by its namespace. */
export function locateModule(
  tree: Tree,
  name: string,
  modulePaths: readonly string[],
  rules: AutoloadRules | undefined,
  namedFolder: string | undefined,
): Module | undefined {
  const nested = name.replaceAll('\\', '/');
  const ruled = [
    ...(rules?.psr4 ?? []).filter(({ prefix }) => prefix === `${name}\\`).map(({ folder }) => folder),
    ...(rules?.psr0 ?? [])
      .filter(({ prefix }) => prefix.replace(/\\$/, '') === name)
      .map(({ folder }) => folder + nested),
  ].map((folder) => path.posix.normalize(folder).replace(/\/$/, ''));
  const above = ruled.flatMap((folder) => /^(.+)\/src(\/|$)/.exec(folder)?.[1] ?? folder);
  const usual = modulePaths.map((parent) => `${parent}/${nested}`);

  for (const folder of [...(namedFolder === undefined ? [] : [namedFolder]), ...usual, ...above]) {
    const isNested = isFolder(tree, `${folder}/src/${nested}`);
    const sourceFolder = ruled[0] ?? (isNested ? `${folder}/src/${nested}` : `${folder}/src`);
    // Where both exist, the outer Module.php only includes the inner one.
    const classFile = [`${sourceFolder}/Module.php`, `${folder}/Module.php`].find((file) => tree.exists(file));
    if (!classFile) continue;
    const loadsItself = /getAutoloaderConfig/i.test(tree.readText(classFile) ?? '');
    const isLoadedByComposer = ruled.length > 0 || (rules !== undefined && !loadsItself);
    // A module without classes yet says where they go only in its autoloader's config.
    const wouldNest = ruled.length === 0 && /src\/'\s*\.\s*__NAMESPACE__/.test(tree.readText(classFile) ?? '');
    return {
      name,
      folder,
      classFile,
      sourceFolder: wouldNest ? `${folder}/src/${nested}` : sourceFolder,
      isLoadedByComposer,
    };
  }
  return undefined;
}

/** Lays a new module out like one that exists. */
export function moduleLike(example: Module, name: string, modulePaths: readonly string[]): Module {
  const nested = example.name.replaceAll('\\', '/');
  const parent = parentOf(example) ?? modulePaths[0] ?? 'module';
  const place = name.replaceAll('\\', '/');
  const folder = `${parent}/${place}`;
  const sourceFolder = example.sourceFolder.endsWith(`/src/${nested}`) ? `${folder}/src/${place}` : `${folder}/src`;
  const { isLoadedByComposer } = example;
  // Only a search of the module paths finds the class there.
  const isAtTop =
    !isLoadedByComposer || (example.classFile === `${example.folder}/Module.php` && modulePaths.includes(parent));
  return { name, folder, sourceFolder, classFile: `${isAtTop ? folder : sourceFolder}/Module.php`, isLoadedByComposer };
}

/** The folder of modules, if this one lies there under its name. */
export function parentOf({ name, folder }: Module): string | undefined {
  return folder.endsWith(`/${name.replaceAll('\\', '/')}`) ? folder.slice(0, -name.length - 1) : undefined;
}

/** `classIn(album, 'Model', 'Track')` is `Album\Model\Track`. */
export function classIn(module: Module, ...segments: string[]): string {
  return segments.reduce(qualify, module.name);
}

export function testClassIn(module: Module, ...segments: string[]): string {
  return segments.reduce(qualify, `${module.name}Test`);
}

/** The file of one of the module's classes, or of one of its tests. */
export function fileOfClass(module: Module, className: string): string {
  const isTest = className.startsWith(`${module.name}Test\\`);
  const rest = className.slice(module.name.length + (isTest ? 'Test'.length : 0)).replaceAll('\\', '/');
  return `${isTest ? `${module.folder}/test` : module.sourceFolder}${rest}.php`;
}
