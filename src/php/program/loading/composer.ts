import fs from 'node:fs';
import path from 'node:path';
import { projectPath } from '../../../changes/paths.js';
import type { Tree } from '../../../changes/tree.js';
import { lazy, memoizeByName } from '../../../collections.js';
import { attempt } from '../../../errors.js';
import type { ComposerManifest } from '../../../project/composer.js';
import { isJsonObject } from '../../../project/json-file.js';
import { fromSource } from '../../literals.js';
import { stringValueOf } from '../../syntax/strings.js';
import type { Disk } from '../disk.js';
import type { ProgramFiles } from '../files.js';
import { composerFileOf, composerSteps, pathsByRule } from './composer-lookup.js';
import {
  classMapCoverOf,
  type ComposerRules,
  declaredRules,
  placeIn,
  readRuleOwners,
  type RuleOwner,
} from './composer-rules.js';
import { generatedRules } from './generated-rules.js';
import type { FindFile } from './own-loaders.js';
import type { Outcome, TryPath } from './step.js';

/** What Composer knows of a project: by composer.json and the installed packages, and by its generated autoloader. */
export class Composer {
  readonly owners: RuleOwner[];
  /** What `composer dump-autoload` would generate now. */
  readonly declared: ComposerRules;
  /** The same without `autoload-dev` and development packages. */
  readonly production: ComposerRules;
  /** The file that registers it. */
  readonly file: string;

  /** What that file does now. Absent if there is none. */
  readonly generated = lazy(() =>
    this.withDev ? generatedRules(this.files, this.disk.root, this.manifest.vendorFolder, this.declared) : undefined,
  );

  /** Required packages that are not installed. */
  readonly missingPackages = lazy(() => {
    const { json, vendorFolder } = this.manifest;
    const required = isJsonObject(json.require) ? Object.keys(json.require).filter((name) => name.includes('/')) : [];
    // A package may also be replaced or provided by another, which installed.php lists as well.
    const list = this.files.at(`${vendorFolder}/composer/installed.php`);
    const entries = list?.root.descendants('array_element_initializer');
    const listed = entries?.map(({ children: [key, value] }) => value && stringValueOf(key)) ?? [];
    const installed = new Set([...listed, ...this.owners.map(({ origin }) => origin)]);
    return required.filter((name) => !installed.has(name.toLowerCase()));
  });

  /** The file that `findFile()` gives after a fresh dump, and the same for `--no-dev`. */
  readonly find: FindFile;
  readonly findInProduction: FindFile;

  /** A package from a `path` repository is a link to a folder of the project. */
  private readonly sources = lazy(() =>
    this.owners.flatMap((owner) => {
      const real = attempt(() => fs.realpathSync(path.join(this.disk.root, owner.folder)));
      const folder = owner.folder === '' || real === undefined ? owner.folder : projectPath(this.disk.root, real);
      const isPackage = folder.startsWith(`${this.manifest.vendorFolder}/`);
      return isPackage ? [] : { owner, folder, covers: classMapCoverOf(this.disk.root, [{ ...owner, folder }]) };
    }),
  );

  /** @param withDev False to see the project as `composer install --no-dev` would set it up. */
  constructor(
    tree: Tree,
    private readonly disk: Disk,
    private readonly files: ProgramFiles,
    readonly manifest: ComposerManifest,
    private readonly withDev: boolean,
  ) {
    this.owners = readRuleOwners(tree, manifest).filter(({ isDev }) => withDev || !isDev);
    this.declared = declaredRules(disk, manifest, this.owners);
    const withoutDev = this.owners.filter(({ isDev }) => !isDev);
    this.production = declaredRules(disk, manifest, withoutDev);
    this.file = `${manifest.vendorFolder}/autoload.php`;
    // It takes the first file that exists, whatever that declares.
    const outcomeOf = (place: string): Outcome => (disk.exists(place) ? 'found' : 'no-file');
    const open: TryPath = (source, place) => ({ ...source, path: place, outcome: outcomeOf(place) });
    const finderOf = (rules: ComposerRules): FindFile =>
      memoizeByName((name) => composerFileOf(composerSteps(open, rules, fromSource(name))));
    this.find = finderOf(this.declared);
    this.findInProduction = finderOf(this.production);
  }

  /** The section or package with a rule that leads from a name to one of the project's files. */
  ownerLoading(name: string, file: string): RuleOwner | undefined {
    const found = this.sources().find(({ owner: { rules }, folder, covers }) => {
      const places = [...pathsByRule(rules, fromSource(name)), ...rules.files];
      return covers(file) || places.some((place) => placeIn(this.disk.root, folder, place) === file);
    });
    return found?.owner;
  }

  /** Whether a `classmap` entry covers a file of the project, which need not exist yet. */
  isInClassMap(file: string): boolean {
    return this.sources().some(({ covers }) => covers(file));
  }
}
