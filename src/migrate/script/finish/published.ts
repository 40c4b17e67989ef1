import path from 'node:path';
import picomatch from 'picomatch';
import { findUpwards } from '../../../changes/paths.js';
import { lineAt } from '../../../changes/text-edits.js';
import { groupsOf } from '../../../collections.js';
import { isJsonObject, strings } from '../../../project/json-file.js';
import { withoutExtension } from '../../../script/extensions.js';
import type { Link } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { Package } from '../../../script/packages.js';
import type { ScriptProject } from '../../../script/project.js';

const ENTRY_FIELDS = ['exports', 'main', 'module', 'browser', 'types', 'typings', 'source', 'bin'];
const BUILD_FOLDERS = /^((src|source|dist|lib|build|out|esm?|cjs|commonjs|umd|types)\/)+/;

/** A path in package.json through which other packages reach modules. */
export interface Publication {
  file: string;
  line: number;
  /** As it is written. */
  target: string;
  modules: Module[];
  /** It names one file, which has to exist whatever else goes. */
  isEntry: boolean;
  /** Whether code that is not in this project may use it. */
  isPublic: boolean;
}

export function publicationsOf(project: ScriptProject): Publication[] {
  return groupsOf(project.modules.values(), ({ file }) => project.packages.of(file)).flatMap(([found, modules]) => {
    const { folder, manifest } = found;
    const file = path.posix.join(folder, 'package.json');
    const text = project.host.textOf(file);
    const isPublic =
      manifest['private'] !== true || isInUnseenWorkspace(project, found) || isImportedAsBuilt(project, found);
    const publish = (
      field: string,
      target: string,
      isEntry: boolean,
      glob = target.replace('*', '**'),
    ): Publication => ({
      file,
      line: lineAt(text, text.indexOf(JSON.stringify(target), text.indexOf(`"${field}"`))),
      target,
      modules: sourcesOf(path.posix.normalize(glob), folder, modules, isEntry),
      isEntry,
      isPublic,
    });
    const entries = ENTRY_FIELDS.flatMap((field) =>
      leavesOf(manifest[field]).map((target) => publish(field, target, !target.includes('*'))),
    );
    // Without `exports`, every file of the package can be imported by its path.
    const listed =
      manifest['exports'] === undefined ? strings(manifest['files']).filter((at) => !at.startsWith('!')) : [];
    return [...entries, ...listed.map((target) => publish('files', target, false, target.replace(/^\/|\/$/g, '')))];
  });
}

function leavesOf(value: unknown): string[] {
  return isJsonObject(value) || Array.isArray(value) ? Object.values(value).flatMap(leavesOf) : strings(value);
}

/** The modules at a path, or else those that a build makes it from: `src/a.ts` for `dist/esm/a.js`. */
function sourcesOf(glob: string, folder: string, modules: readonly Module[], isEntry: boolean): Module[] {
  const matching = (pattern: string, simplify: (file: string) => string): Module[] => {
    const stem = withoutExtension(pattern).replace(/\/$/, '') || '**';
    const matches = picomatch(
      [stem, `${stem}/${isEntry ? 'index' : '**'}`].map((at) => at.replace(/^\.\//, '')),
      { dot: true },
    );
    return modules.filter(({ file }) => matches(withoutExtension(simplify(path.posix.relative(folder, file)))));
  };
  const unbuilt = (file: string): string => file.replace(BUILD_FOLDERS, '');
  const direct = matching(glob, (file) => file);
  if (direct.some(({ isEditable }) => isEditable) || !BUILD_FOLDERS.test(`${glob}/`)) return direct;
  const built = matching(unbuilt(isEntry ? glob : `${glob}/`), unbuilt);
  // A bundle has a name of its own.
  const isFound = !isEntry || built.some(({ isEditable }) => isEditable);
  return [...direct, ...built, ...(isFound ? [] : matching('{index,main}', unbuilt))];
}

/** An import by the package's name that leads to its build cannot be given the new names. */
function isImportedAsBuilt(project: ScriptProject, { manifest }: Package): boolean {
  const isByName = ({ specifier }: Link): boolean => `${specifier.text}/`.startsWith(`${String(manifest['name'])}/`);
  const links = [...project.modules.values()].flatMap((module) => module.links);
  return links.some((link) => isByName(link) && !project.targetOf(link)?.isEditable);
}

/** The other packages of a workspace are seen only from its root. */
function isInUnseenWorkspace({ host }: ScriptProject, { folder }: Package): boolean {
  const isWorkspace = (at: string): boolean =>
    host.fileExists(path.join(at, 'pnpm-workspace.yaml')) ||
    /"workspaces"\s*:/.test(host.readFile(path.join(at, 'package.json')) ?? '');
  return folder === '.' && findUpwards(path.dirname(host.root), isWorkspace) !== undefined;
}

/** Whether a place that names a file is a package.json that does so only to publish it. */
export function isOnlyPublishedBy({ packages }: ScriptProject, place: string, file: string): boolean {
  if (path.posix.basename(place) !== 'package.json') return false;
  const others = Object.entries(packages.of(place).manifest).filter(
    ([key]) => ![...ENTRY_FIELDS, 'files', 'sideEffects'].includes(key),
  );
  const stem = path.posix.basename(withoutExtension(file));
  return !others
    .flatMap(([, value]) => leavesOf(value))
    .some(
      (text) =>
        text
          .split(/[^\w$.-]/)
          .map(withoutExtension)
          .includes(stem) && /[./]/.test(text),
    );
}
