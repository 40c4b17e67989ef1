import type { ts } from 'ts-morph';
import type { TextEdit } from '../../../changes/text-edits.js';
import type { Module } from '../../../script/module.js';
import { lineOf } from '../../../script/syntax.js';
import type { Need } from '../../finish/dependency.js';
import type { Alias, Moved } from './leftovers.js';

/** An export, an index file, or the name that a class has as the program runs: its pin, or its old global. */
export type Leftover = Alias | Module | Moved;

/** What there is to remove of a class's old name. */
export function leftoversOf(moved: Moved): Leftover[] {
  return [...moved.aliases, ...((moved.pin ?? moved.accessor) ? [moved] : [])];
}

export interface ScriptNeed extends Need<Moved> {
  keeps: readonly Leftover[];
  /** No word of the user's makes the edit possible. */
  isBinding?: boolean;
  /** The class whose old name is spelled here as text. */
  spells?: Moved;
  /** `isTestable`: passing tests are reason enough to make it. */
  mend?: { isSafe: false; isTestable: boolean; edit: TextEdit };
}

export interface Place {
  file: string;
  line: number;
}

export function placeOf({ file }: Module, node: ts.Node): Place {
  return { file, line: lineOf(node) };
}

export function needAt(
  { file, line }: Place,
  code: ScriptNeed['code'],
  keeps: readonly Leftover[],
  message: string,
  more: Pick<ScriptNeed, 'isCertain' | 'isBinding' | 'mend' | 'spells'> = {},
): ScriptNeed {
  const entries = new Set(keeps.flatMap((kept) => ('moved' in kept ? kept.moved : 'aliases' in kept ? kept : [])));
  return { code, file, line, message, keeps, entries: [...entries], ...more };
}

export const CERTAIN = { isCertain: true };
export const BINDING = { isCertain: true, isBinding: true };
