import { COMPOSER_FILE, readComposer, type AutoloadSection } from '../../../project/composer.js';
import { isJsonObject, setJsonValue } from '../../../project/json-file.js';
import { packageName, versionOf } from './platform.js';
import type { Project } from './project.js';

type Component = 'db' | 'form' | 'i18n' | 'session' | 'hydrator' | 'math';

/** Version 3 of the hydrator added types to its interface, and needs PHP 7.2. */
export function hasTypedHydrator({ platform }: Project): boolean {
  const version = versionOf(platform, packageName(platform, 'hydrator'));
  return version === undefined ? platform.generation === 3 && platform.php >= 702 : version >= 300;
}

/** Until version 2.20 the validator made CSRF tokens with the math component, which it did not require. */
function tokensNeedMath({ platform }: Project): boolean {
  const { installed, prefix, php } = platform;
  const version = versionOf({ installed, required: new Map() }, packageName(platform, 'validator'));
  return version === undefined ? prefix === 'Zend' || php < 704 : version < 220;
}

/** Wide, so that Composer can choose what suits the application's PHP and its other packages. */
function constraintFor(project: Project, component: Component): string | undefined {
  const { prefix, generation } = project.platform;
  if (component === 'math') return tokensNeedMath(project) ? '^2.0 || ^3.0' : undefined;
  if (component !== 'hydrator') return component === 'form' && prefix === 'Laminas' ? '^2.0 || ^3.0' : '^2.0';
  // Zend Framework 2 has it in its standard library.
  if (prefix === 'Zend' && generation === 2) return undefined;
  return hasTypedHydrator(project) ? '^3.0 || ^4.0' : '^1.1 || ^2.0';
}

/** Adds framework components to composer.json. The one-package edition of Zend Framework has them all. */
export function requireComponents(project: Project, ...components: Component[]): void {
  const { platform, tree } = project;
  if (!tree.exists(COMPOSER_FILE) || platform.required.has('zendframework/zendframework')) return;
  const ruled = readComposer(tree)?.autoload.autoload.psr4.map(({ prefix }) => prefix.toLowerCase()) ?? [];
  for (const component of components) {
    // Some applications keep a copy of the framework among their own files.
    if (ruled.includes(`${project.framework(component).toLowerCase()}\\`)) continue;
    const name = packageName(platform, component);
    const constraint = constraintFor(project, component);
    if (!constraint || platform.required.has(name) || project.addedPackages.includes(`${name}:${constraint}`)) continue;
    addRequirement(project, name, constraint);
  }
}

/**
 * Written here, so that the dry run shows it and `undo` takes it back, and as Composer would write it,
 * so that `composer require` then leaves the file as it is.
 */
export function addRequirement({ tree, addedPackages }: Project, name: string, constraint: string): void {
  addedPackages.push(`${name}:${constraint}`);
  const { require: present, config } = readComposer(tree)?.json ?? {};
  if (!isJsonObject(present) || !isJsonObject(config) || config['sort-packages'] !== true) {
    return setJsonValue(tree, COMPOSER_FILE, ['require', name], constraint);
  }
  const sortKey = (other: string): string => `${other.includes('/') ? 2 : Number(!other.startsWith('php'))}${other}`;
  const entries = Object.entries({ ...present, [name]: constraint });
  entries.sort(([one], [other]) => (sortKey(one) < sortKey(other) ? -1 : 1));
  setJsonValue(tree, COMPOSER_FILE, ['require'], Object.fromEntries(entries));
}

/** Adds a PSR-4 rule, unless the namespace has a rule. */
export function addAutoloadRule(project: Project, section: AutoloadSection, namespace: string, folder: string): void {
  const composer = readComposer(project.tree);
  if (!composer) return;
  const rules = [composer.autoload.autoload, composer.autoload[section]].flatMap(({ psr4, psr0 }) => [
    ...psr4,
    ...psr0,
  ]);
  if (rules.some(({ prefix }) => prefix.replace(/\\$/, '') === namespace)) return;
  setJsonValue(project.tree, COMPOSER_FILE, [section, 'psr-4', `${namespace}\\`], `${folder}/`);
  project.needsAutoloadDump = true;
}

/** Adds a Composer script unless its name is taken, and says how to run it. */
export function addScript({ tree }: Project, name: string, file: string): string {
  const scripts = readComposer(tree)?.json.scripts ?? {};
  const existing: unknown = Object.entries(scripts).find(([key]) => key === name)?.[1];
  if (!tree.exists(COMPOSER_FILE) || (existing !== undefined && !String(existing).includes(file))) return `php ${file}`;
  if (existing === undefined) setJsonValue(tree, COMPOSER_FILE, ['scripts', name], `@php ${file}`);
  return `composer ${name}`;
}
