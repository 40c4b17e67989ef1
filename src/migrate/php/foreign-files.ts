import fs from 'node:fs';
import path from 'node:path';
import { append } from '../../collections.js';
import { type ClassIndex, supertypesOf } from '../../php/class-index.js';
import { foldCase, qualify, shortNameOf } from '../../php/names.js';
import { SOURCE_ENCODING } from '../../php/syntax/parser.js';
import { type PhpFile, type PhpReader, type UnreadableFile } from '../../php/facts/read-files.js';

export interface ForeignRequest {
  root: string;
  readFiles: PhpReader;
  paths: readonly string[];
  own: readonly PhpFile[];
  unreadable: readonly UnreadableFile[];
  /** Gains the classes of the files that are read. */
  classes: ClassIndex;
}

const DECLARATION =
  /(?:^|[;{}]|<\?(?:php)?)[ \t]*(?:namespace\s+([\w\\]+)\s*[;{]|(?:(?:abstract|final|readonly)\s+)*(?:class|interface|trait|enum)\s+(\w+))/gim;
const PARENT = /\bclass\s+\w+\s+extends\s+([\w\\]+)/g;
const READS_NAMES = /get_class|::class|Reflection|getDocComment|get_debug_type/i;

/**
 * Parses only those of the files we may not edit that matter: a vendor folder can be far larger than the project.
 * They are the ones that name a class of the project, declare one of its ancestors, or read the name of such a type.
 */
export async function readForeignFiles(
  request: ForeignRequest,
): Promise<{ foreign: PhpFile[]; foreignNames: Map<string, string> }> {
  const { root, readFiles, paths, own, unreadable, classes } = request;
  const ownNames = new Set(own.flatMap(({ facts }) => facts.classes.map(({ name }) => foldCase(name))));
  const foreignNames = new Map<string, string>();
  const declaring = new Map<string, string[]>();
  const byShortName = new Map<string, string[]>();
  const nameReaders: string[] = [];
  let wanted = new Set<string>();

  for (const { path: file, source } of unreadable)
    for (const name of declaredNamesIn(source)) foreignNames.set(name, file);
  for (const file of paths) {
    const source = sourceOf(path.join(root, file));
    for (const name of declaredNamesIn(source)) {
      foreignNames.set(name, file);
      append(declaring, name, file);
      append(byShortName, shortNameOf(name), file);
    }
    // An old name that is an alias is found through the file that makes it.
    for (const [, alias = ''] of source.matchAll(/class_alias\s*\([^,]+,\s*'(\w+)'/g))
      append(declaring, foldCase(alias), file);
    const isCaller = (source.match(/\b[a-z][a-z\d]*_\w+/gi) ?? []).some((word) => ownNames.has(word.toLowerCase()));
    if (isCaller || source.includes('getDocComment')) wanted.add(file);
    if (READS_NAMES.test(source)) nameReaders.push(file);
  }
  const lineages = new Lineages(root, byShortName);

  const foreign: PhpFile[] = [];
  const [read, ancestors] = [new Set<string>(), new Set<string>()];
  let subtypes = own.flatMap(({ facts }) => facts.classes);
  while (paths.length > 0 && (wanted.size > 0 || subtypes.length > 0)) {
    const added = [...new Set(subtypes.flatMap(supertypesOf).map(foldCase))].filter((name) => !ancestors.has(name));
    for (const name of added) {
      ancestors.add(name);
      for (const file of declaring.get(name) ?? []) wanted.add(file);
      if (!declaring.has(name)) continue;
      for (const file of nameReaders)
        if (lineages.mentions(file, shortNameOf(name))) lineages.of(file).forEach((member) => wanted.add(member));
    }
    const { files } = await readFiles([...wanted].filter((file) => !read.has(file)).sort());
    for (const file of wanted) read.add(file);
    for (const file of files) classes.add(file);
    foreign.push(...files);
    subtypes = added.flatMap((name) => classes.all(name).map(({ declaration }) => declaration));
    wanted = new Set();
  }
  return { foreign, foreignNames };
}

/** A file with those that may declare its parents, however far up. It goes by short names, so it may find too many. */
class Lineages {
  private readonly sources = new Map<string, string>();
  private readonly lineages = new Map<string, string[]>();

  constructor(
    private readonly root: string,
    private readonly byShortName: ReadonlyMap<string, string[]>,
  ) {}

  of(file: string): string[] {
    const known = this.lineages.get(file);
    if (known) return known;
    const lineage = new Set([file]);
    for (const member of lineage) {
      for (const [, parent = ''] of this.foldedSourceOf(member).matchAll(PARENT))
        this.byShortName.get(shortNameOf(parent))?.forEach((above) => lineage.add(above));
    }
    this.lineages.set(file, [...lineage]);
    return [...lineage];
  }

  mentions(file: string, word: string): boolean {
    return this.of(file).some((member) => this.foldedSourceOf(member).includes(word));
  }

  private foldedSourceOf(file: string): string {
    const source = this.sources.get(file) ?? sourceOf(path.join(this.root, file)).toLowerCase();
    this.sources.set(file, source);
    return source;
  }
}

/** By a pattern, so it may find a few too many. */
function declaredNamesIn(source: string): string[] {
  let namespace = '';
  return [...source.matchAll(DECLARATION)].flatMap(([, opened, name]) => {
    namespace = opened ?? namespace;
    return name === undefined ? [] : foldCase(qualify(namespace, name));
  });
}

function sourceOf(file: string): string {
  try {
    return fs.readFileSync(file, SOURCE_ENCODING);
  } catch {
    // A cache file that another user owns says nothing that the migration needs.
    return '';
  }
}
