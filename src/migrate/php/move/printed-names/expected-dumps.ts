import { foldCase } from '../../../../php/names.js';
import type { Codebase } from '../../codebase.js';
import { type Renaming, writeSource } from '../../migration.js';

const EXPECTED_OUTPUT = /^--EXPECTF?--\r?$/m;
const DUMPS = /\b(var_dump|print_r|debug_zval_dump)\s*\(/;
/** Where a dump has a class: at the head of an object, and in the key of a private property. */
const DUMPED_CLASS = /(?<=\bobject\()\w+(?=\))|\b\w+(?= Object\r?$|"?:private\])/gm;

/** The code of a `.phpt` test is not edited and gets no helper, so its own dumps show the new names. */
export function renameInExpectedDumps({ listing, tree, program, isExcluded }: Codebase, { newNames }: Renaming): void {
  for (const path of listing.own.filter((file) => file.endsWith('.phpt') && !isExcluded(file))) {
    const text = program.disk.sourceOf(path);
    const start = text.search(EXPECTED_OUTPUT);
    if (start === -1 || !DUMPS.test(text.slice(0, start))) continue;
    const expected = text.slice(start).replace(DUMPED_CLASS, (name) => newNames.get(foldCase(name)) ?? name);
    if (expected !== text.slice(start)) writeSource(tree, path, text.slice(0, start) + expected);
  }
}
