import { FRAMEWORKS, isAmong } from '../../../../frameworks/index.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { type ArgumentTable, isListed, words } from '../../../../php/program/flow/class-arguments.js';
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

const FRAMEWORK_STORES = FRAMEWORKS.map(({ stores }): ArgumentTable => stores ?? {});
const FRAMEWORK_KEYS = keysOf(FRAMEWORK_STORES);
const CACHE_CLIENT = /^(Memcached?|Redis)$/i;
const CLIENT_STORES: ArgumentTable = {
  0: words('->setmulti, ->mset'),
  1: words('->set, ->add, ->replace, ->setnx, ->lpush, ->rpush'),
  2: words('->cas, ->setbykey, ->setex, ->hset'),
};

export function storesOf(codebase: Codebase): Store[] {
  const writers = ['serialize', 'igbinary_serialize'].flatMap((name) => filesCalling(codebase, name));
  return [...new Set([...codebase.own, ...codebase.foreign, ...writers])].flatMap((file) => storesIn(file, codebase));
}

/** PHP's own ways to serialize, and the calls by which a framework does. What a test stores does not last. */
export function storesIn(file: PhpFile, codebase: Codebase): Store[] {
  const isTestTool = file.facts.classes.some(({ name }) => isAmong('testTools', name));
  if (isTestTool || codebase.files.isTest(file.path)) return [];
  const direct = file.facts.storage.flatMap(({ kind, value, ...span }): Store | [] => {
    const isOurs = kind === 'serialize' && codebase.files.isOwn(file.path);
    return kind === 'unserialize' ? [] : { site: file.nodeAt(span), value: file.nodeAt(value), isOurs };
  });
  return [...direct, ...(codebase.files.isOwn(file.path) ? indirectStoresIn(file, codebase) : [])];
}

/** The calls that hand a value to a framework's store, or to the client of a shared cache. */
export function indirectStoresIn(file: PhpFile, { flow }: Codebase): Store[] {
  const hasClient = file.facts.references.some(({ name }) => CACHE_CLIENT.test(name));
  const isOfClient = (call: Node): boolean =>
    flow.members.namedTypesOf(call)?.some(({ type }) => CACHE_CLIENT.test(type)) === true;
  const cached = hasClient ? file.mentionsOf(...keysOf([CLIENT_STORES])).filter(isOfClient) : [];
  return [...storesAt(file.mentionsOf(...FRAMEWORK_KEYS), FRAMEWORK_STORES), ...storesAt(cached, [CLIENT_STORES])];
}

function storesAt(calls: readonly Node[], tables: readonly ArgumentTable[]): Store[] {
  return calls.flatMap((site) =>
    argumentsOf(site).flatMap((value, index) => (isListed(tables, site, index) ? { site, value, isOurs: false } : [])),
  );
}

function keysOf(tables: readonly ArgumentTable[]): string[] {
  const callees = tables.flatMap((table) => Object.values(table).flat());
  return [...new Set(callees.map((callee) => MENTION.call(callee.replace(/^(->|::|new )/, ''))))];
}

/** The files, own or foreign, that may call a function. `needed` only spares the parsing of foreign ones that lack it. */
export function filesCalling({ files, program }: Codebase, name: string, needed: RegExp = /^/): PhpFile[] {
  const paths = files.foreignPathsNaming(name).filter((path) => !files.isTest(path));
  const foreign = paths
    .filter((path) => needed.test(program.disk.sourceOf(path)))
    .flatMap((path) => files.at(path) ?? []);
  return [...files.mentioning(MENTION.call(name)).filter(({ path }) => files.isOwn(path)), ...foreign];
}
