import { isBuiltin } from 'node:module';
import path from 'node:path';
import { findUpwards } from '../changes/paths.js';
import { attempt } from '../errors.js';
import { isJsonObject, type JsonObject, parseJsonObject } from '../project/json-file.js';
import type { ScriptHost } from './host.js';

const BUNDLER = /^(browserify|esbuild|laravel-mix|parcel|rollup|vite)$|webpack|rspack/;

export interface Package {
  /** Relative to the project's root; `.` for the root itself. */
  folder: string;
  manifest: JsonObject;
}

/** The project's package.json files, and those of its installed dependencies. */
export class Packages {
  private readonly byFolder = new Map<string, Package>();
  private readonly inertness = new Map<string, boolean>();

  constructor(private readonly host: ScriptHost) {}

  of(file: string): Package {
    const folder = path.posix.dirname(file);
    let found = this.byFolder.get(folder);
    if (!found) {
      const manifest = this.read(path.posix.join(folder, 'package.json'));
      found = manifest || folder === '.' ? { folder, manifest: manifest ?? {} } : this.of(folder);
      this.byFolder.set(folder, found);
    }
    return found;
  }

  /** For files that are only read: their package.json may be broken. */
  ofIfValid(file: string): Package {
    return attempt(() => this.of(file)) ?? { folder: path.posix.dirname(file), manifest: {} };
  }

  /** Whether a specifier names one of Node's modules, or a package that is declared or installed. */
  isDependency(specifier: string, importer: string): boolean {
    const name = nameIn(specifier);
    const isDeclared = [importer, 'package.json'].some((file) =>
      Object.entries(this.ofIfValid(file).manifest).some(
        ([key, list]) => /dependencies$/i.test(key) && isJsonObject(list) && name in list,
      ),
    );
    return isBuiltin(specifier) || isDeclared || this.installed(name, importer) !== undefined;
  }

  /** Whether Node or a bundler may give a file a scope of its own, though it has no import or export. */
  loadsModules(file: string): boolean {
    const { type, dependencies, devDependencies } = this.of(file).manifest;
    const names = [dependencies, devDependencies].filter(isJsonObject).flatMap((list) => Object.keys(list));
    return type === 'module' || names.some((name) => BUNDLER.test(name));
  }

  /** Whether loading a dependency is known to do nothing: Node's own modules, and packages that say so. */
  isInert(specifier: string, importer: string): boolean {
    if (isBuiltin(specifier)) return true;
    const name = nameIn(specifier);
    const { folder } = this.of(importer);
    const key = `${folder}\0${name}`;
    if (!this.inertness.has(key)) {
      const manifest = this.installed(name, importer);
      this.inertness.set(key, manifest !== undefined && saysInert(this.host.readFile(manifest) ?? ''));
    }
    return this.inertness.get(key) === true;
  }

  /** The path of an installed package's package.json. */
  private installed(name: string, importer: string): string | undefined {
    if (name.startsWith('.')) return undefined;
    const manifestIn = (place: string): string => path.join(place, 'node_modules', name, 'package.json');
    const start = this.host.absolute(this.ofIfValid(importer).folder);
    const place = findUpwards(start, (at) => this.host.fileExists(manifestIn(at)));
    return place && manifestIn(place);
  }

  private read(file: string): JsonObject | undefined {
    const text = this.host.readFile(this.host.absolute(file));
    return text === undefined ? undefined : parseJsonObject(file, Buffer.from(text));
  }
}

function nameIn(specifier: string): string {
  return /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? '';
}

function saysInert(manifest: string): boolean {
  return /"sideEffects"\s*:\s*false/.test(manifest);
}
