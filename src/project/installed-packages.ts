import type { Tree } from '../changes/tree.js';
import type { ComposerManifest } from './composer.js';
import { isJsonObject, type JsonObject, objectAt, parseJsonObject, strings } from './json-file.js';
import { joinPath } from './walk.js';

export interface InstalledPackage {
  name: string;
  /** Relative to the root, without a final slash. */
  folder: string;
  /** Its entry in installed.json. */
  json: JsonObject;
  isDev: boolean;
}

/** The packages in vendor/composer/installed.json. */
export function readInstalledPackages(tree: Tree, manifest: ComposerManifest): InstalledPackage[] {
  const file = `${manifest.vendorFolder}/composer/installed.json`;
  const text = tree.readText(file) ?? '[]';
  // Composer 1 wrote a bare list, without the packages' paths.
  const wrapped = text.trimStart().startsWith('[') ? `{"packages":${text}}` : text;
  const installed = parseJsonObject(file, Buffer.from(wrapped));
  const devNames = strings(installed['dev-package-names']);
  return [installed.packages]
    .flat()
    .filter(isJsonObject)
    .map((json) => {
      const name = String(json.name);
      const [installPath] = strings(json['install-path']);
      const folder =
        installPath === undefined
          ? (installerPathOf(json, manifest) ?? joinPath(manifest.vendorFolder, name, ...strings(json['target-dir'])))
          : joinPath(manifest.vendorFolder, 'composer', installPath);
      return { name, folder, json, isDev: devNames.includes(name) };
    });
}

/** Whether a package is a folder of the project that a `path` repository leaves where it is. */
export function isInstalledInPlace({ folder, json }: InstalledPackage): boolean {
  const { type, url } = objectAt(json, 'dist');
  return type === 'path' && joinPath(String(url)) === folder;
}

/** The place that `extra.installer-paths` gives a package, by its name, type or vendor. */
function installerPathOf(json: JsonObject, manifest: ComposerManifest): string | undefined {
  const [vendor = '', name = ''] = String(json.name).split('/');
  const type = String(json.type);
  const selectors = [json.name, `type:${type}`, `vendor:${vendor}`];
  const paths = Object.entries(objectAt(objectAt(manifest.json, 'extra'), 'installer-paths'));
  const [place] = paths.find(([, listed]) => strings(listed).some((each) => selectors.includes(each))) ?? [];
  const [shortName = name] = strings(objectAt(json, 'extra')['installer-name']);
  return place && joinPath(place.replace('{$vendor}', vendor).replace('{$name}', shortName).replace('{$type}', type));
}
