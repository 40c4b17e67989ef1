import { folderPrefix } from '../../../changes/paths.js';
import { globMatcher } from '../../../project/files.js';
import { withoutExtension } from '../../../script/extensions.js';
import { reachableFrom } from '../../../script/graphs.js';
import type { Module } from '../../../script/module.js';
import { Verdicts } from '../../finish/dependency.js';
import type { FinalizeOptions, Needs, ShimOutcome } from '../../finish/types.js';
import { type Moved, spellsPath } from './leftovers.js';
import { type Leftover, leftoversOf, type ScriptNeed } from './need.js';
import type { Search } from './search.js';

/** The codes of what keeps each leftover. All others go. */
export type KeptBy = Map<Leftover, Set<string>>;

/** How each place that needs an old name is dealt with. */
export class Judgement {
  /** Those that keep their names. */
  readonly keeping: ScriptNeed[];
  /** Those that are mended once what they keep goes. */
  readonly mendable: ScriptNeed[];
  /** Those that only the tests speak for. */
  readonly trusted: ScriptNeed[];

  constructor(
    private readonly search: Search,
    private readonly options: FinalizeOptions,
  ) {
    const verdicts = new Verdicts(options);
    const isMendable = (need: ScriptNeed): boolean =>
      verdicts.allowsMend(need, need.mend?.isTestable && need.keeps.length > 0) && !search.isExcluded(need.file);
    const open = search.needs.filter((need) => !isMendable(need) && need.keeps.length > 0);
    this.mendable = search.needs.filter(isMendable);
    this.keeping = open.filter((need) => need.isBinding || !verdicts.isPassedOver(need));
    this.trusted = open.filter((need) => verdicts.isTrusted(need) && need.entries.length > 0);
  }

  decide(neededByTests: Needs): KeptBy {
    const { leftovers, entries, isExcluded } = this.search;
    const { project, classes, indexes } = leftovers;
    const keptBy: KeptBy = new Map();
    const keep = (some: Iterable<Leftover>, reason: string): void => {
      for (const leftover of some) keptBy.set(leftover, (keptBy.get(leftover) ?? new Set<string>()).add(reason));
    };
    for (const { keeps, code } of this.keeping) keep(keeps, code);

    const folder = folderPrefix(project.tree.root, this.options.folder);
    const isRequested = globMatcher(this.options.keep ?? []);
    const staysListed = new Set(neededByTests.keys());
    for (const moved of classes) {
      const { name, module } = moved;
      const isAskedFor = isRequested(name) || !module.file.startsWith(folder) || !module.isEditable;
      if (isAskedFor) keep(leftoversOf(moved), 'requested');
      if (needsPinAlone(moved, neededByTests)) {
        keep([moved], 'needed-by-tests');
        staysListed.delete(name);
      } else if (neededByTests.has(name)) {
        keep(leftoversOf(moved), 'needed-by-tests');
      }
      // Without its index file, a later run could not tell that such a class has been migrated.
      const isDisguised = !spellsPath(name, withoutExtension(module.file));
      if (isAskedFor || (isDisguised && leftoversOf(moved).some((at) => keptBy.has(at)))) staysListed.add(name);
    }

    const isNeeded = (index: Module): boolean => keptBy.has(index) || entries.has(index);
    const isOutOfReach = ({ file }: Module): boolean => isExcluded(file) || !file.startsWith(folder);
    const staying = [...indexes].filter(
      ([index, names]) => isNeeded(index) || isOutOfReach(index) || names.some((name) => staysListed.has(name)),
    );
    const below = ({ links }: Module): Module[] =>
      links.flatMap((link) => project.targetOf(link) ?? []).filter((target) => indexes.has(target));
    keep(reachableFrom(new Map(staying).keys(), below), 'old-path');
    return keptBy;
  }
}

export function outcomeOf(moved: Moved, keptBy: KeptBy, neededByTests: Needs): ShimOutcome {
  const reasons = new Set(leftoversOf(moved).flatMap((leftover) => [...(keptBy.get(leftover) ?? [])]));
  const hasPinAlone = needsPinAlone(moved, neededByTests) && !moved.aliases.some((alias) => keptBy.has(alias));
  return {
    from: moved.name,
    to: moved.segments.join('.'),
    status: reasons.size > 0 ? 'kept' : 'removed',
    keptBy: [...reasons].sort(),
    aliasOnly: hasPinAlone || undefined,
  };
}

function needsPinAlone({ name, pin }: Moved, neededByTests: Needs): boolean {
  return pin !== undefined && neededByTests.get(name) === 'alias';
}
