import { ts } from 'ts-morph';
import { lazy } from '../../collections.js';
import { isScriptFile, withoutExtension } from '../extensions.js';
import type { Link } from '../links.js';
import type { Module } from '../module.js';
import { Resolver } from '../resolver.js';
import { walk } from '../syntax.js';
import { importMapsOf } from './import-maps.js';
import { mentionJsxNames } from './jsx.js';
import {
  LANGUAGE,
  loadsByComputedPath,
  usesOfAlias,
  usesOfCache,
  usesOfLink,
  usesOfUnparsed,
  usesOfUnresolved,
} from './language.js';
import { modulesAt, runningPathsOf, textsOf, useAt } from './matchers.js';
import { mayMean, PathMentions } from './mentions.js';
import { ModuleCalls } from './module-calls.js';
import { codeOf, type Project, type Sources, spellingsOf } from './origins.js';
import { settingsOf } from './settings.js';
import { sourcesOf } from './sources.js';
import type { Alias, Fact, ModuleCall, PathUse, ScriptTool } from './tool.js';
import { twinsAmong } from './twins.js';
import { pathFrom, Value } from './value.js';

const STEPS_FOR_A_CALL = 600;

/** What the tools around a project know of its files by their paths. None of their settings is run. */
export class Tools {
  /** Knows the aliases of all tools. */
  readonly resolver: Resolver;
  /** All but the mere mentions of a path, which only `usesOf` looks for. */
  readonly uses: PathUse[] = [];
  private readonly aliases: Alias[] = [];
  private readonly jsxNames: { jsxName: string; folder: string }[] = [];
  private readonly twinSuffixes: string[] = [];
  private readonly runningPaths = new Map<string, [string, string][]>();
  private readonly sources: Sources;
  private readonly tools: readonly ScriptTool[];
  private readonly mentions = lazy(() => new PathMentions(this.project));

  /** Reads the settings, which links need to be resolved. */
  constructor(
    private readonly project: Project,
    tools: readonly ScriptTool[],
  ) {
    const { listing, packages, host } = project;
    this.tools = [...tools, LANGUAGE];
    this.sources = sourcesOf(project);
    for (const { settings, layout, twinSuffixes = [] } of this.tools) {
      this.twinSuffixes.push(...twinSuffixes);
      const all = settings ? settingsOf(settings, listing.own, packages, this.sources) : [];
      for (const one of all) this.learn(settings?.read(one) ?? []);
      for (const use of layout?.(listing.own) ?? []) this.uses.push(use);
    }
    this.learn(importMapsOf(project, this.sources));
    this.learn(this.aliases.map(usesOfAlias));
    this.resolver = new Resolver(host, this.aliases);
  }

  /** Reads the code, once its imports are resolved. `connect` is given each link that a tool adds. */
  readCode(connect: (module: Module, link: Link) => void): void {
    const { modules, host, listing } = this.project;
    const needed = new Set<string>();
    for (const module of modules.values()) this.readCalls(module, connect);
    for (const module of modules.values()) {
      const isInForce = ({ folder }: { folder: string }): boolean =>
        host.absolute(module.file).startsWith(`${folder}/`);
      mentionJsxNames(
        module,
        this.jsxNames.filter(isInForce).map(({ jsxName }) => jsxName),
      );
      this.keepSpelledNames(module);
      for (const link of module.links) {
        this.uses.push(...usesOfLink(module, link, this.resolver, needed));
        if (!isScriptFile(this.project.fileOf(link) ?? '') && !link.subject)
          this.uses.push(...usesOfUnresolved(module, link));
      }
      for (const suffix of module.config.options.moduleSuffixes ?? []) this.twinSuffixes.push(suffix);
    }
    for (const file of this.project.refused) {
      const text = host.textOf(file);
      const mayMock = this.tools.some((tool) => tool !== LANGUAGE && tool.hint?.test(text));
      if (mayMock) this.uses.push(...usesOfUnparsed(file, text, this.resolver));
    }
    for (const use of twinsAmong(listing.own, new Set(this.twinSuffixes))) this.uses.push(use);
  }

  /** Every place, other than a link, that knows a file by its path. */
  usesOf(file: string): PathUse[] {
    return [...this.uses.filter((use) => this.applies(use, file)), ...this.mentions().of(file)];
  }

  /** Whether a glob or a loader of folders loads the file. */
  isLoadedWhole(file: string): boolean {
    return this.uses.some((use) => use.effect === 'loads' && this.applies(use, file));
  }

  /** @param origin For a planned file: the module whose code it has. */
  applies({ matches }: PathUse, file: string, origin = this.project.modules.get(file)): boolean {
    const key = `${file}\0${origin?.config.file}`;
    const paths = this.runningPaths.get(key) ?? runningPathsOf(file, origin?.config, this.project.host);
    this.runningPaths.set(key, paths);
    return paths.some(([absolute, relative]) => matches(absolute, relative));
  }

  private keepSpelledNames({ links, source, spelledOutside }: Module): void {
    for (const name of source.page?.spelled ?? []) spelledOutside.add(name);
    for (const link of links) link.escapes ||= link.holder !== undefined && spelledOutside.has(link.holder.text);
  }

  private learn(facts: Iterable<Fact>): void {
    for (const fact of facts) {
      if ('use' in fact) this.uses.push(fact.use);
      else if ('alias' in fact) this.aliases.push(fact.alias);
      else if ('jsxName' in fact) this.jsxNames.push(fact);
      else if ('twinSuffixes' in fact) this.twinSuffixes.push(...fact.twinSuffixes);
    }
  }

  private readCalls(module: Module, connect: (module: Module, link: Link) => void): void {
    const readers = this.tools.flatMap(({ hint, calls = [] }) => (hint?.test(module.text) ? calls : []));
    const usesCache = /\b_?cache\s*\[/.test(module.text);
    if (readers.length === 0 && !usesCache) return;
    const code = codeOf(module);
    const valueAt = (node: ts.Node): Value => Value.of(node, code, this.sources, STEPS_FOR_A_CALL);
    const moduleCalls = new ModuleCalls(module);
    const known = new Set(module.links);
    const packageFolder = this.sources.packageFolderOf(module.file);
    const privateNames: string[] = [];
    const learn = (node: ts.Node, facts: readonly Fact[]): void => {
      this.learn(facts);
      for (const fact of facts) {
        if ('moduleCall' in fact) this.addCall(module, moduleCalls, node, fact.moduleCall);
        else if ('privateNames' in fact) privateNames.push(...fact.privateNames);
        else if ('use' in fact && fact.use.effect === 'lists' && this.mayLoadAnything(module))
          fact.use.effect = 'loads';
      }
    };
    walk(module.ast, (node) => {
      if (ts.isElementAccessExpression(node) && usesCache)
        learn(node, usesOfCache(module, node, valueAt, this.project));
      if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return;
      const names = node.arguments?.length ? spellingsOf(node.expression, code) : [];
      const [pattern, read] = readers.find(([candidate]) => names.some((name) => candidate.test(name))) ?? [];
      const name = names.find((one) => pattern?.test(one));
      if (name === undefined || !read) return;
      learn(node, read({ at: valueAt(node), name, args: node.arguments?.map(valueAt) ?? [], packageFolder }));
    });
    moduleCalls.finish();
    for (const link of moduleCalls.links) {
      if (!known.has(link)) connect(module, link);
      const { text } = link.specifier;
      const isLost = this.project.fileOf(link) === undefined && !this.project.packages.isDependency(text, module.file);
      if (!isLost || text.startsWith('.')) continue;
      const what = `${link.verb} '${text}', which may be its file under an alias that could not be read`;
      const matches = (_: string, file: string): boolean => mayMean(withoutExtension(text), withoutExtension(file));
      this.learn([useAt(valueAt(link.specifier), 'needs', what, matches)]);
    }
    for (const name of new Set(privateNames)) this.keepPrivateName(module, name);
  }

  /** The name is in a module that the test loads in a special way, or else in one that it imports, or anywhere. */
  private keepPrivateName(test: Module, name: string): void {
    const { modules } = this.project;
    const behind = (links: Link[]): Module[] =>
      links.flatMap((link) => modules.get(this.project.fileOf(link) ?? '') ?? []);
    const circles = [
      behind(test.links.filter(({ form }) => form === 'mock')),
      behind(test.links),
      [...modules.values()],
    ];
    const owners = circles
      .map((circle) => circle.filter(({ bindings }) => bindings.has(name)))
      .find(({ length }) => length > 0);
    for (const { spelledOutside } of owners ?? []) spelledOutside.add(name);
  }

  private mayLoadAnything(module: Module): boolean {
    const { project } = this;
    const neighbours = [
      ...project.importersOf(module).map(([importer]) => importer),
      ...module.links.flatMap((link) => project.modules.get(project.fileOf(link) ?? '') ?? []),
    ];
    return [module, ...neighbours].some(loadsByComputedPath);
  }

  /** What cannot be given a new path has to stay at the old one. */
  private addCall(module: Module, calls: ModuleCalls, node: ts.Node, moduleCall: ModuleCall): void {
    const { host, modules } = this.project;
    const { path: target, verb, stubs } = moduleCall;
    const link = calls.add(node, moduleCall);
    const hasPlainStubs = !stubs || (link && calls.addStubs(stubs.table, stubs.from === 'module' ? link : undefined));
    if (link && hasPlainStubs) return;
    const paths = textsOf(target).map((text) => {
      const file = this.resolver.resolve(text, module.file, module.config);
      return file === undefined ? pathFrom(target.folder, text) : host.absolute(file);
    });
    const isNamed = modulesAt(paths.filter((text) => !/^\0+$/.test(text)));
    const subjects = stubs ? [...modules.values()].filter(({ file }) => isNamed(host.absolute(file), file)) : [];
    const stubbed = subjects.flatMap(({ links }) => links.map((one) => this.project.fileOf(one)));
    const what = `${verb} ${stubs ? 'a module with stand-ins' : 'its file'}, by paths that are not written out in the call`;
    this.learn([useAt(target, 'needs', what, (absolute, file) => isNamed(absolute, file) || stubbed.includes(file))]);
  }
}
