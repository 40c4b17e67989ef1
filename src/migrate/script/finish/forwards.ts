import { ts } from 'ts-morph';
import { memoize } from '../../../collections.js';
import type { Binding, Export } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { reachableFrom } from '../../../script/graphs.js';
import type { Link } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { Origin, ScriptProject } from '../../../script/project.js';
import { dottedName, keyOf } from '../../../script/syntax.js';

/** The export that another one passes on. No link: it is in the same file. */
export interface Forward {
  link?: Link;
  module: Module;
  name: string;
}

export interface Home {
  module: Module;
  binding: Binding;
}

/** One step from a re-export, in either module system, towards its declaration. */
export function forwardOf(project: ScriptProject, { module, entry }: Origin): Forward | undefined {
  const through = (link: Link, name: string | undefined): Forward | undefined => {
    const target = project.targetOf(link);
    const exported = name ?? (link.form === 'require' ? WHOLE_MODULE : undefined);
    return target && exported !== undefined ? { link, module: target, name: exported } : undefined;
  };
  const from = entry.from ?? entry.binding?.from;
  if (from) return through(from.link, from.member?.name);
  const value = module.commonJs.exports.find(({ name }) => name === entry.name)?.value;
  if (!value) return undefined;
  const owner = ts.isPropertyAccessExpression(value) ? value.expression : value;
  const link = module.links.find(({ node, form }) => node === owner && form === 'require');
  const name = keyOf(value)?.text;
  if (link) return through(link, name);
  const isOwn = ts.isExpression(owner) && /^(module\.)?exports$/.test(dottedName(owner));
  return isOwn && name !== undefined ? { module, name } : undefined;
}

/** The export that a name of a module stands for, past `export *` and nothing else. */
export function exportOf(project: ScriptProject, start: Module | undefined, name: string): Origin | undefined {
  const next = (module: Module): Module[] => {
    const star = module.exports.has(name) ? undefined : project.starOffering(module, name);
    const target = star && project.targetOf(star);
    return target ? [target] : [];
  };
  const module = [...reachableFrom(start ? [start] : [], next)].at(-1);
  const entry = module?.exports.get(name) ?? (name === 'default' ? module?.exports.get(WHOLE_MODULE) : undefined);
  return module && entry && { module, entry };
}

/** The same for a name that a link asks for. Node and bundlers disagree on `exports.default` of a CommonJS file. */
export function exportBehind(project: ScriptProject, link: Link, name: string): Origin | undefined {
  const target = project.targetOf(link);
  const isDisputed = name === 'default' && target?.isEsModule === false && link.form !== 'require';
  return exportOf(project, target, isDisputed ? WHOLE_MODULE : name);
}

/** The declaration at the end of all re-exports. */
export function homeOf(project: ScriptProject, start: Origin | undefined): Home | undefined {
  const seen = new Set<Export>();
  for (let origin = start; origin && !seen.has(origin.entry);) {
    const { module, entry } = origin;
    seen.add(entry);
    const forward = forwardOf(project, origin);
    if (!forward) return entry.from ? undefined : { module, binding: entry.binding ?? unboundValueOf(entry) };
    origin = exportOf(project, forward.module, forward.name);
  }
  return undefined;
}

/** A module, and those whose exports it offers as its own. */
export function withStarTargets(project: ScriptProject, modules: Iterable<Module>): Set<Module> {
  return reachableFrom(modules, ({ starExports }) => starExports.flatMap((link) => project.targetOf(link) ?? []));
}

/** `module.exports = class Query {}` declares no variable. */
const unboundValueOf = memoize(({ name, node }: Export): Binding => ({
  name,
  pieces: [],
  declarations: [node],
  mentions: [],
  isReassigned: false,
}));
