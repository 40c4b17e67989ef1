import { FRAMEWORKS } from '../../../../frameworks/index.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { isTestFile } from '../../../../php/php-files.js';
import { type ArgumentTable, isListed } from '../../../../php/program/flow/class-arguments.js';
import { argumentsOf } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';

/** A call or an assignment that serializes a value. */
export interface Store {
  site: Node;
  value: Node;
  /** Whether it is a `serialize()` of the project's, which the helper makes write what it wrote before. */
  isOurs: boolean;
}

const TABLES = FRAMEWORKS.map(({ stores }): ArgumentTable => stores ?? {});
const CALLEES = TABLES.flatMap((table) => Object.values(table).flat());
const KEYS = [...new Set(CALLEES.map((callee) => MENTION.call(callee.replace(/^(->|::|new )/, ''))))];

export function storesOf(codebase: Codebase): Store[] {
  const writers = ['serialize', 'igbinary_serialize'].flatMap((name) => filesCalling(codebase, name));
  return [...new Set([...codebase.own, ...codebase.foreign, ...writers])].flatMap((file) => storesIn(file, codebase));
}

/** PHP's own ways to serialize, and the calls by which a framework does. What a test stores does not last. */
export function storesIn(file: PhpFile, { files }: Codebase): Store[] {
  if (isTestFile(file.path)) return [];
  const direct = file.facts.storage.flatMap(({ kind, value, ...span }): Store | [] => {
    const isOurs = kind === 'serialize' && files.isOwn(file.path);
    return kind === 'unserialize' ? [] : { site: file.nodeAt(span), value: file.nodeAt(value), isOurs };
  });
  return [...direct, ...(files.isOwn(file.path) ? frameworkStoresIn(file) : [])];
}

export function frameworkStoresIn(file: PhpFile): Store[] {
  return file
    .mentionsOf(...KEYS)
    .flatMap((site) =>
      argumentsOf(site).flatMap((value, index) =>
        isListed(TABLES, site, index) ? { site, value, isOurs: false } : [],
      ),
    );
}

/** The files, own or foreign, that may call a function. `words` only spares the parsing of foreign ones that lack them. */
export function filesCalling({ files, program }: Codebase, name: string, words: RegExp = /^/): PhpFile[] {
  const paths = files.foreignPathsNaming(name).filter((path) => !isTestFile(path));
  const foreign = paths
    .filter((path) => words.test(program.disk.sourceOf(path)))
    .flatMap((path) => files.at(path) ?? []);
  return [...files.mentioning(MENTION.call(name)).filter(({ path }) => files.isOwn(path)), ...foreign];
}
