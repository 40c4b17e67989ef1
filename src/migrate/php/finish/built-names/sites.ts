import { isHelperCall } from '../../../../php/facts/helper.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { foldCase } from '../../../../php/names.js';
import { matchesPattern, UNKNOWN_PART } from '../../../../php/patterns.js';
import { outermostConcatenation } from '../../../../php/program/flow/messages.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { withoutBrackets } from '../../../../php/syntax/nodes.js';
import { piecesOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Search } from '../dependencies/dependency.js';

/** A class that an expression may name. */
export interface Member {
  /** Its name as the expression gives it, and as it must give it. They are the same for a class that has not moved. */
  from: string;
  to: string;
  /** The start of `from`, where that comes from elsewhere. */
  head: string;
  /** The class that is named by that start, and so may change it. */
  stem?: LegacyEntry;
  /** Whether the program can do without it there, as without a test or an abstract class. */
  isOptional: boolean;
}

/** An expression that joins a class's name from parts. */
export interface Site {
  whole: Node;
  /** Its own text, with `UNKNOWN_PART`, less a leading backslash and a member such as `::create`. */
  pattern: string;
  members: Member[];
  /** Where its start comes from: its own text, a class's name, known strings elsewhere, or also from the unknown. */
  start: 'own' | 'name' | 'text' | 'open';
  /** `only`: it does nothing but find a class. `maybe`: it goes into unknown code. */
  findsClass: 'only' | 'also' | 'maybe' | 'never';
}

const MAX_STEPS = 3;

/** The concatenation, the string or the `sprintf` that a value is part of, or else the value itself. */
export function wholeTextAround(part: Node): Node {
  const { parent } = part;
  const call = callTaking(part)?.call;
  const isFormatted = call && calleeOf(call) === 'sprintf' && piecesOf(call);
  return outermostConcatenation(isFormatted ? call : parent?.type === 'encapsed_string' ? parent : part);
}

/** Only the format of a `sprintf` and the operands of a concatenation are read: other strings are texts of their own. */
export function patternOf(node: Node): string {
  const pieces = piecesOf(withoutBrackets(node)) ?? [UNKNOWN_PART];
  return pieces.map((piece) => (typeof piece === 'string' ? piece : patternOf(piece))).join('');
}

/** The expression that a text starts with, unless that is spelled out. */
export function headOf(text: Node): Node | undefined {
  const pieces = piecesOf(withoutBrackets(text));
  const first = pieces?.find((piece) => piece !== '');
  return !pieces ? text : typeof first === 'object' ? headOf(first) : undefined;
}

export function siteAt(whole: Node, search: Search): Site | undefined {
  const { flow, classes, files } = search.codebase;
  const pattern = patternOf(whole)
    .replace(/^\\|::[^]*/g, '')
    .replace(/\0+/g, UNKNOWN_PART);
  if (!/^[\w\0\x80-\xff]+$/.test(pattern)) return undefined;
  const head = pattern.startsWith(UNKNOWN_PART) ? headOf(whole) : undefined;
  const sources = head ? [...flow.sourcesOf(head, { maxSteps: MAX_STEPS })] : [];
  const heads = head ? [...new Set(sources.flatMap((source) => textsOf(source, search)))] : [''];
  const sinks = [...flow.sinksOf(whole, patternOf(whole).includes('::'))];
  const isMade = sinks.some(({ node }) => node.parent?.type === 'object_creation_expression');
  const takesNumber = calleeOf(whole) === 'sprintf' && /^[^%]*%d[^%]*$/.test(whole.text);
  const unmoved = [...classes.own().all, ...classes.foreign().all].filter(({ name }) => !search.names.find(name));

  const members = heads.flatMap((start) => {
    // What follows the start may be unknown too, as in `$prefix . $name`.
    const rest = head
      ? patternOf(whole)
          .slice(1)
          .replace(/::[^]*/, '')
      : pattern;
    const full = foldCase(start + rest);
    const others = unmoved.filter(({ name }) => !name.includes('\\') && matchesPattern(foldCase(name), full));
    return [...search.names.matching(full), ...others.map(({ name }) => ({ from: name, to: name }))].map(
      ({ from, to }) => {
        const { file, declaration } = classes.find(to) ?? {};
        const isTest = file !== undefined && files.isTest(file.path) && !files.isTest(fileOf(whole).path);
        const isAbstract = isMade && (declaration?.kind !== 'class' || declaration.isAbstract);
        const isOptional = isTest || isAbstract || (takesNumber && !/\d/.test(from.slice(full.indexOf(UNKNOWN_PART))));
        return { from, to, head: from.slice(0, start.length), stem: search.names.find(start), isOptional };
      },
    );
  });
  if (members.every(({ from, to }) => from === to)) return undefined;
  const kinds = new Set(sinks.map(({ kind }) => kind));
  const use = kinds.has('class') ? (kinds.size > 1 ? 'also' : 'only') : kinds.has('unknown') ? 'maybe' : 'never';
  return { whole, pattern, members, start: head ? startOf(head, sources) : 'own', findsClass: use };
}

function startOf(head: Node, sources: readonly Source[]): Site['start'] {
  if (isHelperCall(head) && sources.every(({ kind, type }) => kind === 'name' && type !== undefined)) return 'name';
  return sources.every(({ kind, text }) => kind === 'text' && !text.includes(UNKNOWN_PART)) ? 'text' : 'open';
}

function textsOf({ kind, type, text }: Source, search: Search): string[] {
  if (kind === 'text') return /^\\?[\w\x80-\xff]+$/.test(text) ? [text.replace(/^\\/, '')] : [];
  const family = kind === 'name' && type !== undefined ? search.codebase.classes.familyOf(type) : [];
  return family.map(({ declaration: { name } }) => (search.entryOfNewName(name)?.from ?? name) + text);
}
