import { refreshMaps } from '../../../autoload/refresh-maps.js';
import type { Finding } from '../../../changes/plan.js';
import { UsageError } from '../../../errors.js';
import type { LegacyMap } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { COMPOSER_FILE } from '../../../project/composer.js';
import type { ProjectListing } from '../../../project/files.js';
import { withChoices } from '../../choices.js';
import type { ClassOutcome, MigrationOptions, MigrationPlan, NamingStyle } from '../../types.js';
import { recordBaseline } from '../baseline.js';
import { type Codebase, unreadableFindings } from '../codebase.js';
import { configFindings, namesInConfig } from '../config-names.js';
import { type Candidate, findingOn } from '../migration.js';
import { FIRST_WITH_NAMESPACES, lowestPhpVersion, type PhpVersion } from '../php-version.js';
import { isMapChanged, writeRuntime } from '../runtime.js';
import { followWithWords } from '../words/index.js';
import { followPaths } from '../tool-paths.js';
import { follow, gatherAdvice } from './advice.js';
import { selectClasses } from './candidates.js';
import { updateComposer } from './composer-rules.js';
import { applyHolds } from './holds/index.js';
import { planLayout } from './layout.js';
import { MergedNameKeeper, readMended } from './merged/index.js';
import { assertRenamesMatch, unusedNameFindings } from './names/slips.js';
import { idleOverrulings, notesOn, precautionNotes, unaliasedNotes } from './notes.js';
import { renameInExpectedDumps } from './printed-names/expected-dumps.js';
import { mapAfter, fileMovesOf, unaliasedEntries } from './records.js';
import { renamingOf } from './renaming.js';
import { type RewriteContext, rewriteFiles, writeRewrites } from './rewrite-file.js';
import { RuntimeLoading } from './runtime-loading.js';
import { assertEachMatches } from './stored/declared.js';
import { withSurroundings } from './surroundings.js';
import { unnamedTests } from './unnamed-tests.js';

/** Plans `migrate namespaces` for PHP: read, name, hold, lay out, rewrite, and record. */
export async function planPhpMigration(given: MigrationOptions, listing?: ProjectListing): Promise<MigrationPlan> {
  const { codebase, findings: mended } = await readMended({ ...given, listing, names: given });
  // Only what is typed now is checked for slips: a remembered flag may name a class that has moved since.
  assertEachMatches(given.stored ?? [], codebase);
  assertRenamesMatch(codebase, given);
  const { tree, legacy } = codebase;
  const options = withChoices(given, codebase.choices, tree.root);
  const findings = [...mended, ...unreadableFindings(codebase), ...unusedNameFindings(codebase, given, options)];
  const php = versionToWriteFor(codebase, options, findings);

  const { candidates, naming, mainClasses, notes: namingNotes } = selectClasses(codebase, options, php);
  const advice = gatherAdvice({ program: codebase.program, codebase, options, php, subjects: candidates });
  const holds = applyHolds(candidates, advice, codebase, options);
  const moving = candidates.filter(({ hold }) => !hold);
  const precautions = follow(advice, moving);
  const layout = planLayout(moving, codebase, { ...options, naming });
  const unaliased = unnamedTests(moving, codebase);
  const loading = new RuntimeLoading(codebase, candidates);
  const renaming = renamingOf(codebase, moving, php);
  const names = new MergedNameKeeper(codebase, renaming, moving, options.newNamesIn);
  const context: RewriteContext = { codebase, renaming, loading, names, unaliased, pins: precautions.edits };
  const rewrites = rewriteFiles(candidates, context, options.onProgress);
  writeRewrites(tree, rewrites);
  const helperUses = [...rewrites.values()].reduce((sum, rewrite) => sum + rewrite.helperUses, 0);

  const map = { ...mapAfter(candidates, unaliased, codebase, options), naming: ruleToRecord(legacy, naming) };
  if (map.entries.length + map.unaliased.length > 0) {
    writeRuntime(codebase, map);
    updateComposer(codebase, moving, layout.rules);
  }

  refreshMaps(tree, codebase.listing);
  if (isMapChanged(tree)) recordBaseline(codebase, [...map.entries, ...unaliasedEntries(unaliased)], rewrites);
  renameInExpectedDumps(codebase, renaming);
  const words = followWithWords({ codebase, candidates, renaming }, options);

  const all = [
    ...findings,
    ...[...rewrites.values()].flatMap((rewrite) => rewrite.findings),
    ...holdFindings(options.aliasOnly ? [] : candidates),
    ...holds.findings,
    ...precautions.findings,
    ...layout.findings,
    ...words.findings,
    ...followPaths(codebase, tree, fileMovesOf(moving)),
    ...configFindings(namesInConfig(codebase, new Set(moving.map(({ from }) => foldCase(from))))),
  ];
  const notes = [
    ...unaliasedNotes([...unaliased]),
    ...namingNotes,
    ...layout.notes,
    ...idleOverrulings(codebase, given, options),
    ...precautionNotes(precautions.pinned, holds.overruled),
    ...words.notes,
    ...notesOn(codebase, helperUses, options),
  ];
  const classes = candidates.map(outcomeOf);
  return withSurroundings(
    { language: 'php', tree, classes, naming, mainClasses, findings: all, notes },
    { ...codebase, legacy: map },
    options,
  );
}

/** A map without a rule is a classic one, so a project that began before there were others keeps its bytes. */
function ruleToRecord(legacy: LegacyMap, naming: NamingStyle): string | undefined {
  return naming === 'classic' && legacy.naming === undefined ? undefined : naming;
}

function holdFindings(candidates: readonly Candidate[]): Finding[] {
  return candidates.flatMap(({ hold, from, overruling = '', ...declared }) => {
    if (!hold) return [];
    const { code, reason, way = [] } = hold;
    const message = `${from} is held. ${reason}${overruling}`;
    return { ...findingOn(code, declared, message), hold: { class: from, reason, way } };
  });
}

function versionToWriteFor({ composer, tree }: Codebase, options: MigrationOptions, findings: Finding[]): PhpVersion {
  const lowest = lowestPhpVersion(options.php, composer);
  if (options.aliasOnly) return FIRST_WITH_NAMESPACES - 1;
  if (lowest >= FIRST_WITH_NAMESPACES) return lowest;
  if (options.php !== undefined)
    throw new UsageError(`PHP ${options.php} has no namespaces.`, 'Use --php 5.3 or later, or --alias-only.');
  const line = (tree.readText(COMPOSER_FILE) ?? '').split('\n').findIndex((text) => text.includes('"php"')) + 1;
  const message = 'Namespaces need PHP 5.3. Raise the requirement, or use --alias-only.';
  findings.push({ code: 'php-version', file: COMPOSER_FILE, line, message });
  return FIRST_WITH_NAMESPACES;
}

function outcomeOf({ from, to, target, hold, doubt }: Candidate): ClassOutcome {
  return { from, to, file: target, status: hold ? 'held' : 'migrated', reason: hold?.reason ?? null, doubt };
}
