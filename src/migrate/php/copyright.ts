import { foldersAbove } from '../../changes/paths.js';
import { groupBy } from '../../collections.js';
import { isSideFile } from '../../php/php-files.js';

const LIBRARY_FOLDER = /^([^/]+\/)?(libs?|library|libraries)\/[^/]+$/;
const CLASS_FILE = /(^|\/)([A-Z]\w*|class-[\w-]+)\.php$/;
const HOLDER = /copyright(?:[^a-z\n]|\(c\)|&copy;|copyright|\b(?:by|the|present)\b)+([a-z]{3,})/i;
const HEADER_LENGTH = 3000;
const SAMPLE_SIZE = { library: 7, project: 40 };

/**
 * The folders such as `library/Mailer` whose files open with a licence and the copyright of someone whom the project's
 * other code does not name, or lack the copyright that nearly all of its classes have. A sample of the files tells.
 * @param ownText What the project says of itself, such as its manifest.
 */
export function foldersOfOtherHolders(
  code: readonly string[],
  ownText: string,
  read: (file: string) => string,
): string[] {
  const libraries = new Set([...foldersAbove(code)].filter((folder) => LIBRARY_FOLDER.test(folder)));
  const libraryOf = (file: string): string | undefined =>
    [2, 3].map((depth) => file.split('/', depth).join('/')).find((folder) => libraries.has(folder));
  const byLibrary = groupBy(code, libraryOf);
  const headersOf = (files: readonly string[], count: number): string[] =>
    files
      .filter((_, index) => index % Math.ceil(files.length / count) === 0)
      .map((file) => read(file).slice(0, HEADER_LENGTH).toLowerCase());
  const others = (byLibrary.get(undefined) ?? []).filter((file) => !isSideFile(file));
  if (libraries.size === 0 || others.length === 0) return [];

  const ownHolders = headersOf(others, SAMPLE_SIZE.project).map(holderIn);
  // Views and scripts often go without a header.
  const classFiles = others.filter((file) => CLASS_FILE.test(file));
  const isAllSigned = commonOf(headersOf(classFiles, SAMPLE_SIZE.project).map(holderIn), 0.8) !== undefined;
  const isOwn = (holder: string | undefined): boolean =>
    holder !== undefined && (ownHolders.includes(holder) || ownText.toLowerCase().includes(holder));
  return [...libraries].filter((folder) => {
    const headers = headersOf(byLibrary.get(folder) ?? [], SAMPLE_SIZE.library);
    if (headers.map(holderIn).some(isOwn)) return false;
    const licensors = headers.map((header) => (/licen[cs]e/.test(header) ? holderIn(header) : undefined));
    return commonOf(licensors, 0.5) !== undefined || (isAllSigned && headers.length >= 3);
  });
}

/** The first word of the copyright holder's name. */
function holderIn(header: string): string | undefined {
  return HOLDER.exec(header)?.[1];
}

function commonOf(holders: readonly (string | undefined)[], share: number): string | undefined {
  return [...groupBy(holders, (holder) => holder)].find(([, { length }]) => length > holders.length * share)?.[0];
}
