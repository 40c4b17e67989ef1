import { posix } from 'node:path';
import { groupBy } from '../../../../collections.js';
import { quotePath } from '../../../../php/legacy-map.js';
import { quotePhp } from '../../../../php/names.js';
import type { PrefixRule } from '../../../../project/composer.js';
import { relativePath } from '../../move/edits/paths.js';
import { psr4PathOf } from '../../move/psr4.js';

/** A new name, and the file that declares it. */
export interface Placed {
  name: string;
  path: string;
}

/** The widest PSR-4 rule that leads to a class's file. */
export function ruleOf({ name, path }: Placed): PrefixRule | undefined {
  const segments = name.split('\\');
  for (let length = 1; length < segments.length; length++) {
    const prefix = `${segments.slice(0, length).join('\\')}\\`;
    const tail = psr4PathOf(name, { prefix, folder: '' }) ?? '';
    if (`/${path}`.endsWith(`/${tail}`)) return { prefix, folder: path.slice(0, -tail.length) };
  }
  return undefined;
}

/**
 * The statements of an autoloader in `file` that load some classes: a branch for each PSR-4 rule, and a table of the rest.
 * @param isLast Whether no statement follows them.
 */
export function branchesFor(
  classes: readonly Placed[],
  { file, parameter, step, isLast }: { file: string; parameter: string; step: string; isLast: boolean },
): string[] {
  const variable = parameter === '$file' ? '$path' : '$file';
  const from = (path: string): string => `__DIR__ . ${quotePath(`/${path}`)}`;
  const wayTo = (path: string): string => relativePath(posix.dirname(file), path);
  const ruled = [...groupBy(classes, (each) => JSON.stringify(ruleOf(each) ?? each)).values()];
  const listed = ruled.filter((some) => some.length === 1 && (ruled.length > 1 || !ruleOf(some[0]))).flat();
  const rules = ruled.flatMap(([first]) => (listed.includes(first) ? [] : (ruleOf(first) ?? [])));

  const branches = rules.map(({ prefix, folder }) => {
    const rest = `strtr(substr(${parameter}, ${prefix.length}), '\\\\', '/')`;
    return {
      test: `strpos(${parameter}, ${quotePhp(prefix)}) === 0`,
      path: `${from(wayTo(folder).replace(/.$/, '$&/'))} . ${rest} . '.php'`,
    };
  });
  const rows = listed.map(({ name, path }) => `${step}${quotePhp(name)} => ${from(wayTo(path))},`).sort();
  const table = ['$files = array(', ...rows, ');'];
  const paragraphs = [...(rows.length > 0 ? [undefined] : []), ...branches].map((branch, index, all) => {
    const leaves = isLast && index === all.length - 1 ? [] : ['', 'return;'];
    const block = (test: string, lines: string[]): string[] => [`if (${test}) {`, ...indented(lines, step), '}'];
    if (!branch)
      return [...table, ...block(`isset($files[${parameter}])`, [`require_once $files[${parameter}];`, ...leaves])];
    const load = block(`is_file(${variable})`, [`require_once ${variable};`, ...leaves]);
    return block(branch.test, [`${variable} = ${branch.path};`, ...load]);
  });
  return paragraphs.flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}

export function indented(lines: readonly string[], indent: string): string[] {
  return lines.map((line) => line && indent + line);
}
