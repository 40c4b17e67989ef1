import path, { posix } from 'node:path';
import { append, groupBy, lazy, memoizeByName } from '../../../collections.js';
import { folderOf, joinPath } from '../../../project/walk.js';
import type { Include, PathPattern } from '../../facts/facts.js';
import { pathPatternOf } from '../../facts/paths.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { fromSource } from '../../literals.js';
import { matchesParts, UNKNOWN_PART } from '../../patterns.js';
import type { Disk } from '../disk.js';
import type { ProgramFiles } from '../files.js';
import { definitionsOfGlobal } from '../flow/members.js';

/** Chooses the files that an include leads to in a closure. */
export type Follow = (file: PhpFile, include: Include) => readonly string[] | string | undefined;

/** Starts the path of a file that is looked for on an include path which the program does not show. */
export const UNKNOWN_FOLDER = '?/';

/** The path of an include as text, with forward slashes. */
export function writtenPathOf({ text }: PathPattern): string {
  return fromSource(text).replaceAll('\\', '/');
}

/** Tells whether a path that is partly unknown can be that of a file. */
export function matcherOf(includer: string, pattern: PathPattern): (file: string) => boolean {
  const written = writtenPathOf(pattern);
  const isAnchored = pattern.isFromFolder && !/\0.*\.\./s.test(written);
  const path = isAnchored
    ? `/${posix.join(posix.dirname(includer), written)}`
    : UNKNOWN_PART + written.replace(/^(.*\.\.|\.(?=\/))/s, '');
  const parts = path.split(UNKNOWN_PART);
  return (file) => matchesParts(`/${file}`, parts);
}

/** Which file includes which, as far as the code spells it out. */
export class Includes {
  /** The folder, from the root, that a constant stands for: if the program always defines it so, from its own place. */
  readonly folderOfConstant = memoizeByName((name): string | undefined => {
    const folders = definitionsOfGlobal(this.files, name).map((value) => {
      const { isFromFolder, text } = pathPatternOf(value);
      const isKnown = isFromFolder && !text.includes(UNKNOWN_PART);
      return isKnown ? posix.join(posix.dirname(fileOf(value).path), fromSource(text)) : undefined;
    });
    return new Set(folders).size === 1 ? folders[0] : undefined;
  });

  private readonly targets = new Map<Include, string[]>();
  private readonly byFileName = lazy(() =>
    groupBy(new Set([...this.files.listing().own, ...this.files.foreignPaths()]), (file) => posix.basename(file)),
  );
  private readonly includers = lazy(() => {
    const includers = new Map<string, PhpFile[]>();
    for (const file of this.files.own) for (const target of this.allTargetsOf(file)) append(includers, target, file);
    return includers;
  });

  /** The folders that the project's own includes show to be on the include path. */
  private readonly includePath = lazy(() => {
    const bases = this.files.own.flatMap((file) =>
      file.facts.includes.flatMap((include) => {
        const [target, other] = include.path.isFromFolder ? [] : this.targetsOf(file, include);
        const base = !other && target?.endsWith(include.path.text) && target.slice(0, -include.path.text.length);
        return base && base !== `${posix.dirname(file.path)}/` ? base : [];
      }),
    );
    return [...new Set(bases)];
  });

  constructor(
    private readonly files: ProgramFiles,
    private readonly disk: Disk,
  ) {}

  /** The files that it can mean, on any include path. Empty if the file's name is only known at run time. */
  readonly targetsOf = (file: PhpFile, include: Include): string[] => {
    const exact = (): string | undefined => this.exactPathOf(file, include);
    const targets = this.targets.get(include) ?? [exact() ?? this.filesEndingIn(writtenPathOf(include.path))].flat();
    this.targets.set(include, targets);
    return targets;
  };

  /** The one file that it must mean. */
  readonly targetOf = (file: PhpFile, include: Include): string | undefined => {
    const { text } = include.path;
    const [target, other] = this.targetsOf(file, include);
    const isRelative = !text.includes(UNKNOWN_PART) && !/^([\\/]|\w+:)/.test(text);
    return other === undefined && (isRelative || this.exactPathOf(file, include) !== undefined) ? target : undefined;
  };

  /** The file that it opens on Windows and macOS without an include path: beside its own file, or from the root. */
  readonly usualTargetOf = ({ path: includer }: PhpFile, include: Include): string | undefined => {
    const { isFromFolder } = include.path;
    const written = writtenPathOf(include.path);
    if (written.includes(UNKNOWN_PART) || (!isFromFolder && path.win32.isAbsolute(written))) return undefined;
    const bases = isFromFolder ? [folderOf(includer)] : [folderOf(includer), ''];
    return bases
      .map((base) => this.disk.spellingOf(joinPath(base || '.', written)))
      .find((found) => found !== undefined);
  };

  allTargetsOf(file: PhpFile): string[] {
    return file.facts.includes.flatMap((include) => this.targetsOf(file, include));
  }

  /** Among the project's own files. */
  includersOf(target: string): readonly PhpFile[] {
    return this.includers().get(target) ?? [];
  }

  /** Some files, and all that they include at any depth. */
  closureOf(starts: readonly string[], follow: Follow): Set<string> {
    const paths = new Set(starts);
    for (const place of paths) {
      const file = this.files.at(place);
      for (const include of file?.facts.includes ?? [])
        for (const target of [(file && follow(file, include)) ?? []].flat()) paths.add(target);
    }
    return paths;
  }

  /** The files that may have been loaded, by top-level includes, when a file gets to an offset. It can be one itself. */
  loadedBefore(file: PhpFile, offset: number): Set<string> {
    const follow: Follow = (other, include) => (include.isInFunction ? [] : this.targetsOf(other, include));
    const above = file.facts.includes
      .filter(({ start }) => start < offset)
      .flatMap((include) => follow(file, include) ?? []);
    return this.closureOf(above, (other, include) => (other === file ? [] : follow(other, include)));
  }

  /** Where a relative path leads, as far as the include path is known. */
  onIncludePath(relative: string): string {
    const tried = this.includePath().map((folder) => folder + relative);
    return tried.find((candidate) => this.disk.exists(candidate)) ?? UNKNOWN_FOLDER + relative;
  }

  /** The files whose path ends as the known end of this one does. */
  filesEndingIn(written: string): string[] {
    const known = written.slice(written.lastIndexOf(UNKNOWN_PART) + 1);
    if (known.length < written.length && !known.includes('/')) return [];
    const ending = `/${posix.normalize(known).replace(/^(\.{0,2}\/)+/, '')}`;
    return (
      this.byFileName()
        .get(posix.basename(known))
        ?.filter((file) => `/${file}`.endsWith(ending)) ?? []
    );
  }

  private exactPathOf({ path: includer }: PhpFile, { path: pattern, leadingConstant }: Include): string | undefined {
    const text = writtenPathOf(pattern);
    if (text.includes(UNKNOWN_PART, 1)) return undefined;
    if (pattern.isFromFolder)
      return text.includes(UNKNOWN_PART) ? undefined : posix.join(posix.dirname(includer), text);
    const folder =
      leadingConstant && text.startsWith(UNKNOWN_PART) ? this.folderOfConstant(leadingConstant) : undefined;
    return folder === undefined ? undefined : posix.normalize(folder + text.slice(1));
  }
}
