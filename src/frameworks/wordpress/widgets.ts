import { contains, insertAt, replace, type TextEdit } from '../../changes/text-edits.js';
import { groupBy } from '../../collections.js';
import { HELPER_CLASS } from '../../php/facts/helper.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../php/facts/php-file.js';
import { foldCase, quotePhp } from '../../php/names.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import { hasModifier } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review, Subject } from '../advice.js';
import { subjectsUnder } from '../lineage.js';
import { holdForName, placeAt, seesNewNames } from '../sightings.js';
import { NAMED_WIDGET } from './api.js';
import { isEmptyLiteral, openIdsOf } from './widget-ids.js';

const PREFIX = '(wp_)?widget_';
/** What WP_Widget does, on the old name. */
const DERIVED_ID = `preg_replace('/${PREFIX}/', '', strtolower(\\${HELPER_CLASS}::of(get_class($this))))`;

/** A widget without an id gets one from its class name. Its settings and its places in sidebars are kept under that. */
export function* reviewWidgets(review: Review): Generator<Advice> {
  const { program, subjects } = review;
  const isUnderNamed = ({ declaration }: Subject): boolean =>
    program.classes.ancestorsOf(declaration).some((name) => NAMED_WIDGET.test(name));
  const widgets = new Set([...subjectsUnder(review, 'WP_Widget', 'WP_Widget_Media'), ...subjects.filter(isUnderNamed)]);
  if (widgets.size === 0 || !seesNewNames(program, 'WP_Widget', '__construct')) return;

  const concrete = [...widgets].filter(({ declaration }) => !declaration.isAbstract);
  const open = concrete.flatMap((subject) => openIdsOf(program, subject).map((id) => ({ subject, ...id })));
  const byOrigin = groupBy(open, ({ origin }) => origin);
  for (const { subject, call, argument, origin } of open) {
    const isAlone = byOrigin.get(origin)?.every((other) => other.subject === subject);
    if (origin && isAlone && isSpelledOutIn(subject, origin)) {
      yield pin(subject, origin, literalId(subject, origin));
    } else if (argument && isEditable(review, call)) {
      for (const edit of fallbackId(argument)) yield pin(subject, argument, edit);
    } else {
      const reason = `Unless ${placeAt(call)} passes an id, WordPress makes one of the class name, and keeps the widget's settings under it. Pass WP_Widget's constructor the id that the widget has now.`;
      yield holdForName(subject, reason);
    }
  }
}

function pin(subject: Subject, place: Node, edit: TextEdit): Advice {
  return { subject, kind: 'pin', what: 'widget id', change: { file: fileOf(place), edit } };
}

function isSpelledOutIn({ file, declaration }: Subject, origin: Node): boolean {
  const isArgument = origin.closest(['argument', 'formal_parameters'])?.type === 'argument';
  return isEmptyLiteral(origin) && isArgument && fileOf(origin) === file && contains(declaration, origin);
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
