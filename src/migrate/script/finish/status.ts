import { folderPrefix } from '../../../changes/paths.js';
import type { Plan } from '../../../changes/plan.js';
import { Tree } from '../../../changes/tree.js';
import { groupBy } from '../../../collections.js';
import { lineOf } from '../../../script/syntax.js';
import { acceptStock, beyondBaseline, type NamedPlace, type Stock } from '../../finish/baseline.js';
import { rankCauses } from '../../finish/causes.js';
import { findingsOf } from '../../finish/dependency.js';
import type { ClassState, ProjectOptions, Status, StatusOptions } from '../../finish/types.js';
import type { LegacyClass } from '../classes.js';
import { followEarlierRuns } from './later-code.js';
import { Leftovers } from './leftovers.js';
import { leftoversOf } from './need.js';
import { type Scripts, unmovedIn, withScripts } from './scripts.js';
import { Search } from './search.js';

/** How far the migration of scripts has come in a folder. */
export function readStatus(options: StatusOptions): Promise<Status> {
  return withScripts(options, (scripts) => statusOf(scripts, options));
}

function statusOf(scripts: Scripts, options: StatusOptions): Status {
  const { project, choices } = scripts;
  const { tree } = project;
  const folder = folderPrefix(tree.root, options.folder);
  const isInFolder = ({ file }: { file: string }): boolean => file.startsWith(folder);
  const leftovers = new Leftovers(project, choices.root);
  const unmoved = unmovedIn(scripts);
  const search = options.skipsSearch ? undefined : new Search(scripts);
  const needs = search?.needs.filter(({ entries }) => entries.length > 0) ?? [];

  const all = (search?.leftovers ?? leftovers).classes;
  const moved = all.some((each) => leftoversOf(each).length > 0) ? all.filter(({ module }) => isInFolder(module)) : [];
  const stateOf = ({ name, segments, module, hold }: LegacyClass, status: ClassState['status']): ClassState => ({
    from: name,
    to: segments.join('.'),
    file: module.file,
    status,
    reason: hold?.reason ?? null,
  });
  const hasBegun = all.length + leftovers.indexes.size > 0;
  const classes = [
    ...moved.map((each) => stateOf(each, 'migrated')),
    ...unmoved.map((each) => stateOf(each, each.hold && hasBegun ? 'held' : 'left')).filter(isInFolder),
  ];
  // Earlier releases wrote no baseline, and a run cannot move what is held.
  const movable = unmoved.filter(({ hold }) => !hold || !hasBegun);
  const additions = beyondBaseline(tree, 'js', stockOf(leftovers, movable), {
    moved: [...new Map(all.map(({ name, segments }) => [name, { from: name, to: segments.join('.') }])).values()],
    lineOf: ({ line }) => line,
  });
  return {
    root: tree.root,
    language: 'js',
    classes: classes.sort((a, b) => (a.from < b.from ? -1 : 1)),
    findings: findingsOf([...(search ? project.findings : []), ...needs]).filter(isInFolder),
    ...rankCauses(needs, search ? moved : []),
    additions: findingsOf(additions).filter(isInFolder),
    notes: [],
  };
}

export function planBaseline(options: ProjectOptions): Promise<Plan> {
  return withScripts(options, (scripts) => {
    const tree = new Tree(scripts.project.tree.root);
    acceptStock(tree, 'js', stockOf(new Leftovers(scripts.project, scripts.choices.root), unmovedIn(scripts)));
    return { tree, findings: [] };
  });
}

/** A use of an old name counts if a run would point it at the new one. So a migration leaves none. */
function stockOf(leftovers: Leftovers, classes: readonly LegacyClass[]): Stock<NamedPlace & { line: number }> {
  return {
    classes: classes.map(({ name, module, node }) => ({ name, file: module.file, line: lineOf(node) })),
    names: groupBy(followEarlierRuns(leftovers).uses, ({ name }) => name),
  };
}
