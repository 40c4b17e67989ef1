import { lazy } from '../../../../collections.js';
import { foldCase } from '../../../../php/names.js';
import { outermostConcatenation } from '../../../../php/program/flow/messages.js';
import { endsOfText } from '../../../../php/program/flow/text-uses.js';
import type { Stop } from '../../../../php/program/flow/trail.js';
import { calleeOf, callTaking, isInError } from '../../../../php/syntax/calls.js';
import { STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { piecesOf, stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Scene } from './scene.js';

const REACH = 60;
/** How many words beside a name must be the same for a text to quote a message. */
const CONTEXT = 4;
const WORD = /(?<![\w@$%\\])[a-z]\w*/gi;
const ONE_OF_ITS_PARTS = ['parenthesized_expression', 'conditional_expression', 'heredoc_body'];

/** The words on either side of an old name, the nearest first. */
type Quote = Record<'before' | 'after', string[]>;

/** Tells which names may be new under `--new-names-in errors`. */
export class ErrorTexts {
  constructor(private readonly scene: Scene) {}

  /** Whether a name ends only among the words of errors and logs, and the project expects none of those with an old name. */
  onlyShow(name: Node): boolean {
    for (const end of endsOfText(this.scene.steps, name, 0, REACH)) {
      const pieces: string[][] = [];
      for (let stop: Stop | undefined = end; stop; stop = stop.via) pieces.push(...textsBeside(stop.node).map(wordsIn));
      // A name that an exception is given by itself is data, which its catcher may ask for.
      if (end.kind !== 'message' || pieces.length === 0 || this.quotes().some((quote) => isQuoteOf(pieces, quote)))
        return false;
    }
    return true;
  }

  /** From strings, and from the tags by which tests state what they expect. */
  private readonly quotes = lazy((): Quote[] => {
    const { codebase, subjects } = this.scene;
    const oldNames = new Set(subjects.map(({ from }) => foldCase(from)));
    return codebase.own.flatMap(({ root, path }) => {
      const types = codebase.files.isTest(path) ? [...STRING_TYPES, 'comment'] : STRING_TYPES;
      const texts = root.descendants(types, '', (text) => text.includes(' ') && text.includes('_'));
      const lines = texts.flatMap(expectationsIn).map(wordsIn);
      return lines.flatMap((words) =>
        words.flatMap((word, index) =>
          oldNames.has(word) ? { before: words.slice(0, index).reverse(), after: words.slice(index + 1) } : [],
        ),
      );
    });
  });
}

function expectationsIn(text: Node): string[] {
  if (text.type === 'comment') return text.text.split('\n').filter((line) => line.includes('@'));
  return isInError(text) ? [] : (stringValueOf(text) ?? text.text).split('\n');
}

/** The fixed parts of the string, the concatenation or the `sprintf` that a value is put into. */
function textsBeside(value: Node): string[] {
  const { parent } = value;
  if (parent?.is(ONE_OF_ITS_PARTS)) return textsBeside(parent);
  const call = callTaking(value)?.call;
  const inner = parent?.type === 'encapsed_string' ? parent : value;
  const whole = call && calleeOf(call) === 'sprintf' ? call : outermostConcatenation(inner);
  const pieces = piecesOf(whole) ?? [];
  return pieces.flatMap((piece) => (typeof piece === 'string' ? piece : (stringValueOf(piece) ?? [])));
}

function wordsIn(text: string): string[] {
  return foldCase(text).match(WORD) ?? [];
}

/** One word in common is chance, unless there are no more. */
function isQuoteOf(pieces: readonly string[][], { before, after }: Quote): boolean {
  const ending = Math.max(...pieces.map((words) => sameStart(before, words.toReversed())));
  const starting = Math.max(...pieces.map((words) => sameStart(after, words)));
  const needed = Math.min(2, before.length + after.length, pieces.flat().length);
  return needed > 0 && ending + starting >= needed;
}

/** How many words two lists start with, if they agree for as far as that matters. */
function sameStart(some: readonly string[], others: readonly string[]): number {
  const count = Math.min(some.length, others.length, CONTEXT);
  return some.slice(0, count).every((word, index) => word === others[index]) ? count : 0;
}
