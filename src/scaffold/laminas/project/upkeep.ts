import { refreshMaps } from '../../../autoload/refresh-maps.js';
import { shellWordOf } from '../../../changes/paths.js';
import { COMPOSER_FILE } from '../../../project/composer.js';
import { SETTINGS_FILE } from '../../../project/settings-file.js';
import { commandLineOf } from '../../follow-ups.js';
import { isIgnored } from '../../ignore-file.js';
import { TEMPLATE_SUFFIX } from '../../templates.js';
import type { FollowUp } from '../../workspace.js';
import type { Project } from './project.js';

/** Plugins are code too. */
const WITHOUT_USER_CODE = ['--no-interaction', '--no-scripts', '--no-plugins'];
/** These leave packages where they are, so Composer gets the autoloader right without them. */
const HARMLESS_PLUGINS = /(component|skeleton|extension|phpcodesniffer-composer)-installer$|package-versions/;

export function cacheFolderOf(project: Project): string {
  return project.listenerOptions.cacheFolder() ?? 'data/cache';
}

/** What follows any change: generated maps, the config cache and Composer's autoloader. */
export async function keepUp(project: Project): Promise<void> {
  const { tree, workspace } = project;
  // Ejected templates change nothing that the application loads.
  if (tree.changes().every(({ file }) => file === SETTINGS_FILE || file.endsWith(TEMPLATE_SUFFIX))) return;
  refreshMaps(tree);
  const folder = cacheFolderOf(project);
  const caches = tree.namesIn(folder).filter((name) => /^module-(config|classmap)-cache\b.*\.php$/.test(name));
  workspace.staleCaches.push(...caches.map((name) => `${folder}/${name}`));
  if (tree.exists(COMPOSER_FILE)) planComposer(project);
  await noteIgnoredModules(project);
}

/** The list of modules is committed, so a checkout without them would not start. */
async function noteIgnoredModules(project: Project): Promise<void> {
  const { tree, workspace } = project;
  const created = new Set(tree.changes().flatMap(({ file, before }) => (before ? [] : file)));
  const added = project.modules().filter(({ classFile }) => created.has(classFile));
  if (!added[0] || !(await isIgnored(tree, added[0].classFile))) return;
  const folders = added.map(({ folder }) => shellWordOf(folder)).join(' ');
  workspace.notes.push(
    `Git ignores the new modules, which the application now needs. To commit them: git add --force ${folders}`,
  );
}

function planComposer(project: Project): void {
  const { tree, workspace, platform, addedPackages } = project;
  const loader = tree.readText(`${platform.vendorFolder}/composer/autoload_real.php`);
  const hasNewPackages = addedPackages.length > 0;
  if (loader === undefined) {
    const isLockStale = hasNewPackages && tree.exists('composer.lock');
    const names = addedPackages.map((requirement) => requirement.split(':', 1)[0]);
    workspace.nextSteps.unshift(isLockStale ? `composer update ${names.join(' ')}` : 'composer install');
    return;
  }

  const isAuthoritative = loader.includes('setClassMapAuthoritative(true)');
  const hasNewClasses = tree.changes().some(({ file, before }) => !before && file.endsWith('.php'));
  if (!hasNewPackages && !project.needsAutoloadDump && !(isAuthoritative && hasNewClasses)) return;
  const followUp: FollowUp = {
    program: 'composer',
    args: [
      ...(hasNewPackages ? ['require', ...addedPackages] : ['dump-autoload']),
      ...(isAuthoritative ? ['--classmap-authoritative'] : []),
    ],
    unattendedArgs: WITHOUT_USER_CODE,
  };
  const needsPlugins = [...platform.installed].some(
    ([name, entry]) => entry.type === 'composer-plugin' && !HARMLESS_PLUGINS.test(name),
  );
  if (needsPlugins) workspace.nextSteps.unshift(commandLineOf(followUp));
  else workspace.followUps.push(followUp);
}
