import { applyEdits, replace } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import type { Removal } from '../../removal/hook.js';
import { isRemoved } from '../../removal/manifest.js';
import { withoutXmlComments } from '../project/test-setup.js';

const XML_SETTINGS = /^\.?(phpunit|psalm|phpcs)[\w.-]*\.xml(\.dist)?$/;
const NEON_SETTINGS = /^phpstan[\w.-]*\.neon(\.dist)?$/;

/** `<directory>PLACE</directory>` or `<file name="PLACE"/>`, with the white space before it. */
const XML_PLACE = /\s*<(directory|file|exclude)\b(?:[^>]*?\bname="([^"]*)"[^>]*\/>|[^>]*>\s*([^<]*?)\s*<\/\1>)/g;
const EMPTY_SUITE = /\s*<testsuite\b[^>]*>\s*<\/testsuite>/g;
/** An item of a list, with the lines that are indented below it. */
const NEON_ITEM = /^([ \t]*)-.*(?:\r?\n|$)(?:\1[ \t]+\S.*(?:\r?\n|$))*/gm;
const NEON_PLACE = /(?:^\s*-[ \t]+|\bpath:[ \t]*)['"]?(?:%currentWorkingDirectory%\/)?([^\s'"]+)/;

/** PHPUnit, PHPStan, Psalm and PHP_CodeSniffer stop at a path that does not exist. */
export function removeFromTools(tree: Tree, removal: Removal): void {
  const goes = (place: string | undefined): boolean => place !== undefined && isRemoved(removal, place);
  for (const file of [...new Set([...removal.others, 'phpunit.xml', 'phpstan.neon'])]) {
    const isXml = XML_SETTINGS.test(file);
    const text = isXml || NEON_SETTINGS.test(file) ? tree.readText(file, 'latin1') : undefined;
    if (text === undefined) continue;
    const found = isXml
      ? [...withoutXmlComments(text).matchAll(XML_PLACE)].filter((match) => goes(match[2] ?? match[3]))
      : [...text.matchAll(NEON_ITEM)].filter(([item]) => goes(NEON_PLACE.exec(item)?.[1]));
    if (found.length === 0) continue;
    const edits = found.map(({ 0: match, index }) => replace({ start: index, end: index + match.length }, ''));
    tree.write(file, Buffer.from(applyEdits(text, edits).replace(EMPTY_SUITE, ''), 'latin1'));
  }
}
