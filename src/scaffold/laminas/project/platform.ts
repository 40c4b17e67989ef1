import type { Tree } from '../../../changes/tree.js';
import { readComposer } from '../../../project/composer.js';
import { isJsonObject, type JsonObject } from '../../../project/json-file.js';

/** A version as a number that compares: 7.4 is 704. */
export type Version = number;

export const MODERN_PHP: Version = 801;
const OLDEST_PHP: Version = 503;

/** What an application runs on, which decides how generated code is spelled. */
export interface Platform {
  prefix: 'Laminas' | 'Zend';
  /** Of the MVC package. Version 2 has no component modules, and gives factories a plugin manager. */
  generation: 2 | 3;
  /** The lowest PHP that the application may run on. */
  php: Version;
  vendorFolder: string;
  /** The entries of Composer's installed.json, by name. */
  installed: ReadonlyMap<string, JsonObject>;
  /** The constraints of `require` and `require-dev`, by name. */
  required: ReadonlyMap<string, string>;
}

/** @param listedModules The application's module list and its own class, which tell the framework where Composer does not. */
export function readPlatform(tree: Tree, listedModules: readonly string[]): Platform {
  const composer = readComposer(tree);
  const vendorFolder = composer?.vendorFolder ?? 'vendor';
  const section = (parent: unknown, key: string): JsonObject =>
    isJsonObject(parent) && isJsonObject(parent[key]) ? parent[key] : {};
  const constraints = Object.entries({
    ...section(composer?.json, 'require-dev'),
    ...section(composer?.json, 'require'),
  });
  const packages = {
    installed: readInstalled(tree, vendorFolder),
    required: new Map(constraints.map(([name, constraint]) => [name, String(constraint)])),
  };

  const laminas = versionOf(packages, 'laminas/laminas-mvc');
  const zend = versionOf(packages, 'zendframework/zend-mvc') ?? versionOf(packages, 'zendframework/zendframework');
  const hints = [...listedModules, tree.readText('public/index.php') ?? ''].join('\n');
  const isZend =
    laminas === undefined && (zend !== undefined || (/\bZend\\/.test(hints) && !/\bLaminas\\/.test(hints)));
  const hasRouterModule = listedModules.some((name) => /^(Laminas|Zend)\\Router$/.test(name));
  const mvc = laminas ?? zend ?? (isZend && !hasRouterModule ? 200 : 300);

  const stated = [
    lowestIn(section(section(composer?.json, 'config'), 'platform').php),
    lowestIn(composer?.phpConstraint),
    checkedByComposer(tree, vendorFolder),
  ].filter((version) => version !== undefined);
  const usual = isZend || mvc < 300 ? OLDEST_PHP : MODERN_PHP;
  const needed = mvc >= 307 ? MODERN_PHP : mvc >= 302 ? 703 : mvc >= 300 ? 506 : OLDEST_PHP;
  const php = Math.max(needed, ...(stated.length > 0 ? stated : [usual]));
  return {
    ...packages,
    prefix: isZend ? 'Zend' : 'Laminas',
    generation: mvc >= 300 || hasRouterModule ? 3 : 2,
    php,
    vendorFolder,
  };
}

/** The installed version of a package, else the lowest that composer.json admits. */
export function versionOf(
  { installed, required }: Pick<Platform, 'installed' | 'required'>,
  name: string,
): Version | undefined {
  return lowestIn(installed.get(name)?.version) ?? lowestIn(required.get(name));
}

/** `db` is `laminas/laminas-db` or `zendframework/zend-db`. */
export function packageName({ prefix }: Platform, component: string): string {
  return prefix === 'Zend' ? `zendframework/zend-${component}` : `laminas/laminas-${component}`;
}

function lowestIn(constraint: unknown): Version | undefined {
  if (typeof constraint !== 'string') return undefined;
  const versions = constraint.split(/\|+/).flatMap((alternative) => {
    const [, major, minor = 0] = /^[\s^~>=v]*(\d+)(?:\.(\d+))?/.exec(alternative) ?? [];
    return major === undefined ? [] : Number(major) * 100 + Number(minor);
  });
  return versions.length > 0 ? Math.min(...versions) : undefined;
}

/** Composer refuses to start the application below the version that its installed packages need. */
function checkedByComposer(tree: Tree, vendorFolder: string): Version | undefined {
  const id = /PHP_VERSION_ID >= (\d+)/.exec(tree.readText(`${vendorFolder}/composer/platform_check.php`) ?? '')?.[1];
  return id === undefined ? undefined : Math.floor(Number(id) / 100);
}

function readInstalled(tree: Tree, vendorFolder: string): Map<string, JsonObject> {
  let json: unknown;
  try {
    json = JSON.parse(tree.readText(`${vendorFolder}/composer/installed.json`) ?? '[]');
  } catch {
    // Composer rewrites this file on its next run; until then composer.json has to do.
    return new Map();
  }
  // Composer 1 wrote a bare list.
  const packages = isJsonObject(json) ? json.packages : json;
  return new Map(
    (Array.isArray(packages) ? packages : []).filter(isJsonObject).map((entry) => [String(entry.name), entry]),
  );
}
