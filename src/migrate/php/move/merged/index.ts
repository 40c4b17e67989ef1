import type { Finding } from '../../../../changes/plan.js';
import { byStart, type Span } from '../../../../changes/text-edits.js';
import { lazy } from '../../../../collections.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import type { NewNamesIn } from '../../../types.js';
import { type Codebase, type CodebaseOptions, readCodebase } from '../../codebase.js';
import { type Candidate, findingAt, type Renaming } from '../../migration.js';
import { type KeptNames, NameKeeper } from '../edits/name-reads.js';
import { sourceReadersOf } from '../other-hands/source-readers.js';
import type { Unit } from '../units.js';
import { History } from './history.js';
import { StrayMender } from './strays.js';

/** Reads the project as it is once the code that was merged since an earlier run means what it did on its branch. */
export async function readMended(options: CodebaseOptions): Promise<{ codebase: Codebase; findings: Finding[] }> {
  const codebase = await readCodebase(options);
  const { tree, legacy } = codebase;
  if (legacy.entries.length === 0 && !legacy.unaliased) return { codebase, findings: [] };
  const mender = new StrayMender(codebase, new History(tree.root));
  mender.mend();
  const { findings, added } = mender;
  if (tree.changes().length === 0) return { codebase, findings };
  return { codebase: await readCodebase({ ...options, planned: { tree, added } }), findings };
}

/** Keeps names as `NameKeeper` does, and in merged lines also those of the classes that earlier runs moved. */
export class MergedNameKeeper {
  private readonly keepers: Record<'now' | 'earlier' | 'both', () => NameKeeper>;
  private readonly history: History;
  private readonly hasEarlier: boolean;

  constructor(
    private readonly codebase: Codebase,
    renaming: Renaming,
    moving: readonly Candidate[],
    newNamesIn?: readonly NewNamesIn[],
  ) {
    const { legacy, classes, tree } = codebase;
    const earlier = legacy.entries.flatMap(({ from, to, isHeld }): Candidate | [] => {
      const declared = isHeld ? undefined : classes.find(to);
      return declared ? { ...declared, from, to, aliases: [], target: declared.file.path } : [];
    });
    const keeperOf = (some: readonly Candidate[]): (() => NameKeeper) =>
      lazy(() => new NameKeeper(codebase, renaming, some, newNamesIn));
    this.keepers = { now: keeperOf(moving), earlier: keeperOf(earlier), both: keeperOf([...earlier, ...moving]) };
    this.history = new History(tree.root);
    this.hasEarlier = earlier.length > 0;
  }

  keepIn(file: PhpFile, unit: Unit): KeptNames {
    const { now, earlier, both } = this.keepers;
    const pending = this.hasEarlier ? startsOf(earlier().keepIn(file, unit)) : [];
    if (pending.length === 0) return now().keepIn(file, unit);

    // Code that was written after the migration may mean the new names.
    const isMerged = ({ start }: Span): boolean => {
      const origin = this.history.originOf(file, start);
      // A package reads an attribute, and mostly compares it with the real name.
      if (file.nodeAt({ start, end: start }).closest('attribute')) return false;
      return origin !== 'settled' && (origin !== 'since' || this.codebase.tree.isChanged(file.path));
    };
    const only = (accepts: (span: Span) => boolean): Unit => ({
      ...unit,
      select: (facts) => unit.select(facts).filter(accepts),
    });
    const merged = both().keepIn(file, only(isMerged));
    const others = now().keepIn(
      file,
      only((span) => !isMerged(span)),
    );
    const isLeft = (start: number): boolean =>
      this.history.originOf(file, start) === 'since' && !startsOf(others).includes(start);
    // Earlier runs left such a file as it was, so its lines are not from a branch.
    const wasLeftAlone = sourceReadersOf(this.codebase.program).whole.has(file);
    const findings = (wasLeftAlone ? [] : pending).flatMap((start): Finding | [] => {
      if (isMerged({ start, end: start })) return findingAt('merged-code', file, start, KEPT);
      return isLeft(start) ? findingAt('merged-code-unclear', file, start, LEFT) : [];
    });
    const onePerLine = new Map(findings.map((finding) => [finding.line, finding])).values();
    return {
      literals: [...merged.literals, ...others.literals].sort(byStart),
      helpers: [...merged.helpers, ...others.helpers],
      renamed: [...merged.renamed, ...others.renamed],
      helperCalls: (nameOf) => [...merged.helperCalls(nameOf), ...others.helperCalls(nameOf)],
      helperUses: merged.helperUses + others.helperUses,
      findings: [...merged.findings, ...others.findings, ...onePerLine],
    };
  }
}

const KEPT = 'This line came after an earlier run, and now gives old class names, as the code around it does.';
const LEFT =
  'This line was committed after the migration, and gives new class names. If it was written for the old ones, put LegacyName::of() around the name.';

function startsOf({ literals, helperCalls }: KeptNames): number[] {
  return [...literals, ...helperCalls((helper) => helper)].map(({ start }) => start);
}
