import { MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import { foldCase } from '../../php/names.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../php/syntax/node-types.js';
import type { Node } from '../../php/syntax/tree.js';
import { assignmentTo } from '../../php/syntax/variables.js';
import type { Advice, Review, Subject } from '../advice.js';
import { holdFor, lineOf } from '../lineage.js';
import { ownCallsOf, seesNewNames } from '../sightings.js';
import { isEmptyLiteral } from './widget-ids.js';

const CORE_TABLE = /^WP_(\w+_)?List_Table$/i;
const AJAX_TABLE = /^WP_((Post_)?Comments|Themes|Theme_Install)_List_Table$/i;
const EFFECT = 'so WordPress prints its class name for scripts, which send it back';

/** A table that pages by Ajax is named in `list_args`, and in the nonce that goes with it. */
export function* reviewListTables({ program, subjects }: Review): Generator<Advice> {
  for (const subject of subjects) {
    const ancestors = program.classes.ancestorsOf(subject.declaration);
    const isTable = !subject.declaration.isAbstract && ancestors.some((name) => CORE_TABLE.test(name));
    if (!isTable || !seesNewNames(program, 'WP_List_Table', '_js_vars')) continue;
    const base = ancestors.find((name) => AJAX_TABLE.test(name));
    const [cause] = base ? [] : ajaxCausesOf(program, subject);
    if (base) yield holdFor(subject, `It extends ${base}, ${EFFECT}. Leave it held.`);
    if (cause) {
      const reason = `${lineOf(cause)} turns on Ajax for this list table, ${EFFECT}. Pass 'ajax' => false if no script reads list_args, or override _js_vars().`;
      yield holdFor(subject, reason);
    }
  }
}

function ajaxCausesOf(program: Program, table: Subject): Node[] {
  const { classes, files, flow } = program;
  const isCore = ({ file, declaration }: DeclaredClass): boolean =>
    CORE_TABLE.test(declaration.name) && !files.isOwn(file.path);
  const all = classes.lineageOf(table).members;
  const lineage = all.filter((member) => !isCore(member)).map(({ file }) => file);
  const overrides = lineage.some((file) => file.mentionsOf(MENTION.definition('_js_vars')).length > 0);
  const asked = lineage.flatMap((file) => file.mentionsOf(MENTION.call('_js_vars')));
  if (overrides) return asked;

  const calls = [
    ...lineage.flatMap((file) => file.mentionsOf(MENTION.call('__construct'))),
    ...ownCallsOf(program, `new ${foldCase(table.from)}`),
  ];
  const sources = calls.flatMap(argumentsOf).flatMap((argument) => [...flow.sourcesOf(argument)]);
  const queries = sources.filter(({ node, text }) => node.is(QUOTED_TYPES) && /(^|&)ajax=[^0&]/.test(text));
  const keys = sources.filter(({ text }) => text === 'ajax').map(({ node }) => node);
  const nearby = lineage.flatMap((file) => file.mentionsOf(MENTION.string('ajax')));
  const isOurs = (node: Node): boolean => files.isOwn(fileOf(node).path) || lineage.includes(fileOf(node));
  return [...asked, ...[...nearby, ...keys].filter(isOurs).filter(isTurnedOn), ...queries.map(({ node }) => node)];
}

function isTurnedOn({ parent, start }: Node): boolean {
  const isKey = parent?.type === 'array_element_initializer' && parent.start === start;
  const assignment = parent?.type === 'subscript_expression' ? assignmentTo(parent) : undefined;
  const value = isKey ? parent.children[1] : assignment?.field('right');
  return value !== undefined && !isEmptyLiteral(value);
}
