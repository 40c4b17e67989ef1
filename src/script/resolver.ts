import path from 'node:path';
import { ts } from 'ts-morph';
import type { ScriptConfig } from './config.js';
import { emittedPath, isDeclarationFile, isTypeScriptFile } from './extensions.js';
import type { ScriptHost } from './host.js';

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** Finds the project's file that a specifier names. It accepts what any of Node, tsc and bundlers would. */
export class Resolver {
  private readonly caches = new Map<ScriptConfig, [ts.CompilerOptions, ts.ModuleResolutionCache]>();

  constructor(private readonly host: ScriptHost) {}

  /** Relative to the project's root; nothing for an installed package. */
  resolve(specifier: string, importer: string, config: ScriptConfig): string | undefined {
    const [options, cache] = this.settingsFor(config);
    const { resolvedModule } = ts.resolveModuleName(specifier, this.host.absolute(importer), options, this.host, cache);
    if (!resolvedModule) return undefined;
    const file = this.host.relative(resolvedModule.resolvedFileName);
    if (/(^|\/)node_modules\//.test(file)) return undefined;
    // What runs is the JavaScript that a declaration file describes.
    const isDescribed = isDeclarationFile(file) && !isTypeScriptFile(importer);
    return isDescribed && this.host.fileExists(this.host.absolute(emittedPath(file))) ? emittedPath(file) : file;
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
