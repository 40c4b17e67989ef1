import { posix } from 'node:path';
import { contains } from '../../changes/text-edits.js';
import { classAround } from '../../php/class-index.js';
import { type FolderScan, type Include, UNKNOWN_PART } from '../../php/facts.js';
import { foldCase } from '../../php/names.js';
import type { PhpFile } from '../../php/read-files.js';
import type { Codebase } from './codebase.js';
import { hasCodeBefore, hoistingOf } from './hoisting.js';
import { isDiscoveredTest } from './holds/test-discovery.js';
import { type Candidate, placeOf } from './migration.js';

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
  reasonAgainst({ file, declaration, from }: Candidate, target: string): string | undefined {
    if (declaration.placement !== 'top') return 'it is declared under a condition';
    if (isDiscoveredTest(target)) return 'test runners find it by its file';
    if (/__halt_compiler/i.test(file.source)) return 'its file ends in data';
    if (hoistingOf(file, declaration) === 'maybe' && hasCodeBefore(file, declaration))
      return 'the code above it may use it';
    const listing = this.listed.find(({ covers }) => covers(target, from) || covers(file.path, from));
    if (listing) return `${listing.place} lists that folder, and would find a new file`;
    const asking = this.askedForFile.get(foldCase(from));
    if (asking !== undefined) return `${asking} may ask for its file's name`;
    if (posix.dirname(target) === posix.dirname(file.path)) return undefined;
    if (this.asksAnyClass !== undefined && this.isFolderNamed(file.path)) {
      return `code names its folder, and ${this.asksAnyClass} asks classes for their files`;
    }
    const loose = file.facts.includes.find(
      (include) => contains(declaration, include) && this.mayLookBeside(file, include),
    );
    return loose && `the include at ${placeOf(file, loose.start)} may look in its file's folder`;
  }

  /** Whether some path in the code ends in the file's folder, as that of a plug-in folder does. */
  private isFolderNamed(file: string): boolean {
    const pathEnd = /(?:\/|DIRECTORY_SEPARATOR\s*\.\s*['"])([\w.-]+)\/?['"]/g;
    this.namedFolders ??= new Set(
      this.codebase.own.flatMap(({ source }) => [...source.matchAll(pathEnd)].map((match) => match[1] ?? '')),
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
