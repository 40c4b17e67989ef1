import { isBuiltin } from 'node:module';
import path from 'node:path';
import { findUpwards } from '../changes/paths.js';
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

  /** Whether Node or a bundler may give a file a scope of its own, though it has no import or export. */
  loadsModules(file: string): boolean {
    const { type, dependencies, devDependencies } = this.of(file).manifest;
    const names = [dependencies, devDependencies].filter(isJsonObject).flatMap((list) => Object.keys(list));
    return type === 'module' || names.some((name) => BUNDLER.test(name));
  }

  /** Whether loading a dependency is known to do nothing: Node's own modules, and packages that say so. */
  isInert(specifier: string, importer: string): boolean {
    if (isBuiltin(specifier)) return true;
    const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? '';
    const { folder } = this.of(importer);
    const key = `${folder}\0${name}`;
    if (!this.inertness.has(key)) {
      const manifestIn = (place: string): string => path.join(place, 'node_modules', name, 'package.json');
      const place = findUpwards(this.host.absolute(folder), (at) => this.host.fileExists(manifestIn(at)));
      this.inertness.set(key, place !== undefined && saysInert(this.host.readFile(manifestIn(place)) ?? ''));
    }
    return this.inertness.get(key) === true;
  }

  private read(file: string): JsonObject | undefined {
    const text = this.host.readFile(this.host.absolute(file));
    return text === undefined ? undefined : parseJsonObject(file, Buffer.from(text));
  }
}

function saysInert(manifest: string): boolean {
  return /"sideEffects"\s*:\s*false/.test(manifest);
}
