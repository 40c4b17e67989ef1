import { argumentsOf, calleeOf } from '../syntax/calls.js';
import { PROPERTY_ACCESS_TYPES } from '../syntax/node-types.js';
import { nameOf, spanOf, wordOf } from '../syntax/nodes.js';
import { stringValueOf } from '../syntax/strings.js';
import type { Node } from '../syntax/tree.js';
import type { StorageSite } from './facts.js';
import { isHelperArgument, isHelperCall } from './helper.js';

const SCALAR_TYPES = ['string', 'encapsed_string', 'integer', 'float', 'boolean', 'null'];
const ASSIGNMENT_TYPES = ['assignment_expression', 'reference_assignment_expression'];
/** The functions of extensions that serialize a value, by its position. */
const STORING = [
  /^(igbinary_serialize|msgpack_(pack|serialize)|yaml_emit)$/,
  /^(apcu?_(store|add)|wincache_ucache_(set|add)|xcache_set|zend_(shm|disk)_cache_store|eaccelerator_put)$/,
  /^(shm_put_var|msg_send|memcache_(set|add|replace))$/,
];

/** The places where objects are serialized, by a call or by PHP's sessions and shared caches. */
export function readStorage(root: Node, calls: readonly Node[]): StorageSite[] {
  const sites = [...calls.map(siteOfCall), ...root.descendants(ASSIGNMENT_TYPES).map(siteOfAssignment)];
  return sites.filter((site) => site !== undefined).sort((a, b) => a.start - b.start);
}

function siteOfCall(call: Node): StorageSite | undefined {
  const callee = calleeOf(call) ?? '';
  const position = STORING.findIndex((names) => names.test(callee));
  const isStoring = callee === 'serialize' || position !== -1;
  const [first, second] = isStoring || callee === 'unserialize' ? argumentsOf(call) : [];
  if (!first || first.type.startsWith('variadic')) return undefined;
  if (callee === 'serialize') return first.is(SCALAR_TYPES) ? undefined : siteStoring(first, 'serialize', call);
  if (isStoring) return siteStoring(argumentsOf(call)[position] ?? first, 'session', call);
  if (second?.children.some(forbidsClasses)) return undefined;
  return { kind: 'unserialize', ...spanOf(first), value: spanOf(first), isTranslated: isHelperCall(first) };
}

function forbidsClasses({ children: [key, value] }: Node): boolean {
  return stringValueOf(key) === 'allowed_classes' && wordOf(value) === 'false';
}

function siteOfAssignment(assignment: Node): StorageSite | undefined {
  const [target, value] = assignment.children;
  if (!target || !value) return undefined;
  let base = target;
  while (base.type === 'subscript_expression' || base.is(PROPERTY_ACCESS_TYPES)) base = base.children[0] ?? value;
  if (base.type === 'variable_name' && base.text === '$_SESSION') return siteStoring(value, 'session', assignment);
  // Frameworks wrap the session in an object, and nothing but its name shows that everywhere.
  const holder = target.type === 'member_access_expression' ? target.field('object') : undefined;
  const holderName = holder?.type === 'variable_name' ? holder.text : nameOf(holder);
  return /session/i.test(holderName ?? '') ? siteStoring(value, 'session-object', assignment) : undefined;
}

function siteStoring(value: Node, kind: StorageSite['kind'], site: Node): StorageSite {
  return { kind, ...spanOf(site), value: spanOf(value), isTranslated: isHelperArgument(site) };
}
