import type { Finding } from '../../../../changes/plan.js';
import { UsageError } from '../../../../errors.js';
import { ChosenNames, isPrefix } from '../../../names/renames.js';
import { hasPrefix } from '../../../naming.js';
import type { MigrationOptions } from '../../../types.js';
import type { Codebase } from '../../codebase.js';
import { oldClassesOf } from './old-classes.js';

/** Refuses a `--rename` that is typed for the first time and matches no class. */
export function assertRenamesMatch({ program, choices }: Codebase, { rename = {} }: MigrationOptions): void {
  for (const [from, to] of Object.entries(rename).filter(([key, value]) => choices.rename?.[key] !== value)) {
    const covered = oldClassesOf(program).filter((each) => hasPrefix(each.from, [from]));
    const named = isPrefix(from) ? covered : covered.filter((each) => each.from === from);
    const refuse = (cause: string, nextStep: string): UsageError =>
      new UsageError(`--rename ${from}=${to}: ${cause}.`, nextStep);
    if (covered.length === 0) throw refuse(`no class of the project starts with ${from}`, 'Check the spelling.');
    if (named.length === 0)
      throw refuse(`the project has no class ${from}`, `Mind its letter case, or write ${from}_ for the prefix.`);
    if (named.every(({ from: old, declaration }) => old !== declaration.name))
      throw refuse(
        'that has its new name already, which never changes',
        'Take the earlier run back with `undo` first.',
      );
  }
}

/** Entries of a name map that decide nothing: most likely slips of the pen. */
export function unusedNameFindings(codebase: Codebase, given: MigrationOptions, { map }: MigrationOptions): Finding[] {
  const { classes, program } = codebase;
  if (!map) return [];
  const chosen = new ChosenNames({ map, rename: given.rename });
  const unknown = [...(given.map?.names.keys() ?? [])].filter((name) => !classes.find(name));
  const typed = chosen.prefixes.filter(({ source }) => given.map !== undefined || source !== map.file);
  const idleRules = typed.flatMap((rule) => {
    const covered = oldClassesOf(program).filter(({ from }) => chosen.ruleFor(from) === rule);
    if (covered.length === 0) return `No class of the project starts with ${rule.from}.`;
    const isAgainst = (name: string): boolean =>
      rule.segments.some((segment, index) => segment !== (chosen.of(name)?.segments ?? rule.segments)[index]);
    if (!covered.every(({ from }) => isAgainst(from))) return [];
    return `The prefix ${rule.from} decides nothing: each of its classes has another name under "classes". Delete those lines.`;
  });
  const messages = [...unknown.map((name) => `The project declares no class ${name}.`), ...idleRules];
  return messages.map((message) => ({ code: 'unused-name', file: map.file, line: 1, message }));
}
