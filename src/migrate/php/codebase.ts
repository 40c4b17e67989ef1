import fs from 'node:fs';
import path from 'node:path';
import type { Finding, ProgressListener } from '../../changes/plan.js';
import { Tree } from '../../changes/tree.js';
import { ClassIndex } from '../../php/class-index.js';
import { IncludeTargets } from '../../php/include-targets.js';
import { LEGACY_FOLDER, type LegacyMap, readLegacyMap } from '../../php/legacy-map.js';
import { hasPhpExtension, isPhpFile } from '../../php/php-files.js';
import { type PhpFile, type UnreadableFile, withPhpReader } from '../../php/facts/read-files.js';
import { COMPOSER_FILE, type ComposerManifest, readComposer } from '../../project/composer.js';
import { type FileListing, globMatcher, listFiles } from '../../project/files.js';
import { findRoot } from '../../project/root.js';
import { readForeignFiles } from './foreign-files.js';
import { IncludeGraph } from './include-graph.js';

/** A PHP project, read into facts. */
export interface Codebase {
  tree: Tree;
  composer: ComposerManifest | undefined;
  listing: FileListing;
  /** The files that may be edited. */
  own: PhpFile[];
  /** Those of the other files that bear on the project's classes. */
  foreign: PhpFile[];
  /** The project's files that could not be parsed. */
  unreadable: UnreadableFile[];
  /** Names declared in files that are not in `own`, in lower case, with one such file each. */
  foreignNames: Map<string, string>;
  classes: ClassIndex;
  includeTargets: IncludeTargets;
  includeGraph: IncludeGraph;
  /** What earlier runs recorded. */
  legacy: LegacyMap;
  isExcluded: (file: string) => boolean;
}

export interface CodebaseOptions {
  /** Absolute: the project, or a folder in it. */
  folder: string;
  exclude?: readonly string[];
  onProgress?: ProgressListener;
  /** The files of `folder`, if the caller has listed them already. */
  listing?: FileListing;
}

export async function readCodebase(options: CodebaseOptions): Promise<Codebase> {
  const { folder, exclude = [], onProgress } = options;
  const root = projectRootOf(folder);
  const tree = new Tree(root);
  const composer = readComposer(tree);
  const legacy = readLegacyMap(tree) ?? { entries: [], deprecations: false };
  const vendorFolder = composer?.vendorFolder ?? 'vendor';
  const isListed = root === folder && vendorFolder === 'vendor';
  const listing = (isListed ? options.listing : undefined) ?? listFiles(root, [vendorFolder]);
  const isExcluded = exclusionsOf(exclude, path.relative(root, folder));

  const phpFiles = listing.own.filter((file) => !isGenerated(file) && isPhpFile(root, file));
  const editable = phpFiles.filter((file) => !isExcluded(file));
  const others = [
    ...phpFiles.filter(isExcluded),
    ...listing.foreign.filter((file) => hasPhpExtension(file) && !isGenerated(file)),
  ];
  const classes = new ClassIndex();
  const files = await withPhpReader(tree, editable.length, async (readFiles) => {
    const { files: own, unreadable } = await readFiles(editable, onProgress);
    for (const file of own) classes.add(file);
    return {
      own,
      unreadable,
      ...(await readForeignFiles({ root, readFiles, paths: others, own, unreadable, classes })),
    };
  });
  const includeTargets = new IncludeTargets([...listing.own, ...others.filter((file) => !isExcluded(file))]);
  return {
    tree,
    composer,
    listing,
    ...files,
    classes,
    includeTargets,
    includeGraph: new IncludeGraph([...files.own, ...files.foreign], includeTargets),
    legacy,
    isExcluded,
  };
}

export function unreadableFindings({ unreadable }: Codebase): Finding[] {
  return unreadable
    .filter(({ path: file, source }) => hasPhpExtension(file) || source.includes('<?php'))
    .map(({ path: file, line, message }) => ({
      code: 'unreadable-file',
      file,
      line,
      message: `Left alone: ${message}. Correct the file and run again, or pass --exclude.`,
    }));
}

/** By where it lies: tests get their rules in `autoload-dev`, and may have autoloaders of their own. */
export function isTestFile(file: string): boolean {
  return /(^|\/)tests?\//i.test(file);
}

/** A folder that was migrated by itself is a project of its own, and so is one that has its own composer.json. */
function projectRootOf(folder: string): string {
  const root = findRoot(folder, [COMPOSER_FILE, 'modwright.json', `${LEGACY_FOLDER}/map.php`]);
  return root === undefined ? folder : fs.realpathSync(root);
}

/** What Composer and Modwright write names every class, and says nothing about any. */
function isGenerated(file: string): boolean {
  return `/${file}`.includes(`/${LEGACY_FOLDER}/`) || /(^|\/)composer\/(autoload_\w+|installed)\.php$/.test(file);
}

/** A glob may start at the project's root or at the folder that the user named. */
function exclusionsOf(globs: readonly string[], folder: string): (file: string) => boolean {
  if (globs.length === 0) return () => false;
  const matches = globMatcher(globs);
  const prefix = `${folder.split(path.sep).join('/')}/`;
  return (file) => matches(file) || (file.startsWith(prefix) && matches(file.slice(prefix.length)));
}
