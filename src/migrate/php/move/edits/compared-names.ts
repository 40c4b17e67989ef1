import { byStart } from '../../../../changes/text-edits.js';
import { lazy, memoize } from '../../../../collections.js';
import { isAmong } from '../../../../frameworks/index.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import { type GroupRules, groupOf } from '../../../../php/program/flow/name-groups.js';
import { argumentsOf, calleeOf } from '../../../../php/syntax/calls.js';
import { classConstantOf, stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import type { Candidate } from '../../migration.js';
import { isPortableTemplate } from '../other-hands/templates.js';
import type { Unit } from '../units.js';

/** Further arguments may ask for a looser comparison. */
const MAX_ASSERTION_ARGUMENTS = 3;

/**
 * Finds the names that are only compared with each other, and so need no helper if the strings among them follow.
 * The helper would keep static analysis from narrowing the type.
 */
export class ComparedNames {
  private readonly byOldName = lazy(() => new Map(this.moving.map((each) => [foldCase(each.from), each])));
  private readonly allNames = lazy(() => {
    const declared = this.codebase.classes.own().all.map(({ name }) => name);
    return foldCase([...declared, ...this.moving.flatMap(({ from, to }) => [from, to])].join(' '));
  });

  constructor(
    private readonly codebase: Codebase,
    private readonly moving: readonly Candidate[],
  ) {}

  /** The strings to rename, each with its class, if a name can then be left as it is. */
  stringsMetBy(name: Node, unit: Unit): [Node, Candidate][] | undefined {
    const members = this.groupOf(name);
    if (!members) return undefined;
    const isWhole = members.every(({ tree }) => tree === name.tree) && unit.select(members).length === members.length;
    // A template may have to keep the old names in its `X::class`.
    if (!isWhole || isPortableTemplate(fileOf(name), this.codebase.program)) return undefined;
    return members.flatMap((member) => {
      const named = this.byOldName().get(foldCase(stringValueOf(member) ?? ''));
      return named ? [[member, named]] : [];
    });
  }

  private readonly groupOf = memoize((name: Node) =>
    groupOf(name, this.codebase.flow.onward, this.rules)?.sort(byStart),
  );

  private readonly rules: GroupRules = {
    roleOf: (origin) => {
      const text = stringValueOf(origin) ?? classConstantOf(origin);
      if (text !== undefined) return this.roleOfText(text);
      const reads = fileOf(origin).facts.nameReads;
      const read = reads.find(({ start, end }) => start === origin.start && end === origin.end);
      return read && this.codebase.flow.surelyReadsName(fileOf(origin), read) ? 'name' : undefined;
    },
    // A new name has no underscore that the old one lacks.
    isInNoName: (text) => /^\w*_\w*$/.test(text) && !this.allNames().includes(foldCase(text)),
    testsEquality: (call) =>
      isAmong('equalityTests', calleeOf(call) ?? '') &&
      argumentsOf(call).length <= MAX_ASSERTION_ARGUMENTS &&
      this.codebase.flow.members.targetsOf(call).definitions.every(({ tree }) => tree !== call.tree),
  };

  /** The answer must hold for a class that a later run moves, since a helper could then no longer be added. */
  private roleOfText(text: string): 'name' | 'fixed' | undefined {
    const moved = this.byOldName().get(foldCase(text));
    const { declaration } = moved ?? this.codebase.classes.find(text) ?? {};
    // It may be a name to come, or that of an anonymous class, which starts with its parent's.
    if (!declaration) return /[\\@]/.test(text) ? undefined : 'fixed';
    // Under a condition, a class may give way to another copy, which has the old name.
    const isSure = declaration.placement === 'top' && text === (moved?.from ?? declaration.name);
    if (!isSure) return undefined;
    return moved ? 'name' : 'fixed';
  }
}
