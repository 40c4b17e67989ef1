import { isAmong } from '../../../../frameworks/index.js';
import { findMethod, lineOf } from '../../../../frameworks/lineage.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import { isHelperCall, STORED_HELPER } from '../../../../php/facts/helper.js';
import type { DeclaredClass } from '../../../../php/program/classes.js';
import { calleeOf } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import type { PhpVersion } from '../../php-version.js';
import { refusesStorage } from './evidence.js';

export const REPAIR_METHOD = '__unserialize';

/**
 * A method and not a trait: PHP does not hoist a class that uses a trait, and cannot even declare it where the shims
 * are not loaded yet. This needs them only when an object is read back.
 */
export const REPAIR_LINES = [
  `public function ${REPAIR_METHOD}(array $data)`,
  '{',
  `\t\\${STORED_HELPER}::restore($this, $data);`,
  '}',
];

/** PHP's classes that look up the class in each key as they read their data, so that an alias is enough. By version. */
const FINDS_ALIASES: readonly [RegExp, PhpVersion][] = [
  [/^(ArrayObject|(Recursive)?ArrayIterator|Spl(ObjectStorage|DoublyLinkedList|Queue|Stack))$/i, 0],
  [/^Date(Time(Immutable|Zone)?|Interval|Period)$/i, 802],
  [/^SplFixedArray$/i, 802],
  [/^Spl((Min|Max)?Heap|PriorityQueue)$/i, 805],
];
const CANNOT_BE_SERIALIZED =
  /^(PDO(Statement)?|Reflection\w*(?<!Exception)|SimpleXML\w+|Spl(Temp)?File\w+|(Recursive)?DirectoryIterator|(Filesystem|Glob)Iterator|Phar(Data)?|SQLite3(Stmt|Result)?|finfo)$/i;

/**
 * Who puts the private properties of a stored object of this very class back.
 * - `nobody-needs-to`: it is never stored, or its data does not depend on a class's name, or it is repaired already.
 * - `php`: so the repair can. Otherwise, as a clause, what is in the way of that.
 */
export function restorerOf(member: DeclaredClass, { classes, program }: Codebase, php: PhpVersion): Restorer {
  const { members, unknown } = classes.lineageOf(member);
  const find = (name: string): Node | undefined => findMethod(program, member, name)?.node;
  const reader = find(REPAIR_METHOD);
  const isSerializable = classes.ancestorsOf(member.declaration).some((name) => /^Serializable$/i.test(name));
  const writer = find('__serialize');
  const hasOwnFormat = reader ? writer !== undefined : isSerializable && !writer;
  if (hasOwnFormat || refusesStorage(members)) return 'nobody-needs-to';
  if (reader) {
    const isRepair = reader.descendants('scoped_call_expression').some(isRepairCall);
    return isRepair ? 'nobody-needs-to' : { obstacle: `${lineOf(reader)} reads them by their stored keys` };
  }
  for (const parent of unknown) {
    const [, since] = FINDS_ALIASES.find(([names]) => names.test(parent)) ?? [];
    if (CANNOT_BE_SERIALIZED.test(parent) || (since !== undefined && php >= since)) return 'nobody-needs-to';
    if (since !== undefined) return { obstacle: `how ${parent} reads them depends on the version of PHP` };
    if (!isBuiltinClass(parent) && !isAmong('explains', `${parent}::`))
      return { obstacle: `${parent}, which is declared nowhere, may read them in a way of its own` };
  }
  return 'php';
}

export type Restorer = 'nobody-needs-to' | 'php' | { obstacle: string };

function isRepairCall(call: Node): boolean {
  return calleeOf(call) === '::restore' && isHelperCall(call);
}
