import { posix, win32 } from 'node:path';
import { setsIncludePath } from '../../autoload/own-loaders.js';
import { leavesProject } from '../../changes/paths.js';
import { memoize } from '../../collections.js';
import type { Include } from '../../php/facts/facts.js';
import { MENTION } from '../../php/facts/mentions.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { UNKNOWN_PART } from '../../php/patterns.js';
import { writtenPathOf } from '../../php/program/loading/includes.js';
import { pathMatcher, pathsOf, ROOT } from '../../php/program/loading/paths.js';
import type { Program } from '../../php/program/program.js';
import { calleeOf, callsIn } from '../../php/syntax/calls.js';
import { withoutBrackets } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import { scopeOf } from '../../php/syntax/variables.js';
import { folderOf, joinPath } from '../../project/walk.js';

/**
 * What an include opens.
 * - `file`: this one, as Windows would find it. `missing`: nothing, and `path` is where it is looked for.
 * - `some`: one of these, by a path that is put together at run time. `unknown`: any code, also outside the project.
 */
export type Target =
  | { kind: 'file'; path: string; asked: string }
  | { kind: 'missing'; path: string; isBare: boolean }
  | { kind: 'some'; paths: string[] }
  | { kind: 'unknown' };

const UNKNOWN: Target = { kind: 'unknown' };
export const WEB_ROOT = /^(?:public|public_html|web|www|htdocs|httpdocs|html)\/[^/]+\.php$/;

/** The working folder of a script's run, where a web server or the script's own includes settle it. */
export function startFolderOf({ files, disk }: Program, { path, source, facts }: PhpFile): string | undefined {
  const folder = folderOf(path);
  const leadsUp = ({ path: { isFromFolder, text } }: Include): boolean =>
    !isFromFolder && text.startsWith('../') && disk.exists(joinPath(folder || '.', text));
  const isSettled = (WEB_ROOT.test(path) && !source.startsWith('#!')) || facts.includes.some(leadsUp);
  return isSettled && files.mentioning(MENTION.call('chdir')).length === 0 ? folder : undefined;
}

/** The files that `foreach (glob(…) as $file) require $file;` loads, in its order. */
export function filesInTurn(program: Program, include: Node, paths: readonly string[]): string[] {
  const loop = include.closest('foreach_statement');
  const [listing, variable, body] = loop?.children ?? [];
  const isOnlyStatement = [body, ...(body?.children.length === 1 ? body.children : [])].includes(include.parent);
  const isPlain =
    calleeOf(listing) === 'glob' && withoutBrackets(include.children[0] ?? include).text === variable?.text;
  const [pattern = UNKNOWN_PART, other] = isPlain && isOnlyStatement ? pathsOf(program, listing) : [];
  const isKnown = other === undefined && !/[\0{[]/.test(pattern);
  return isKnown && new Set(paths.map(folderOf)).size === 1 ? paths.toSorted() : [];
}

/** @param workingFolders Where the scripts that get there start. */
export function targetOf(program: Program, file: PhpFile, include: Include, workingFolders: readonly string[]): Target {
  const { includes, disk, loading } = program;
  const [written = UNKNOWN_PART, ...others] = pathsAt(program)(file)(include);
  const isListed =
    written.includes(UNKNOWN_PART) || (include.path.text.includes(UNKNOWN_PART) && isFromLoop(file, include));
  if (others.length > 0 || isListed || written.includes('*')) return candidatesOf(program)(file)(include);
  const isAnchored = written.startsWith(ROOT);
  if (!isAnchored && (win32.isAbsolute(written) || written.includes(':'))) return UNKNOWN;
  const bases = isAnchored ? [''] : [...workingFolders, folderOf(file.path), ''];
  const places = bases.map((base) => joinPath(base || '.', isAnchored ? written.slice(1) : written));
  // Composer's file need not exist yet.
  const asked =
    places.find((place) => place === loading.composer?.file || disk.exists(place)) ??
    places.find((place) => disk.spellingOf(place) !== undefined);
  if (asked !== undefined) return { kind: 'file', path: disk.spellingOf(asked) ?? asked, asked };

  const isBare = !isAnchored && !/^\.\.?\//.test(written);
  // A library's `Acme/Db.php` counts on the include path of its users.
  const movesAround = !isAnchored && program.files.mentioning(MENTION.call('chdir')).length > 0;
  if (movesAround || (isBare && (setsIncludePath(program) || written.includes('/')))) {
    const [only, other] = includes.filesEndingIn(written);
    if (other !== undefined) return { kind: 'some', paths: includes.filesEndingIn(written) };
    if (only !== undefined) return { kind: 'file', path: only, asked: only };
    if (setsIncludePath(program)) return UNKNOWN;
  }
  const place = places.find((each) => !leavesProject(each));
  return place === undefined ? UNKNOWN : { kind: 'missing', path: place, isBare };
}

/** The path may come from a listing, which has only what exists. */
function isFromLoop(file: PhpFile, include: Include): boolean {
  return file.nodeAt(include).closest('foreach_statement') !== undefined;
}

/** Computes something once for each include. */
function byInclude<Value>(
  compute: (program: Program, file: PhpFile, include: Include) => Value,
): (program: Program) => (file: PhpFile) => (include: Include) => Value {
  return memoize((program: Program) =>
    memoize((file: PhpFile) => memoize((include: Include) => compute(program, file, include))),
  );
}

const pathsAt = byInclude((program, file, include): string[] => {
  const written = writtenPathOf(include.path);
  const isFromWebRoot = /^\$_SERVER\[.DOCUMENT_ROOT/.test(file.nodeAt(include.argument).text);
  const [only, other] =
    isFromWebRoot && !written.includes(UNKNOWN_PART, 1) ? program.includes.filesEndingIn(written) : [];
  if (only !== undefined && other === undefined) return [`${ROOT}/${only}`];
  if (written.includes(UNKNOWN_PART)) return pathsOf(program, file.nodeAt(include.argument));
  // A missing slash is reported, and the run goes on as it was meant.
  const folder = folderOf(file.path) + (program.disk.exists(folderOf(file.path) + written) ? '' : '/');
  return [include.path.isFromFolder ? `${ROOT}/${folder}${written}` : written];
});

const candidatesOf = byInclude((program, file, include): Target => {
  const patterns = pathsAt(program)(file)(include);
  const matchers = patterns.flatMap((pattern) => pathMatcher(pattern) ?? []);
  const all = [...program.files.ownPaths(), ...program.files.foreignPaths(), program.loading.composer?.file ?? []];
  const paths = all.flat().filter((other) => matchers.some((matches) => matches(other)));
  const isKnown = matchers.length === patterns.length;
  const isInProject = (pattern: string): boolean =>
    pattern.startsWith(ROOT) || program.disk.exists(pattern.split('/')[0] ?? '');
  if (isKnown && patterns.every(isInProject)) return { kind: 'some', paths };
  // A function that renders a template, or takes the value of a file, is no way in for classes.
  const scope = scopeOf(file.nodeAt(include));
  const takesValue = !include.statement && !include.keyword.endsWith('_once');
  const readsData = takesValue || callsIn(scope, 'extract', 'ob_start').length > 0;
  return include.isInFunction && readsData ? { kind: 'some', paths } : UNKNOWN;
});

/** Whether a file that is not there may be on the include path, or be made later. A failed `require` ends the run. */
export function mayBeSupplied(
  { includes }: Program,
  include: Include,
  { path, isBare }: { path: string; isBare: boolean },
): boolean {
  const hasMoved = include.keyword.startsWith('include') && includes.filesEndingIn(posix.basename(path)).length > 0;
  return !hasMoved && (isBare || include.isUnconditional);
}
