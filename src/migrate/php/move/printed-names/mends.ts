import type { Finding } from '../../../../changes/plan.js';
import { byStart, contains, lineEndOf, type Span } from '../../../../changes/text-edits.js';
import { append, groupBy } from '../../../../collections.js';
import type { NameRead } from '../../../../php/facts/facts.js';
import { HELPER_CLASS, isHelperArgument, STORED_HELPER, TEXT_HELPER } from '../../../../php/facts/helper.js';
import { interpolationOf } from '../../../../php/facts/name-reads.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { isInConstantExpression, spanOf, wordOf } from '../../../../php/syntax/nodes.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import type { Callee, Wrap } from '../edits/wraps.js';
import { mendDumps } from './dumps.js';
import { mendErrors } from './errors.js';
import { mendExtensions } from './extensions.js';
import { mendKeys } from './keys.js';
import { mendRegistries } from './registries.js';
import type { Mend, Scene } from './scene.js';
import { mendObjectsAsText } from './strings.js';

/** What one file needs, each list in order. */
export interface FileMends {
  wraps: Wrap[];
  callees: Callee[];
  notes: (Span & { finding: Finding })[];
}

const CALLS = {
  text: { helper: TEXT_HELPER, method: 'of' },
  keys: { helper: TEXT_HELPER, method: 'inKeys' },
  name: { helper: HELPER_CLASS, method: 'of' },
  names: { helper: HELPER_CLASS, method: 'inList' },
  serialized: { helper: STORED_HELPER, method: 'inSerialized' },
  unserializing: { helper: HELPER_CLASS, method: 'forUnserialize' },
};
/** Where a variable stands for itself, and not for its value. */
const NEEDS_VARIABLE = [
  'by_ref',
  'anonymous_function_use_clause',
  'global_declaration',
  'reference_assignment_expression',
];
const FIRST_WITH_FREE_HEREDOC = 703;
const ONLY_SHOWN = 'This text is only shown or logged, and will have the new names.';
const KEYS_CHANGE =
  'If it is one, the keys of its private properties will have the new name. Declare its class there before you migrate.';
const BEYOND_HELPER =
  'The helper cannot be called here, so old and new names will not match. Read the value into a variable first, and run again.';

/** Keeps the old names in what PHP itself writes wherever that can matter, and reports where it is only shown. */
export function planMends(scene: Scene, isKept: (file: PhpFile, read: NameRead) => boolean): Map<PhpFile, FileMends> {
  const all = [
    ...mendDumps(scene),
    ...mendKeys(scene),
    ...mendObjectsAsText(scene),
    ...mendErrors(scene),
    ...mendExtensions(scene),
    ...mendRegistries(scene, isKept),
  ];
  const byFile = new Map<PhpFile, Mend[]>();
  const isSummed = ({ how }: Mend): boolean => how === 'error' || how === 'untraced';
  const summed = groupBy(
    all.filter((mend) => isSummed(mend) && !scene.program.files.isTest(fileOf(mend.node).path)),
    ({ how }): string => how,
  );
  for (const mend of all)
    if (!isSummed(mend) || mend === summed.get(mend.how)?.[0]) append(byFile, fileOf(mend.node), mend);
  const hereAndElsewhere = (how: Mend['how']): string => {
    const others = (summed.get(how)?.length ?? 1) - 1;
    return others > 0 ? `here and in ${others} more ${others > 1 ? 'places' : 'place'}` : 'here';
  };
  return new Map([...byFile].map(([file, mends]) => [file, mendsIn(file, mends, scene, hereAndElsewhere)]));
}

function mendsIn(file: PhpFile, mends: readonly Mend[], scene: Scene, where: (how: Mend['how']) => string): FileMends {
  const { php, program } = scene;
  const [wraps, callees, notes] = [new Map<string, Wrap>(), new Map<Node, Callee>(), new Map<Node, Finding>()];
  const report = (code: string, node: Node, message: string): void =>
    void notes.set(node, findingAt(code, file, node.start, message));
  for (const { node, how } of mends) {
    if (how === 'callee') {
      callees.set(node, calleeAt(node));
    } else if (how === 'error') {
      report(
        'name-printed',
        node,
        `PHP's own errors will have the new names. Their text may be shown or logged ${where(how)}.`,
      );
    } else if (how === 'untraced') {
      report('name-changes', node, `A value that may be an object is read as an array ${where(how)}. ${KEYS_CHANGE}`);
    } else if (how === 'lost') {
      report(
        'name-changes',
        node,
        'The properties of this reflection will have the new name. Call getName(), and run again.',
      );
    } else if (how === 'note') {
      if (!program.files.isTest(file.path)) report('name-printed', node, ONLY_SHOWN);
    } else {
      const place = takesCall(node) ? placeOfCall(node, how === 'text', php) : undefined;
      if (!place) report('name-changes', node, BEYOND_HELPER);
      else if (!isHelperArgument(file.nodeAt(place)))
        wraps.set([place.start, place.end, how].join(), { ...place, ...CALLS[how] });
    }
  }
  return {
    wraps: [...wraps.values()].sort(byStart),
    callees: [...callees.values()].sort(byStart),
    notes: [...notes].map(([node, finding]) => ({ ...spanOf(node), finding })).sort(byStart),
  };
}

function calleeAt(node: Node): Callee {
  const member = wordOf(node) ?? stringValueOf(node)?.toLowerCase().replace(/^\\/, '') ?? '';
  const helper = member.endsWith('serialize') ? STORED_HELPER : TEXT_HELPER;
  return { ...spanOf(node), helper, member, isString: wordOf(node) === undefined };
}

function takesCall(node: Node): boolean {
  const isTested = /^(isset|empty)$/.test(calleeOf(callTaking(node)?.call) ?? '');
  const isTarget = node.role === 'left' && node.parent?.type.endsWith('assignment_expression');
  return !isTested && !isTarget && !node.parent?.is(NEEDS_VARIABLE) && !isInConstantExpression(node);
}

/** Where a string cannot be cut open around a text, the call goes around all of it. */
function placeOfCall(node: Node, isText: boolean, php: number): Omit<Wrap, 'helper' | 'method'> | undefined {
  const body = node.closest(['encapsed_string', 'heredoc_body', 'shell_command_expression']);
  const part = body?.children.find((child) => contains(child, node));
  if (!body || !part) return spanOf(node);
  const hasBraces = node.tree.source[part.start - 1] === '{';
  if (hasBraces && node.start > part.start) return spanOf(node);
  // Without braces, `$row[key]` has no quotes around its key.
  const interpolation = hasBraces || node.type !== 'subscript_expression' ? interpolationOf(node) : undefined;
  if (interpolation && !interpolation.isHeredoc) return { ...spanOf(node), interpolation };
  if (!isText || body.type === 'shell_command_expression') return undefined;
  const heredoc = body.type === 'heredoc_body' ? body.parent : undefined;
  return {
    ...spanOf(heredoc ?? body),
    gap: heredoc && php < FIRST_WITH_FREE_HEREDOC ? lineEndOf(node.tree.source) : '',
  };
}
