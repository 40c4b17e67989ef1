import { applyEdits } from '../../../changes/text-edits.js';
import { removeEntry } from '../../../php/config/array-edits.js';
import type { ConfigFile } from '../../../php/config/config-file.js';
import { type ConfigEntry, type ConfigValue, entriesOf, stringOf, valueAt } from '../../../php/config/values.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import { shortNameOf } from '../../../php/names.js';
import { COMPOSER_FILE } from '../../../project/composer.js';
import { folderOf } from '../../../project/walk.js';
import { nameOf } from '../../names.js';
import type { Removal, Remover } from '../../removal/hook.js';
import { isRemoved, removeScripts, removeStrings } from '../../removal/manifest.js';
import { LISTENER_OPTIONS } from '../project/listener-options.js';
import type { Module } from '../project/modules.js';
import { Project } from '../project/project.js';
import { dependenciesOn } from './dependencies.js';
import { offerOf } from './offer.js';
import { removeFromTools } from './tools.js';

export const remover: Remover = {
  sqlIn: (files, { tree }) =>
    files
      .filter((file) => /\/schema\/\w+\/[^/]+\.sql$/.test(file))
      .map((file) => ({ file, line: 1, sql: tree.readText(file) ?? '' })),

  unregister(removal, workspace) {
    const project = Project.of(workspace);
    const { tree } = project;
    const modules = removal.modules.map(({ name }) => project.moduleNamed(name));
    const offer = offerOf(project, modules, removal.files);
    const configs = project.allConfigs().filter(({ file }) => !isRemoved(removal, file));

    for (const config of configs) removeNavigation(project, config, offer.routes);
    for (const module of modules) removeSettings(project, module);
    removeFromLists(project, removal);
    for (const section of ['autoload', 'autoload-dev']) {
      if (removeStrings(tree, COMPOSER_FILE, section, (place) => isRemoved(removal, place)))
        project.needsAutoloadDump = true;
    }
    removeScripts(tree, COMPOSER_FILE, removal);
    removeFromTools(tree, removal);
    return dependenciesOn(project, removal, offer);
  },
};

function removeFromLists(project: Project, { modules }: Removal): void {
  const isNamed = (value: ConfigValue | undefined): boolean => modules.some(({ name }) => name === stringOf(value));
  const development = `${folderOf(project.startUp.configFile)}/development.config.php`;
  for (const file of [project.startUp.configFile, development, `${development}.dist`]) {
    project.config(file).remove(['modules'], ({ value }) => isNamed(value));
    project.config(file).remove([LISTENER_OPTIONS, 'module_paths'], ({ key }) => isNamed(key));
  }
}

/** An entry with pages of other modules below it stays, and so counts as a reference. */
function removeNavigation({ tree }: Project, config: ConfigFile, routes: ReadonlySet<string>): void {
  const pagesOf = (page: ConfigEntry): ConfigEntry[] => entriesOf(valueAt(page.value, 'pages'));
  const goes = (page: ConfigEntry): boolean =>
    routes.has(stringOf(valueAt(page.value, 'route'))?.split('/', 1)[0] ?? '') && pagesOf(page).every(goes);
  const goneAmong = (pages: ConfigEntry[]): ConfigEntry[] =>
    pages.flatMap((page) => (goes(page) ? page : goneAmong(pagesOf(page))));
  for (const { key } of entriesOf(config.get('navigation'))) {
    const found = config.find('navigation', stringOf(key) ?? '');
    if (found.status !== 'found') continue;
    const { file, source } = found.document;
    const edits = goneAmong(entriesOf(found.value)).flatMap((page) => removeEntry(source, page));
    if (edits.length > 0) tree.write(file, Buffer.from(applyEdits(source, edits), SOURCE_ENCODING));
  }
}

/** The section that a module declares under its own name. A file that held nothing else goes with it. */
function removeSettings(project: Project, module: Module): void {
  const { snake, kebab, camel } = nameOf(shortNameOf(module.name));
  const declares = (one: Module, key: string): boolean => project.configsOf(one).some((config) => config.get(key));
  const isOwn = (key: string): boolean =>
    declares(module, key) && project.modules().every((other) => other.name === module.name || !declares(other, key));
  const sections = [snake, kebab, camel].filter((key) => key !== 'db' && isOwn(key));
  for (const file of project.listenerOptions.settingsFiles()) {
    const config = project.config(file);
    if (!sections.some((key) => config.get(key))) continue;
    config.remove([], ({ key }) => sections.includes(stringOf(key) ?? ''));
    const isNamedForIt = sections.some((key) => file.includes(`/${key}.`)) || file.includes(`/${kebab}.`);
    if (isNamedForIt && entriesOf(config.get()).length === 0) project.tree.delete(file);
  }
}
