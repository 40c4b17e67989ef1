import { argumentsOf, calleeOf, callTaking, isInError } from '../../syntax/calls.js';
import { bareStatementOf, withoutBrackets } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { words } from './class-arguments.js';
import type { Steps } from './nearby.js';
import { type Move, moved } from './onward.js';
import { type Sink, spread } from './sinks.js';

/**
 * Where a text that has class names in it ends.
 * - `message`: in an error or a log. `output`: it is printed. `unknown`: its way cannot be traced.
 * - `compared`: with what `comparedWith` gives. `cut`: it is split or changed at those. `key`: of `arrayKeyedBy`.
 * - `data`: all of it counts, as in a hash.
 */
export type TextEndKind = 'message' | 'output' | 'unknown' | 'compared' | 'cut' | 'key' | 'data';

/** What PHP's functions do with a text. `formats`, `cuts` and `splits` pass it on. */
const FUNCTIONS = {
  formats: `trim, ltrim, rtrim, strtolower, strtoupper, mb_strtolower, ucfirst, lcfirst, ucwords, substr, mb_substr,
    sprintf, vsprintf, strval, htmlspecialchars, htmlentities, nl2br, addslashes, addcslashes, wordwrap, str_pad,
    basename, base64_encode, bin2hex, urlencode, rawurlencode, gzcompress, implode, join`,
  encodes: 'json_encode, serialize, http_build_query',
  cuts: 'str_replace, str_ireplace, strtr, preg_replace, preg_replace_callback, strstr, stristr, strrchr, strtok',
  splits: 'explode, preg_split, sscanf',
  compared: `strpos, stripos, strrpos, mb_strpos, str_contains, str_starts_with, str_ends_with, strcmp, strcasecmp,
    strncmp, strncasecmp, strnatcmp, substr_count, substr_compare, preg_match, preg_match_all, fnmatch, hash_equals`,
  searches: 'in_array, array_search, array_diff, array_intersect, preg_grep',
  data: 'md5, sha1, crc32, hash, hash_hmac, hash_update',
  measures: 'strlen, mb_strlen',
  output: 'printf, vprintf, fprintf, fwrite, fputs, header, exit, die',
  message: 'error_log, syslog, trigger_error, user_error, mail',
};
type Treatment = keyof typeof FUNCTIONS;

const TREATMENTS = new Map(
  Object.entries(FUNCTIONS).flatMap(([treatment, names]) => words(names).map((name) => [name, treatment as Treatment])),
);
const BUILDS_TEXT = ['encapsed_string', 'heredoc_body', 'heredoc', 'cast_expression'];
const PRINTS = ['echo_statement', 'print_intrinsic', 'exit_statement'];
const COMPARISONS = ['==', '===', '!=', '!==', '<>', '<=>'];
const LOGS =
  /^(->|::)?_?(\w*_log|log(_?(error|exception|message|debug))?|debug|info|notice|warn(ing)?|err(or)?|crit(ical)?|emerg(ency)?|fail)$/;
const ASSERTS_TWO = /^(->|::)assert(?!(not)?(true|false|null|empty|is))/;

/** Follows a text through what joins, formats and cuts it, which `Onward` takes for an end. */
export function* endsOfText(onward: Steps, node: Node, depth: number, reach: number): Generator<Sink<TextEndKind>> {
  const steps = { from: (move: Move): Iterable<Move | TextEndKind> => stepsFrom(move, onward) };
  for (const stop of spread(steps, [{ node, depth, isCallable: false, guesses: 1 }], reach))
    if ('kind' in stop) yield stop;
}

function* stepsFrom(move: Move, onward: Steps): Iterable<Move | TextEndKind> {
  const { node } = move;
  const { parent } = node;
  if (!parent) return;
  if (isInError(node)) return yield 'message';
  if (isPrinted(node)) return yield 'output';
  if (arrayKeyedBy(node)) return yield 'key';
  if (parent.is(BUILDS_TEXT) || parent.operator === '.') return yield moved(move, parent);
  if (parent.operator === '.=')
    return yield* node.role === 'left' ? [] : plain(onward.storedIn(parent.field('left'), move));
  if (parent.type !== 'argument' && comparedWith(node).length > 0) return yield 'compared';
  const { call, index = 0 } = callTaking(node) ?? {};
  const callee = calleeOf(call) ?? '';
  const treatment = TREATMENTS.get(callee);
  if (/^(->|::)assert/.test(callee)) return yield ASSERTS_TWO.test(callee) && index < 2 ? 'compared' : 'message';
  if (call && callee === 'file_put_contents' && index === 1 && argumentsOf(call)[2]?.text.includes('FILE_APPEND'))
    return yield 'message';
  if (LOGS.test(callee)) return yield 'message';
  if (!call || !treatment) return yield* plain(onward.from(move));
  // Most names keep their length, and what is measured is mostly being laid out.
  if (treatment === 'measures') return yield 'output';
  if (treatment === 'cuts' || treatment === 'splits') yield 'cut';
  if (treatment === 'splits') yield { ...moved(move, call), depth: 1 };
  else if (treatment === 'formats' || treatment === 'encodes' || treatment === 'cuts')
    yield { ...moved(move, call), depth: 0 };
  else yield treatment === 'searches' ? 'compared' : treatment;
}

function* plain(steps: Iterable<Move | string>): Iterable<Move | TextEndKind> {
  for (const step of steps) {
    if (typeof step === 'object' || step === 'message') yield step;
    else if (step === 'unknown' || step === 'data') yield 'unknown';
  }
}

function isPrinted(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === 'sequence_expression') return isPrinted(parent);
  return parent?.type === 'expression_statement' ? !bareStatementOf(node) : (parent?.is(PRINTS) ?? false);
}

/** Whether PHP turns an object that stands here into a string, by a function or a statement. */
export function isTakenAsText(node: Node): boolean {
  const treatment = TREATMENTS.get(calleeOf(callTaking(node)?.call) ?? '');
  return isPrinted(node) || (treatment !== undefined && treatment !== 'encodes' && treatment !== 'searches');
}

/** The array in which an expression is a key: one that it is looked up in, or a literal. */
export function arrayKeyedBy(node: Node): Node | undefined {
  const { parent } = node;
  const [first, second] = parent?.children ?? [];
  if (parent?.type === 'subscript_expression') return second === node ? first : undefined;
  if (parent?.type === 'array_element_initializer') return second && first === node ? parent.parent : undefined;
  const { call, index } = callTaking(node) ?? {};
  return call && index === 0 && /^(array_)?key_exists$/.test(calleeOf(call) ?? '') ? argumentsOf(call)[1] : undefined;
}

/** The other side of a comparison, the labels of a `switch` or a `match` or its subject, or the other arguments. */
export function comparedWith(node: Node): Node[] {
  const { parent } = node;
  const call = callTaking(node)?.call;
  if (call) return argumentsOf(call).filter((other, index) => other !== node && index < 2);
  if (COMPARISONS.includes(parent?.operator ?? '')) return parent?.children.filter((other) => other !== node) ?? [];
  if (parent?.is(['case_statement', 'match_condition_list'])) {
    const subject = parent.closest(['switch_statement', 'match_expression'])?.field('condition');
    return subject ? [withoutBrackets(subject)] : [];
  }
  const isSubject = node.role === 'condition' && parent?.is(['switch_statement', 'match_expression']);
  const branches = isSubject ? (parent?.field('body')?.children ?? []) : [];
  return branches.flatMap((branch) => branch.field('value') ?? branch.childOf('match_condition_list')?.children ?? []);
}
