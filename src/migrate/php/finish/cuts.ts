import type { Finding } from '../../../changes/plan.js';
import { applyEdits, type Span, type TextEdit } from '../../../changes/text-edits.js';
import { append } from '../../../collections.js';
import type { Include } from '../../../php/facts/facts.js';
import { HELPER_CLASSES } from '../../../php/facts/helper.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { LEGACY_AUTOLOAD, type LegacyEntry } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { matcherOf } from '../../../php/program/loading/includes.js';
import type { Import } from '../../../php/scope.js';
import type { Codebase } from '../codebase.js';
import { findingAt, writeSource } from '../migration.js';
import { keepAlignment } from '../move/edits/alignment.js';
import { loadsRuntime } from '../runtime.js';
import type { HelperCall } from './dependencies/helper-calls.js';
import { type OldInclude, repoint } from './dependencies/old-paths.js';
import { isRemovable, removeStatements } from './removal.js';
import type { RenamedString } from './renamed-strings.js';
import { frameworkShimCuts } from './spare-names.js';

/** What `migrate finalize` has decided. */
interface Retirement {
  folder: string;
  retired: readonly LegacyEntry[];
  dropsRuntime: boolean;
  calls: Record<'going' | 'staying', readonly HelperCall[]>;
  renamed: readonly RenamedString[];
  repointed: readonly OldInclude[];
}

/** Takes the aliases, helper calls and requires of the shims out of the project's own files. */
export function cutFromSources({ own, tree }: Codebase, retirement: Retirement): void {
  const { folder, retired, dropsRuntime, calls, renamed, repointed } = retirement;
  const [edits, statements] = [new Map<PhpFile, TextEdit[]>(), new Map<PhpFile, Span[]>()];
  const retiredNames = new Set(retired.map(({ from }) => foldCase(from)));
  const callers = new Set(calls.staying.map(({ file }) => file));
  for (const file of own) {
    const aliases = file.facts.aliases.filter(({ alias }) => retiredNames.has(foldCase(alias)));
    const requires = dropsRuntime ? runtimeRequiresIn(file) : [];
    const imports = !callers.has(file) && file.path.startsWith(folder) ? helperImportsIn(file) : [];
    for (const { statement } of [...aliases, ...requires, ...imports])
      if (statement) append(statements, file, statement);
  }
  for (const { file, removal } of calls.going) {
    if (Array.isArray(removal)) for (const edit of removal) append(edits, file, edit);
    else if (removal) append(statements, file, removal);
  }
  for (const { file, edit } of [...renamed, ...frameworkShimCuts(own, retired)]) append(edits, file, edit);
  for (const include of repointed) for (const edit of repoint(include)) append(edits, include.file, edit);
  for (const file of new Set([...statements.keys(), ...edits.keys()])) {
    const removals = removeStatements(file.source, statements.get(file) ?? []);
    const all = keepAlignment(file, [...(edits.get(file) ?? []), ...removals], true);
    writeSource(tree, file.path, applyEdits(file.source, all));
  }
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
