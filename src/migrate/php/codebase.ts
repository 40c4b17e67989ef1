import fs from 'node:fs';
import path from 'node:path';
import { folderPrefix, isWithin, leavesProject } from '../../changes/paths.js';
import type { Finding, ProgressListener } from '../../changes/plan.js';
import { Tree } from '../../changes/tree.js';
import { memoize } from '../../collections.js';
import { attempt, ModwrightError, UsageError } from '../../errors.js';
import type { Upstream } from '../../frameworks/framework.js';
import { openProgram } from '../../frameworks/index.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { type Forwarder, forwarderOf } from '../../php/forwarders.js';
import { LEGACY_FOLDER, LEGACY_MAP, type LegacyMap } from '../../php/legacy-map.js';
import { hasPhpExtension } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import { adviceOn } from '../../php/syntax/parser.js';
import { composerMarkers } from '../../project/composer-places.js';
import { type ComposerManifest, readComposer } from '../../project/composer.js';
import { globMatcher, listFiles, type ProjectListing } from '../../project/files.js';
import { assertHasOwnCode, findRoot } from '../../project/root.js';
import { SETTINGS_FILE } from '../../project/settings-file.js';
import type { Choices } from '../../project/settings.js';
import { recallChoices } from '../choices.js';
import { isLegacyName } from '../naming.js';
import type { MigrationOptions } from '../types.js';
import { includeForeignFiles } from './foreign-files.js';
import { mainClassesOf } from './move/names/old-classes.js';
import { ownershipOf } from './ownership.js';

/** A PHP project as the migration and its later commands see it, with the parts of its model at hand. */
export interface Codebase extends Pick<Program, 'tree' | 'files' | 'classes' | 'flow' | 'includes' | 'loading'> {
  program: Program;
  /** The files that this command may edit. */
  own: readonly PhpFile[];
  /** Those of the other files that bear on the project's classes. */
  foreign: readonly PhpFile[];
  composer: ComposerManifest | undefined;
  listing: ProjectListing;
  /** What earlier runs recorded. */
  legacy: LegacyMap;
  /** Whether the user has excluded a path, or it lies in other people's code. The file need not exist. */
  isExcluded: (file: string) => boolean;
  /** Whether this command's own `--exclude` has a path. What is only spared from edits can still need an old name. */
  isDisregarded: (file: string) => boolean;
  /** The flags that the project's settings keep. */
  choices: Choices;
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
  listing?: ProjectListing;
  /** For a command that must see every way to run the code: what `isExcluded` but not `isDisregarded` is in `own` too. */
  readsAllAsOwn?: boolean;
  /** Whether to go on without a remembered folder to read that this machine lacks. */
  isLenient?: boolean;
  /** What may make a class without an underscore move. */
  names?: Pick<MigrationOptions, 'mainClass' | 'rename' | 'map'>;
  /** Edits to read the project with, and the files that they add. */
  planned?: { tree: Tree; added: readonly string[] };
}

export function readCodebase(options: CodebaseOptions): Promise<Codebase> {
  return readCodebaseAt(projectRootOf(options.folder), options);
}

async function readCodebaseAt(root: string, options: CodebaseOptions): Promise<Codebase> {
  const { folder, exclude = [], onProgress } = options;
  const tree = options.planned?.tree.root === root ? options.planned.tree : new Tree(root);
  const prefix = prefixOf({ tree }, folder);
  const choices = await recallChoices(tree, 'php');
  const isDisregarded = exclusionsOf(exclude, prefix);
  const wasExcluded = exclusionsOf(choices.exclude ?? [], '');
  const isLeftOut = (file: string): boolean => isDisregarded(file) || wasExcluded(file);
  const found = (root === folder && options.listing) || listFiles(root, isLeftOut);

  // A package or submodule that the user names is a project of its own, with or without a composer.json.
  const chosen = found.foreignPlaces.find((place) => prefix.startsWith(place.path));
  if (chosen?.kind === 'package' || chosen?.kind === 'repository')
    return readCodebaseAt(path.resolve(root, chosen.path), options);
  assertHasOwnCode(found, prefix, hasPhpExtension);

  const read = foldersToRead(tree, choices, options);
  const { listing, upstream, isTheirs } = ownershipOf(tree, found, prefix, read);
  listing.own = [...listing.own, ...(options.planned?.added ?? [])];
  const isExcluded = (file: string): boolean => isLeftOut(file) || isTheirs(file);
  const wasOwn = new Set(options.readsAllAsOwn ? found.own : []);
  const program = openProgram(tree, {
    listing: options.readsAllAsOwn
      ? { own: found.own, foreign: listing.foreign.filter((file) => !wasOwn.has(file)) }
      : listing,
    isExcluded: options.readsAllAsOwn ? isDisregarded : isExcluded,
    isIgnored: isGenerated,
  });
  const { files, manifest: composer } = program;
  const legacy = program.legacy();
  await files.readOwn(onProgress);
  await includeForeignFiles(program, plainNamesOf(program, options, choices));
  const { own, foreign } = files;
  return { ...program, program, own, foreign, composer, listing, legacy, choices, isExcluded, isDisregarded, upstream };
}

/** The folder that a command was given, from the root and with a final slash, so that it is the start of its files. */
export function prefixOf({ tree }: Pick<Codebase, 'tree'>, folder: string): string {
  return folderPrefix(tree.root, folder);
}

/** The old paths that earlier runs have left. */
export const forwardersIn = memoize(({ own }: Codebase): readonly Forwarder[] =>
  own.flatMap((file) => forwarderOf(file) ?? []),
);

export function unreadableFindings({ files }: Codebase): Finding[] {
  return files.unreadable.flatMap(({ path: file, source, line, message }) => {
    if (!hasPhpExtension(file) && !source.includes('<?php')) return [];
    return { code: 'unreadable-file', file, line, message: `Left alone: ${message}. ${adviceOn(message)}` };
  });
}

/** A folder that was migrated by itself is a project of its own, and so is one that has its own composer.json. */
function projectRootOf(folder: string): string {
  const root = findRoot(folder, [...composerMarkers(), SETTINGS_FILE, LEGACY_MAP]);
  return root === undefined ? folder : fs.realpathSync(root);
}

/** Those that the user names or has named, and a vendor folder outside the root. */
function foldersToRead(tree: Tree, choices: Choices, { read = [], folder, isLenient }: CodebaseOptions): string[] {
  const realPathOf = (place: string): string | undefined =>
    attempt(() => fs.realpathSync(path.resolve(tree.root, place)));
  const missing = choices.read?.find((place) => realPathOf(place) === undefined);
  if (missing !== undefined && !isLenient) {
    const message = `${SETTINGS_FILE} names ${missing} as code to read, and there is no such folder.`;
    throw new ModwrightError('invalid-settings', message, 'Put that code there, or delete the entry under "read".');
  }
  const vendor = readComposer(tree)?.vendorFolder ?? '';
  const folders = [...read, ...(choices.read ?? []), ...(leavesProject(vendor) ? [vendor] : [])].flatMap(
    (place) => realPathOf(place) ?? [],
  );
  const around = folders.find((place) => isWithin(tree.root, place) && isWithin(place, folder));
  if (around === undefined) return folders;
  throw new UsageError(
    `${around} is only to be read, and holds the code that this command should work on.`,
    `Give --read another folder, or delete the entry under "read" in ${SETTINGS_FILE}.`,
  );
}

/** The classes without an underscore that move on request, or have moved. */
function plainNamesOf(program: Program, { names = {} }: CodebaseOptions, choices: Choices): string[] {
  const { mainClass, rename, map } = names;
  const named = [...Object.keys({ ...choices.rename, ...rename }), ...(map?.names.keys() ?? [])];
  const mains = (mainClass ?? choices['main-class']) ? mainClassesOf(program) : [];
  const moved = program.legacy().entries.map(({ from }) => from);
  return [...named, ...mains, ...moved].filter((name) => /^\w+$/.test(name) && !isLegacyName(name));
}

/** What Composer and Modwright write names every class, and says nothing about any. */
function isGenerated(file: string): boolean {
  return `/${file}`.includes(`/${LEGACY_FOLDER}/`) || /(^|\/)composer\/(autoload_\w+|installed)\.php$/.test(file);
}

/** A glob may start at the project's root or at the folder that the user named. */
function exclusionsOf(globs: readonly string[], prefix: string): (file: string) => boolean {
  if (globs.length === 0) return () => false;
  const matches = globMatcher(globs);
  return (file) => matches(file) || (file.startsWith(prefix) && matches(file.slice(prefix.length)));
}
