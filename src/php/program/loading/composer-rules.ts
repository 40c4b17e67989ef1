import type { Tree } from '../../../changes/tree.js';
import { type AutoloadRules, autoloadRulesOf, type ComposerManifest } from '../../../project/composer.js';
import { readInstalledPackages } from '../../../project/installed-packages.js';
import { objectAt, strings } from '../../../project/json-file.js';
import { fromSource } from '../../literals.js';
import { scanWrittenNames } from '../../scan-names.js';
import { joinPath, pathFrom, walk } from '../../../project/walk.js';
import type { Disk } from '../disk.js';

export interface Rule {
  prefix: string;
  /** Relative to the root, without a final slash. */
  folder: string;
  /** `autoload`, `autoload-dev`, or a package's name. Absent where composer.json no longer has the rule. */
  origin?: string;
}

/** What Composer's class loader is set up with. Rules are in the order in which it gets them. */
export interface ComposerRules {
  classMap: ReadonlyMap<string, string>;
  psr4: Rule[];
  psr0: Rule[];
  files: string[];
  isAuthoritative: boolean;
  /** The folders that it searches last, with `use-include-path`. */
  includePath: string[];
}

/** A section of the project's composer.json, or an installed package. */
export interface RuleOwner {
  origin: string;
  folder: string;
  rules: AutoloadRules;
  includePath: string[];
  isDev: boolean;
}

const MAPPED_FILE = /\.(?:php|inc|hh)$/;

export function isOwnOrigin(origin: string | undefined): boolean {
  return origin === 'autoload' || origin === 'autoload-dev';
}

/** The project's two sections, then the packages in vendor/composer/installed.json. */
export function readRuleOwners(tree: Tree, manifest: ComposerManifest): RuleOwner[] {
  const own = (['autoload', 'autoload-dev'] as const).map((origin) => ({
    origin,
    folder: '',
    rules: manifest.autoload[origin],
    includePath: origin === 'autoload' ? strings(manifest.json['include-path']) : [],
    isDev: origin === 'autoload-dev',
  }));
  const installedOwners = readInstalledPackages(tree, manifest).map(({ name, folder, json, isDev }): RuleOwner => {
    const rules = autoloadRulesOf(objectAt(json, 'autoload'));
    // With a `target-dir`, PSR-0 paths start above it.
    const up = joinPath('.', ...strings(json['target-dir'])).replace(/[^/]+/g, '..');
    const psr0 = rules.psr0.map((rule) => (up === '' ? rule : { ...rule, folder: `${up}/${rule.folder}` }));
    return { origin: name, folder, rules: { ...rules, psr0 }, includePath: strings(json['include-path']), isDev };
  });
  return [...own, ...installedOwners];
}

/** What `composer dump-autoload` would generate now. */
export function declaredRules(disk: Disk, manifest: ComposerManifest, owners: readonly RuleOwner[]): ComposerRules {
  const placeOf = ({ folder }: RuleOwner, place: string): string => placeIn(disk.root, folder, place);
  const rulesOf = (owner: RuleOwner, kind: 'psr4' | 'psr0'): Rule[] =>
    owner.rules[kind].map(({ prefix, folder }) => ({ prefix, folder: placeOf(owner, folder), origin: owner.origin }));
  const descending = (one: Rule, other: Rule): number =>
    Number(one.prefix < other.prefix) - Number(one.prefix > other.prefix);
  const config = objectAt(manifest.json, 'config');
  const includePath = owners.flatMap((owner) => owner.includePath.map((place) => placeOf(owner, place)));
  let classMap: Map<string, string> | undefined;
  return {
    get classMap() {
      return (classMap ??= scanClassMap(disk, owners));
    },
    psr4: owners.flatMap((owner) => rulesOf(owner, 'psr4')).sort(descending),
    psr0: owners.flatMap((owner) => rulesOf(owner, 'psr0')).sort(descending),
    files: owners.flatMap((owner) => owner.rules.files.map((file) => placeOf(owner, file))),
    // A fresh authoritative map holds all that the rules find.
    isAuthoritative: false,
    includePath: config['use-include-path'] === true ? [...includePath, ''] : [],
  };
}

/** Tells whether these owners' `classmap` entries cover a file. An entry may have `*` in the name of a folder. */
export function classMapCoverOf(root: string, owners: readonly RuleOwner[]): (file: string) => boolean {
  const covering = (glob: string): RegExp => new RegExp(glob === '' ? '' : `^${patternOf(glob)}(?:$|/)`);
  const included = owners.flatMap(({ folder, rules }) =>
    rules.classmap.map((place) => covering(placeIn(root, folder, place))),
  );
  const excluded = owners.flatMap(({ folder, rules }) =>
    rules.excludeFromClassmap.map((glob) => covering(joinPath(folder || '.', glob))),
  );
  return (file) =>
    MAPPED_FILE.test(file) && included.some((entry) => entry.test(file)) && !excluded.some((entry) => entry.test(file));
}

/** The files on disk that they cover. */
export function classMapFilesOf(disk: Disk, owners: readonly RuleOwner[]): string[] {
  const options = { accepts: (name: string) => MAPPED_FILE.test(name), followsLinks: true, isLenient: true };
  const places = owners.flatMap(({ folder, rules }) =>
    rules.classmap.flatMap((place) => expand(disk, placeIn(disk.root, folder, place))),
  );
  const files = new Set(places.flatMap((place) => walk(disk.root, place, options)));
  return [...files].filter(classMapCoverOf(disk.root, owners));
}

function scanClassMap(disk: Disk, owners: readonly RuleOwner[]): Map<string, string> {
  const classMap = new Map<string, string>();
  for (const file of classMapFilesOf(disk, owners)) {
    // Composer lists every declaration, stubs too, and no alias.
    for (const { name, provision } of scanWrittenNames(disk.sourceOf(file)))
      if (provision !== 'alias' && !classMap.has(fromSource(name))) classMap.set(fromSource(name), file);
  }
  return classMap;
}

export function placeIn(root: string, folder: string, place: string): string {
  const isAbsolute = folder === '' && /^(?:\/|[a-z]:\/)/i.test(place);
  return joinPath(isAbsolute ? pathFrom(root, '', place) : joinPath(folder || '.', place));
}

function patternOf(glob: string): string {
  return glob.replace(/\*\*|[^\w/]/g, (mark) => ({ '**': '.+?', '*': '[^/]*?' })[mark] ?? `\\${mark}`);
}

function expand(disk: Disk, place: string): string[] {
  let found = [''];
  for (const segment of place.split('/')) {
    const pattern = new RegExp(`^${patternOf(segment)}$`);
    const namesIn = (folder: string): string[] =>
      segment.includes('*') ? [...disk.namesOf(folder)].filter((name) => pattern.test(name)).sort() : [segment];
    found = found.flatMap((folder) => namesIn(folder).map((name) => joinPath(folder, name)));
  }
  return found;
}
