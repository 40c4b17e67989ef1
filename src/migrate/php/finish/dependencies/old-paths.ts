import { posix } from 'node:path';
import { contains, lineAt, replace, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import { groupBy, lazy, matchesOf } from '../../../../collections.js';
import type { Include } from '../../../../php/facts/facts.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import type { Forwarder } from '../../../../php/forwarders.js';
import { quotePath } from '../../../../php/legacy-map.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { hasPhpExtension } from '../../../../php/php-files.js';
import { matcherOf } from '../../../../php/program/loading/includes.js';
import { pathMatcher, pathsOf } from '../../../../php/program/loading/paths.js';
import { argumentsOf } from '../../../../php/syntax/calls.js';
import { QUOTED_TYPES, STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { COMPOSER_FILE } from '../../../../project/composer.js';
import { type Codebase, forwardersIn } from '../../codebase.js';
import { relativePath } from '../../move/edits/paths.js';
import { isInLoader } from '../loaders/shape.js';
import type { Dependency } from './dependency.js';
import type { OtherFile } from './other-files.js';

/** Starting at the extension and looking back is many times faster than trying every letter. */
const PHP_PATH = /\.(?:php\d?|inc)\b(?<=([\w./-]+)\.\w+)/g;

const FILE_TESTS = ['is_file', 'file_exists', 'is_readable', 'filemtime', 'stream_resolve_include_path'].map(
  MENTION.call,
);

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
    forwarders: readonly Forwarder[] = forwardersIn(codebase),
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
    return [
      ...dependencies,
      ...this.soughtIn(file),
      ...this.inText({ path, text: source, isPhp: true }, facts.includes),
    ];
  }

  /** Shipped code that tests for a file, or builds the path of one, in the very folder of a forwarder would miss it. */
  private soughtIn(file: PhpFile): Dependency[] {
    const { codebase } = this;
    if (codebase.files.isTest(file.path)) return [];
    const built = file.facts.includes.filter(({ path }) => path.text.includes(UNKNOWN_PART));
    const tested = file.mentionsOf(...FILE_TESTS).flatMap((call) => argumentsOf(call)[0] ?? []);
    return [...built.map(({ argument }) => file.nodeAt(argument)), ...tested].flatMap((node) => {
      const paths = pathsOf(codebase.program, node, 1).filter(hasPhpExtension);
      const meant = paths.flatMap((path) => {
        const inFolder = this.byFolderName().get(posix.basename(posix.dirname(path))) ?? [];
        const matches = inFolder.length > 0 ? pathMatcher(path) : undefined;
        return inFolder.filter((forwarder) => matches?.(forwarder.path));
      });
      const isRepointed = this.includes.some(({ file: other, include }) => other === file && contains(include, node));
      if (meant.length === 0 || isRepointed || isInLoader(codebase, file, node)) return [];
      return { ...dependencyOn([...new Set(meant)], file.path, lineAt(file.source, node.start)), isCertain: true };
    });
  }

  private readonly byFolderName = lazy(() =>
    groupBy(this.forwarders.values(), ({ path }) => posix.basename(posix.dirname(path))),
  );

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
  const endsAlike = written.slice(at, -1) === oldEnd && /['"/]/.test(written.charAt(at - 1));
  // On the include path, `Acme/Db.php` is this library's, but `src/Db.php` may be anybody's.
  const losesItsFolder = at === 1 && shared === 0 && file.facts.classes.length > 0;
  if (/^[\w./-]+$/.test(newEnd) && endsAlike && !losesItsFolder)
    return [...once, replace({ start: argument.start + at, end: argument.end - 1 }, newEnd)];
  return [...once, replace(argument, `__DIR__ . ${quotePath(`/${relativePath(posix.dirname(file.path), target)}`)}`)];
}
