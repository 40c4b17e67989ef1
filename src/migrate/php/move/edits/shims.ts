import { indentAt, insertAt, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { quotePhp, shortNameOf } from '../../../../php/names.js';
import { argumentsOf } from '../../../../php/syntax/calls.js';
import { bareStatementOf, standsInBlock, wordOf } from '../../../../php/syntax/nodes.js';
import type { Candidate } from '../../migration.js';
import { FIRST_WITH_NAMESPACES, type PhpVersion } from '../../php-version.js';
import { endWithComment, type FileStyle } from './style.js';

/** Where an alias stands that does not follow its class. */
interface EarlyPlace {
  isInOtherNamespace?: boolean;
  /** PHP hoists the class only if its parent is loaded. */
  mayBeUndeclared?: boolean;
}

/** The statement that gives a class its other name. The guard is for opcache preloading, which keeps aliases. */
export function aliasLines(candidate: Candidate, style: FileStyle, php: PhpVersion, place: EarlyPlace = {}): string[] {
  const { from, to, hold, declaration } = candidate;
  const newName = php >= 505 && !hold && !place.isInOtherNamespace ? `${shortNameOf(to)}::class` : quotePhp(to);
  const [original, alias] = hold ? [quotePhp(from), newName] : [newName, quotePhp(from)];
  const existsTest = `${declaration.kind === 'enum' ? 'class' : declaration.kind}_exists`;
  const conditions = [
    ...(php < FIRST_WITH_NAMESPACES ? ["function_exists('class_alias')"] : []),
    ...(place.mayBeUndeclared ? [`${existsTest}(${original}, false)`] : []),
    `!${existsTest}(${alias}, false)`,
  ];
  return [`if (${conditions.join(' && ')}) {`, `${style.step}class_alias(${original}, ${alias});`, '}'];
}

/** Type checks never autoload, so the alias follows the declaration at once. */
export function aliasAfterDeclaration(candidate: Candidate, style: FileStyle, php: PhpVersion): TextEdit {
  const { file, declaration } = candidate;
  const indent = indentAt(file.source, declaration.start);
  const lines = aliasLines(candidate, style, php).map((line) => style.eol + indent + line);
  return insertAt(endWithComment(file.source, declaration.end), style.eol + lines.join(''));
}

/**
 * An autoloader that puts itself first would be asked for new names. Loading the runtime again puts that before it.
 * @param leaving Spans that go to other files.
 */
export function regainFirstPlace(file: PhpFile, requireOnce: string, { eol }: FileStyle, leaving: Span[]): TextEdit[] {
  const { source, facts } = file;
  return facts.autoloaders.flatMap((registration) => {
    const call = file.nodeAt(registration);
    const [, , prepend] = argumentsOf(call);
    const statement = bareStatementOf(call);
    const isFollowable = statement && standsInBlock(statement) && statement.text.endsWith(';');
    if (!prepend || wordOf(prepend) === 'false' || !isFollowable || spanAround(call, leaving)) return [];
    const again = requireOnce.replace('require_once', 'require');
    return insertAt(endWithComment(source, statement.end), eol + indentAt(source, call.start) + again);
  });
}
