import { posix } from 'node:path';
import { fromSource } from '../../../../php/literals.js';
import type { Disk } from '../../../../autoload/lookup/disk.js';
import { contains } from '../../../../changes/text-edits.js';
import { append } from '../../../../collections.js';
import { type Include, type PathPattern, UNKNOWN_PART } from '../../../../php/facts/facts.js';
import type { PhpParser } from '../../../../php/syntax/parser.js';
import { readFacts } from '../../../../php/facts/read-facts.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import type { Codebase } from '../../codebase.js';
import { matchesPattern } from '../old-names.js';

const DEFINITION = /\bdefine\s*\(\s*['"](\w+)['"]\s*,((?:[^();]|\((?:[^();]|\((?:[^();]|\([^();]*\))*\))*\))*)\)/g;

/** Whether a path that is partly unknown can be that of a file. */
export function couldInclude(includer: string, { isFromFolder, text }: PathPattern, file: string): boolean {
  const written = fromSource(text).replaceAll('\\', '/');
  const climbsFromUnknown = /\0.*\.\./s.test(written);
  if (isFromFolder && !climbsFromUnknown) return matchesPattern(file, posix.join(posix.dirname(includer), written));
  return matchesPattern(`/${file}`, UNKNOWN_PART + written.replace(/^(.*\.\.|\.(?=\/))/s, ''));
}

/** Whether an include runs whenever its file does. */
export function isUnconditional({ source, facts }: PhpFile, include: Include): boolean {
  const statement = facts.statements.find((each) => contains(each, include));
  return statement !== undefined && /^(\$\w+\s*=|return)?[\s(]*$/i.test(source.slice(statement.start, include.start));
}

/** Which file includes which, as far as the code spells it out. */
export class Includes {
  /** The folders that the project's own includes show to be on the include path. */
  readonly includePath = new Set<string>();
  private readonly files: Map<string, PhpFile | undefined>;
  private readonly includers = new Map<string, PhpFile[]>();
  private readonly targets = new Map<Include, string[]>();
  private readonly definitions = new Map<string, { file: string; value: string }[]>();

  constructor(
    private readonly codebase: Codebase,
    private readonly disk: Disk,
    private readonly parser: PhpParser,
  ) {
    this.files = new Map([...codebase.own, ...codebase.foreign].map((file) => [file.path, file]));
    for (const { path, source, facts } of codebase.own) {
      disk.remember(path, facts);
      for (const [, name = '', value = ''] of source.matchAll(DEFINITION))
        append(this.definitions, name, { file: path, value });
    }
    for (const file of codebase.own) {
      for (const include of file.facts.includes) {
        const targets = this.targetsOf(file, include);
        for (const target of targets) append(this.includers, target, file);
        const { isFromFolder, text } = include.path;
        const base =
          targets.length === 1 && !isFromFolder && targets[0]?.endsWith(text) && targets[0].slice(0, -text.length);
        if (base && base !== `${posix.dirname(file.path)}/`) this.includePath.add(base);
      }
    }
  }

  /** Any file of the project or its vendor folder, unless it cannot be parsed. */
  fileAt(path: string): PhpFile | undefined {
    if (!this.files.has(path)) {
      const facts = this.disk.exists(path) ? this.disk.factsOf(path) : undefined;
      this.files.set(path, facts && { path, source: this.disk.sourceOf(path), facts });
    }
    return this.files.get(path);
  }

  includersOf(path: string): readonly PhpFile[] {
    return this.includers.get(path) ?? [];
  }

  /** The files that it can mean. Empty if the file's name is only known at run time. */
  targetsOf(file: PhpFile, include: Include): string[] {
    let targets = this.targets.get(include);
    if (!targets) {
      const exact = this.exactPathOf(file, include);
      const path = { ...include.path, text: fromSource(include.path.text) };
      targets = exact === undefined ? this.codebase.includeTargets.of(file.path, path) : [exact];
      this.targets.set(include, targets);
    }
    return targets;
  }

  /** The one file that it must mean. */
  targetOf(file: PhpFile, include: Include): string | undefined {
    const { text } = include.path;
    const [target, other] = this.targetsOf(file, include);
    const isRelative = !text.includes(UNKNOWN_PART) && !/^([\\/]|\w+:)/.test(text);
    return other === undefined && (isRelative || this.exactPathOf(file, include) !== undefined) ? target : undefined;
  }

  /** The folder, from the root, that a constant stands for: if the project defines it once, from `__DIR__` or `__FILE__`. */
  folderOfConstant(name: string): string | undefined {
    const folders = new Set(
      this.definitions.get(name)?.map(({ file, value }) => {
        const reading = readFacts(this.parser, `<?php include ${value};`);
        const path = 'facts' in reading ? reading.facts.includes[0]?.path : undefined;
        return path?.isFromFolder && !path.text.includes(UNKNOWN_PART)
          ? posix.join(posix.dirname(file), fromSource(path.text))
          : undefined;
      }),
    );
    return folders.size === 1 ? [...folders][0] : undefined;
  }

  private exactPathOf({ path: includer, source }: PhpFile, { path, argument }: Include): string | undefined {
    const text = fromSource(path.text).replaceAll('\\', '/');
    if (text.includes(UNKNOWN_PART, 1)) return undefined;
    if (path.isFromFolder) return text.includes(UNKNOWN_PART) ? undefined : posix.join(posix.dirname(includer), text);
    const constant = text.startsWith(UNKNOWN_PART)
      ? /^(\w+)\s*\./.exec(source.slice(argument.start, argument.end))?.[1]
      : undefined;
    const folder = constant === undefined ? undefined : this.folderOfConstant(constant);
    return folder === undefined ? undefined : posix.normalize(folder + text.slice(1));
  }
}
