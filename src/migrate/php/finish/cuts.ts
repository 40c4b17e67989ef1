import type { Finding } from '../../../changes/plan.js';
import { applyEdits, byStart, contains, type Span, type TextEdit } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import { append } from '../../../collections.js';
import { ModwrightError } from '../../../errors.js';
import type { Include } from '../../../php/facts/facts.js';
import { HELPER_CLASSES } from '../../../php/facts/helper.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { LEGACY_AUTOLOAD, type LegacyEntry } from '../../../php/legacy-map.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import { foldCase } from '../../../php/names.js';
import { hasPhpExtension } from '../../../php/php-files.js';
import { matcherOf } from '../../../php/program/loading/includes.js';
import type { Import } from '../../../php/scope.js';
import type { Codebase } from '../codebase.js';
import { findingAt, writeSource } from '../migration.js';
import { keepAlignment } from '../move/edits/alignment.js';
import { loadsRuntime } from '../runtime.js';
import type { PathEdit } from './dependencies/dependency.js';
import type { HelperCall } from './dependencies/helper-calls.js';
import { type OldInclude, repoint } from './dependencies/old-paths.js';
import { isRemovable, removeStatements } from './removal.js';
import { frameworkShimCuts } from './spare-names.js';

/** What `migrate finalize` has decided. */
interface Retirement {
  folder: string;
  retired: readonly LegacyEntry[];
  /** The names whose `class_alias` goes. */
  aliases: readonly string[];
  dropsRuntime: boolean;
  calls: Record<'going' | 'staying', readonly HelperCall[]>;
  mends: readonly PathEdit[];
  repointed: readonly OldInclude[];
}

/** Takes the aliases, helper calls and requires of the shims out of the project's own files, and makes the mends. */
export function cutFromSources(codebase: Codebase, tree: Tree, retirement: Retirement): void {
  const { folder, retired, dropsRuntime, calls, mends, repointed } = retirement;
  const { own, files } = codebase;
  const [edits, statements] = [new Map<string, TextEdit[]>(), new Map<string, Span[]>()];
  const aliasNames = new Set(retirement.aliases.map(foldCase));
  const callers = new Set(calls.staying.map(({ file }) => file));
  for (const file of own) {
    const aliases = file.facts.aliases.filter(({ alias }) => aliasNames.has(foldCase(alias)));
    const requires = dropsRuntime ? runtimeRequiresIn(file) : [];
    const imports = !callers.has(file) && file.path.startsWith(folder) ? helperImportsIn(file) : [];
    for (const { statement } of [...aliases, ...requires, ...imports])
      if (statement) append(statements, file.path, statement);
  }
  for (const { file, removal } of calls.going) {
    if (Array.isArray(removal)) for (const edit of removal) append(edits, file.path, edit);
    else if (removal) append(statements, file.path, removal);
  }
  for (const { file, edit } of frameworkShimCuts(own, retired)) append(edits, file.path, edit);
  for (const include of repointed) for (const edit of repoint(include)) append(edits, include.file.path, edit);
  for (const { path, ...edit } of mends) append(edits, path, edit);

  for (const path of new Set([...statements.keys(), ...edits.keys()])) {
    const file = hasPhpExtension(path) || statements.has(path) ? files.at(path) : undefined;
    const source = file?.source ?? codebase.tree.readText(path, SOURCE_ENCODING) ?? '';
    if (source !== (tree.readText(path, SOURCE_ENCODING) ?? '')) {
      const message = `${path} has changed since it was read, so nothing more was written.`;
      throw new ModwrightError('edited-meanwhile', message, 'Run the command again.');
    }
    const all = withoutRepeats([...removeStatements(source, statements.get(path) ?? []), ...(edits.get(path) ?? [])]);
    writeSource(tree, path, applyEdits(source, file ? keepAlignment(file, all, true) : all));
  }
}

/** Two mends may add the same import, and one may lie in what another edit takes out. */
function withoutRepeats(edits: readonly TextEdit[]): TextEdit[] {
  const distinct = [...new Map(edits.map((edit) => [`${edit.start} ${edit.end} ${edit.text}`, edit])).values()];
  let widest: TextEdit | undefined;
  return distinct
    .sort((a, b) => byStart(a, b) || Number(a.end > a.start) - Number(b.end > b.start) || b.end - a.end)
    .filter((edit) => {
      if (widest && edit.start < widest.end && contains(widest, edit)) return false;
      widest = edit;
      return true;
    });
}

/** The places that load the shims as part of some larger statement, and so keep their folder. */
export function unremovableRequires({ own }: Codebase): Finding[] {
  const message = `${LEGACY_AUTOLOAD} is loaded in a way that cannot be removed safely. Remove that yourself.`;
  return own.flatMap((file) => {
    const fixed = runtimeRequiresIn(file).filter((include) => !isRemovable(file, include));
    return fixed.map(({ start }) => findingAt('old-path', file, start, message));
  });
}

function helperImportsIn({ facts }: PhpFile): Import[] {
  const imports = facts.blocks.flatMap((block) => block.imports);
  const isOnlyClause = ({ start }: Span): boolean =>
    imports.filter(({ statement }) => statement.start === start).length === 1;
  return imports.filter(
    ({ name, alias, statement }) => HELPER_CLASSES.includes(name) && alias === name && isOnlyClause(statement),
  );
}

/** A library's shims have the same name, in another folder. */
function runtimeRequiresIn(file: PhpFile): Include[] {
  return file.facts.includes.filter((each) => loadsRuntime(each) && matcherOf(file.path, each.path)(LEGACY_AUTOLOAD));
}
