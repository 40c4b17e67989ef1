import { ts } from 'ts-morph';
import { groupBy, memoize } from '../../collections.js';
import { someTool } from '../../frameworks/script-classes.js';
import type { Module } from '../../script/module.js';
import type { ScriptProject } from '../../script/project.js';
import { calleeOf, isWritten } from '../../script/syntax.js';
import { isLegacyName } from '../naming.js';

/** A call such as `jQuery.Class('Shop_Cart', { … })`, by which a library makes a class from its name. */
export interface NamingCall {
  name: string;
  module: Module;
  call: ts.CallExpression;
  /** What is called, or what `extend` is called on. */
  maker: string;
}

/**
 * The classes that each file makes in this way. `track('Page_View', { … })` looks the same, so a maker must be known, be
 * such a class itself, or have made a global that code uses and nothing else declares.
 */
export const classesNamedInCalls = memoize((project: ScriptProject): Map<Module, NamingCall[]> => {
  const modules = [...project.modules.values()];
  const calls = modules.flatMap((module) => module.notable.flatMap((node) => namingCallAt(node, module) ?? []));
  const isUndeclaredGlobal = (name: string): boolean => {
    const uses = modules.flatMap(({ scopes }) => scopes.free(name).filter(({ use }) => use === 'value'));
    const isDeclared = modules.some((module) => module.bindings.has(name) && project.formatOf(module) === 'script');
    return uses.length > 0 && !isDeclared && !uses.every(({ node }) => isWritten(node));
  };
  const isMaker = ([maker, made]: [string, NamingCall[]]): boolean =>
    someTool('declaresGlobal', maker) ||
    /(^|\.)(Class|Klass)$/.test(maker) ||
    made.some(({ name }) => isUndeclaredGlobal(name));
  const byMaker = groupBy(calls, ({ maker }) => maker);
  const makers = new Set([...byMaker].filter(isMaker).map(([maker]) => maker));
  for (const maker of makers) for (const { name } of byMaker.get(maker) ?? []) makers.add(name);
  const isMade = (call: NamingCall): boolean => makers.has(call.maker) || isSubclassing(call);
  return groupBy(calls.filter(isMade), ({ module }) => module);
});

/** A parent that is not declared in the project, or is held by a variable, is given static and other members. */
function isSubclassing({ maker, call }: NamingCall): boolean {
  const [, ...members] = call.arguments;
  return /^\p{Lu}\w*_|[cC]lass$/u.test(maker) && members.length === 2 && members.every(ts.isObjectLiteralExpression);
}

function namingCallAt(call: ts.Node, module: Module): NamingCall | undefined {
  const [first, ...others] = ts.isCallExpression(call) ? call.arguments : [];
  if (!ts.isCallExpression(call) || !first || !ts.isStringLiteralLike(first)) return undefined;
  const name = first.text;
  const hasMembers = others.some(
    (at) => ts.isObjectLiteralExpression(at) || ts.isFunctionLike(at) || ts.isIdentifier(at),
  );
  const isClassName = isLegacyName(name) && /\p{Lu}/u.test(name) && name !== name.toUpperCase();
  return isClassName && hasMembers ? { name, module, call, maker: calleeOf(call).replace(/\.extend$/, '') } : undefined;
}
