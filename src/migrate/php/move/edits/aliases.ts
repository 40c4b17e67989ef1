import { indentAt, insertAt, type TextEdit } from '../../../../changes/text-edits.js';
import type { ClassKind } from '../../../../php/facts/facts.js';
import { quotePhp, shortNameOf } from '../../../../php/names.js';
import type { Candidate } from '../../migration.js';
import { FIRST_WITH_NAMESPACES, type PhpVersion } from '../../php-version.js';
import { endWithComment, type FileStyle } from './style.js';

function existsTest(kind: ClassKind, name: string): string {
  return `${kind === 'enum' ? 'class' : kind}_exists(${name}, false)`;
}

/** Where an alias stands that does not follow its class. */
interface EarlyPlace {
  isInOtherNamespace?: boolean;
  /** PHP hoists the class only if its parent is loaded. */
  mayBeUndeclared?: boolean;
}

/** The statement that gives a class its other name. The guard is for opcache preloading, which keeps aliases. */
export function aliasLines(
  candidate: Candidate,
  { step }: FileStyle,
  php: PhpVersion,
  place: EarlyPlace = {},
): string[] {
  const { from, to, hold, declaration } = candidate;
  const newName = php >= 505 && !hold && !place.isInOtherNamespace ? `${shortNameOf(to)}::class` : quotePhp(to);
  const [original, alias] = hold ? [quotePhp(from), newName] : [newName, quotePhp(from)];
  const conditions = [
    ...(php < FIRST_WITH_NAMESPACES ? ["function_exists('class_alias')"] : []),
    ...(place.mayBeUndeclared ? [existsTest(declaration.kind, original)] : []),
    `!${existsTest(declaration.kind, alias)}`,
  ];
  return [`if (${conditions.join(' && ')}) {`, `${step}class_alias(${original}, ${alias});`, '}'];
}

/** Type checks never autoload, so the alias follows the declaration at once. */
export function aliasAfterDeclaration(candidate: Candidate, style: FileStyle, php: PhpVersion): TextEdit {
  const { file, declaration } = candidate;
  const indent = indentAt(file.source, declaration.start);
  const lines = aliasLines(candidate, style, php).map((line) => style.eol + indent + line);
  return insertAt(endWithComment(file.source, declaration.end), style.eol + lines.join(''));
}
