import fs from 'node:fs';
import path from 'node:path';
import { projectPath } from '../../changes/paths.js';
import type { Finding, ProgressListener } from '../../changes/plan.js';
import { Tree } from '../../changes/tree.js';
import { openProgram } from '../../frameworks/index.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { LEGACY_FOLDER, LEGACY_MAP, type LegacyMap } from '../../php/legacy-map.js';
import { hasPhpExtension } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import { adviceOn } from '../../php/syntax/parser.js';
import { COMPOSER_FILE, type ComposerManifest, readComposer } from '../../project/composer.js';
import { type FileListing, globMatcher } from '../../project/files.js';
import { findRoot } from '../../project/root.js';
import { includeForeignFiles } from './foreign-files.js';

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
  const isListed = root === folder && (readComposer(tree)?.vendorFolder ?? 'vendor') === 'vendor';
  const isExcluded = exclusionsOf(exclude, path.relative(root, folder));
  const listing = isListed ? options.listing : undefined;
  const program = openProgram(tree, { listing, isExcluded, isIgnored: isGenerated });
  const { files, manifest: composer } = program;
  const legacy = program.legacy();
  await files.readOwn(onProgress);
  await includeForeignFiles(program);
  const { own, foreign } = files;
  return { ...program, program, own, foreign, composer, listing: files.listing(), legacy, isExcluded };
}

/** The folder that a command was given, from the root and with a final slash, so that it is the start of its files. */
export function prefixOf({ tree }: Codebase, folder: string): string {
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
