import { isAmong } from '../../../../frameworks/index.js';
import { isHelperArgument, STORED_HELPER } from '../../../../php/facts/helper.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { nameOfFunctionAround } from '../../../../php/program/flow/callees.js';
import { endsOfText } from '../../../../php/program/flow/text-uses.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import { carriedTo, type Evidence, storedBy } from './evidence.js';
import { filesCalling, type Store, storesIn } from './stores.js';

const HASHES = /^(md5|sha1|crc32|hash|hash_hmac|hash_update)$/;
const MAX_PLACES = 50;

/** The objects of which only a hash is kept, where the helper cannot give it the old names to work on. */
export function fingerprinted(stores: readonly Store[], codebase: Codebase): Evidence[] {
  return stores.flatMap((store) => {
    const around = nameOfFunctionAround(store.site);
    // Under another key, a cache only fills again.
    const result = /cache/i.test(around) || isAmong('explains', around) ? undefined : resultOf(store);
    return result && isOnlyHashed(result, codebase) ? storedBy(store, codebase) : [];
  });
}

/** An earlier run may have put `LegacyName` around `serialize()`, which leaves the keys of private properties as they are. */
function resultOf({ site, isOurs }: Store): Node | undefined {
  if (!isOurs) return site;
  const wrapper = isHelperArgument(site) ? callTaking(site)?.call : undefined;
  return wrapper?.field('scope')?.text.endsWith(STORED_HELPER) ? undefined : wrapper;
}

/** A hash that is kept beside the data only vouches for it, and is made anew with it. */
function isOnlyHashed(data: Node, { flow }: Codebase): boolean {
  let isHashed = false;
  for (const { kind, node } of endsOfText(flow.onward, data, 0, MAX_PLACES)) {
    if (kind !== 'data' && kind !== 'message') return false;
    isHashed ||= HASHES.test(calleeOf(callTaking(node)?.call) ?? '');
  }
  return isHashed;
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
