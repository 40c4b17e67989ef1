import { posix } from 'node:path';
import { lineAt, replace, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import { matchesOf } from '../../../../collections.js';
import type { Include } from '../../../../php/facts/facts.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { type Forwarder, forwarderOf } from '../../../../php/forwarders.js';
import { quotePath } from '../../../../php/legacy-map.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { matcherOf } from '../../../../php/program/loading/includes.js';
import { QUOTED_TYPES, STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { COMPOSER_FILE } from '../../../../project/composer.js';
import type { Codebase } from '../../codebase.js';
import { relativePath } from '../../move/edits/paths.js';
import type { Dependency } from './dependency.js';
import type { OtherFile } from './other-files.js';

/** Starting at the extension and looking back is many times faster than trying every letter. */
const PHP_PATH = /\.(?:php\d?|inc)\b(?<=([\w./-]+)\.\w+)/g;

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

  /** @param forwarders The paths to look for, if not those that forward now. */
  constructor(
    private readonly codebase: Codebase,
    forwarders: readonly Forwarder[] = codebase.own.flatMap((file) => forwarderOf(file) ?? []),
  ) {
    this.forwarders = new Map(forwarders.map((forwarder) => [forwarder.path, forwarder]));
  }

  inOwnFile(file: PhpFile): Dependency[] {
    if (this.forwarders.size === 0) return [];
    const { path, source, facts } = file;
    const dependencies = facts.includes.flatMap((include) => {
      const targets = this.codebase.includes.targetsOf(file, include);
      // An autoloader asks for an old path only on behalf of an old name.
      if (targets.length === 0 && include.isInFunction && facts.autoloaders.length > 0) return [];
      // A path of which nothing is known comes from a class name or a string, and those are listed themselves.
      const isPartlyKnown = targets.length === 0 && /\w/.test(include.path.text.replace(/\.\w+$/, ''));
      const couldInclude = matcherOf(path, include.path);
      const meant =
        isPartlyKnown || (targets.length === 0 && include.path.isFromFolder)
          ? [...this.forwarders.values()].filter((forwarder) => couldInclude(forwarder.path))
          : targets.flatMap((target) => this.forwarders.get(target) ?? []);
      const [forwarder] = meant;
      if (!forwarder) return [];
      const isSure = this.codebase.includes.targetOf(file, include) === forwarder.path;
      const dependency = { ...dependencyOn(meant, path, lineAt(source, include.start)), isCertain: isSure };
      const argument = file.nodeAt(include.argument);
      const isWritten = (argument.operator === '.' ? argument.field('right') : argument)?.is(QUOTED_TYPES);
      const isRewritable = targets.length === 1 && isWritten && !include.path.text.slice(1).includes(UNKNOWN_PART);
      if (isRewritable) this.includes.push({ file, include, forwarder, dependency });
      return dependency;
    });
    return [...dependencies, ...this.inText({ path, text: source, isPhp: true }, facts.includes)];
  }

  /**
   * Paths that stand in strings and settings. Those in composer.json are rewritten, and so keep nothing.
   * @param skipped In order.
   */
  inText({ path, text, isPhp }: OtherFile, skipped: readonly Span[] = []): Dependency[] {
    if (this.forwarders.size === 0 || path === COMPOSER_FILE) return [];
    return matchesOf(PHP_PATH, text).flatMap(({ 0: extension, 1: stem = '', index }) => {
      const [written, place] = [stem + extension, { start: index - stem.length, end: index + extension.length }];
      const meant = this.codebase.includes.filesEndingIn(written).flatMap((file) => this.forwarders.get(file) ?? []);
      // A bare file name is too common to count, unless the file lies beside the one that names it.
      const near = meant.filter(
        (forwarder) => /\w\/./.test(written) || forwarder.path === posix.join(posix.dirname(path), written),
      );
      if (near.length === 0 || spanAround(place, skipped) || (isPhp && !this.isInString(path, place))) return [];
      return dependencyOn(near, path, lineAt(text, index));
    });
  }

  /** In a file that cannot be parsed, it may be. */
  private isInString(path: string, place: Span): boolean {
    const node = this.codebase.files.at(path)?.nodeAt(place);
    return !node || node.is(STRING_TYPES) || node.closest(STRING_TYPES) !== undefined;
  }
}

function dependencyOn(forwarders: readonly Forwarder[], file: string, line: number): Dependency {
  const [{ path = '', target = '' } = {}] = forwarders;
  const more = forwarders.length - 1;
  const message = more > 0 ? `May load ${path}, or ${more} more of the old paths.` : `${path} has moved to ${target}.`;
  return { code: 'old-path', file, line, message, entries: [], forwarders };
}

/** Makes an include of an old path load the new one, and keeps the way it is written where only the end differs. */
export function repoint({ file, include, forwarder: { path, target } }: Omit<OldInclude, 'dependency'>): TextEdit[] {
  const { argument, keyword, start } = include;
  // The forwarder loaded the class once, however often it was included itself.
  const once = keyword.endsWith('_once') ? [] : [replace({ start, end: start + keyword.length }, `${keyword}_once`)];
  const written = file.source.slice(argument.start, argument.end);
  const [oldSteps, newSteps] = [path.split('/'), target.split('/')];
  const shared = oldSteps.findIndex((step, index) => step !== newSteps[index]);
  const [oldEnd = '', newEnd = ''] = [oldSteps, newSteps].map((steps) => steps.slice(shared).join('/'));
  const at = written.length - oldEnd.length - 1;
  if (/^[\w./-]+$/.test(newEnd) && written.slice(at, -1) === oldEnd && /['"/]/.test(written.charAt(at - 1)))
    return [...once, replace({ start: argument.start + at, end: argument.end - 1 }, newEnd)];
  return [...once, replace(argument, `__DIR__ . ${quotePath(`/${relativePath(posix.dirname(file.path), target)}`)}`)];
}
