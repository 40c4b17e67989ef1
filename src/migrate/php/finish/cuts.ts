import type { Finding } from '../../../changes/plan.js';
import { applyEdits, type Span, type TextEdit } from '../../../changes/text-edits.js';
import type { Include } from '../../../php/facts/facts.js';
import { HELPER_CLASS } from '../../../php/facts/helper.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { LEGACY_AUTOLOAD, type LegacyEntry } from '../../../php/legacy-map.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import { foldCase } from '../../../php/names.js';
import { matcherOf } from '../../../php/program/loading/includes.js';
import type { Codebase } from '../codebase.js';
import { findingAt } from '../migration.js';
import type { HelperCall } from './dependencies/helper-calls.js';
import type { OldInclude } from './dependencies/old-paths.js';
import { isRemovable, removeStatements } from './removal.js';
import type { RenamedString } from './renamed-strings.js';
import { repoint } from './repoint.js';

/** What `migrate finalize` has decided. */
interface Retirement {
  folder: string;
  retired: readonly LegacyEntry[];
  dropsRuntime: boolean;
  calls: Record<'going' | 'staying', readonly HelperCall[]>;
  renamed: readonly RenamedString[];
  repointed: readonly OldInclude[];
}

/** What goes from one file. */
interface Cuts {
  edits: TextEdit[];
  statements: Span[];
}

/** Takes the aliases, helper calls and requires of the shims out of the project's own files. */
export function cutFromSources(codebase: Codebase, retirement: Retirement): void {
  const { folder, retired, dropsRuntime, calls, renamed, repointed } = retirement;
  const cuts = new Map<PhpFile, Cuts>();
  const cutsIn = (file: PhpFile): Cuts => {
    const known = cuts.get(file) ?? { edits: [], statements: [] };
    cuts.set(file, known);
    return known;
  };
  const retiredNames = new Set(retired.map(({ from }) => foldCase(from)));
  const callers = new Set(calls.staying.map(({ file }) => file));
  for (const file of codebase.own) {
    const shims = shimStatementsIn(file, retiredNames, {
      dropsRuntime,
      dropsHelper: !callers.has(file) && file.path.startsWith(folder),
    });
    if (shims.length > 0) cutsIn(file).statements.push(...shims);
  }
  for (const { file, removal } of calls.going) {
    if (Array.isArray(removal)) cutsIn(file).edits.push(...removal);
    else if (removal) cutsIn(file).statements.push(removal);
  }
  for (const { file, edit } of renamed) cutsIn(file).edits.push(edit);
  for (const { file, include, forwarder } of repointed) cutsIn(file).edits.push(...repoint(file, include, forwarder));
  for (const [{ path, source }, { edits, statements }] of cuts)
    codebase.tree.write(
      path,
      Buffer.from(applyEdits(source, [...edits, ...removeStatements(source, statements)]), SOURCE_ENCODING),
    );
}

/** The places that load the shims as part of some larger statement, and so keep their folder. */
export function unremovableRequires(codebase: Codebase): Finding[] {
  return codebase.own.flatMap((file) =>
    file.facts.includes
      .filter((include) => loadsOwnRuntime(file.path, include) && !isRemovable(file, include))
      .map(({ start }) =>
        findingAt(
          'old-path',
          file,
          start,
          `${LEGACY_AUTOLOAD} is loaded in a way that cannot be removed safely. Remove that yourself.`,
        ),
      ),
  );
}

function shimStatementsIn(
  { path, facts }: PhpFile,
  retiredNames: ReadonlySet<string>,
  { dropsRuntime, dropsHelper }: Record<'dropsRuntime' | 'dropsHelper', boolean>,
): Span[] {
  const aliases = facts.aliases.filter(({ alias }) => retiredNames.has(foldCase(alias)));
  const requires = dropsRuntime ? facts.includes.filter((include) => loadsOwnRuntime(path, include)) : [];
  const imports = facts.blocks.flatMap((block) => block.imports);
  const isOnlyClause = ({ start }: Span): boolean =>
    imports.filter(({ statement }) => statement.start === start).length === 1;
  const helper = dropsHelper
    ? imports.filter(({ name, alias, statement }) => name === HELPER_CLASS && alias === name && isOnlyClause(statement))
    : [];
  return [...aliases, ...requires, ...helper].flatMap(({ statement }) => statement ?? []);
}

/** A library's shims have the same name, in another folder. */
function loadsOwnRuntime(includer: string, { path }: Include): boolean {
  return path.text.endsWith(LEGACY_AUTOLOAD) && matcherOf(includer, path)(LEGACY_AUTOLOAD);
}
