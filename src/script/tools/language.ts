import path from 'node:path';
import { ts } from 'ts-morph';
import { lineAt } from '../../changes/text-edits.js';
import { isScriptFile, withoutExtension } from '../extensions.js';
import type { Link } from '../links.js';
import type { Module } from '../module.js';
import { isRelative, type Resolver } from '../resolver.js';
import { isDeferred, lineOf } from '../syntax.js';
import { filesBelow, filesIn, modulesAt, pathsOf, textsOf, useAt } from './matchers.js';
import { codeOf, type Project, spellingsOf } from './origins.js';
import type { Alias, Call, Fact, Matcher, PathUse, ScriptTool } from './tool.js';
import { pathFrom, UNKNOWN, type Value } from './value.js';

/** What Node and the language itself do with paths. */
export const LANGUAGE: ScriptTool = {
  hint: /\b(readdir|opendir|readFile|createReadStream|copyFile)|\b(require|import)\s*\(\s*(?!(["'])[^"'?]*\3\s*\))/,
  calls: [
    [/(^|\.)(readdir|opendir)(Sync)?$/, listFolder],
    [/(^|\.)(readFile|createReadStream|copyFile)(Sync)?$/, readSource],
    [/^(require|import)$/, loadByComputedPath],
  ],
};

function listFolder({ at, args: [folder, options], packageFolder }: Call): Fact[] {
  const folders = pathsOf(folder, packageFolder).filter((text) => text !== `${packageFolder}/${UNKNOWN}`);
  const isDeep = options?.get('recursive').some((value) => !value.is(false)) ?? false;
  const { use } = useAt(at, 'lists', 'lists the files of a folder', isDeep ? filesBelow(folders) : filesIn(folders));
  return [{ use: { ...use, isVague: folders.length === 0 } }];
}

/** Whether a module has a `require` or `import()` that may load any file. */
export function loadsByComputedPath({ scopes, notable }: Module): boolean {
  const loaders = [...scopes.named('require').map(({ node }) => node), ...notable.filter(isImportKeyword)];
  return loaders.some(({ parent }) => ts.isCallExpression(parent) && !parent.arguments.some(ts.isStringLiteralLike));
}

function isImportKeyword({ kind }: ts.Node): boolean {
  return kind === ts.SyntaxKind.ImportKeyword;
}

function readSource({ at, args: [file], packageFolder }: Call): Fact[] {
  const paths = pathsOf(file, packageFolder).filter(isScriptFile);
  return paths.length > 0 ? [useAt(at, 'needs', 'reads the text of its file', modulesAt(paths))] : [];
}

function loadByComputedPath({ at, args: [target], packageFolder }: Call): Fact[] {
  if (!target || ts.isStringLiteralLike(target.node)) return [];
  const paths = textsOf(target)
    .filter((text) => /^(\.\.?\/|\/|[A-Za-z]:\/)/.test(text) && text !== `${packageFolder}/${UNKNOWN}`)
    .map((text) => pathFrom(at.folder, text));
  const fresh = paths.filter((text) => text.includes('?'));
  return [
    useAt(at, 'names', 'loads its file by a computed path', modulesAt(paths)),
    ...(fresh.length > 0 ? [useAt(at, 'needs', 'loads a fresh copy of its file', modulesAt(fresh))] : []),
  ];
}

/** What it means that a module drops, replaces or reads an entry of `require.cache`. */
export function usesOfCache(
  module: Module,
  entry: ts.ElementAccessExpression,
  valueAt: (node: ts.Node) => Value,
  project: Project,
): Fact[] {
  const [table = ''] = spellingsOf(entry.expression, codeOf(module));
  if (!/^(require\.cache|module\.(createRequire\(\)\.cache|(\w+\.)?_cache))$/.test(table)) return [];
  const key = valueAt(entry.argumentExpression);
  const known: Fact = ts.isDeleteExpression(entry.parent)
    ? { moduleCall: { path: key, verb: 'reloads' } }
    : useAt(key, 'needs', 'looks its file up in the module cache', modulesAt(pathsOf(key, key.folder)));
  if (!key.texts().includes(UNKNOWN)) return [known];
  // Which entries go cannot be told, so it may be any that is loaded again here, or by those who call this.
  const users = [module, ...project.importersOf(module).map(([importer]) => importer)];
  const later = users
    .flatMap(({ links }) => links.filter(({ form }) => form === 'require'))
    .filter(({ node }) => isDeferred(node) || node.pos > entry.pos);
  const files = later.map((link) => project.fileOf(link));
  return [known, useAt(key, 'needs', 'may drop its file from the module cache', (_, file) => files.includes(file))];
}

/**
 * What a link says about a path, where it is more than an import of one file.
 * @param needed The files that earlier links have tied to their paths. One reason for each is enough.
 */
export function usesOfLink({ file, config }: Module, link: Link, resolver: Resolver, needed: Set<string>): PathUse[] {
  const { text } = link.specifier;
  const need = (what: string, targets: readonly (string | undefined)[]): PathUse[] => {
    const files = targets.filter((target) => target !== undefined).filter((target) => !needed.has(target));
    for (const target of files) needed.add(target);
    const matches: Matcher = (_, other) => files.includes(other);
    return files.length > 0 ? [{ file, line: lineOf(link.node), effect: 'needs', what, matches }] : [];
  };
  const bare = text.replace(/^.*!|\?.*$/g, '');
  if (bare !== text) {
    return need('imports its file with a query or a loader', [resolver.resolve(bare, file, config)]);
  }
  if (link.form === 'mock' && !link.verb)
    return need('resolves its file by path', [resolver.resolve(text, file, config)]);
  const targets = link.subject ? [] : resolver.targetsOf(text, file, config);
  if (targets.length < 2) return [];
  // From a new folder, a relative specifier is another text, which the alias may not catch.
  const isFragile = isRelative(text) && resolver.targetsOf(`./a/../${text}`, file, config).length < targets.length;
  const what = `imports '${text}', which the project's tools lead to different files`;
  return need(what, [...targets, ...(isFragile ? [file] : [])]);
}

/** `./Item` may mean `Item.vue` or `Item.json`, which a new script of that name would hide. */
export function usesOfUnresolved({ file }: Module, { specifier, node }: Link): PathUse[] {
  if (!isRelative(specifier.text) || path.posix.extname(specifier.text) !== '') return [];
  const stem = path.posix.join(path.posix.dirname(file), specifier.text);
  const matches: Matcher = (_, other) =>
    other.startsWith(stem) && [stem, `${stem}/index`].includes(withoutExtension(other));
  return [{ file, line: lineOf(node), effect: 'loads', what: `imports '${specifier.text}'`, matches }];
}

/** A test that cannot be parsed may still mock: each path that it hands to a call, or has as a key, has to stay. */
export function usesOfUnparsed(file: string, text: string, resolver: Resolver): PathUse[] {
  const paths = text.matchAll(/(?<!\b(?:require|import))\(\s*(["'])(?<call>[^"'\n]+)\1|(["'])(?<key>[^"'\n]+)\3\s*:/g);
  return [...paths].flatMap(({ groups, index }): PathUse[] => {
    const specifier = groups?.['call'] ?? groups?.['key'] ?? '';
    const target = specifier.includes('/') ? resolver.resolve(specifier, file) : undefined;
    const what = 'could not be parsed, may mock its file';
    const matches: Matcher = (_, other) => other === target;
    return target === undefined ? [] : [{ file, line: lineAt(text, index), effect: 'needs', what, matches }];
  });
}

/** An alias that catches relative or absolute paths would take a file away from its importers. */
export function usesOfAlias({ at, folder, map }: Alias): Fact {
  const matches: Matcher = (absolute, file) => {
    if (!absolute.startsWith(`${folder}/`)) return false;
    const spellings = [absolute, `../${file}`, `./${path.posix.basename(file)}`];
    const isOther = (target: string): boolean => !spellings.map(withoutExtension).includes(withoutExtension(target));
    return spellings.some((specifier) => [...map(specifier), ...map(withoutExtension(specifier))].some(isOther));
  };
  return useAt(at, 'needs', 'leads imports of that path to another file', matches);
}
