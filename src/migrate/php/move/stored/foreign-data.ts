import { isAmong } from '../../../../frameworks/index.js';
import { isHelperArgument, STORED_HELPER } from '../../../../php/facts/helper.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { nameOfFunctionAround } from '../../../../php/program/flow/callees.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import { carriedTo, type Evidence, storedBy } from './evidence.js';
import { filesCalling, type Store, storesIn } from './stores.js';

const HASHES = /^(md5|sha1|crc32|hash|hash_hmac|hash_update|wp_hash)$/;
const KEEPS_TEXT = /^(base64_encode|bin2hex|implode|join|sprintf|strtolower|trim)$/;
const MAX_STEPS = 4;

/** The objects of which only a hash is kept, where the helper cannot give it the old names to work on. */
export function fingerprinted(stores: readonly Store[], codebase: Codebase): Evidence[] {
  return stores.flatMap((store) => {
    const around = nameOfFunctionAround(store.site);
    // Under another key, a cache only fills again.
    const result = /cache/i.test(around) || isAmong('explains', around) ? undefined : resultOf(store);
    return result && isOnlyHashed(result, codebase) ? storedBy(store, codebase) : [];
  });
}

/** An earlier release put a call around `serialize()` that leaves the keys of private properties as they are. */
function resultOf({ site, isOurs }: Store): Node | undefined {
  if (!isOurs) return site;
  const wrapper = isHelperArgument(site) ? callTaking(site)?.call : undefined;
  return wrapper?.field('scope')?.text.endsWith(STORED_HELPER) ? undefined : wrapper;
}

/** A hash that is kept beside the data only vouches for it, and is made anew with it. */
function isOnlyHashed(data: Node, codebase: Codebase, steps: number = 0): boolean {
  const ends = steps > MAX_STEPS ? [] : [...codebase.flow.sinksOf(data)];
  const isHashed = (node: Node): boolean => {
    const call = callTaking(node)?.call;
    if (HASHES.test(calleeOf(call) ?? '')) return true;
    const next = KEEPS_TEXT.test(calleeOf(call) ?? '') ? call : joinedBy(node);
    return next !== undefined && next !== data && isOnlyHashed(next, codebase, steps + 1);
  };
  const uses = ends.filter(({ kind }) => kind !== 'class');
  return uses.length > 0 && uses.every(({ node }) => isHashed(node));
}

/** The longer text that a value becomes a part of. */
function joinedBy({ parent }: Node): Node | undefined {
  if (parent?.operator === '.' || parent?.type === 'encapsed_string') return parent;
  if (parent?.operator !== '.=') return undefined;
  return parent
    .closest('compound_statement')
    ?.descendants('variable_name', '', (name) => name === parent.children[0]?.text)
    .at(-1);
}

/** The classes that a package lets `unserialize()` make by a list, which has either their old or their new names. */
export function allowedByList(codebase: Codebase): Evidence[] {
  const { files } = codebase;
  const readers = filesCalling(codebase, 'unserialize', /allowed_classes/).filter(({ path }) => !files.isOwn(path));
  return readers.flatMap((file) =>
    listsIn(file).flatMap((list) => {
      const listed = carriedTo(list, list, ['text'], codebase);
      const isFixed =
        list.is(['boolean', 'array_creation_expression']) && list.descendants('variable_name').length === 0;
      const written = isFixed ? [] : storesIn(file, codebase).flatMap((store) => storedBy(store, codebase));
      return [...listed, ...(listed.length > 0 ? [] : written.map((each) => ({ ...each, site: list })))];
    }),
  );
}

/** What stands for the option `allowed_classes`, or else for all options of `unserialize()`. */
function listsIn(file: PhpFile): Node[] {
  return file.mentionsOf(MENTION.call('unserialize')).flatMap((call) => {
    const [, options] = calleeOf(call) === 'unserialize' ? argumentsOf(call) : [];
    if (options?.type !== 'array_creation_expression') return options ?? [];
    return options.children.flatMap(({ children: [key, value] }) =>
      value && stringValueOf(key) === 'allowed_classes' ? value : [],
    );
  });
}
