import { indentAt, insertAt, lineEndOf, type Span } from '../../changes/text-edits.js';
import { groupBy } from '../../collections.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../php/facts/php-file.js';
import { quotePhp } from '../../php/names.js';
import { argumentsOf, calleeOf, callTaking } from '../../php/syntax/calls.js';
import { bareStatementOf, spanOf, standsInBlock } from '../../php/syntax/nodes.js';
import { classConstantOf, stringValueOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import type { FileEdit, Subject } from '../advice.js';
import type { SpareName } from '../framework.js';

const NOTICE = '// Autowiring asks for the new names, and the entries have the old ones.';

/** An expression that gives a new container, or a new builder of one. */
export interface Creation {
  node: Node;
  isBuilder: boolean;
}

/** Absent where there is no place for aliases. Otherwise it gives the edit that adds those of some classes. */
export function aliasWriterFor({ node, isBuilder }: Creation): ((moved: Subject[]) => FileEdit) | undefined {
  const file = fileOf(node);
  const eol = lineEndOf(file.source);
  const indent = indentAt(file.source, node.start);
  const [variable] = node.parent?.type === 'assignment_expression' ? node.parent.children : [];
  const statement = variable && node.parent && bareStatementOf(node.parent);
  const isAssigned = statement && standsInBlock(statement) && statement.text.endsWith(';');
  const chained = isBuilder && node.parent?.type === 'parenthesized_expression' ? node.parent : undefined;
  const end = isAssigned ? endWithRemark(statement) : chained?.end;
  if (end === undefined) return undefined;

  return (moved) => {
    const pairs = moved.map(({ from, to }) => [`\\${to}::class`, `\\DI\\get(${quotePhp(from)})`]);
    const items = pairs.map((pair) => `${eol}${indent}    ${pair.join(' => ')},`).join('');
    const call = `->addDefinitions([${eol}${indent}    ${NOTICE}${items}${eol}${indent}])`;
    const lines = isBuilder
      ? [`${variable?.text}${call};`]
      : [NOTICE, ...pairs.map((pair) => `${variable?.text}->set(${pair.join(', ')});`)];
    const text = isAssigned ? lines.map((line) => eol + indent + line).join('') : call;
    return { file, edit: { ...insertAt(end, text), classes: moved.map(({ to }) => to) } };
  };
}

function endWithRemark({ tree, end }: Node): number {
  const start = end + (/^[ \t]*/.exec(tree.source.slice(end, end + 200))?.[0].length ?? 0);
  const next = tree.nodeAt({ start, end: start + 1 });
  return next.type === 'comment' && next.start === start ? start + next.text.trimEnd().length : end;
}

/** The aliases that an earlier run wrote. The last one of a group takes the call or the comment along. */
export function aliasesIn(file: PhpFile): SpareName[] {
  if (!file.source.includes(NOTICE)) return [];
  const aliases = file.mentionsOf(MENTION.call('get')).flatMap((call) => {
    const [string] = calleeOf(call) === 'di\\get' ? argumentsOf(call) : [];
    const setting = callTaking(call)?.call;
    const [key] = setting ? argumentsOf(setting) : (call.parent?.children ?? []);
    const [oldName, newName] = [stringValueOf(string), key && classConstantOf(key)];
    const place = setting ? bareStatementOf(setting) : call.parent;
    const notice = place && noticeAbove(place);
    return string && oldName && newName && place && notice ? { string, oldName, place, notice } : [];
  });
  return [...groupBy(aliases, ({ notice }) => notice)].flatMap(([notice, group]) =>
    group.map(({ string, oldName, place }) => ({
      ...spanOf(string),
      removal: (isRetired) => {
        if (!isRetired(oldName)) return [];
        const isAllGone = group.every((each) => isRetired(each.oldName));
        const call = place.parent?.children.length === group.length ? callTaking(place.parent)?.call : undefined;
        const isFirst = place === group[0].place;
        if (isAllGone && call) return isFirst ? [spanOfCall(call)] : [];
        return isAllGone && isFirst ? [withLead(notice), withLead(place)] : [withLead(place)];
      },
    })),
  );
}

function noticeAbove(place: Node): Node | undefined {
  const siblings = place.parent?.children ?? [];
  const before = siblings.slice(0, siblings.indexOf(place) + 1).reverse();
  const first = before.find(({ previous, text }) => previous?.text.trimEnd() === NOTICE || !text.includes('DI\\get('));
  return first?.previous?.text.trimEnd() === NOTICE ? first.previous : undefined;
}

function spanOfCall(call: Node): Span {
  const statement = bareStatementOf(call);
  return statement ? withLead(statement) : { start: call.children[0]?.end ?? call.start, end: call.end };
}

/** With the white space before it and a comma after it. */
function withLead({ tree: { source }, start, text }: Node): Span {
  const end = start + text.trimEnd().length;
  return { start: source.slice(0, start).trimEnd().length, end: end + Number(source[end] === ',') };
}
