import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { folderPrefix } from '../../changes/paths.js';
import type { Finding } from '../../changes/plan.js';
import { groupsOf } from '../../collections.js';
import { count } from '../../counting.js';
import { isValue } from '../../script/bindings.js';
import { localOf } from '../../script/links.js';
import { LoadOrder } from '../../script/load-order.js';
import type { Module } from '../../script/module.js';
import { isRelative } from '../../script/resolver.js';
import { findingsOf } from '../finish/dependency.js';
import type { ProjectOptions } from '../finish/types.js';
import { isLegacyName } from '../naming.js';
import { exportOf } from '../script/finish/forwards.js';
import { Leftovers, type Moved } from '../script/finish/leftovers.js';
import { placeOf } from '../script/finish/need.js';
import { withScripts } from '../script/finish/scripts.js';
import { inParallel, lastLines, runProgram } from './run-program.js';

const LOADER = fileURLToPath(new URL('../../../assets/verify/load.mjs', import.meta.url));
const TIMEOUT_SECONDS = 60;

export interface NodeCheckOptions extends ProjectOptions {
  /** A module for Node to import first, such as one that registers a loader for TypeScript. */
  bootstrap?: string;
  signal?: AbortSignal;
}

export interface NodeCheck {
  root: string;
  /** The version that ran. */
  node: string;
  /** False if any finding is more than `not-checked`. */
  passed: boolean;
  files: { total: number; passed: number };
  classes: { total: number; loaded: number };
  findings: Finding[];
}

/** Checks the imports that lead to migrated classes, and loads each class by each of its paths. */
export async function checkWithNode(options: NodeCheckOptions): Promise<NodeCheck> {
  const { leftovers, order } = await withScripts(options, ({ project, choices }) => ({
    leftovers: new Leftovers(project, choices.root),
    order: new LoadOrder(project),
  }));
  const { project } = leftovers;
  const { root } = project.tree;
  const folder = folderPrefix(root, options.folder);
  const isOwn = (module: Module): boolean =>
    module.file.startsWith(folder) && (module.isEditable || leftovers.indexes.has(module));
  const modules = [...project.modules.values()].filter(isOwn);
  const broken = modules.map((module) => brokenImportsIn(module, leftovers));

  const classes = leftovers.classes.filter(({ module, binding }) => isOwn(module) && isValue(binding));
  const load = async (moved: Moved): Promise<Fault | undefined> =>
    obstacleTo(moved, order, options) ?? (await faultOf(moved, leftovers, options));
  const faults = await inParallel(classes, load, { step: 'Loading', perCore: 1, onProgress: options.onProgress });
  const failed = classes.flatMap((moved, index) => (faults[index] ? { moved, ...faults[index] } : []));
  const findings = groupsOf(failed, ({ code, cause }) => (code === 'not-checked' ? cause : {})).flatMap(
    ([, [first, ...more]]) => {
      const others = more.length > 0 ? `, as for ${count(more.length, 'more class', 'more classes')}` : '';
      return first
        ? {
            code: first.code,
            ...placeOf(first.moved.module, first.moved.node),
            message: `${first.moved.name}: ${first.cause}${others}.`,
          }
        : [];
    },
  );
  const all = findingsOf([...broken.flat(), ...findings]);
  return {
    root,
    node: process.versions.node,
    passed: all.every(({ code }) => code === 'not-checked'),
    files: { total: modules.length, passed: broken.filter(({ length }) => length === 0).length },
    classes: { total: classes.length, loaded: classes.length - failed.length },
    findings: all,
  };
}

interface Fault {
  code: string;
  cause: string;
}

/** Imports of an old path, an old name or a new one that lead nowhere. Other faults are not the migration's. */
function brokenImportsIn(module: Module, leftovers: Leftovers): Finding[] {
  const { project, indexes } = leftovers;
  return module.links.flatMap((link): Finding | [] => {
    const { specifier, members, holder, form } = link;
    const statement = module.pieceAt(link.node)?.statement.getFullText() ?? '';
    const names = [holder?.text, ...members.flatMap((member) => [member.name, localOf(member)?.text])];
    const isOldName = (name = ''): boolean => isLegacyName(name) && /^\p{Lu}.*\p{Ll}/u.test(name);
    const isOurs = indexes.has(module) || statement.includes('@deprecated Use `') || names.some(isOldName);
    if (!isOurs || form === 'type' || form === 'augmentation') return [];
    const finding = (message: string): Finding => ({ code: 'broken-import', ...placeOf(module, specifier), message });
    const isScript = isRelative(specifier.text) && /^(\.[cm]?[jt]sx?)?$/.test(path.posix.extname(specifier.text));
    if (project.fileOf(link) === undefined) return isScript ? finding(`There is no ${specifier.text}.`) : [];
    const target = project.targetOf(link);
    const isKnown =
      target &&
      (target.isEsModule
        ? project.starNamesOf(target)
        : target.commonJs.isPlain && target.commonJs.keys.length > 0 && !target.exports.has('module.exports'));
    const missing = isKnown
      ? members.find(({ name }) => name !== 'default' && !exportOf(project, target, name))
      : undefined;
    return missing ? finding(`${target?.file} does not export ${missing.name}.`) : [];
  });
}

function obstacleTo(
  { module, accessor, aliases }: Moved,
  order: LoadOrder,
  { bootstrap }: NodeCheckOptions,
): Fault | undefined {
  const runsCode = (at: Module): boolean => {
    const { effects, attachments } = order.anatomyOf(at);
    const parts = new Set([...attachments.values()].flat());
    return [...effects].some((piece) => !parts.has(piece) && !at.exportAssignmentOf(piece));
  };
  const modules = [module, ...aliases.flatMap((alias) => (alias.mark ? alias.module : []))];
  const causes: [unknown, string][] = [
    [accessor, 'a global script needs its page. Use --verify or --verify-pages of `migrate namespaces`'],
    [
      !bootstrap && modules.some(({ file }) => !/\.[cm]?js$/.test(file)),
      'Node needs a loader for its file. Name one with --bootstrap',
    ],
    [modules.some(runsCode), 'its file runs code when it loads'],
  ];
  const cause = causes.find(([holds]) => holds)?.[1];
  return cause === undefined ? undefined : { code: 'not-checked', cause };
}

async function faultOf(
  moved: Moved,
  leftovers: Leftovers,
  { bootstrap, signal }: NodeCheckOptions,
): Promise<Fault | undefined> {
  const { host } = leftovers.project;
  const { module, binding, aliases } = moved;
  const entry = [...module.exports.values()].find(
    (at) =>
      !leftovers.aliasAt({ module, entry: at }) &&
      (at.binding === binding || (!at.binding && at.name === binding.name)),
  );
  if (!entry) return { code: 'not-checked', cause: 'its file does not export it' };
  const places = [{ module, entry }, ...aliases.filter(({ mark }) => mark)].map((at) => ({
    file: host.absolute(at.module.file),
    name: at.entry.name,
    isEsModule: at.module.isEsModule,
  }));
  const run = async (some: typeof places): Promise<{ isSame?: boolean; error?: string }> => {
    const preload = bootstrap === undefined ? [] : ['--import', pathToFileURL(path.resolve(bootstrap)).href];
    const args = [...preload, LOADER, JSON.stringify(some)];
    const { output } = await runProgram(process.execPath, {
      cwd: host.root,
      args,
      signal,
      timeoutSeconds: TIMEOUT_SECONDS,
    });
    const answer = /^modwright-outcome (.*)$/m.exec(output)?.[1];
    return answer === undefined ? { error: lastLines(output, 1) || 'it did not end' } : (JSON.parse(answer) as object);
  };
  const newFirst = await run(places);
  const oldFirst = places.length > 1 ? await run(places.toReversed()) : newFirst;
  if (newFirst.isSame === false || oldFirst.isSame === false)
    return { code: 'alias-mismatch', cause: 'its old and new paths do not give the same class' };
  if (newFirst.error === undefined && oldFirst.error === undefined) return undefined;
  // The code may need a browser or a bundler.
  if (newFirst.error !== undefined && oldFirst.error !== undefined)
    return { code: 'not-checked', cause: `Node loads it by neither path: ${oldFirst.error}` };
  return {
    code: 'load-failed',
    cause: `with its ${newFirst.error ? 'new' : 'old'} path loaded first: ${newFirst.error ?? oldFirst.error}`,
  };
}
