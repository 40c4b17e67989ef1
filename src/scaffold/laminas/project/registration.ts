import { ModwrightError } from '../../../errors.js';
import { lineOf } from '../../../php/config/config-file.js';
import { ClassName, type NewRecord, ProjectPath } from '../../../php/config/print.js';
import { type ConfigValue, entriesOf, stringOf, valueAt } from '../../../php/config/values.js';
import { LISTENER_OPTIONS } from './listener-options.js';
import type { Module } from './modules.js';
import type { Project } from './project.js';

export function enableModule(project: Project, name: string): void {
  project.report(project.applicationConfig.appendString(['modules'], name));
}

/** A component goes before the application's own modules, whose config must override it. */
export function enableComponent(project: Project, component: string): void {
  if (project.platform.generation === 2) return;
  const name = project.framework(component);
  const own = new Set(project.modules().map((module) => module.name));
  project.report(
    project.applicationConfig.append(
      ['modules'],
      name,
      (item) => stringOf(item) === name,
      (item) => own.has(stringOf(item) ?? ''),
    ),
  );
}

/** Registers a class with its factory, or as one that is built without arguments. */
export function registerService(
  project: Project,
  module: Module,
  section: string,
  className: string,
  factory?: string,
): void {
  const config = project.moduleConfig(module);
  const key = new ClassName(className);
  const isInvokable = config.get(section, 'invokables', key) !== undefined;
  if (factory !== undefined) {
    config.remove([section, 'invokables'], (entry) => stringOf(entry.key) === className);
    project.report(
      config.set([section, 'factories', key], new ClassName(factory), (old) => isInvokableFactory(stringOf(old))),
    );
  } else if (isInvokable || config.get(section, 'factories', key)) {
    return;
  } else if (project.platform.generation === 2) {
    project.report(config.set([section, 'invokables', key], key));
  } else {
    const invokable = new ClassName(project.framework('ServiceManager\\Factory\\InvokableFactory'));
    project.report(config.set([section, 'factories', key], invokable));
  }
}

export function isInvokableFactory(name: string | undefined): boolean {
  return /^(Laminas|Zend)\\ServiceManager\\Factory\\InvokableFactory$/.test(name ?? '');
}

export interface Route {
  name: string;
  path: string;
  /** The controller's service name. */
  controller: string;
  action: string;
  /** Whether the path is followed by an action and an id. */
  takesAction: boolean;
  /** What follows the path, if it is something else, such as `[/:id]`. */
  tail?: { pattern: string; constraints: Record<string, string> };
}

// Eighteen digits always fit an integer.
const ACTION_AND_ID = {
  pattern: '[/:action[/:id]]',
  constraints: { action: '[a-z][a-z0-9-]*', id: '[1-9][0-9]{0,17}' },
};

export function addRoute(project: Project, module: Module, route: Route): void {
  assertRouteIsFree(project, route);
  const tail = route.tail ?? (route.takesAction ? ACTION_AND_ID : undefined);
  const type = tail ? 'Segment' : 'Literal';
  const options: NewRecord = {
    route: route.path + (tail?.pattern ?? ''),
    ...(tail && { constraints: tail.constraints }),
    defaults: {
      controller: route.controller.endsWith('Controller') ? new ClassName(route.controller) : route.controller,
      action: route.action,
    },
  };
  // The route of a bare or earlier module gives way. One that the user has changed stays.
  const isOutdated = (existing: ConfigValue): boolean =>
    route.tail !== undefined &&
    stringOf(valueAt(existing, 'options', 'constraints', 'id')) === ACTION_AND_ID.constraints.id;
  const typeName = project.platform.generation === 2 ? type : new ClassName(project.framework(`Router\\Http\\${type}`));
  project.report(
    project.moduleConfig(module).set(['router', 'routes', route.name], { type: typeName, options }, isOutdated),
  );
}

/** The folder for NAME.global.php and NAME.local.php. If the application reads none, it is made to. */
export function settingsFolderOf(project: Project): string {
  const { listenerOptions, applicationConfig } = project;
  const folder = listenerOptions.settingsFolder();
  if (folder !== undefined) return folder;
  const pattern = new ProjectPath(`${listenerOptions.usualSettingsFolder}/*.{global,local}.php`);
  project.report(applicationConfig.append([LISTENER_OPTIONS, 'config_glob_paths'], pattern, () => false));
  return listenerOptions.usualSettingsFolder;
}

/** Config is merged by route name, and the last route for a path wins: either way a page would be lost. */
function assertRouteIsFree(project: Project, { name, path, controller }: Route): void {
  for (const config of project.allConfigs()) {
    const routes = config.find('router', 'routes');
    if (routes.status !== 'found') continue;
    for (const { key, value } of entriesOf(routes.value)) {
      const otherPath = stringOf(valueAt(value, 'options', 'route'))?.replace(/\/?\[.*/, '');
      const isOurs = stringOf(valueAt(value, 'options', 'defaults', 'controller')) === controller;
      if (isOurs || (stringOf(key) !== name && otherPath !== path)) continue;
      throw new ModwrightError(
        'route-taken',
        `${routes.document.file}:${lineOf({ ...routes, value })} already has ${otherPath === path ? `a route for ${path}` : `a route named "${name}"`}.`,
        'Choose another name, or remove that route.',
      );
    }
  }
}

/** Makes sure that a view script is found: by the module's path stack, or in its map if it has only that. */
export function registerView(project: Project, module: Module, template: string): void {
  const config = project.moduleConfig(module);
  if (config.get('view_manager', 'template_path_stack')) return;
  const map = config.find('view_manager', 'template_map');
  if (map.status === 'found' && map.value.kind === 'array') {
    const isOwnFile = map.document !== map.parent?.document;
    // A map in a file of its own is refreshed with the other generated maps.
    if (isOwnFile && /template_map/.test(map.document.file)) return;
    project.report(
      config.set(
        ['view_manager', 'template_map', template],
        new ProjectPath(`${module.folder}/view/${template}.phtml`),
      ),
    );
  } else {
    project.report(
      config.append(['view_manager', 'template_path_stack'], new ProjectPath(`${module.folder}/view`), () => false),
    );
  }
}

/** The entry has the form that laminas-navigation reads, and so does the generated layout. */
export function addNavigation(project: Project, module: Module, label: string, route: string): void {
  const isListed = (config: ReturnType<Project['config']>): boolean =>
    entriesOf(config.get('navigation', 'default')).some(({ value }) => stringOf(valueAt(value, 'route')) === route);
  if (project.allConfigs().some(isListed)) return;
  project.report(project.moduleConfig(module).append(['navigation', 'default'], { label, route }, () => false));

  const layout = layoutOf(project);
  if (layout && !/mainMenu|navigation\s*\(/.test(layout.text)) {
    const link = `<a href="<?php echo $this->url('${route}') ?>">${label}</a>`;
    project.workspace.notes.push(
      `${layout.file} does not render the navigation config. To link the new pages there, add:`,
      `  ${link}`,
    );
  }
}

export function layoutOf(project: Project): { file: string; text: string } | undefined {
  const listed = project.listedModules();
  const enabled = project.modules().filter(({ name }) => listed.length === 0 || listed.includes(name));
  const files = enabled.map(({ folder }) => `${folder}/view/layout/layout.phtml`);
  const file = files.findLast((candidate) => project.tree.exists(candidate));
  return file === undefined ? undefined : { file, text: project.tree.readText(file) ?? '' };
}
