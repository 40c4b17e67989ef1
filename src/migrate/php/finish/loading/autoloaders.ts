import { posix } from 'node:path';
import { fromSource } from '../../../../php/literals.js';
import { composerFileOf, composerSteps } from '../../../../autoload/lookup/composer-lookup.js';
import { declaredRules, readRuleOwners } from '../../../../autoload/lookup/composer-rules.js';
import { Disk } from '../../../../autoload/lookup/disk.js';
import { openMap } from '../../../../autoload/maps/existing.js';
import { mapOfLoader } from '../../../../autoload/maps/loader-file.js';
import type { Span } from '../../../../changes/text-edits.js';
import { foldCase } from '../../../../php/names.js';
import { type Node, PhpParser } from '../../../../php/syntax/parser.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { argumentsOf, spanOf, textOf } from '../../../../php/syntax/nodes.js';
import type { Codebase } from '../../codebase.js';
import { Includes } from './includes.js';
import { interpretAutoloader, PROJECT } from './interpreter.js';

/** The file, from the root, that an autoloader includes for a name. It need not exist. */
export type FindFile = (name: string) => string | undefined;

/** An autoloader that the project registers itself. */
export interface HomeMadeLoader {
  file: PhpFile;
  registration: Span;
  /** Both absent where it cannot be told what it loads. */
  find?: FindFile;
  definition?: Span;
}

export interface ComposerLoader {
  /** The file that registers it, and those that it then includes. */
  file: string;
  files: string[];
  find: FindFile;
  /** Without `autoload-dev` and development packages. */
  findInProduction: FindFile;
}

/** The ways in which a project's classes get loaded. */
export interface Loaders {
  composer: ComposerLoader | undefined;
  homeMade: HomeMadeLoader[];
  includes: Includes;
  parser: PhpParser;
}

export async function readLoaders(codebase: Codebase): Promise<Loaders> {
  const parser = await PhpParser.load();
  const disk = new Disk(codebase.tree.root, parser);
  const includes = new Includes(codebase, disk, parser);
  const homeMade = codebase.own.flatMap((file) =>
    file.facts.autoloaders.map((registration) => ({
      file,
      registration,
      ...(classMapLoader(file, registration, codebase) ?? interpreted(file, registration, { disk, includes, parser })),
    })),
  );
  return { composer: composerLoader(codebase, disk), homeMade, includes, parser };
}

function composerLoader({ composer, tree }: Codebase, disk: Disk): ComposerLoader | undefined {
  if (!composer) return undefined;
  const owners = readRuleOwners(tree, composer);
  const all = declaredRules(disk, composer, owners);
  const production = declaredRules(
    disk,
    composer,
    owners.filter(({ isDev }) => !isDev),
  );
  const finderOf = (rules: typeof all): FindFile =>
    remembering((name) => composerFileOf(composerSteps(disk, rules, fromSource(name))));
  return {
    file: `${composer.vendorFolder}/autoload.php`,
    files: production.files,
    find: finderOf(all),
    findInProduction: finderOf(production),
  };
}

/** The loader that `autoload classmap --register` writes. */
function classMapLoader(
  { path, source }: PhpFile,
  definition: Span,
  { tree }: Codebase,
): Partial<HomeMadeLoader> | undefined {
  const mapFile = mapOfLoader(path, source);
  const map = mapFile === undefined ? undefined : openMap(tree, mapFile);
  const files = new Map(map?.entries.map(({ key = '', file }) => [foldCase(key), file]));
  return map && { definition, find: (name) => files.get(foldCase(name)) };
}

function interpreted(
  { path, source, facts }: PhpFile,
  registration: Span,
  { disk, includes, parser }: { disk: Disk } & Pick<Loaders, 'includes' | 'parser'>,
): Partial<HomeMadeLoader> {
  if (!facts.statements.some(({ kind, start }) => kind === 'code' && start === registration.start)) return {};
  const fromRoot = (place: string): string => {
    if (place.startsWith(PROJECT)) return posix.relative(PROJECT, place);
    const tried = [...includes.includePath].map((folder) => folder + place);
    return tried.find((candidate) => disk.exists(candidate)) ?? `?/${place}`;
  };
  return parser.read(source, (root) => {
    const call = root.namedDescendantForIndex(registration.start, registration.end);
    const definition = call && definitionOf(argumentsOf(call)[0], source);
    const run =
      definition &&
      interpretAutoloader(definition, {
        file: path,
        source,
        constant: (name) => includes.folderOfConstant(name),
        // These functions do not search the include path.
        exists: (place) => place.startsWith(PROJECT) && disk.exists(fromRoot(place)),
      });
    if (!definition || !run) return {};
    return { definition: spanOf(definition), find: remembering((name) => run(fromSource(name)).map(fromRoot)[0]) };
  });
}

/** A closure, or the function or static method of the same file that a callback names. */
function definitionOf(callback: Node | undefined, source: string): Node | undefined {
  if (!callback || /^(anonymous|arrow)_function$/.test(callback.type)) return callback;
  const name = /(\w+)['"][\s)\]]*$/.exec(textOf(callback, source))?.[1];
  const named = callback.tree.rootNode
    .descendantsOfType(['function_definition', 'method_declaration'])
    .filter((definition) => textOf(definition.childForFieldName('name') ?? definition, source) === name);
  return named.length === 1 ? named[0] : undefined;
}

function remembering(find: FindFile): FindFile {
  const found = new Map<string, string | undefined>();
  return (name) => (found.has(name) ? found : found.set(name, find(name))).get(name);
}
