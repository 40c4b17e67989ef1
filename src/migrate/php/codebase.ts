import fs from 'node:fs';
import path from 'node:path';
import { projectPath } from '../../changes/paths.js';
import type { Finding, ProgressListener } from '../../changes/plan.js';
import { Tree } from '../../changes/tree.js';
import type { Upstream } from '../../frameworks/framework.js';
import { openProgram } from '../../frameworks/index.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { LEGACY_FOLDER, LEGACY_MAP, type LegacyMap } from '../../php/legacy-map.js';
import { hasPhpExtension } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import { adviceOn } from '../../php/syntax/parser.js';
import { COMPOSER_FILE, type ComposerManifest, readComposer } from '../../project/composer.js';
import { type FileListing, globMatcher, listFiles } from '../../project/files.js';
import { findRoot } from '../../project/root.js';
import { includeForeignFiles } from './foreign-files.js';
import { ownershipOf } from './ownership.js';

/** A PHP project as the migration and its later commands see it, with the parts of its model at hand. */
export interface Codebase extends Pick<Program, 'tree' | 'files' | 'classes' | 'flow' | 'includes' | 'loading'> {
  program: Program;
  /** The files that this command may edit. */
  own: readonly PhpFile[];
  /** Those of the other files that bear on the project's classes. */
  foreign: readonly PhpFile[];
  composer: ComposerManifest | undefined;
  listing: FileListing;
  /** What earlier runs recorded. */
  legacy: LegacyMap;
  /** Whether the user has excluded a path, or it lies in other people's code. The file need not exist. */
  isExcluded: (file: string) => boolean;
  /** Frameworks and libraries of which the project has a copy. */
  upstream: Upstream[];
}

export interface CodebaseOptions {
  /** Absolute: the project, or a folder in it. */
  folder: string;
  exclude?: readonly string[];
  /** Further folders of code that is only read, absolute and real. */
  read?: readonly string[];
  onProgress?: ProgressListener;
  /** The files of `folder`, if the caller has listed them already. */
  listing?: FileListing;
}

export async function readCodebase(options: CodebaseOptions): Promise<Codebase> {
  const { folder, exclude = [], read = [], onProgress } = options;
  const root = projectRootOf(folder);
  const tree = new Tree(root);
  const found = listFiles(root, [readComposer(tree)?.vendorFolder ?? 'vendor']);
  const prefix = prefixOf({ tree }, folder);
  const { listing, upstream, isTheirs } = ownershipOf(tree, found, prefix, read);
  const isLeftOut = exclusionsOf(exclude, path.relative(root, folder));
  const isExcluded = (file: string): boolean => isLeftOut(file) || isTheirs(file);
  const program = openProgram(tree, { listing, isExcluded, isIgnored: isGenerated });
  const { files, manifest: composer } = program;
  const legacy = program.legacy();
  await files.readOwn(onProgress);
  await includeForeignFiles(program);
  const { own, foreign } = files;
  return { ...program, program, own, foreign, composer, listing, legacy, isExcluded, upstream };
}

/** The folder that a command was given, from the root and with a final slash, so that it is the start of its files. */
export function prefixOf({ tree }: Pick<Codebase, 'tree'>, folder: string): string {
  return projectPath(tree.root, folder).replace(/.$/, '$&/');
}

export function unreadableFindings({ files }: Codebase): Finding[] {
  return files.unreadable.flatMap(({ path: file, source, line, message }) => {
    if (!hasPhpExtension(file) && !source.includes('<?php')) return [];
    return { code: 'unreadable-file', file, line, message: `Left alone: ${message}. ${adviceOn(message)}` };
  });
}

/** A folder that was migrated by itself is a project of its own, and so is one that has its own composer.json. */
function projectRootOf(folder: string): string {
  const root = findRoot(folder, [COMPOSER_FILE, 'modwright.json', LEGACY_MAP]);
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
