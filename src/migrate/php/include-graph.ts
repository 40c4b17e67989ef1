import type { Include } from '../../php/facts/facts.js';
import type { PhpFile } from '../../php/facts/read-files.js';
import type { IncludeTargets } from '../../php/include-targets.js';

/** Follows includes from file to file, as far as their paths are known. */
export class IncludeGraph {
  private readonly files: Map<string, PhpFile>;
  private readonly targets = new Map<Include, string[]>();

  constructor(
    files: readonly PhpFile[],
    private readonly includeTargets: IncludeTargets,
  ) {
    this.files = new Map(files.map((file) => [file.path, file]));
  }

  targetsOf(file: PhpFile, includes: readonly Include[] = file.facts.includes): string[] {
    return includes.flatMap((include) => {
      const targets = this.targets.get(include) ?? this.includeTargets.of(file.path, include.path);
      this.targets.set(include, targets);
      return targets;
    });
  }

  /** The files that these includes of a file lead to, by way of top-level includes. It can be among them itself. */
  *reachedFrom(file: PhpFile, includes: readonly Include[]): Generator<PhpFile> {
    const reached = new Set(this.targetsOf(file, includes));
    for (const path of reached) {
      const other = this.files.get(path);
      if (!other) continue;
      yield other;
      if (other !== file) for (const next of this.targetsOf(other, topLevelIncludes(other))) reached.add(next);
    }
  }
}

export function topLevelIncludes({ facts }: PhpFile, before: number = Infinity): Include[] {
  return facts.includes.filter((include) => !include.isInFunction && include.start < before);
}
