import { isBuiltin } from 'node:module';
import path from 'node:path';
import picomatch from 'picomatch';
import { ts } from 'ts-morph';
import { withoutExtension } from '../../../script/extensions.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { accessOn, calleeOf, walk, wrapped } from '../../../script/syntax.js';
import type { Footing } from './ancestry.js';

/** Folders that say nothing of which files are meant, and differ between sources and a build. */
const TOP_FOLDER = /^(\.*|src|lib|dist|build|out)$/;

export interface HandedPath extends Footing {
  mayLoad: (file: string) => boolean;
}

/** The paths, folders and globs that the project gives to any package, which may then load the files. */
export function handedPathsIn(project: ScriptProject): HandedPath[] {
  return [...project.modules.values()].flatMap((module) =>
    [...module.bindings.values()].flatMap(({ from, mentions }) => {
      const via = from && project.fileOf(from.link) === undefined ? from.link.specifier.text : undefined;
      if (via === undefined || isBuiltin(via) || via.startsWith('.')) return [];
      const given = mentions.flatMap(({ node }) => argumentsOfCallOn(node));
      return pathsIn(given, module).flatMap((node) => {
        // The path of a mock is a link, whose use is known.
        const mayLoad = !module.links.some(({ specifier }) => specifier === node) && matcherFor(node.text);
        return mayLoad ? { module, node, via, mayLoad } : [];
      });
    }),
  );
}

function argumentsOfCallOn(root: ts.Node): readonly ts.Node[] {
  const callee = wrapped(accessOn(root) ?? root);
  const call = callee.parent;
  return (ts.isCallOrNewExpression(call) && call.expression === callee && call.arguments) || [];
}

/** In the arguments, and in the top-level variables that those name. */
function pathsIn(given: readonly ts.Node[], module: Module): ts.LiteralLikeNode[] {
  const found: ts.LiteralLikeNode[] = [];
  const places = new Set(given);
  for (const place of places) {
    walk(place, (node) => {
      for (const variable of module.bindingOf(node)?.declarations.filter(ts.isVariableDeclaration) ?? [])
        places.add(variable);
      if (!ts.isStringLiteral(node) && !ts.isTemplateLiteralToken(node))
        return ts.isFunctionLike(node) ? 'skip' : undefined;
      const isJoined = ts.isCallExpression(node.parent) && /\b(join|resolve)$/.test(calleeOf(node.parent));
      return void ((isJoined || /^[^\s:]*\/[^\s:]*$/.test(node.text)) && found.push(node));
    });
  }
  return found;
}

/** It goes by the last plain word of a path and by its last glob, since the folder that it starts from is not known. */
function matcherFor(written: string): ((file: string) => boolean) | undefined {
  const parts = written.split('/');
  const glob = parts.at(-1)?.includes('*') ? parts.at(-1)?.replace(/\.(\{.*\}|\w+)$|\{\..*\}$/, '') : undefined;
  const word = withoutExtension(parts.findLast((part) => !part.includes('*') && !TOP_FOLDER.test(part)) ?? '');
  if (!word && !glob) return undefined;
  const fitsGlob = picomatch(glob || '*');
  return (file) => {
    const stem = withoutExtension(file);
    return (!word || `/${stem}/`.includes(`/${word}/`)) && fitsGlob(path.posix.basename(stem));
  };
}
