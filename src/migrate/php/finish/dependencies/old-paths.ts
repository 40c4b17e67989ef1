import { posix } from 'node:path';
import { contains, lineAt } from '../../../../changes/text-edits.js';
import { type Include, UNKNOWN_PART } from '../../../../php/facts/facts.js';
import { IncludeTargets } from '../../../../php/include-targets.js';
import { codeOnly } from '../../../../php/syntax/masking.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { COMPOSER_FILE } from '../../../../project/composer.js';
import type { Codebase } from '../../codebase.js';
import { type Forwarder, forwarderOf } from '../forwarders.js';
import { couldInclude } from '../loading/includes.js';
import type { Dependency } from './dependency.js';
import type { OtherFile } from './other-files.js';

/** An include that can only mean one old path, and so can be given the new one. */
export interface OldInclude {
  file: PhpFile;
  include: Include;
  forwarder: Forwarder;
  dependency: Dependency;
}

/** Finds what uses the files that only forward to a class's new place. */
export class OldPaths {
  readonly forwarders: Map<string, Forwarder>;
  readonly includes: OldInclude[] = [];
  private readonly targets: IncludeTargets;

  constructor(private readonly codebase: Codebase) {
    const forwarders = codebase.own.flatMap((file) => forwarderOf(file) ?? []);
    this.forwarders = new Map(forwarders.map((forwarder) => [forwarder.path, forwarder]));
    this.targets = new IncludeTargets(this.forwarders.keys());
  }

  inOwnFile(file: PhpFile): Dependency[] {
    if (this.forwarders.size === 0) return [];
    const { path, source, facts } = file;
    const dependencies = facts.includes.flatMap((include) => {
      const targets = this.codebase.includeTargets.of(path, include.path);
      // An autoloader asks for an old path only on behalf of an old name.
      if (targets.length === 0 && include.isInFunction && facts.autoloaders.length > 0) return [];
      // A path of which nothing is known comes from a class name or a string, and those are listed themselves.
      const isPartlyKnown = targets.length === 0 && /\w/.test(include.path.text.replace(/\.\w+$/, ''));
      const meant =
        isPartlyKnown || (targets.length === 0 && include.path.isFromFolder)
          ? [...this.forwarders.values()].filter((forwarder) => couldInclude(path, include.path, forwarder.path))
          : targets.flatMap((target) => this.forwarders.get(target) ?? []);
      const [forwarder] = meant;
      if (!forwarder) return [];
      const dependency = dependencyOn(meant, path, lineAt(source, include.start));
      const isWritten = /['"]$/.test(source.slice(include.argument.start, include.argument.end));
      const isCertain = targets.length === 1 && isWritten && !include.path.text.slice(1).includes(UNKNOWN_PART);
      if (isCertain) this.includes.push({ file, include, forwarder, dependency });
      return dependency;
    });
    const isInclude = (offset: number): boolean =>
      facts.includes.some((include) => contains(include, { start: offset, end: offset }));
    return [...dependencies, ...this.inText({ path, text: source, isPhp: true }, isInclude)];
  }

  /** Paths that stand in strings and settings. Those in composer.json are rewritten, and so keep nothing. */
  inText({ path, text, isPhp }: OtherFile, isSkipped?: (offset: number) => boolean): Dependency[] {
    if (this.forwarders.size === 0 || path === COMPOSER_FILE) return [];
    let code: string | undefined;
    return [...text.matchAll(/(?<![\w./-])[\w./-]+\.(?:php\d?|inc)\b/g)].flatMap(({ 0: written, index }) => {
      const meant = this.targets.of(path, { isFromFolder: false, text: written });
      // A bare file name is too common to count, unless the file lies beside the one that names it.
      const near = /\w\/./.test(written)
        ? meant
        : meant.filter((file) => file === posix.join(posix.dirname(path), written));
      if (near.length === 0 || isSkipped?.(index) || (isPhp && (code ??= codeOnly(text))[index] !== '0')) return [];
      return dependencyOn(
        near.flatMap((file) => this.forwarders.get(file) ?? []),
        path,
        lineAt(text, index),
      );
    });
  }
}

function dependencyOn(forwarders: readonly Forwarder[], file: string, line: number): Dependency {
  const [{ path = '', target = '' } = {}, ...others] = forwarders;
  const message =
    others.length > 0
      ? `May load ${path}, or ${others.length} more of the old paths.`
      : `${path} has moved to ${target}.`;
  return { code: 'old-path', file, line, message, entries: [], forwarders };
}
