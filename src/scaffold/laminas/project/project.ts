import path from 'node:path';
import { leavesProject } from '../../../changes/paths.js';
import type { Tree } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import { ConfigFile, type EditResult } from '../../../php/config/config-file.js';
import { type ConfigValue, entriesOf, stringOf } from '../../../php/config/values.js';
import { type AutoloadRules, COMPOSER_FILE, readComposer } from '../../../project/composer.js';
import type { Workspace } from '../../workspace.js';
import { APPLICATION_CONFIG } from './application.js';
import { namesIn } from './folders.js';
import { locateModule, type Module } from './modules.js';
import { type Platform, readPlatform } from './platform.js';

export const AUTOLOAD_FOLDER = 'config/autoload';

const projects = new WeakMap<Workspace, Project>();

/** A Zend Framework or Laminas application, as it is with the changes planned so far. */
export class Project {
  readonly tree: Tree;
  /** Packages that were added to composer.json, as `name:constraint`. */
  readonly addedPackages: string[] = [];
  needsAutoloadDump = false;
  private knownPlatform: Platform | undefined;
  private knownRules: { manifest: Buffer | undefined; rules: AutoloadRules | undefined } | undefined;
  /** For reading only: the style for edits depends on the platform, which depends on this list. */
  private readonly moduleList: ConfigFile;
  private readonly configs = new Map<string, ConfigFile>();

  private constructor(readonly workspace: Workspace) {
    this.tree = workspace.tree;
    this.moduleList = new ConfigFile(this.tree, APPLICATION_CONFIG);
  }

  static of(workspace: Workspace): Project {
    const project = projects.get(workspace) ?? new Project(workspace);
    projects.set(workspace, project);
    return project;
  }

  get platform(): Platform {
    this.knownPlatform ??= readPlatform(this.tree, this.listedModules());
    return this.knownPlatform;
  }

  /** Whether new files use `array()`. */
  get longArrays(): boolean {
    return this.platform.php < 504 || /^\s*return\s+array\s*\(/m.test(this.tree.readText(APPLICATION_CONFIG) ?? '');
  }

  get applicationConfig(): ConfigFile {
    return this.config(APPLICATION_CONFIG);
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
    const overrides = namesIn(this.tree, AUTOLOAD_FOLDER).filter((name) => /(^|\.)(global|local)\.php$/.test(name));
    return [
      ...this.modules().map((module) => this.moduleConfig(module)),
      ...overrides.map((name) => this.config(`${AUTOLOAD_FOLDER}/${name}`)),
    ];
  }

  listedModules(): string[] {
    return entriesOf(this.moduleList.get('modules')).flatMap(({ value }) => stringOf(value) ?? []);
  }

  /** The project's own modules, whether they are enabled or not. */
  modules(): Module[] {
    const { tree } = this;
    const configured = entriesOf(this.applicationConfig.get('module_listener_options', 'module_paths'));
    const folders = [...new Set(['module', ...configured.flatMap(({ value }) => this.folderOf(value) ?? [])])];
    const own = folders.filter((folder) => !/^vendor(\/|$)/.test(folder));
    const names = new Set([...this.listedModules(), ...own.flatMap((folder) => namesIn(tree, folder))]);
    const rules = this.autoloadRules();
    return [...names].flatMap((name) => locateModule(tree, name, own, rules) ?? []);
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

  /** A folder inside the project that a config value names. Relative ones start at the root, as the application does. */
  folderOf(value: ConfigValue | undefined): string | undefined {
    if (value?.kind !== 'path' && value?.kind !== 'string') return undefined;
    const folder = path.posix.normalize(value.value).replace(/\/$/, '');
    return leavesProject(folder) ? undefined : folder;
  }

  /** Nearly every step asks for the modules, so composer.json is parsed again only when it has changed. */
  private autoloadRules(): AutoloadRules | undefined {
    const manifest = this.tree.read(COMPOSER_FILE);
    if (manifest !== this.knownRules?.manifest) {
      this.knownRules = { manifest, rules: readComposer(this.tree)?.autoload.autoload };
    }
    return this.knownRules?.rules;
  }

  /** Passes an edit that could not be made on to the user. */
  report(result: EditResult): void {
    if (result.status === 'blocked') this.workspace.askToAdd(result.file, result.line, result.reason, result.lines);
  }
}
