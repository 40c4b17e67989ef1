import { posix } from 'node:path';
import { contains } from '../../../changes/text-edits.js';
import { matchesOf } from '../../../collections.js';
import { classAround, supertypesOf } from '../../../php/class-index.js';
import { type ClassDeclaration, type FolderScan, type Include, UNKNOWN_PART } from '../../../php/facts/facts.js';
import { foldCase } from '../../../php/names.js';
import type { PhpFile } from '../../../php/facts/read-files.js';
import type { Codebase } from '../codebase.js';
import { hasCodeBefore, hoistingOf } from './hoisting.js';
import { isDiscoveredTest } from './holds/test-discovery.js';
import { topLevelIncludes } from '../include-graph.js';
import { type Candidate, placeOf } from '../migration.js';
import { movesWhole } from './units.js';

/** Calls that try the include path, and then the folder of the file that makes them. */
const SEARCHES_INCLUDE_PATH =
  /\b(?:parse_ini_file|stream_resolve_include_path)\s*\(\s*['"]\w|\bfile_get_contents\s*\(\s*['"]\w[^(),]*,\s*true|\bFILE_USE_INCLUDE_PATH\b/i;

/** A folder that code lists, where a new file would be noticed. */
interface ListedFolder {
  covers: (file: string, className: string) => boolean;
  place: string;
}

/** Knows why a class must stay in the file that it is in. It still gets its namespace there. */
export class Pins {
  private readonly listed: ListedFolder[];
  private readonly askedForFile = new Map<string, string>();
  /** A place that asks any class for its file. */
  private readonly asksAnyClass: string | undefined;
  private readonly hoistingFiles = new Map<PhpFile, boolean>();
  private namedFolders: Set<string> | undefined;

  constructor(private readonly codebase: Codebase) {
    this.listed = codebase.own.flatMap((file) =>
      file.facts.folderScans.flatMap((scan) => listedFolder(file, scan) ?? []),
    );
    for (const file of [...codebase.own, ...codebase.foreign]) {
      if (!file.source.includes('Reflection') || !/getFileName/i.test(file.source)) continue;
      const anyClass = /new\s+\\?Reflection(?:Class|Object)\s*\(\s*(?!\$this\b)[^{}]{0,200}->getFileName/i.exec(
        file.source,
      );
      if (anyClass) this.asksAnyClass ??= placeOf(file, anyClass.index);
      for (const { index } of file.source.matchAll(
        /new\s+\\?Reflection(?:Class|Object)\s*\(\s*(?:\$this\s*\)|static::|self::|__CLASS__|get_c)/gi,
      )) {
        const owner = classAround(file, { start: index, end: index });
        for (const { declaration } of owner ? codebase.classes.familyOf(owner.name) : []) {
          this.askedForFile.set(foldCase(declaration.name), placeOf(file, index));
        }
      }
    }
  }

  /** A clause that says why, or nothing if the class can go to that file. */
  reasonAgainst(candidate: Candidate, target: string): string | undefined {
    const { file, declaration, from } = candidate;
    if (declaration.placement !== 'top') return 'it is declared under a condition';
    if (isDiscoveredTest(target)) return 'test runners find it by its file';
    if (/__halt_compiler/i.test(file.source)) return 'its file ends in data';
    if (hoistingOf(file, declaration) === 'maybe' && hasCodeBefore(file, declaration))
      return 'the code above it may use it';
    if (!movesWhole(file, [candidate]) && this.dependsOnHoisting(file))
      return 'its file relies on the order in which PHP declares its classes';
    const staysInFolder = posix.dirname(target) === posix.dirname(file.path);
    const constant = file.facts.locations.find(
      (location) =>
        location.isInConstant &&
        contains(declaration, location) &&
        (location.kind === 'file' || !/^\s*\.\s*['"]\//.test(file.source.slice(location.end, location.end + 40))),
    );
    if (constant && !staysInFolder)
      return `the constant expression at ${placeOf(file, constant.start)} names its place`;
    const listing = this.listed.find(({ covers }) => covers(target, from) || covers(file.path, from));
    if (listing) return `${listing.place} lists that folder, and would find a new file`;
    const asking = this.askedForFile.get(foldCase(from));
    if (asking !== undefined) return `${asking} may ask for its file's name`;
    if (staysInFolder) return undefined;
    const search = SEARCHES_INCLUDE_PATH.exec(file.source.slice(declaration.start, declaration.end));
    if (search) return `the call at ${placeOf(file, declaration.start + search.index)} may look in its file's folder`;
    if (this.asksAnyClass !== undefined && this.isFolderNamed(file.path)) {
      return `code names its folder, and ${this.asksAnyClass} asks classes for their files`;
    }
    const loose = file.facts.includes.find(
      (include) => contains(declaration, include) && this.mayLookBeside(file, include),
    );
    return loose && `the include at ${placeOf(file, loose.start)} may look in its file's folder`;
  }

  /** Whether a class is needed before its line is reached, in a way that no order of `require` lines is sure to serve. */
  private dependsOnHoisting(file: PhpFile): boolean {
    const { source, facts } = file;
    const known = this.hoistingFiles.get(file);
    if (known !== undefined) return known;
    const returned = facts.references.filter(
      ({ role, start }) => role === 'type' && /\)\s*:[\s?|\w\\]*$/.test(source.slice(Math.max(0, start - 80), start)),
    );
    const isNeededEarly = (declaration: ClassDeclaration): boolean => {
      const isNamed = (name: string): boolean => foldCase(name) === foldCase(declaration.name);
      const above = facts.classes.filter((other) => other.start < declaration.start && supertypesOf(other).length > 0);
      // PHP compares a return type with the parent's as it declares the class.
      const isReturned = (other: ClassDeclaration): boolean =>
        returned.some((type) => contains(other, type) && isNamed(type.name));
      if (declaration.parent !== undefined && above.some(isReturned)) return true;
      if (hoistingOf(file, declaration) !== 'maybe') return false;
      const reached = this.codebase.includeGraph.reachedFrom(file, topLevelIncludes(file, declaration.start));
      return above.some((other) => supertypesOf(other).some(isNamed)) || [...reached].includes(file);
    };
    const depends = facts.classes.some(isNeededEarly);
    this.hoistingFiles.set(file, depends);
    return depends;
  }

  /** Whether some path in the code ends in the file's folder, as that of a plug-in folder does. */
  private isFolderNamed(file: string): boolean {
    const pathEnd = /(?:\/|DIRECTORY_SEPARATOR\s*\.\s*['"])([\w.-]+)\/?['"]/g;
    this.namedFolders ??= new Set(
      this.codebase.own.flatMap(({ source }) => matchesOf(pathEnd, source).map((match) => match[1] ?? '')),
    );
    return this.namedFolders.has(posix.basename(posix.dirname(file)));
  }

  /** PHP tries the including file's folder for a relative path, and we cannot rewrite one that we do not know. */
  private mayLookBeside(file: PhpFile, { path, argument }: Include): boolean {
    if (path.isFromFolder || /^(\.{0,2}[\\/]|\w+:)/.test(path.text)) return false;
    const folder = posix.dirname(file.path);
    if (!path.text.includes(UNKNOWN_PART)) {
      const targets = this.codebase.includeTargets.of(file.path, path);
      return targets.length > 1 && targets.includes(posix.join(folder, path.text));
    }
    const [start = ''] = path.text.split(UNKNOWN_PART);
    // A constant at the start is taken for an absolute folder.
    if (start === '') return !/^\\?[A-Z_]+\b\s*\./.test(file.source.slice(argument.start, argument.end));
    const beside = posix.join(folder, start);
    return this.codebase.listing.own.some((other) => other.startsWith(beside));
  }
}

function listedFolder(file: PhpFile, { path, isRecursive, start }: FolderScan): ListedFolder | undefined {
  const place = placeOf(file, start);
  const pattern = path.text.replaceAll('\\', '/');
  if (/\.(?!php|\*)\w+$/.test(pattern)) return undefined;
  if (path.isFromFolder) {
    const [known = ''] = pattern.split(/[\0*?[{]/);
    const rest = pattern.slice(known.length);
    const folder = posix.join(
      posix.dirname(file.path),
      rest === '' ? known : known.slice(0, known.lastIndexOf('/') + 1),
      '.',
    );
    const isDeep = isRecursive || /[\0/]/.test(rest);
    const isInside = (other: string): boolean => folder === '.' || other.startsWith(`${folder}/`);
    return { place, covers: (other) => (isDeep ? isInside(other) : posix.dirname(other) === folder) };
  }

  // The folder is only partly known. It counts if its end matches, or if the file builds the names of the classes in it.
  const ending = /([^\0*?]+?)\/?(?:\/[^/]*[*?][^/]*)?$/.exec(pattern)?.[1]?.replace(/^[./]+/, '') ?? '';
  const prefixes = [...file.source.matchAll(/['"]([A-Za-z]\w*_)(?=['"]\s*\.|\{?\$|%s|['"]\s*[;,)])/g)].map(
    (match) => match[1],
  );
  const owner = classAround(file, { start, end: start });
  if (owner && /(__CLASS__|::class|get_class\(\$this\))\s*\.\s*['"]_/.test(file.source))
    prefixes.push(`${owner.name}_`);
  const isNamedHere = (className: string): boolean =>
    prefixes.includes(className.slice(0, className.lastIndexOf('_') + 1));
  if (ending === '' && prefixes.length === 0) return undefined;
  return {
    place,
    covers: (other, className) =>
      isNamedHere(className) || (ending !== '' && `/${posix.dirname(other)}`.endsWith(`/${ending}`)),
  };
}
