import { memoize } from '../../../../collections.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { matcherOf } from '../../../../php/program/loading/includes.js';
import type { Program } from '../../../../php/program/program.js';

const TEMPLATE_FOLDER = /(^|\/)(templates?|views?|partials|layouts|tmpl|tpl)\//i;
const TEMPLATE_EXTENSION = /\.(phtml|tpl|ctp|thtml|html?)(\.php)?$/i;

/**
 * Whether a file is run by other code to print something, and would run the same from another folder.
 * Users override such files by copying them, so they get no `require` that depends on their place.
 */
export function isPortableTemplate(file: PhpFile, program: Program): boolean {
  const { classes, autoloaders, includes, references } = file.facts;
  if (classes.length + autoloaders.length > 0) return false;
  // A page starts the application by itself.
  const isTied = includes.some(
    ({ path, isInFunction }) => path.isFromFolder || (!isInFunction && !path.text.startsWith(UNKNOWN_PART)),
  );
  if (isTied || TEMPLATE_FOLDER.test(file.path)) return !isTied;
  const hasExtension = TEMPLATE_EXTENSION.test(file.path);
  if (!hasExtension && !printsMarkup(file)) return false;
  const includers = includersOf(file, program);
  if (includers.length > 0) return includers.some(mayIncludeCopies);
  const usesOwnClass = references.some(({ name }) => program.classes.own().named(name).length > 0);
  return hasExtension || (usesOwnClass && includes.length === 0);
}

function mayIncludeCopies({ facts }: PhpFile): boolean {
  return facts.includes.some(({ path }) => !path.isFromFolder || path.text.includes(UNKNOWN_PART));
}

/** The files that are no such templates and run this one, directly or through others, as far as they name it. */
export function hostsOf(template: PhpFile, program: Program): PhpFile[] {
  const reached = new Set([template]);
  const isHost = (file: PhpFile): boolean => file !== template && !isPortableTemplate(file, program);
  for (const file of reached) if (!isHost(file)) includersOf(file, program).forEach((each) => reached.add(each));
  return [...reached].filter(isHost);
}

function includersOf({ path }: PhpFile, program: Program): PhpFile[] {
  const byPattern = openIncludesOf(program).filter(({ matches }) => matches(path));
  return [...program.includes.includersOf(path), ...byPattern.map(({ file }) => file)];
}

/** Includes such as `"$folder/views/$name.php"`, which name a folder and not a file. */
const openIncludesOf = memoize(({ files }: Program) =>
  files.own.flatMap((file) =>
    file.facts.includes
      .filter(({ path }) => /\w\/.*\0/s.test(path.text))
      .map(({ path }) => ({ file, matches: matcherOf(file.path, path) })),
  ),
);

function printsMarkup({ source, facts: { openTag, statements } }: PhpFile): boolean {
  const markup = statements.filter(({ kind }) => kind === 'markup').map(({ start, end }) => source.slice(start, end));
  return [source.slice(0, openTag?.start), ...markup].some((text) => /<[a-z/!]|<\?=/i.test(text));
}
