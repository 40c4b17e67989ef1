import { isHelperArgument } from '../../php/facts/helper.js';
import { MENTION } from '../../php/facts/mentions.js';
import type { Program } from '../../php/program/program.js';
import { stringValueOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { assignmentTo } from '../../php/syntax/variables.js';
import type { Advice, Review } from '../advice.js';
import { pinDerived } from '../derived-names.js';
import { holdFor, readerOf, subjectsUnder } from '../lineage.js';
import {
  argumentsTo,
  callsOf,
  configWith,
  isInFramework,
  keepComparisons,
  keepResult,
  mentionsOutside,
} from './usage.js';

const TABLE = 'Zend_Db_Table_Abstract';
const [KEY, KEY_CONSTANT] = ['refTableClass', 'REF_TABLE_CLASS'];

/** A table is named after its class, and the reference maps of other tables are searched for that class's name. */
export function* reviewTables(review: Review): Generator<Advice> {
  const { program } = review;
  const tables = subjectsUnder(review, TABLE);
  if (tables.length === 0) return;
  yield* pinDerived(review, {
    what: 'table name',
    base: TABLE,
    method: '_setupTableName',
    callers: ['__construct', 'setOptions', '_setup', '_setupDatabaseAdapter'],
    property: '_name',
    derive: (name) => name,
  });

  const reader = readerOf(program, 'Zend_Db_Table_Row_Abstract', '_prepareReference');
  const keys = referenceKeys(program);
  yield* keepComparisons(review, reader, tables, [
    ...keys.flatMap((key) => valueUnder(key) ?? []),
    ...argumentsTo(program, 2, 'addReference'),
    ...argumentsTo(program, 0, 'getReference', '_cascadeDelete', '_cascadeUpdate'),
  ]);
  if (reader.getsOldNames) return;
  for (const table of tables) {
    const config = configWith(program, KEY, table.from);
    const reason = `${config} has it in a reference map, which ${reader.place} searches for the name of a table's class. Move the map into a class.`;
    if (config) yield holdFor(table, reason);
  }
  const items = keys.flatMap(({ parent }) =>
    parent?.type === 'subscript_expression' && !assignmentTo(parent) ? parent : [],
  );
  for (const node of [...items, ...callsOf(program, 'getTableClass')])
    if (!isHelperArgument(node) && program.flow.useOfName(node) !== 'class')
      yield* keepResult(program, tables, node, 'of');
}

/** Each place outside the framework that spells the key under which a reference names its table. */
function referenceKeys(program: Program): Node[] {
  const { files } = program;
  const strings = mentionsOutside(program, MENTION.string(KEY));
  const constants = [...files.own, ...files.foreign]
    .filter(({ source }) => source.includes(KEY_CONSTANT))
    .flatMap(({ root }) => root.descendants('class_constant_access_expression'))
    .filter(({ children }) => children[1]?.text === KEY_CONSTANT);
  return [...strings.filter((each) => stringValueOf(each) === KEY), ...constants].filter(
    (each) => !isInFramework(each),
  );
}

function valueUnder(key: Node): Node | undefined {
  const { parent } = key;
  if (parent?.type === 'subscript_expression') return assignmentTo(parent)?.field('right');
  return parent?.type === 'array_element_initializer' && parent.children[0] === key ? parent.children[1] : undefined;
}
