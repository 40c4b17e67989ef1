import { ModwrightError, UsageError } from '../../../errors.js';
import { lineOf } from '../../../php/config/config-file.js';
import { type ConfigValue, valuesIn } from '../../../php/config/values.js';
import { ensureIgnored } from '../../ignore-file.js';
import type { Requests } from '../../target.js';
import { LISTENER_OPTIONS as OPTIONS } from '../project/listener-options.js';
import { addScript } from '../project/packages.js';
import type { Project } from '../project/project.js';
import { settingsFolderOf } from '../project/registration.js';
import { cacheFolderOf } from '../project/upkeep.js';
import { writePhp, writePhpIfMissing } from '../source/writer.js';
import { keepFolder } from './database.js';

const CLEAR_SCRIPT = 'bin/clear-config-cache.php';

export async function addConfigPair({ name }: Requests['config'], project: Project): Promise<void> {
  if (/^(global|local)$/.test(name.kebab)) {
    throw new UsageError(
      `The config name "${name.kebab}" would give ${name.kebab}.${name.kebab}.php.`,
      'Name the subject, such as mail.',
    );
  }
  const folder = settingsFolderOf(project);
  const base = `${folder}/${name.kebab}`;
  await writePhp(project, 'config/global.php', `${base}.global.php`, { name });
  await writePhp(project, 'config/local.php', `${base}.local.php`, { name, isDist: false });
  await writePhp(project, 'config/local.php', `${base}.local.php.dist`, { name, isDist: true });
  await ensureIgnored(project.tree, `${base}.local.php`, `/${folder}/*.local.php`);
}

export async function configureCache(_request: Requests['cacheConfig'], project: Project): Promise<void> {
  const { tree, workspace, applicationConfig: config } = project;
  assertCacheable(project);
  // A computed switch, such as one that reads the environment, is the user's own rule.
  const isOff = (value: ConfigValue): boolean => value.kind === 'scalar' && value.value !== true;
  project.report(config.set([OPTIONS, 'config_cache_enabled'], true, isOff));
  project.report(config.set([OPTIONS, 'config_cache_key'], 'application'));
  project.report(config.set([OPTIONS, 'module_map_cache_enabled'], true, isOff));
  project.report(config.set([OPTIONS, 'module_map_cache_key'], 'application'));
  const cacheFolder = cacheFolderOf(project);
  const elsewhere = config.get(OPTIONS, 'cache_dir');
  if (elsewhere && project.listenerOptions.cacheFolder() === undefined) {
    workspace.notes.push('The cache is outside the project. Empty its folder after each deployment.');
    return;
  }
  project.report(config.set([OPTIONS, 'cache_dir'], cacheFolder));
  keepFolder(project, cacheFolder);
  // The cache holds the merged config, passwords included.
  await ensureIgnored(tree, `${cacheFolder}/module-config-cache.application.php`, `/${cacheFolder}/*.php`);
  await writePhpIfMissing(project, 'config/clear-config-cache.php', CLEAR_SCRIPT, { cacheFolder });
  workspace.notes.push(
    `The web server must be able to write to ${cacheFolder}/. After each deployment, run: ${addScript(project, 'clear-config-cache', CLEAR_SCRIPT)}`,
  );
  if (tree.exists('config/development.config.php.dist')) {
    workspace.notes.push(
      'To develop without the cache, copy config/development.config.php.dist to development.config.php.',
    );
  }
}

/** The cache is written as PHP source, and a closure has none: the second request would fail. */
function assertCacheable(project: Project): void {
  const places = project.allConfigs().flatMap((config) => {
    const found = config.find();
    if (found.status !== 'found') return [];
    const closures = valuesIn(found.value).filter(({ kind }) => kind === 'closure');
    return closures.map((value) => `${found.document.file}:${lineOf({ ...found, value })}`);
  });
  if (places.length === 0) return;
  throw new ModwrightError(
    'closure-in-config',
    `A config with closures cannot be cached safely, and there are some at ${places.join(', ')}.`,
    "Replace each with a factory class (`modwright scaffold factory CLASS`), or move it to the module's getServiceConfig().",
  );
}
