import { posix } from 'node:path';
import { foldersAbove } from '../../changes/paths.js';
import type { Tree } from '../../changes/tree.js';
import { attempt } from '../../errors.js';
import type { Upstream } from '../../frameworks/framework.js';
import { hasPhpExtension } from '../../php/php-files.js';
import { COMPOSER_FILE, readComposer } from '../../project/composer.js';
import { globMatcher } from '../../project/files.js';
import { isJsonObject, type JsonObject, objectAt, readJsonObject, strings } from '../../project/json-file.js';
import { foldersOfOtherHolders } from './copyright.js';

const LICENCE = /(^|\/)(\w+-)?(licen[cs]e|copying)([-_.](mit|bsd|l?gpl|lesser|lib|apache)[\d.v-]*)?(\.(txt|md|rst))?$/i;
/** A project may keep its own licence there. */
const IN_MANUAL = /^(docs?|documentation)\/[^/]+$/i;
const SHELF = /((^|\/)(third[-_]?party|3rdparty|vendor[-_](prefixed|scoped)|extlibs?)|^(app\/)?vendors)\/[^/]+$/;

/**
 * The folders that hold a copy of someone else's library. The evidence is a composer.json of another vendor, a licence
 * or copyright that is not the project's, or a place such as `third_party/`. The packages of a monorepo are its own.
 * @param files The project's own.
 * @param isInCore Tells the files of a framework, which are known already.
 */
export function copiedLibrariesIn(
  tree: Tree,
  files: readonly string[],
  isInCore: (place: string) => boolean,
): Upstream[] {
  const code = files.filter(hasPhpExtension);
  const besidesCore = code.filter((file) => !isInCore(file));
  const manifest = readComposer(tree)?.json ?? {};
  const licences = new Map<string, string>();
  for (const file of files.filter((each) => LICENCE.test(each) && !IN_MANUAL.test(each)))
    licences.set(posix.dirname(file), attempt(() => tree.readText(file))?.replace(/[\s\d,-]+/g, '') ?? '');
  const paths = new Set(files);
  const isPart = partMatcher(manifest);
  const ownVendor = vendorOf(manifest.name);
  const { name: ownName, authors, homepage } = manifest;
  const ownText = JSON.stringify([ownName, authors, homepage, licences.get('.')]);
  const ofOtherHolders = foldersOfOtherHolders(
    besidesCore,
    ownText,
    (file) => attempt(() => tree.readText(file)) ?? '',
  );

  const nameOfCopyIn = (folder: string): string | undefined => {
    const file = `${folder}/${COMPOSER_FILE}`;
    const [name] = strings(paths.has(file) && attempt(() => readJsonObject(tree, file))?.name);
    const licence = licences.get(folder);
    if (isPart(folder, name)) return undefined;
    if (SHELF.test(folder)) return name ?? posix.basename(folder);
    if (name !== undefined && ownVendor !== undefined) return vendorOf(name) === ownVendor ? undefined : name;
    if (ofOtherHolders.includes(folder)) return name ?? posix.basename(folder);
    const isOwnLicence = licence === licences.get('.') || (ownVendor && licence?.toLowerCase().includes(ownVendor));
    return licence === undefined || isOwnLicence ? undefined : (name ?? posix.basename(folder));
  };
  const copies = [...foldersAbove(besidesCore)].flatMap((folder) => {
    const name = nameOfCopyIn(folder);
    return name === undefined ? [] : { name, places: [`${folder}/`] };
  });
  // A folder of packages, with no code besides, has no other code to call its own.
  const isCollection = code.every((file) => copies.some(({ places: [place = ''] }) => file.startsWith(place)));
  return isCollection ? [] : copies;
}

/** Whether a project's manifest takes in a package as a part of itself. */
function partMatcher(manifest: JsonObject): (folder: string, name: string | undefined) => boolean {
  const repositories = Object.values(manifest.repositories ?? {}).filter(isJsonObject);
  const merged = strings(objectAt(objectAt(manifest, 'extra'), 'merge-plugin').include);
  const isListed = globMatcher(
    [
      ...repositories
        .flatMap(({ type, url }) => (type === 'path' ? strings(url) : []))
        .map((url) => `./${posix.normalize(url)}`),
      ...merged.map((file) => `./${posix.dirname(file)}`),
    ].filter((glob) => !/^\.\/\.?\/?$/.test(glob)),
  );
  // A project may also replace a package because it has a copy of it, but then not in its own version.
  const replaced = objectAt(manifest, 'replace');
  return (folder, name) => isListed(folder) || (name !== undefined && replaced[name] === 'self.version');
}

function vendorOf(name: unknown): string | undefined {
  return typeof name === 'string' ? name.split('/')[0]?.toLowerCase() : undefined;
}
