import { contains, indentAt, insertAt, lineStartAt, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { endWithComment, type FileStyle, gapStart } from './style.js';

/**
 * An autoloader that puts itself first would be asked for new names. Loading the runtime again puts that before it.
 * @param leaving Spans that go to other files.
 */
export function regainFirstPlace(
  { source, facts }: PhpFile,
  requireOnce: string,
  { eol }: FileStyle,
  leaving: readonly Span[],
): TextEdit[] {
  return facts.autoloaders.flatMap((call) => {
    const prepends = /,\s*(true|false)\s*,\s*(true|\$\w+)\s*\)$/i.test(source.slice(call.start, call.end));
    const isStatement =
      source[call.end] === ';' &&
      !/(\)|\belse|=)$/.test(
        source.slice(lineStartAt(source, gapStart(source, call.start)), gapStart(source, call.start)),
      );
    if (!prepends || !isStatement || leaving.some((span) => contains(span, call))) return [];
    const statement = requireOnce.replace('require_once', 'require');
    return insertAt(endWithComment(source, call.end + 1), eol + indentAt(source, call.start) + statement);
  });
}
