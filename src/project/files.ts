import fs from 'node:fs';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import picomatch from 'picomatch';
import { findUpwards, projectPath } from '../changes/paths.js';
import { messageOf, ModwrightError } from '../errors.js';

/** A project's files, sorted, relative to its root. Symbolic links are not followed or listed. */
export interface FileListing {
  /** What Modwright may edit. */
  own: string[];
  /** In a vendor folder or ignored by git: worth reading, never edited. */
  foreign: string[];
}

export interface ProjectListing extends FileListing {
  /** The symbolic links among them. */
  links: string[];
}

interface IgnoreFile {
  /** The folder that its patterns are relative to. */
  base: string;
  rules: Ignore;
}

export const NEVER_READ = new Set(['.git', '.hg', '.svn', '.modwright', 'node_modules']);

/** @param vendorFolders Folders of installed packages, besides each one named `vendor`. */
export function listFiles(root: string, vendorFolders: readonly string[] = []): ProjectListing {
  const listing: ProjectListing = { own: [], foreign: [], links: [] };
  const visit = (folder: string, inherited: IgnoreFile[], isForeign: boolean): void => {
    const absolute = path.join(root, folder);
    const entries = readFolder(absolute);
    const hasRules = entries.some(({ name }) => name === '.gitignore');
    const ignoreFiles = hasRules && !isForeign ? [...inherited, ...readIgnoreFile(absolute, '.gitignore')] : inherited;
    const ignores = (file: string, suffix: '' | '/'): boolean =>
      ignoreFiles.length > 0 && isIgnored(ignoreFiles, path.join(root, file), suffix);
    for (const entry of entries) {
      const file = folder + entry.name;
      if (entry.isFile()) {
        listing[isForeign || ignores(file, '') ? 'foreign' : 'own'].push(file);
      } else if (entry.isSymbolicLink() && !NEVER_READ.has(entry.name)) {
        listing.links.push(file);
      } else if (entry.isDirectory() && !NEVER_READ.has(entry.name)) {
        const isVendor = entry.name === 'vendor' || vendorFolders.includes(file);
        if (isForeign || isVendor || ignores(file, '/')) visit(`${file}/`, [], true);
        else visit(`${file}/`, admitting(ignoreFiles, root, file), false);
      }
    }
  };
  visit('', ignoreFilesAbove(root), false);
  return { own: listing.own.sort(), foreign: listing.foreign.sort(), links: listing.links.sort() };
}

/** Matches as users expect of `--exclude`: a folder covers its contents, and a bare name matches at any depth. */
export function globMatcher(globs: readonly string[]): (file: string) => boolean {
  const patterns = globs.flatMap((glob) => {
    const trimmed = glob.replaceAll('\\', '/').replace(/\/+$/, '');
    const anchored = trimmed.includes('/') ? trimmed.replace(/^\.?\//, '') : `**/${trimmed}`;
    return [anchored, `${anchored}/**`];
  });
  const matches = picomatch(patterns, { dot: true });
  return (file) => matches(file);
}

function readFolder(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new ModwrightError(
      'unreadable-folder',
      `Cannot list ${folder}: ${messageOf(error)}`,
      'Check the permissions of that folder.',
    );
  }
}

function readIgnoreFile(folder: string, name: string): IgnoreFile[] {
  const file = path.join(folder, name);
  if (!fs.existsSync(file)) return [];
  return [{ base: folder, rules: ignore({ ignoreCase: false }).add(fs.readFileSync(file, 'utf8')) }];
}

/** The enclosing repository's rules, unless they ignore the whole project: then it is not that repository's. */
function ignoreFilesAbove(root: string): IgnoreFile[] {
  const top = findUpwards(root, (folder) => fs.existsSync(path.join(folder, '.git')));
  if (top === undefined) return [];
  const ignoreFiles = readIgnoreFile(top, '.git/info/exclude');
  if (top === root) return ignoreFiles;
  let folder = top;
  for (const segment of projectPath(top, root).split('/')) {
    ignoreFiles.push(...readIgnoreFile(folder, '.gitignore'));
    folder = path.join(folder, segment);
  }
  return isIgnored(ignoreFiles, root, '/') ? [] : ignoreFiles;
}

/** A deeper file can let an ignored folder in again. The files above it must then stop ignoring what lies inside. */
function admitting(ignoreFiles: readonly IgnoreFile[], root: string, folder: string): IgnoreFile[] {
  return ignoreFiles.map(({ base, rules }) => {
    const relative = `${projectPath(base, path.join(root, folder))}/`;
    if (!ignore.isPathValid(relative) || !rules.ignores(relative)) return { base, rules };
    const exception = `!/${relative.replace(/[\\*?[\]]/g, '\\$&')}`;
    return { base, rules: ignore({ ignoreCase: false }).add(rules).add(exception) };
  });
}

/** The deepest file with a matching rule decides, as in git. */
function isIgnored(ignoreFiles: readonly IgnoreFile[], absolutePath: string, suffix: '' | '/'): boolean {
  for (const { base, rules } of ignoreFiles.toReversed()) {
    const relative = projectPath(base, absolutePath) + suffix;
    if (!ignore.isPathValid(relative)) continue;
    const { ignored, unignored } = rules.test(relative);
    if (ignored || unignored) return ignored;
  }
  return false;
}
