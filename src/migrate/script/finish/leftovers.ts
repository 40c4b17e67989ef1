import path from 'node:path';
import { ts } from 'ts-morph';
import type { Span } from '../../../changes/text-edits.js';
import { groupBy } from '../../../collections.js';
import type { Binding, Export } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { withoutExtension } from '../../../script/extensions.js';
import { isBare } from '../../../script/links.js';
import type { LoadOrder } from '../../../script/load-order.js';
import type { Module } from '../../../script/module.js';
import type { Origin, ScriptProject } from '../../../script/project.js';
import { isLegacyName, splitName } from '../../naming.js';
import type { GlobalClass } from '../classes.js';
import { ALIAS_MARK, INDEX_MARK } from '../modules/placement.js';
import { type Accessor, globalsOf, pinsIn } from './definitions.js';
import { exportOf, forwardOf, type Home, homeOf } from './forwards.js';

const DEPRECATION = /^\/\*\* @deprecated (?:Use `(.+?)`(?: from .(.+).)?\. )?\*\/$/;

/** A class that an earlier run gave a new name, with what is left of the old one. */
export interface Moved extends GlobalClass {
  aliases: Alias[];
  /** What keeps its `.name`: a statement, or an inner function that still has the old name. */
  pin?: ts.Node;
  /** For a class of global scripts. */
  accessor?: Accessor;
}

/** An export that stands for a class under its old name or at its old path. */
export interface Alias extends Origin {
  moved: Moved;
  /** The export specifier, property or statement. */
  node: ts.Node;
  /** Our `@deprecated` comment. Without one, it is the project's own re-export. */
  mark?: Span;
}

/** What shows that a declaration has been migrated. */
interface Sign extends Home {
  /** The class's own path, without the extension. */
  place?: string;
  name?: string;
  pin?: ts.Node;
  alias?: Omit<Alias, 'moved'>;
}

/** All that earlier runs have left in a project. They store nothing but source code, so it is read from that. */
export class Leftovers {
  readonly classes: Moved[];
  /** Index files, and the files that give held classes their new names, with the old names that each leads to. */
  readonly indexes = new Map<Module, string[]>();
  readonly aliasesIn: Map<Module, Alias[]>;
  private readonly byEntry: Map<Export, Alias>;
  private readonly byBinding: Map<Binding, Moved>;

  /** @param root The namespace that `--root` put before the new names. */
  constructor(
    readonly project: ScriptProject,
    private readonly root = '',
  ) {
    const modules = [...project.modules.values()];
    for (const module of modules) {
      if ([INDEX_MARK, ALIAS_MARK].some((mark) => module.text.startsWith(mark))) this.indexes.set(module, []);
    }
    const folders = new Set([...this.indexes.keys()].filter(isIndex).map(({ file }) => path.posix.dirname(file)));
    const signs = groupBy(
      modules.flatMap((module) => (this.indexes.has(module) ? this.listedIn(module) : this.signsIn(module))),
      ({ binding }) => binding,
    );
    this.classes = [...[...signs.values()].flatMap((some) => this.classOf(some, folders) ?? []), ...this.globals()];
    this.byBinding = new Map(this.classes.map((moved) => [moved.binding, moved]));
    const aliases = this.classes.flatMap((moved) => moved.aliases);
    this.byEntry = new Map(aliases.map((alias) => [alias.entry, alias]));
    this.aliasesIn = groupBy(aliases, ({ module }) => module);
    for (const [index, names] of this.indexes) {
      names.push(...this.listedIn(index).map(({ binding }) => this.byBinding.get(binding)?.name ?? binding.name));
    }
  }

  aliasAt(origin: Origin | undefined): Alias | undefined {
    return origin && this.byEntry.get(origin.entry);
  }

  classAt(home: { binding?: Binding } | undefined): Moved | undefined {
    return home?.binding && this.byBinding.get(home.binding);
  }

  /** The old files that do nothing but pass on what has left them. */
  shims(order: LoadOrder): Set<Module> {
    const { project } = this;
    const homes = new Set(this.classes.map(({ module }) => module));
    const hasLeft = (origin: Origin): boolean => {
      const { link, module } = forwardOf(project, origin) ?? {};
      const isNewFile = module !== undefined && (homes.has(module) || /\.shared\d*\.\w+$/.test(module.file));
      return link !== undefined && isNewFile;
    };
    const isShim = (module: Module): boolean => {
      const { imports, exportLists } = order.anatomyOf(module);
      const entries = [...module.exports.values()];
      const exporting = new Set(entries.map(({ node }) => module.pieceAt(node)));
      return (
        module.starExports.length === 0 &&
        entries.every((entry) => hasLeft({ module, entry })) &&
        module.pieces.every((piece) => imports.has(piece) || exportLists.has(piece) || exporting.has(piece))
      );
    };
    const marked = [...this.aliasesIn].filter(([, aliases]) => aliases.some(({ mark }) => mark));
    return new Set(marked.map(([module]) => module).filter(isShim));
  }

  private globals(): Moved[] {
    return globalsOf(this.project).map((found) => ({ ...found, aliases: [] }));
  }

  private listedIn(index: Module): Sign[] {
    return index.links.flatMap((link) => {
      const target = this.project.targetOf(link);
      if (!target || isIndex(target) || isBare(link) || link.form === 'type') return [];
      const name = target.exports.has(WHOLE_MODULE) ? WHOLE_MODULE : (link.members[0]?.name ?? '');
      const home = homeOf(this.project, exportOf(this.project, target, name));
      const isHeld = !isIndex(index) || target.text.startsWith(ALIAS_MARK);
      return home ? { ...home, place: isHeld ? undefined : withoutExtension(target.file) } : [];
    });
  }

  private signsIn(module: Module): Sign[] {
    const mayBeMarked = module.text.includes('@deprecated');
    const exported = [...module.exports.values()].flatMap((entry): Sign | [] => {
      if (!mayBeMarked && !isLegacyName(entry.name)) return [];
      const property = module.commonJs.keys.find(
        (key) => key.name === entry.name && ts.isObjectLiteralElement(key.node),
      );
      const node = property?.node ?? entry.node;
      const { mark, short, specifier } = deprecationOf(node) ?? {};
      const home = homeOf(this.project, { module, entry });
      if (!home || isLegacyName(home.binding.name)) return [];
      const name = isLegacyName(entry.name) ? entry.name : undefined;
      // People write such comments too. Ours name a class that is at its own path.
      const stem = withoutExtension(
        path.posix.join(path.posix.dirname(module.file), specifier ?? path.posix.basename(module.file)),
      );
      const isOurs = short !== undefined && stem.toLowerCase().endsWith(`/${short.toLowerCase()}`);
      const isOldExport = name !== undefined || ['default', WHOLE_MODULE].includes(entry.name);
      // An entity is renamed in the file that a glob finds, whatever that is called.
      const isInLoadedFile =
        short === home.binding.name && home.module === module && this.project.tools.isLoadedWhole(module.file);
      const place = isOurs && isOldExport ? stem : isInLoadedFile ? name?.replace(/_+/g, '/') : undefined;
      return { ...home, name, place, alias: { module, entry, node, mark } };
    });
    return [...exported, ...pinsIn(module).map((pin) => ({ ...pin, module }))];
  }

  private classOf(signs: readonly [Sign, ...Sign[]], indexFolders: ReadonlySet<string>): Moved | undefined {
    const [{ module, binding }] = signs;
    const names = signs.flatMap(({ name }) => name ?? []);
    const listed = signs.findLast(({ place, alias }) => place && !alias) ?? signs.find(({ place }) => place);
    const place = listed?.place ?? withoutExtension(module.file);
    const spelled = names.find((name) => spellsPath(name, place));
    const [node] = binding.declarations;
    if (!node || (!listed && spelled === undefined)) return undefined;

    const pin = signs.find((sign) => sign.pin);
    const known = pin?.name ?? spelled ?? signs.find(({ name, alias }) => name && alias?.mark)?.name ?? names[0];
    const segments = segmentsOf(place, known, indexFolders);
    const name = known ?? segments.slice(this.root === '' ? 0 : splitName(this.root).length).join('_');
    const inner = module.scopes.named(name).find(({ node: at, use }) => use === 'declaration' && isCallable(at.parent));
    const moved: Moved = { name, segments, module, binding, node, pin: pin?.pin ?? inner?.node, aliases: [] };
    for (const { alias } of signs)
      if (alias?.mark || alias?.entry.name === name) moved.aliases.push({ ...alias, moved });
    return moved;
  }
}

/** Whether `Shop_Cart` is at `…/Shop/Cart`. Such a class is known for migrated without an index file. */
export function spellsPath(name: string, place: string): boolean {
  return `/${place.toLowerCase()}`.endsWith(`/${name.toLowerCase().replace(/_+/g, '/')}`);
}

function isIndex({ text }: Module): boolean {
  return text.startsWith(INDEX_MARK);
}

function isCallable(node: ts.Node): boolean {
  return ts.isFunctionLike(node) || ts.isClassLike(node);
}

function deprecationOf(node: ts.Node): { mark: Span; short?: string; specifier?: string } | undefined {
  const { text } = node.getSourceFile();
  const comments = [ts.getTrailingCommentRanges(text, node.pos), ts.getLeadingCommentRanges(text, node.pos)];
  const last = comments.flat().findLast(Boolean);
  const match = last && DEPRECATION.exec(text.slice(last.pos, last.end));
  return last && match
    ? { mark: { start: last.pos, end: node.getStart() }, short: match[1], specifier: match[2] }
    : undefined;
}

/** The namespace reaches up as far as the index files do. A folder may have the project's own letter case. */
function segmentsOf(place: string, oldName: string | undefined, indexFolders: ReadonlySet<string>): string[] {
  const parts = place.split('/');
  const words = oldName?.split(/_+/) ?? [];
  let length = oldName !== undefined && spellsPath(oldName, place) ? words.length : 2;
  while (indexFolders.has(parts.slice(0, -length).join('/'))) length++;
  const spell = (part: string): string =>
    words.find((word) => word.toLowerCase() === part.toLowerCase()) ?? part.charAt(0).toUpperCase() + part.slice(1);
  return parts.slice(-length).map(spell);
}
