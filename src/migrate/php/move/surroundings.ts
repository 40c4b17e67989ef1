import { compareFindings } from '../../../changes/plan.js';
import { count } from '../../../counting.js';
import { rememberChoices } from '../../choices.js';
import type { MigrationOptions, MigrationPlan } from '../../types.js';
import { type Codebase, prefixOf } from '../codebase.js';
import { shipShims } from '../shipping.js';
import { classesLeftAlone, upstreamFindings } from '../their-code.js';

/** Completes a plan with what concerns the project around the classes: settings, releases, and other people's code. */
export function withSurroundings(plan: MigrationPlan, codebase: Codebase, options: MigrationOptions): MigrationPlan {
  const { tree, own } = codebase;
  const folder = prefixOf(codebase, options.folder);
  const outside = own.filter(({ path }) => !path.startsWith(folder) && tree.isChanged(path));
  const edits = `${count(outside.length, 'file is', 'files are')} edited outside ${folder}, to follow its classes.`;
  const remembered = rememberChoices(tree, 'php', options.folder, options.remember);
  const shipping = shipShims(codebase);
  const left = classesLeftAlone(codebase, folder, options.prefixes);
  return {
    ...plan,
    findings: [...plan.findings, ...upstreamFindings(codebase), ...shipping.findings].sort(compareFindings),
    leavesClassesAlone: left.length > 0,
    notes: [...(outside.length > 0 ? [edits] : []), ...left, ...remembered, ...shipping.notes, ...plan.notes],
  };
}
