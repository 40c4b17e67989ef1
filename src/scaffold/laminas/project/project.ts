import type { Tree } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import { APPLICATION_CONFIG } from '../../../frameworks/laminas/places.js';
import { findStartUp, type StartUp } from '../../../frameworks/laminas/start-up.js';
import { ConfigFile, type EditResult } from '../../../php/config/config-file.js';
import { entriesOf, stringOf } from '../../../php/config/values.js';
import { type AutoloadRules, COMPOSER_FILE, readComposer } from '../../../project/composer.js';
import type { Workspace } from '../../workspace.js';
import { ListenerOptions } from './listener-options.js';
import { locateModule, type Module } from './modules.js';
import { type Platform, readPlatform } from './platform.js';

const projects = new WeakMap<Workspace, Project>();

/** A Zend Framework or Laminas application, as it is with the changes planned so far. */
export class Project {
  readonly tree: Tree;
  readonly startUp: StartUp;
  readonly listenerOptions: ListenerOptions;
  /** Packages that were added to composer.json, as `name:constraint`. */
  readonly addedPackages: string[] = [];
  needsAutoloadDump = false;
  private knownPlatform: Platform | undefined;
  private knownRules: { manifest: Buffer | undefined; rules: AutoloadRules | undefined } | undefined;
  /** For reading only: the style for edits depends on the platform, which depends on this list. */
  private readonly moduleList: ConfigFile;
  private readonly located = new Map<string, Module>();
  private readonly configs = new Map<string, ConfigFile>();

  private constructor(readonly workspace: Workspace) {
    this.tree = workspace.tree;
    this.startUp = findStartUp(this.tree) ?? { configFile: APPLICATION_CONFIG, steps: [], constants: new Map() };
    this.moduleList = new ConfigFile(this.tree, this.startUp.configFile);
    this.listenerOptions = new ListenerOptions(this.tree, this.moduleList, this.startUp);
  }

  static of(workspace: Workspace): Project {
    const project = projects.get(workspace) ?? new Project(workspace);
    projects.set(workspace, project);
    return project;
  }

  get platform(): Platform {
    this.knownPlatform ??= readPlatform(this.tree, [...this.listedModules(), this.startUp.applicationClass ?? '']);
    return this.knownPlatform;
  }

  /** Whether new files use `array()`. */
  get longArrays(): boolean {
    return (
      this.platform.php < 504 || /^\s*return\s+array\s*\(/m.test(this.tree.readText(this.startUp.configFile) ?? '')
    );
  }

  get applicationConfig(): ConfigFile {
    return this.config(this.startUp.configFile);
  }

  /** `Laminas\Form` as this application spells it. */
  framework(name: string): string {
    return `${this.platform.prefix}\\${name}`;
  }

  config(file: string, method?: string): ConfigFile {
    const key = `${file}:${method}`;
    const style = { longArrays: this.longArrays, classConstants: this.platform.php >= 505 };
    const config = this.configs.get(key) ?? new ConfigFile(this.tree, file, { method, style });
    this.configs.set(key, config);
    return config;
  }

  /** What `getConfig()` returns. If that is computed from module.config.php, it is that file. */
  moduleConfig({ folder, classFile }: Module): ConfigFile {
    const returned = this.config(classFile, 'getConfig');
    const usual = `${folder}/config/module.config.php`;
    const isPartOfIt = this.tree.exists(usual) && this.tree.readText(classFile)?.includes('module.config.php');
    return isPartOfIt && returned.get()?.kind !== 'array' ? this.config(usual) : returned;
  }

  /** The config of every module, then the files that override it. */
  allConfigs(): ConfigFile[] {
    const overrides = this.listenerOptions.settingsFiles().filter((file) => !file.endsWith('.dist'));
    return [
      ...this.modules().flatMap((module) => this.configsOf(module)),
      ...overrides.map((file) => this.config(file)),
    ];
  }

  /** A module's config, with the further files that its `getConfig()` merges. */
  configsOf(module: Module): ConfigFile[] {
    const main = this.moduleConfig(module);
    if (main.file === module.classFile) return [main];
    const source = this.tree.readText(module.classFile) ?? '';
    const merged = this.tree.namesIn(`${module.folder}/config`).filter((name) => source.includes(`/${name}`));
    return [...new Set([main, ...merged.map((name) => this.config(`${module.folder}/config/${name}`))])];
  }

  /** Each place that can register a service. */
  serviceSections(): { config: ConfigFile; keys: string[] }[] {
    return [
      ...[this.applicationConfig, ...this.allConfigs()].map((config) => ({ config, keys: ['service_manager'] })),
      ...this.modules().map(({ classFile }) => ({ config: this.config(classFile, 'getServiceConfig'), keys: [] })),
    ];
  }

  /** The first of these names under which the application registers a service. */
  registeredService(names: readonly string[]): string | undefined {
    const sections = this.serviceSections();
    return names.find((name) =>
      sections.some(
        ({ config, keys }) => config.get(...keys, 'factories', name) ?? config.get(...keys, 'aliases', name),
      ),
    );
  }

  listedModules(): string[] {
    return entriesOf(this.moduleList.get('modules')).flatMap(({ value }) => stringOf(value) ?? []);
  }

  /** The project's own modules, whether they are enabled or not. */
  modules(): Module[] {
    const { tree } = this;
    const folders = [...new Set(['module', ...this.modulePaths()])];
    const named = new Map(this.listenerOptions.modulePaths().map(({ name, folder }) => [name, folder]));
    const rules = this.autoloadRules();
    const names = new Set([
      ...this.listedModules(),
      ...folders.flatMap((folder) => tree.namesIn(folder)),
      // Those with a vendor namespace lie deeper.
      ...(rules?.psr4 ?? []).filter(({ prefix }) => /\\./.test(prefix)).map(({ prefix }) => prefix.slice(0, -1)),
    ]);
    return [...names].flatMap((name) => {
      const known = this.located.get(name);
      const module =
        known && tree.exists(known.classFile) ? known : locateModule(tree, name, folders, rules, named.get(name));
      if (module) this.located.set(name, module);
      return module ?? [];
    });
  }

  /** The project's own folders in which the application looks for modules. */
  modulePaths(): string[] {
    return this.listenerOptions.modulePaths().flatMap(({ name, folder }) => (name === undefined ? folder : []));
  }

  /** The module that the core chose from `modules()`. */
  moduleNamed(name: string | undefined): Module {
    const module = this.modules().find((candidate) => candidate.name === name);
    if (module) return module;
    throw new ModwrightError(
      'no-module',
      'This application has no module yet.',
      'Create one with `modwright scaffold module NAME`.',
    );
  }

  /** Nearly every step asks for the modules, so composer.json is parsed again only when it has changed. */
  private autoloadRules(): AutoloadRules | undefined {
    const manifest = this.tree.read(COMPOSER_FILE);
    if (manifest !== this.knownRules?.manifest) {
      this.located.clear();
      this.knownRules = { manifest, rules: readComposer(this.tree)?.autoload.autoload };
    }
    return this.knownRules?.rules;
  }

  /** Passes an edit that could not be made on to the user. */
  report(result: EditResult): void {
    if (result.status === 'blocked') this.workspace.askToAdd(result.file, result.line, result.reason, result.lines);
  }
}
