import { ts } from 'ts-morph';
import { append, matchesOf } from '../../../collections.js';
import { someTool } from '../../../frameworks/script-classes.js';
import type { ScriptProject } from '../../../script/project.js';
import { spanOf, walk } from '../../../script/syntax.js';
import { isTestFile } from './placement.js';

/** A name as test runners and `util.inspect` print it: `A_B {`, `A_B(2) [`, `[Function A_B]`, `[class A_B]`, `<A_B`. */
const PRINTED =
  /(?<=\[(?:Function|class):? |\[class [\w$]+ extends |<\/?|\[)[\w$]+_[\w$]+|(?<![\w$])[\w$]+_[\w$]+(?=(?:\(\d+\))? [{[])/g;
const ANY_NAME = /(?<![\w$])[\w$]+_[\w$]+/g;
const EXPECTED_OUTPUT = /(^|\/)(tests?|spec|__\w+__)\/.*\.(txt|out|expected|golden)$/;
/** The title of a snapshot is that of its test. */
const TITLE = /^(exports\[.*\] =|#+ .*)/gm;

export interface Spelling {
  file: string;
  offset: number;
}

/** Where stored snapshots, and the expected texts of tests, spell names that have an underscore. */
export function printedNamesIn({ listing, host, modules }: ScriptProject): Map<string, Spelling[]> {
  const spellings = new Map<string, Spelling[]>();
  const add = (file: string, pattern: RegExp, text: string, start: number): void => {
    for (const match of matchesOf(pattern, text)) append(spellings, match[0], { file, offset: start + match.index });
  };
  for (const file of listing.own.filter((at) => someTool('snapshots', at))) {
    add(
      file,
      ANY_NAME,
      host.textOf(file).replace(TITLE, (title) => ' '.repeat(title.length)),
      0,
    );
  }
  for (const file of listing.own.filter((at) => EXPECTED_OUTPUT.test(at) && !someTool('snapshots', at))) {
    add(file, PRINTED, host.textOf(file), 0);
  }
  for (const { file, ast, text } of modules.values()) {
    const hasExpectations = isTestFile(file) || /(^|\/)(tests?|spec)\//.test(file) || text.includes('InlineSnapshot');
    if (!hasExpectations || someTool('snapshots', file)) continue;
    walk(ast, (node) => {
      if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node))
        add(file, PRINTED, node.getText(), spanOf(node).start);
    });
  }
  return spellings;
}
