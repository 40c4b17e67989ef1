import fs from 'node:fs';
import path from 'node:path';
import { ts } from 'ts-morph';
import { findUpwards, folderPrefix } from '../../../changes/paths.js';
import type { Finding } from '../../../changes/plan.js';
import { Tree } from '../../../changes/tree.js';
import { memoize, memoizeByName } from '../../../collections.js';
import { ModwrightError } from '../../../errors.js';
import { openScripts } from '../../../frameworks/script-tools.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { emittedPath, extensionOf, withoutExtension } from '../../../script/extensions.js';
import { isStarExport, type Link, localOf, type Member } from '../../../script/links.js';
import { LoadOrder } from '../../../script/load-order.js';
import { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { isRelative } from '../../../script/resolver.js';
import { parse } from '../../../script/source.js';
import { Specifiers } from '../../../script/specifiers.js';
import { findingsOf } from '../../finish/dependency.js';
import type { CallersOptions, CallersPlan } from '../../finish/types.js';
import { readNameMap } from '../../name-map.js';
import { splitName } from '../../naming.js';
import { type Destination, isList, type Route, Router } from '../modules/routes.js';
import type { Surroundings } from '../modules/strategy.js';
import { destinationAt, Follower } from './follower.js';
import { exportOf, homeOf } from './forwards.js';
import { type Followed, followGlobals, followImports, writeFiles } from './later-code.js';
import { Leftovers, type Moved } from './leftovers.js';
import { placeOf } from './need.js';
import { withScripts } from './scripts.js';
import { isNameFor } from './successors.js';

const PACKAGE_NAME = /^(@[^/]+\/)?[^/]+/;

/** Plans `migrate callers`: the imports and references of a migration, for classes that have moved elsewhere. */
export function planCallers(options: CallersOptions): Promise<CallersPlan> {
  return withScripts(options, ({ project }) => planFor(project, options));
}

function planFor(project: ScriptProject, options: CallersOptions): CallersPlan {
  const { tree } = project;
  const folder = folderPrefix(tree.root, options.folder);
  const { names, globals } = readLibrary(options.map, project);
  const followed: Followed = { files: new Map(), uses: [] };
  const around = { project, order: new LoadOrder(project) };
  const router = new LibraryRouter(around, names);
  followImports(around, router, followed, new AsGiven(project, []));
  followGlobals(project, globals, followed);

  const isCaller = (file: string): boolean => file.startsWith(folder);
  writeFiles(tree, new Map([...followed.files].filter(([file]) => isCaller(file))));
  const renamed = new Set(followed.uses.filter(({ file }) => isCaller(file)).map(({ name }) => name));
  return {
    tree,
    findings: findingsOf([...project.findings, ...router.findings]).filter(({ file }) => isCaller(file)),
    classes: [...names].flatMap(([from, segments]) => (renamed.has(from) ? { from, to: segments.join('.') } : [])),
    helperUses: 0,
    addsShims: false,
  };
}

const openLibrary = (root: string): Leftovers =>
  new Leftovers(openScripts(new Tree(root), { isExcluded: () => false, includeGenerated: true }));

/** From a name map, or from the shims in the library's folder. */
function readLibrary(map: string, project: ScriptProject): { names: Map<string, string[]>; globals: Moved[] } {
  if (fs.statSync(map, { throwIfNoEntry: false })?.isDirectory()) {
    const { classes } = openLibrary(fs.realpathSync(map));
    const names = new Map(classes.map(({ name, segments }) => [name, segments]));
    if (names.size > 0) return { names, globals: classes.filter(({ accessor }) => accessor) };
    throw new ModwrightError('invalid-map', `${map} has no shims of a migration.`, 'Name a map from `--write-map`.');
  }
  const names = new Map(
    [...readNameMap(map).names].flatMap(([from, to]) => (to ? [[from, splitName(to)] as const] : [])),
  );
  // A map does not say whether its classes are globals. Only those that a script uses without an import can be.
  const [model] = project.modules.values();
  const module =
    model && new Module({ ...model.source, file: map, text: '', ast: parse('library.js', '') }, model.config, false);
  const globalOf = (at: Module, [name, segments]: [string, string[]]): Moved => {
    const binding = { name, pieces: [], declarations: [at.ast], mentions: [], isReassigned: false };
    return { name, segments, module: at, binding, node: at.ast, aliases: [] };
  };
  return { names, globals: module ? [...names].map((pair) => globalOf(module, pair)) : [] };
}

/** The destinations of `LibraryRouter` are specifiers already. */
class AsGiven extends Specifiers {
  override to(target: string): string {
    return target;
  }
}

/** Leads imports of an installed package to where that package now offers each class. */
class LibraryRouter extends Router {
  readonly findings: Finding[] = [];
  private readonly classes = new Map<string, Moved>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly names: ReadonlyMap<string, string[]>,
  ) {
    super(surroundings, new Map());
  }

  override routeOf(importer: Module, link: Link): Route | undefined {
    const isPlain = link.form !== 'mock' && link.form !== 'augmentation' && !isStarExport(link);
    if (!isPlain || isRelative(link.specifier.text)) return undefined;
    const held =
      link.form === 'require' && link.holder && this.names.has(link.holder.text) ? link.holder.text : undefined;
    const whole = held === undefined ? undefined : this.locate(importer, link, held, WHOLE_MODULE);
    if (whole)
      return whole.name === WHOLE_MODULE && whole.loadsAll ? { kind: 'swap', members: new Map(), whole } : undefined;
    const members = this.membersOf(importer, link);
    if (members.size === 0) return undefined;
    const route = isList(importer, link)
      ? { kind: 'list' as const, members }
      : (this.swapRoute(importer, link) ?? this.inlineRoute(importer, link));
    if (!route)
      this.report(
        importer,
        link,
        'old-name-in-code',
        'This takes old names in a way that cannot be rewritten. Import each class by itself.',
      );
    return route;
  }

  protected override membersOf(importer: Module, link: Link): Map<Member, Destination> {
    const pairs = link.members.flatMap((member): [Member, Destination][] => {
      const name = member.name === 'default' ? localOf(member)?.text : member.name;
      const destination = name !== undefined && this.names.has(name) && this.locate(importer, link, name, member.name);
      return destination ? [[member, destination]] : [];
    });
    return new Map(pairs);
  }

  private locate(importer: Module, link: Link, name: string, exported: string): Destination | undefined {
    const { text } = link.specifier;
    const packageName = PACKAGE_NAME.exec(text)?.[0] ?? '';
    const folderIn = (place: string): string => path.join(place, 'node_modules', packageName);
    const above = findUpwards(path.dirname(this.surroundings.project.host.absolute(importer.file)), (at) =>
      fs.existsSync(folderIn(at)),
    );
    if (above === undefined)
      return this.report(importer, link, 'library-not-migrated', `${packageName} is not installed, so ${name} stays.`);
    const library = this.libraryAt(fs.realpathSync(folderIn(above)));
    const { project } = library;
    const moduleAt = (specifier: string): Module | undefined =>
      project.modules.get(this.resolve(specifier, importer, project) ?? '');
    const segments = this.names.get(name) ?? [];
    const target = moduleAt(text);

    // The library may have finished, and offer the class under its new name where it offered the old one.
    const isClassFile = ({ file }: Module): boolean =>
      `/${withoutExtension(file)}`.toLowerCase().endsWith(`/${segments.join('/')}`.toLowerCase());
    const paths = [...project.modules.values()]
      .filter(isClassFile)
      .flatMap(({ file }) => specifiersOf(packageName, file, importer.isEsModule));
    for (const specifier of [text, ...paths]) {
      const module = moduleAt(specifier);
      const offered = module ? [exported, ...(project.starNamesOf(module) ?? module.exports.keys())] : [];
      const found = offered.flatMap((key) => {
        const origin = exportOf(project, module, key);
        const home = origin && key !== name && !library.aliasAt(origin) ? homeOf(project, origin) : undefined;
        const isNamed = ['default', WHOLE_MODULE].includes(key) || isNameFor({ segments }, key);
        return origin && home && isNamed && (isClassFile(home.module) || (module && isClassFile(module)))
          ? { key: origin.entry.name, home }
          : [];
      })[0];
      if (!module || !found) continue;
      const moved = this.classes.get(name) ?? { name, segments, ...found.home, node: module.ast, aliases: [] };
      this.classes.set(name, moved);
      return destinationAt(
        specifier,
        found.key,
        !target || this.followerOf(library).canStandFor(module, target),
        moved,
      );
    }
    const message = `The installed ${packageName} does not export ${segments.join('.')}, so ${name} stays. Update it, or have it add the new paths to its "exports".`;
    return this.report(importer, link, 'library-not-migrated', message);
  }

  private resolve(specifier: string, { file }: Module, library: ScriptProject): string | undefined {
    const { host } = this.surroundings.project;
    const options = {
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowJs: true,
    };
    const found = ts.resolveModuleName(specifier, host.absolute(file), options, host).resolvedModule;
    return found && library.host.relative(found.resolvedFileName);
  }

  private report(importer: Module, link: Link, code: string, message: string): undefined {
    this.findings.push({ code, ...placeOf(importer, link.specifier), message });
  }

  private readonly libraryAt = memoizeByName(openLibrary);
  private readonly followerOf = memoize(
    (library: Leftovers) =>
      new Follower({ project: library.project, order: new LoadOrder(library.project) }, library, false),
  );
}

/** Guesses at how a package offers one of its files, as `exports` may leave out folders and the extension. */
function specifiersOf(packageName: string, file: string, needsExtension: boolean): string[] {
  const spellings = [emittedPath(file), withoutExtension(file)];
  const tails = (needsExtension || extensionOf(file) !== '.js' ? spellings : spellings.reverse()).flatMap((spelling) =>
    spelling.split('/').map((_, from, parts) => parts.slice(from).join('/')),
  );
  return tails.map((tail) => `${packageName}/${tail}`);
}
