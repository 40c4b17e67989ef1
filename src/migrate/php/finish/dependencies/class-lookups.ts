import { UNKNOWN_PART } from '../../../../php/facts/facts.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import type { Node } from '../../../../php/syntax/parser.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import type { ReadContext } from '../../../../php/facts/context.js';
import {
  argumentsOf,
  calleeOf,
  closest,
  expressionNamedBy,
  isField,
  NAME_TYPES,
  nodesAt,
  occurrencesOf,
  parameterFor,
  partsOf,
  textOf,
  valuesAssignedTo,
  variableScopeOf,
} from '../../../../php/syntax/nodes.js';
import { findingAt } from '../../migration.js';
import { showPattern } from '../old-names.js';
import { type Dependency, describeNames, type Search } from './dependency.js';
import { UNKNOWN, type Value, ValueReader } from './values.js';

/** A place where PHP looks a class up by a string. */
export interface Lookup {
  file: PhpFile;
  offset: number;
  values: Value[];
  isNew: boolean;
  /** Whether objects and functions can stand there too, so that a value of unknown origin says little. */
  takesOthers: boolean;
}

const TAKES_NAME = /^((class|interface|trait|enum)_exists|class_alias|spl_autoload_call|new reflection(class|enum))$/;
const TAKES_SECOND = /^(is_a|is_subclass_of)$/;
const TAKES_OTHERS =
  /^((call_user_func|forward_static_call)(_array)?|is_callable|constant|defined|(method|property)_exists|get_class_(methods|vars)|get_parent_class|class_(parents|implements|uses)|new reflection(method|property))$/;
export const MAY_LOOK_UP =
  /\b(?:new|instanceof)(?=\s*[$(]|\s+\w+::\$)|::(?<=(?:\$\w+|->\w+|[\])])::)|\b(?:\w+_exists|class_\w+|spl_autoload_call|Reflection\w+|is_a|is_subclass_of|is_callable|call_user_func\w*|forward_static_call\w*|constant|defined|get_(?:class_\w+|parent_class)|eval)(?=\s*\()/gi;

export function readLookups(file: PhpFile, context: ReadContext): Lookup[] {
  const { root, source } = context;
  const reader = new ValueReader(context);
  return nodesAt(root, source, MAY_LOOK_UP).flatMap((found): Lookup | [] => {
    const node = expressionNamedBy(found) ?? found;
    const at = (name: Node | undefined, takesOthers = false): Lookup | [] => {
      const isNew = node === found && node.type === 'object_creation_expression';
      return name && !NAME_TYPES.includes(name.type)
        ? { file, offset: found.startIndex, values: reader.valuesOf(name), isNew, takesOthers }
        : [];
    };
    if (node === found) {
      if (node.type === 'binary_expression') return at(partsOf(node)[1]);
      const isLookup =
        /^(object_creation|scoped_|class_constant_access)/.test(node.type) &&
        !/::\s*class$/i.test(textOf(node, source));
      const [scope] = partsOf(node);
      return isLookup && !(scope && holdsObject(scope, source)) ? at(scope) : [];
    }
    const callee = calleeOf(node, source) ?? '';
    const [first, second] = argumentsOf(node);
    if (callee === 'eval') {
      const isOpen = reader.valuesOf(first).some(({ origin, text }) => origin || text.includes(UNKNOWN_PART));
      return isOpen ? { file, offset: node.startIndex, values: [UNKNOWN], isNew: false, takesOthers: false } : [];
    }
    if (TAKES_NAME.test(callee)) return at(first);
    if (TAKES_SECOND.test(callee)) return at(second);
    if (!first || !TAKES_OTHERS.test(callee)) return [];
    const name = first.type === 'array_creation_expression' ? partsOf(partsOf(first)[0]).at(-1) : first;
    return at(name, !name || !/^\$[\w>$'"[\]-]*class(_?name)?\W*$/i.test(textOf(name, source)));
  });
}

/** Whether a variable that is set only once is also used with `->`, in the same block. A string would fail there. */
function holdsObject(variable: Node, source: string): boolean {
  if (variable.type !== 'variable_name') return false;
  const assignments = valuesAssignedTo(variable, source).length + (parameterFor(variable, source) ? 1 : 0);
  const blockOf = (node: Node): number | undefined => closest(node, ['compound_statement'])?.id;
  return (
    assignments === 1 &&
    occurrencesOf(textOf(variable, source), variableScopeOf(variable), source).some(
      (place) =>
        place.parent?.type === 'member_call_expression' &&
        isField(place.parent, 'object', place) &&
        blockOf(place) === blockOf(variable) &&
        !closest(place, ['conditional_expression', 'binary_expression', 'match_expression', 'switch_block']),
    )
  );
}

/** @param values The lookup's values with their origins resolved. Whole names are listed where they are spelled out. */
export function dependencyOfLookup(lookup: Lookup, values: readonly Value[], search: Search): Dependency[] {
  const { file, offset, isNew, takesOthers } = lookup;
  const patterns = new Set(
    values
      .filter(({ text, isBuilt }) => isBuilt || text.includes(UNKNOWN_PART))
      .map(({ text }) => text.replace(/^\\|::[^]*/g, ''))
      .filter((pattern) => !takesOthers || pattern.includes('_')),
  );
  const reachOf = (some: readonly string[]): readonly LegacyEntry[] => {
    if (some.includes(UNKNOWN_PART)) return isNew ? search.instantiable : search.names.all;
    const reached = new Set(some.flatMap((pattern) => search.names.matching(pattern)));
    return (isNew ? search.instantiable : search.names.all).filter((entry) => reached.has(entry));
  };
  const open = [...patterns].filter((pattern) => /^[\0_]+$/.test(pattern));
  const partial = [...patterns].filter(
    (pattern) => !open.includes(pattern) && search.names.matching(pattern).length > 0,
  );
  const dependencies: Dependency[] = [];
  const add = (code: Dependency['code'], some: readonly string[], cause: string): void => {
    const entries = some.length > 0 ? reachOf(some) : [];
    if (entries.length > 0)
      dependencies.push({
        ...findingAt(code, file, offset, `${cause} may be ${describeNames(entries)}.`),
        code,
        entries,
      });
  };
  add('name-at-run-time', open, 'The class is named at run time, and');
  add(
    'computed-name',
    partial,
    partial.length === 1 && partial[0]?.includes(UNKNOWN_PART)
      ? showPattern(partial[0])
      : 'The name that is built here',
  );
  return dependencies;
}
