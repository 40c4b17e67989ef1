import path from 'node:path';
import { Tree } from '../changes/tree.js';
import { lazy } from '../collections.js';
import { isBuiltinClass } from '../php/builtin-classes.js';
import { LEGACY_AUTOLOAD, type LegacyEntry, readLegacyMap } from '../php/legacy-map.js';
import { foldCase } from '../php/names.js';
import { PhpParser } from '../php/syntax/parser.js';
import { isPhpFile } from '../php/php-files.js';
import { type ComposerManifest, readComposer } from '../project/composer.js';
import { listFiles } from '../project/files.js';
import { isJsonObject } from '../project/json-file.js';
import { resolveFolder } from '../project/root.js';
import { type Application, readApplication } from './laminas/application.js';
import { ConfigReader } from './laminas/config-tree.js';
import { fromSource } from '../php/literals.js';
import { Autoloaders, type StandAloneMap } from './lookup/autoloaders.js';
import { ClassIndex } from './lookup/class-index.js';
import { type ComposerRules, declaredRules, readRuleOwners, type RuleOwner } from './lookup/composer-rules.js';
import { Disk } from './lookup/disk.js';
import { generatedRules } from './lookup/generated-rules.js';
import { CLASS_FILE } from './maps/contents.js';
import { LOADER_FILE, mapOfLoader } from './maps/loader-file.js';
import { readMap } from './maps/read-map.js';
import { findPhpRoot } from './root.js';

export interface ComposerState {
  manifest: ComposerManifest;
  owners: RuleOwner[];
  /** What composer.json and the installed packages ask for. */
  declared: ComposerRules;
  /** What vendor/autoload.php does. */
  generated?: ComposerRules;
  /** Required packages that are not installed. */
  missingPackages: string[];
}

/** A PHP project with what it takes to say how a class is loaded. Whatever is costly is read when it is first needed. */
export class PhpProject {
  readonly tree: Tree;
  readonly disk: Disk;
  readonly configs: ConfigReader;
  readonly composer: ComposerState | undefined;
  readonly application: Application | undefined;
  readonly legacyNames: LegacyEntry[];

  readonly listing = lazy(() => listFiles(this.root, this.composer ? [this.composer.manifest.vendorFolder] : []));
  readonly ownFiles = lazy(() => this.listing().own.filter((file) => isPhpFile(this.root, file)));
  readonly ownClasses = lazy(() => new ClassIndex(this.disk, this.ownFiles()));
  /** In vendor folders, and in files that git ignores. */
  readonly foreignFiles = lazy(() => this.listing().foreign.filter((file) => CLASS_FILE.test(file)));
  readonly foreignClasses = lazy(() => new ClassIndex(this.disk, this.foreignFiles()));
  readonly standAloneMaps = lazy(() => this.listing().own.flatMap((file) => this.standAloneMapOf(file) ?? []));
  /** The loaders as they would be after `composer dump-autoload`. */
  readonly intendedLoaders = lazy(() => this.loadersWith(this.composer?.declared));
  /** The loaders as PHP runs them now. */
  readonly loaders = lazy(() =>
    this.composer?.generated ? this.loadersWith(this.composer.generated) : this.intendedLoaders(),
  );

  private constructor(
    readonly root: string,
    readonly parser: PhpParser,
    private readonly withDev: boolean,
  ) {
    this.tree = new Tree(root);
    this.disk = new Disk(root, parser);
    this.configs = new ConfigReader(parser, this.tree);
    this.composer = this.readComposerState();
    this.application = readApplication(this.disk, this.configs);
    this.legacyNames = readLegacyMap(this.tree)?.entries ?? [];
  }

  /**
   * Opens the project around a folder, or the folder itself if nothing marks one.
   * @param withDev False to see it as `composer install --no-dev` would set it up.
   */
  static async open(folder: string, withDev: boolean = true): Promise<PhpProject> {
    const real = resolveFolder(folder);
    return new PhpProject(findPhpRoot(real) ?? real, await PhpParser.load(), withDev);
  }

  /** Whether any file, or PHP itself, has a class of this name. */
  hasClass(name: string): boolean {
    if (isBuiltinClass(name) || this.ownClasses().named(name).length > 0) return true;
    return this.loaders().loads(name) || this.foreignClasses().named(name).length > 0;
  }

  /** Whether laminas-zendframework-bridge is there to make a name an alias of its successor, at run time. */
  isBridged(name: string): boolean {
    return /^(?:Zend\w*|ZF)\\/.test(name) && this.loaders().loads('Laminas\\ZendFrameworkBridge\\Autoloader');
  }

  private readComposerState(): ComposerState | undefined {
    const manifest = readComposer(this.tree);
    if (!manifest) return undefined;
    const owners = readRuleOwners(this.tree, manifest).filter(({ isDev }) => this.withDev || !isDev);
    const declared = declaredRules(this.disk, manifest, owners);
    const required = isJsonObject(manifest.json.require) ? Object.keys(manifest.json.require) : [];
    // A package may also be replaced or provided by another, which installed.php lists as well.
    const installed = this.disk.sourceOf(`${manifest.vendorFolder}/composer/installed.php`);
    const isInstalled = (name: string): boolean =>
      installed.includes(`'${name}' =>`) || owners.some(({ origin }) => origin === name);
    return {
      manifest,
      owners,
      declared,
      generated: this.withDev ? generatedRules(this.disk, manifest.vendorFolder, declared) : undefined,
      missingPackages: required.filter((name) => name.includes('/') && !isInstalled(name.toLowerCase())),
    };
  }

  private loadersWith(composer: ComposerRules | undefined): Autoloaders {
    const isOnlyDeclared =
      this.composer?.declared.files.includes(LEGACY_AUTOLOAD) && !composer?.files.includes(LEGACY_AUTOLOAD);
    return new Autoloaders(this.disk, this.configs, {
      composer,
      application: this.application,
      legacyNames: isOnlyDeclared ? [] : this.legacyNames,
      standAloneMaps: this.standAloneMaps(),
    });
  }

  private standAloneMapOf(loader: string): StandAloneMap | undefined {
    const file =
      path.posix.basename(loader) === LOADER_FILE && mapOfLoader(loader, fromSource(this.disk.sourceOf(loader)));
    if (!file) return undefined;
    const entries = new Map<string, string>();
    for (const { key, file: target } of readMap(file, this.disk.sourceOf(file))?.entries ?? []) {
      if (key !== undefined && target !== undefined) entries.set(foldCase(fromSource(key)), target);
    }
    return { loader, entries };
  }
}
