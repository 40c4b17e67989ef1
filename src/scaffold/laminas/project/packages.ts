import { COMPOSER_FILE, readComposer, type AutoloadSection } from '../../../project/composer.js';
import { setJsonValue } from '../../../project/json-file.js';
import { packageName, versionOf } from './platform.js';
import type { Project } from './project.js';

/** Wide, so that Composer can choose what suits the application's PHP and its other packages. */
const CONSTRAINTS = { db: '^2.5', form: '^2.5 || ^3.0', i18n: '^2.5', session: '^2.5', hydrator: '^3.0 || ^4.0' };
const UNTYPED_HYDRATOR = '^1.1 || ^2.0';

/** Version 3 of the hydrator added types to its interface, and needs PHP 7.2. */
export function hasTypedHydrator({ platform }: Project): boolean {
  const version = versionOf(platform, packageName(platform, 'hydrator'));
  return version === undefined ? platform.generation === 3 && platform.php >= 702 : version >= 300;
}

/** Adds framework components to composer.json. The one-package edition of Zend Framework has them all. */
export function requireComponents(project: Project, ...components: (keyof typeof CONSTRAINTS)[]): void {
  const { platform, tree } = project;
  if (!tree.exists(COMPOSER_FILE) || platform.required.has('zendframework/zendframework')) return;
  for (const component of components) {
    const name = packageName(platform, component);
    const constraint =
      component === 'hydrator' && !hasTypedHydrator(project) ? UNTYPED_HYDRATOR : CONSTRAINTS[component];
    if (platform.required.has(name) || project.addedPackages.includes(`${name}:${constraint}`)) continue;
    // Written here and not left to Composer, so that the dry run shows it and `undo` takes it back.
    setJsonValue(tree, COMPOSER_FILE, ['require', name], constraint);
    project.addedPackages.push(`${name}:${constraint}`);
  }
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
