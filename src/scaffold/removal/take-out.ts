import { shellWordOf } from '../../changes/paths.js';
import { ModwrightError, UsageError } from '../../errors.js';
import { listFiles } from '../../project/files.js';
import { isInFolder } from '../../project/walk.js';
import { storedEntities } from '../generators/known-entities.js';
import type { Session } from '../session.js';
import type { ModuleLocation } from '../target.js';
import type { Dependency, Removal } from './hook.js';
import { surveyTables, type TableUse } from './survey.js';
import { tablesIn } from './tables.js';

const MAX_LISTED = 20;

type Use = Dependency & { owner: ModuleLocation | undefined };

/** Takes out the registrations of modules. Gives the names of their tables, their symbolic links, and what needs them. */
export async function takeOut(
  session: Session,
  modules: readonly ModuleLocation[],
): Promise<{ removal: Removal; names: string[]; links: string[]; dependencies: Use[] }> {
  const { target, workspace } = session;
  const remover = await target.remover?.();
  if (!remover) throw new UsageError(`The ${target.name} target cannot remove modules.`, 'See docs/scaffolding.md.');
  // One module's folder may hold another.
  const innermost = (await target.modules(workspace)).toSorted((one, other) => other.folder.length - one.folder.length);
  const ownerOf = (file: string): ModuleLocation | undefined =>
    innermost.find(({ folder }) => isInFolder(folder, file));
  const goes = (file: string): boolean => modules.some((module) => module.name === ownerOf(file)?.name);
  const listing = listFiles(workspace.tree.root);
  const everything = [...listing.own, ...listing.foreign.filter(ownerOf)];
  const [files, others] = [everything.filter(goes), everything.filter((file) => !goes(file))];

  const entities = await storedEntities(session);
  const useBy = (isRemoved: boolean): TableUse => ({
    entities: entities.filter(({ module }) => goes(module.folder) === isRemoved),
    mentions: remover.sqlIn(isRemoved ? files : others.filter(ownerOf), workspace).flatMap(tablesIn),
  });
  const { names, tables, dependencies } = surveyTables(useBy(true), useBy(false));
  const removal = { modules, files, others, tables };
  const uses = [...dependencies, ...remover.unregister(removal, workspace)];
  return {
    removal,
    names,
    links: listing.links.filter(goes),
    dependencies: uses.map((use) => ({ ...use, owner: ownerOf(use.file) })),
  };
}

export async function refusalOf(
  session: Session,
  modules: readonly ModuleLocation[],
  uses: readonly Use[],
): Promise<ModwrightError> {
  // One line for each thing that a module needs.
  const lines = new Map<string, string>();
  for (const { owner, file, line, what } of uses) {
    const key = `${owner?.name ?? file} ${what}`;
    if (!lines.has(key)) lines.set(key, `${file}${line === undefined ? '' : `:${line}`}: ${what}`);
  }
  const names = modules.map(({ name }) => name);
  const dependents = [...new Set(uses.flatMap(({ owner }) => owner?.name ?? []))].filter(
    (name) => !names.includes(name),
  );
  const together = (await withDependents(session, modules, uses))?.map(({ name }) =>
    shellWordOf(name.replaceAll('\\', '/')),
  );
  return new ModwrightError(
    'module-in-use',
    `Nothing was removed, because ${names.join(' or ')} is needed${dependents.length > 0 ? ` by ${dependents.join(', ')}` : ''}:\n${listOf([...lines.values()])}`,
    `Take those references out first${together ? `, or remove the modules together: \`modwright scaffold remove ${together.join(' ')}\`` : ''}.`,
  );
}

/** The modules with all that need them, at any distance. Undefined if something that cannot go is among those. */
async function withDependents(
  session: Session,
  modules: readonly ModuleLocation[],
  uses: readonly Use[],
): Promise<readonly ModuleLocation[] | undefined> {
  if (uses.length === 0) return modules;
  const grown = new Map(modules.map((module) => [module.name, module]));
  for (const { owner } of uses) if (owner) grown.set(owner.name, owner);
  if (grown.size === modules.length || grown.has('Application')) return undefined;
  const { dependencies } = await takeOut(session.trial(undefined), [...grown.values()]);
  return withDependents(session, [...grown.values()], dependencies);
}

export function listOf(lines: readonly string[]): string {
  const more = lines.length > MAX_LISTED ? [`and ${lines.length - MAX_LISTED} more`] : [];
  return [...lines.slice(0, MAX_LISTED), ...more].map((line) => `  ${line}`).join('\n');
}
