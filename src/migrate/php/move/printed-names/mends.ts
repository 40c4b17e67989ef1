import type { Finding } from '../../../../changes/plan.js';
import { byStart, lineEndOf, type Span } from '../../../../changes/text-edits.js';
import { append } from '../../../../collections.js';
import type { NameRead } from '../../../../php/facts/facts.js';
import { HELPER_CLASS, isHelperArgument, STORED_HELPER, TEXT_HELPER } from '../../../../php/facts/helper.js';
import { interpolationOf } from '../../../../php/facts/name-reads.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { isTestFile } from '../../../../php/php-files.js';
import { calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { isInConstantExpression, spanOf, wordOf } from '../../../../php/syntax/nodes.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import type { Callee, Wrap } from '../edits/wraps.js';
import { mendDumps } from './dumps.js';
import { mendErrors } from './errors.js';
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
};
/** Where a variable stands for itself, and not for its value. */
const NEEDS_VARIABLE = [
  'by_ref',
  'anonymous_function_use_clause',
  'global_declaration',
  'reference_assignment_expression',
];
const FIRST_WITH_FREE_HEREDOC = 703;

/** Keeps the old names in what PHP itself writes wherever that can matter, and reports where it is only shown. */
export function planMends(
  scene: Scene,
  php: number,
  isKept: (file: PhpFile, read: NameRead) => boolean,
): Map<PhpFile, FileMends> {
  const all = [
    ...mendDumps(scene),
    ...mendKeys(scene),
    ...mendObjectsAsText(scene),
    ...mendErrors(scene),
    ...mendRegistries(scene, isKept),
  ];
  const byFile = new Map<PhpFile, Mend[]>();
  const errors = all.filter(({ how, node }) => how === 'error' && !isTestFile(fileOf(node).path));
  for (const mend of all) if (mend.how !== 'error' || mend === errors[0]) append(byFile, fileOf(mend.node), mend);
  return new Map([...byFile].map(([file, mends]) => [file, mendsIn(file, mends, php, errors.length)]));
}

function mendsIn(file: PhpFile, mends: readonly Mend[], php: number, errorCount: number): FileMends {
  const [wraps, callees, notes] = [new Map<string, Wrap>(), new Map<Node, Callee>(), new Map<Node, Finding>()];
  const report = (code: string, node: Node, message: string): void =>
    void notes.set(node, findingAt(code, file, node.start, message));
  for (const { node, how } of mends) {
    if (how === 'callee') callees.set(node, calleeAt(node));
    else if (how === 'error') {
      const others = errorCount > 1 ? ` and in ${errorCount - 1} more ${errorCount > 2 ? 'places' : 'place'}` : '';
      report(
        'name-printed',
        node,
        `PHP's own errors will have the new names, where their text is passed on here${others}.`,
      );
    } else if (how === 'note') {
      if (!isTestFile(file.path))
        report('name-printed', node, 'This text is only shown or logged, and will have the new names.');
    } else if (takesCall(node)) {
      const wrap = { ...placeOfCall(node, php), ...CALLS[how] };
      if (!isHelperArgument(file.nodeAt(wrap))) wraps.set([wrap.start, wrap.end, how].join(), wrap);
    } else
      report(
        'name-changes',
        node,
        'This will give the new name of a migrated class. Read it into a variable first, and run again.',
      );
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

/** Where a string cannot be cut open around a value, the call goes around all of it. */
function placeOfCall(node: Node, php: number): Omit<Wrap, 'helper' | 'method'> {
  const string = node.closest(['encapsed_string', 'heredoc', 'shell_command_expression', 'argument']);
  if (!string || string.type === 'argument') return spanOf(node);
  const interpolation = interpolationOf(node);
  const isBareItem = node.type === 'subscript_expression' && interpolation?.place.start === node.start;
  if (interpolation && !interpolation.isHeredoc && !isBareItem) return { ...spanOf(node), interpolation };
  const isInBraces = !interpolation && node.tree.source.slice(string.start, node.start).includes('{$');
  if (isInBraces) return spanOf(node);
  const needsOwnLine = string.type === 'heredoc' && php < FIRST_WITH_FREE_HEREDOC;
  return { ...spanOf(string), gap: needsOwnLine ? lineEndOf(node.tree.source) : '' };
}
