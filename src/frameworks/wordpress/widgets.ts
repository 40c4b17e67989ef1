import { contains, insertAt, replace, type TextEdit } from '../../changes/text-edits.js';
import { groupBy } from '../../collections.js';
import { HELPER_CLASS } from '../../php/facts/helper.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../php/facts/php-file.js';
import { foldCase, quotePhp } from '../../php/names.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import { hasModifier } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import { occurrencesOf } from '../../php/syntax/variables.js';
import type { Advice, Review, Subject } from '../advice.js';
import { holdFor, lineOf } from '../lineage.js';
import { seesNewNames } from '../sightings.js';
import { NAMED_WIDGET } from './api.js';
import { isEmptyLiteral, openIdsOf, TAKES_ID } from './widget-ids.js';

const PREFIX = '(wp_)?widget_';
/** What WP_Widget does, on the old name. */
const DERIVED_ID = `preg_replace('/${PREFIX}/', '', strtolower(\\${HELPER_CLASS}::of(get_class($this))))`;

/** A widget without an id gets one from its class name. Its settings and its places in sidebars are kept under that. */
export function* reviewWidgets(review: Review): Generator<Advice> {
  const { program, subjects } = review;
  const isWidget = ({ declaration }: Subject): boolean =>
    program.classes.ancestorsOf(declaration).some((name) => TAKES_ID.test(name) || NAMED_WIDGET.test(name));
  const widgets = subjects.filter(isWidget);
  if (widgets.length === 0 || !seesNewNames(program, 'WP_Widget', '__construct')) return;

  const concrete = widgets.filter(({ declaration }) => !declaration.isAbstract);
  const open = concrete.flatMap((subject) => openIdsOf(program, subject).map((id) => ({ subject, ...id })));
  const byCall = groupBy(open, ({ call }) => call);
  for (const { subject, call, argument } of open) {
    const isAlone = byCall.get(call)?.every((other) => other.subject === subject);
    const empty = argument && isAlone ? emptyLiteralIn(subject, argument) : undefined;
    if (empty) {
      yield pin(subject, empty, literalId(subject, empty));
    } else if (argument && isEditable(review, call)) {
      for (const edit of fallbackId(argument)) yield pin(subject, argument, edit);
    } else {
      const reason = `Unless ${lineOf(call)} passes an id, WordPress makes one of the class name, and keeps the widget's settings under it. Pass WP_Widget's constructor the id that the widget has now.`;
      yield holdFor(subject, reason);
    }
  }
}

function pin(subject: Subject, place: Node, edit: TextEdit): Advice {
  return { subject, kind: 'pin', what: 'widget id', change: { file: fileOf(place), edit } };
}

/** Such as `false`, or `$id_base = false` with a variable that only names the argument. */
function emptyLiteralIn({ file, declaration }: Subject, argument: Node): Node | undefined {
  const [variable, value] = argument.type === 'assignment_expression' ? argument.children : [];
  const given = variable && value && occurrencesOf(variable).length === 1 ? value : argument;
  return isEmptyLiteral(given) && fileOf(given) === file && contains(declaration, given) ? given : undefined;
}

function isEditable({ program }: Review, call: Node): boolean {
  return call.type !== 'object_creation_expression' && program.files.isOwn(fileOf(call).path);
}

/** A subclass, which a theme may have, must still get an id of its own. */
function literalId(subject: Subject, empty: Node): TextEdit {
  const id = quotePhp(foldCase(subject.from).replace(new RegExp(PREFIX, 'g'), ''));
  const isFinal = hasModifier(subject.file.nodeAt(subject.declaration), 'final');
  return replace(empty, isFinal ? id : `get_class($this) === __CLASS__ ? ${id} : ${empty.text}`);
}

/** For a call that serves several classes, or whose id is not known. */
function fallbackId(argument: Node): TextEdit[] {
  if (isEmptyLiteral(argument)) return [replace(argument, DERIVED_ID)];
  const needsBrackets = argument.is(['conditional_expression', 'binary_expression', 'assignment_expression']);
  if (!needsBrackets) return [insertAt(argument.end, ` ?: ${DERIVED_ID}`)];
  return [insertAt(argument.start, '('), insertAt(argument.end, `) ?: ${DERIVED_ID}`)];
}

/** An id is often the class's old name in lower case. */
export function widgetIdsIn(file: PhpFile): Node[] {
  if (!file.facts.classes.some(({ parent }) => /^WP_Widget$/i.test(parent ?? ''))) return [];
  const ids = file.mentionsOf(MENTION.call('__construct')).flatMap((call) => argumentsOf(call).slice(0, 1));
  return ids.map((id) => id.field('body') ?? id).filter((id) => /^'[a-z\d_]+'$/.test(id.text));
}
