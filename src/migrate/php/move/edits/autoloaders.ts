import { indentAt, insertAt, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { argumentsOf } from '../../../../php/syntax/calls.js';
import { bareStatementOf, standsInBlock, wordOf } from '../../../../php/syntax/nodes.js';
import { endWithComment, type FileStyle } from './style.js';

/**
 * An autoloader that puts itself first would be asked for new names. Loading the runtime again puts that before it.
 * @param leaving Spans that go to other files.
 */
export function regainFirstPlace(
  file: PhpFile,
  requireOnce: string,
  { eol }: FileStyle,
  leaving: readonly Span[],
): TextEdit[] {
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
