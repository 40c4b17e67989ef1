import { isBuiltin } from 'node:module';
import path from 'node:path';
import { ts } from 'ts-morph';
import { foldersOf } from '../changes/paths.js';
import { NO_CONFIG, type ScriptConfig } from './config.js';
import { emittedPath, isComponentFile, isDeclarationFile, isTypeScriptFile } from './extensions.js';
import { ScriptHost } from './host.js';

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** Leads specifiers elsewhere, by the settings of a tool. */
export interface SpecifierMap {
  /** It holds for the files below this absolute folder. */
  folder: string;
  /** Absolute paths, or other specifiers. None: it does not apply. */
  map: (specifier: string) => string[];
}

interface Way {
  /** None: the rules of Node and tsconfig.json. */
  alias?: SpecifierMap;
  file?: string;
}

/** Finds the project's file that a specifier names. It accepts what any of Node, tsc and bundlers would. */
export class Resolver {
  private readonly caches = new Map<ScriptConfig, [ts.CompilerOptions, ts.ModuleResolutionCache]>();

  constructor(
    private readonly host: ScriptHost,
    private readonly aliases: readonly SpecifierMap[] = [],
  ) {}

  /** The same for the project with some files added. */
  withFiles(files: Iterable<string>): Resolver {
    const blanks = [...files].map((file) => [file, ''] as const);
    return new Resolver(new ScriptHost(this.host.root, blanks), this.aliases);
  }

  /** Relative to the project's root; nothing for an installed package. */
  resolve(specifier: string, importer: string, config = NO_CONFIG): string | undefined {
    const own = this.find(specifier, importer, config);
    if (own !== undefined) return isInstalled(own) ? undefined : own;
    const ways = this.waysOf(specifier, importer, config);
    return ways.every(({ file }) => file !== undefined) ? ways[0]?.file : undefined;
  }

  /** The sources that the tools take a specifier for. An empty item: one of them leaves the project for it. */
  targetsOf(specifier: string, importer: string, config: ScriptConfig): (string | undefined)[] {
    const files = this.aliases.length > 0 ? this.waysOf(specifier, importer, config).map(({ file }) => file) : [];
    return [...new Set(files.filter((file) => !file || !isDeclarationFile(file)))];
  }

  /** Whether each tool that understands one specifier takes another for this file, and none for anything else. */
  leadsTo(file: string, specifier: string, model: string, importer: string, config: ScriptConfig): boolean {
    const ways = this.waysOf(specifier, importer, config);
    const isKept = ({ alias }: Way): boolean => ways.some((way) => way.alias === alias);
    return (
      ways.length > 0 && ways.every((way) => way.file === file) && this.waysOf(model, importer, config).every(isKept)
    );
  }

  private waysOf(specifier: string, importer: string, config: ScriptConfig): Way[] {
    const own = this.find(specifier, importer, config);
    const absolute = this.host.absolute(importer);
    const aliases = this.aliases.filter(({ folder }) => absolute.startsWith(`${folder}/`));
    const aliased = aliases.flatMap((alias): Way[] => {
      const targets = alias.map(specifier);
      const files = targets
        .flatMap((target) => this.find(target, importer, config) ?? [])
        .filter((file) => !isInstalled(file));
      const isPackage = (target: string): boolean => /^[\w@(]/.test(target) && !path.isAbsolute(target);
      return files.length === 0 && targets.some(isPackage) ? [{ alias }] : files.map((file) => ({ alias, file }));
    });
    if (own !== undefined) return [{ file: isInstalled(own) ? undefined : own }, ...aliased];
    // An alias that gives one file for a style sheet or a package replaces something, and is no other name for a path.
    const other = specifier.replace(/(\.\w+)?$/, '_$1');
    const follows = ({ alias }: Way): boolean => alias?.map(other).some((target) => /_(\.\w+)?$/.test(target)) ?? false;
    return isBuiltin(specifier) || !aliased.every(follows) ? [{}, ...aliased] : aliased;
  }

  private find(specifier: string, importer: string, config: ScriptConfig): string | undefined {
    if (specifier.includes('\0')) return undefined;
    const found = this.findAsWritten(specifier, importer, config);
    if (found !== undefined || !/^\/[^/]/.test(specifier) || specifier.startsWith(this.host.absolute(''))) return found;
    // A URL from the root of a site, which is one of the folders above.
    const places = ['.', ...foldersOf(importer)]
      .reverse()
      .map((folder) => this.host.absolute(path.posix.join(folder, specifier)));
    return places.map((place) => this.findAsWritten(place, importer, config)).find(Boolean);
  }

  private findAsWritten(specifier: string, importer: string, config: ScriptConfig): string | undefined {
    const [options, cache] = this.settingsFor(config);
    const { resolvedModule } = ts.resolveModuleName(specifier, this.host.absolute(importer), options, this.host, cache);
    if (!resolvedModule)
      return /^[./@~$#]/.test(specifier) ? this.findComponent(specifier, importer, config) : undefined;
    const file = this.host.relative(resolvedModule.resolvedFileName);
    // What runs is the JavaScript that a declaration file describes.
    const isDescribed = isDeclarationFile(file) && !isTypeScriptFile(importer);
    return isDescribed && this.host.fileExists(this.host.absolute(emittedPath(file))) ? emittedPath(file) : file;
  }

  /** The compiler knows no components, but tells where it would look for their types. */
  private findComponent(specifier: string, importer: string, config: ScriptConfig): string | undefined {
    if (path.posix.extname(specifier) !== '' && !isComponentFile(specifier)) return undefined;
    const componentAt = (stem: string): string | undefined =>
      [stem, `${stem}.vue`].find((file) => isComponentFile(file) && this.host.fileExists(file));
    const fileExists = (file: string): boolean => file.endsWith('.tsx') && componentAt(file.slice(0, -4)) !== undefined;
    const host = { ...this.host, fileExists, realpath: undefined };
    const { resolvedModule } = ts.resolveModuleName(
      specifier,
      this.host.absolute(importer),
      this.settingsFor(config)[0],
      host,
    );
    const file = resolvedModule && componentAt(resolvedModule.resolvedFileName.slice(0, -4));
    return file && this.host.relative(file);
  }

  private settingsFor(config: ScriptConfig): [ts.CompilerOptions, ts.ModuleResolutionCache] {
    let settings = this.caches.get(config);
    if (!settings) {
      const options: ts.CompilerOptions = {
        ...config.options,
        module: ts.ModuleKind.Preserve,
        moduleResolution: ts.ModuleResolutionKind.Bundler,
        allowJs: true,
        resolveJsonModule: true,
      };
      settings = [options, ts.createModuleResolutionCache(this.host.root, (name) => name, options)];
      this.caches.set(config, settings);
    }
    return settings;
  }
}

function isInstalled(file: string): boolean {
  return /(^|\/)node_modules\//.test(file);
}

/** The way from one file's folder to another's: `.`, `./a` or `../..`. */
export function wayBetween(importer: string, file: string): string {
  const way = path.posix.relative(`/${path.posix.dirname(importer)}`, `/${path.posix.dirname(file)}`) || '.';
  return isRelative(way) ? way : `./${way}`;
}

export function relativeSpecifier(importer: string, file: string): string {
  return `${wayBetween(importer, file)}/${path.posix.basename(file)}`;
}

/** A relative specifier or URL that names the same place from another file. */
export function rebase(specifier: string, oldImporter: string, newImporter: string): string {
  if (path.posix.dirname(oldImporter) === path.posix.dirname(newImporter)) return specifier;
  // The tail stays as it is: it can be the start of a computed name, or lie above the project.
  const isFolder = /(^|\/)\.\.?$/.test(specifier);
  const cut = isFolder ? specifier.length : specifier.lastIndexOf('/') + 1;
  const base = '/above'.repeat(specifier.split('../').length);
  const folder = path.posix.join(base, path.posix.dirname(oldImporter), specifier.slice(0, cut));
  const way = path.posix.relative(path.posix.join(base, path.posix.dirname(newImporter)), folder) || '.';
  return `${isRelative(way) ? way : `./${way}`}/${specifier.slice(cut)}`;
}
