import type { Plan } from '../../../changes/plan.js';
import { foldCase } from '../../../php/names.js';
import { withChoices } from '../../choices.js';
import { rankCauses } from '../../finish/causes.js';
import { findingsOf } from '../../finish/dependency.js';
import type { ClassState, Status, StatusOptions } from '../../finish/types.js';
import { isLegacyName } from '../../naming.js';
import { newSinceBaseline, recordBaseline } from '../baseline.js';
import { type Codebase, type CodebaseOptions, prefixOf, readCodebase, unreadableFindings } from '../codebase.js';
import { gatherAdvice } from '../move/advice.js';
import { selectClasses } from '../move/candidates.js';
import { applyHolds } from '../move/holds/index.js';
import { unaliasedNotes } from '../move/notes.js';
import { FIRST_WITH_NAMESPACES, lowestPhpVersion } from '../php-version.js';
import { classesLeftAlone } from '../their-code.js';
import type { Dependency } from './dependencies/dependency.js';
import { findDependencies } from './dependencies/index.js';
import { loadingDependencies } from './dependencies/loading.js';

const HELD_ON_REQUEST =
  'Nothing in the code holds it now: an option such as --alias-only did, or --bisect. `modwright migrate namespaces` would move it.';

/** How far the migration has come in a folder. */
export async function readStatus(options: StatusOptions): Promise<Status> {
  const codebase = await readCodebase({ ...options, isLenient: options.skipsSearch });
  const folder = prefixOf(codebase, options.folder);
  const isInFolder = ({ file }: { file: string }): boolean => file.startsWith(folder);
  const additions = findingsOf(newSinceBaseline(codebase)).filter(isInFolder);
  const search = async (): Promise<Dependency[]> => [
    ...(await findDependencies(codebase, options.onProgress)).all,
    ...loadingDependencies(codebase),
  ];
  const dependencies = options.skipsSearch ? [] : await search();
  const unreadable = options.skipsSearch ? [] : unreadableFindings(codebase);
  const findings = findingsOf([...unreadable, ...dependencies]).filter(isInFolder);
  const classes = classStatesOf(codebase).filter(isInFolder);
  const migrated = new Set(classes.flatMap(({ from, status }) => (status === 'migrated' ? from : [])));
  const moved = options.skipsSearch ? [] : codebase.legacy.entries.filter(({ from }) => migrated.has(from));
  const tests = codebase.legacy.unaliased?.filter((to) => codebase.classes.find(to)?.file.path.startsWith(folder));
  const notes = [unaliasedNotes(tests), loneAliasNotes(codebase, folder), classesLeftAlone(codebase, folder)];
  return {
    root: codebase.tree.root,
    language: 'php',
    classes,
    findings,
    ...rankCauses(dependencies, moved),
    additions,
    notes: notes.flat(),
  };
}

/** `finalize` leaves an alias without an entry in the map where other code asks for an old name. */
function loneAliasNotes({ own, legacy }: Codebase, folder: string): string[] {
  const listed = new Set(legacy.entries.map(({ from }) => from));
  const aliases = own.flatMap(({ path, facts }) => (path.startsWith(folder) ? facts.aliases : []));
  const lone = aliases.filter(
    ({ alias, original }) => isLegacyName(alias) && original.includes('\\') && !listed.has(alias),
  );
  if (!lone[0]) return [];
  const some =
    lone.length === 1
      ? `The old name ${lone[0].alias} stays`
      : `${lone.length} old names, such as ${lone[0].alias}, stay`;
  return [`${some} as an alias beside the class. Delete such a line once nothing asks for its name.`];
}

/** Plans making the present state the one that `--check` compares with. */
export async function planBaseline(options: CodebaseOptions): Promise<Plan> {
  const codebase = await readCodebase(options);
  recordBaseline(codebase, codebase.legacy.entries);
  return { tree: codebase.tree, findings: [] };
}

/** The reasons for holds are not stored: they are found again, so that they describe the code as it is now. */
function classStatesOf(codebase: Codebase): ClassState[] {
  const { tree, files, legacy, classes, composer } = codebase;
  const held = legacy.entries.filter(({ isHeld }) => isHeld);
  const options = withChoices({ folder: tree.root, prefixes: [], exclude: [] }, codebase.choices, tree.root);
  const php = Math.max(lowestPhpVersion(options.php, composer), FIRST_WITH_NAMESPACES);
  const { candidates } = selectClasses(codebase, options, php);
  const advice = gatherAdvice({ program: codebase.program, codebase, options, php, subjects: candidates });
  applyHolds(candidates, advice, codebase, options);
  const heldNames = new Map(held.map(({ from, to }) => [foldCase(from), to]));
  const unmoved = candidates.map(({ from, to, file, hold, overruling = '' }): ClassState => {
    const isHeld = heldNames.has(foldCase(from)) || (hold?.withoutAlias === true && legacy.entries.length > 0);
    const reason = hold ? hold.reason + overruling : isHeld ? HELD_ON_REQUEST : null;
    return { from, to: heldNames.get(foldCase(from)) ?? to, file: file.path, status: isHeld ? 'held' : 'left', reason };
  });
  const moved = legacy.entries.flatMap(({ from, to, isHeld }): ClassState | [] => {
    const file = isHeld ? undefined : classes.find(to)?.file;
    return file && files.isOwn(file.path) ? { from, to, file: file.path, status: 'migrated', reason: null } : [];
  });
  return [...moved, ...unmoved].sort((a, b) => (a.from < b.from ? -1 : 1));
}
