import path from 'node:path';
import { lineAt } from '../../changes/text-edits.js';
import { ModwrightError, UsageError } from '../../errors.js';
import { listFiles } from '../../project/files.js';
import { isInFolder } from '../../project/walk.js';
import { hashOf, readRecord, recordPathOf } from '../records.js';
import type { Dependency, Removal } from '../removal/hook.js';
import { surveyTables, type TableUse } from '../removal/survey.js';
import { tablesIn } from '../removal/tables.js';
import { type Generator, Session } from '../session.js';
import type { ModuleLocation } from '../target.js';
import type { Workspace } from '../workspace.js';
import { LOGIN_TABLES } from './auth.js';
import { storedEntities } from './known-entities.js';
import { findModule } from './part-questions.js';

export interface RemoveOptions {
  names: readonly string[];
  force: boolean;
  isPreview: boolean;
}

const MAX_LISTED = 20;
const DATABASE_FILE = /\.(sqlite3?|db)(-wal|-shm|-journal)?$/;
/** Files in the root that tell tools and servers about folders. */
const TOOL_SETTINGS = /^[^/]*(\.(json|xml|neon|ya?ml|config\.[cm]?[jt]s)(\.dist)?|file)$/;

export const removeModules: Generator<RemoveOptions> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  const { target, workspace } = session;
  const { tree } = workspace;
  target.assertUsable?.('module', workspace);
  const remover = await target.remover?.();
  if (!remover) throw new UsageError(`The ${target.name} target cannot remove modules.`, 'See docs/scaffolding.md.');
  const all = await target.modules(workspace);
  const modules = await askModules(workspace, all, options.names);

  // One module's folder may hold another.
  const innermost = all.toSorted((one, other) => other.folder.length - one.folder.length);
  const ownerOf = (file: string): ModuleLocation | undefined =>
    innermost.find(({ folder }) => isInFolder(folder, file));
  const goes = (file: string): boolean => modules.some((module) => module === ownerOf(file));
  const listing = listFiles(tree.root);
  const everything = [...listing.own, ...listing.foreign.filter(ownerOf)];
  const [files, others] = [everything.filter(goes), everything.filter((file) => !goes(file))];

  const entities = await storedEntities(session);
  const useBy = (isRemoved: boolean): TableUse => ({
    entities: entities.filter(({ module }) => goes(module.folder) === isRemoved),
    mentions: remover.sqlIn(isRemoved ? files : others.filter(ownerOf), workspace).flatMap(tablesIn),
  });
  const { names, tables, dependencies } = surveyTables(useBy(true), useBy(false));
  const removal = { modules, files, others, tables };
  assertUnused(modules, [...dependencies, ...remover.unregister(removal, workspace)], ownerOf);

  const kept = [...files.filter((file) => DATABASE_FILE.test(file)), ...listing.links.filter(goes)];
  const doomed = files.filter((file) => !kept.includes(file));
  await settleOwnWork(workspace, modules, doomed, options);
  for (const file of doomed) tree.delete(file);

  reportLeftovers(workspace, removal);
  if (kept.length > 0) workspace.notes.push(`Databases and links stay: ${kept.join(', ')}.`);
  if (names.length > 0) workspace.notes.push(`No data was dropped. These tables stay: ${names.join(', ')}.`);
  if (tables.has(LOGIN_TABLES.user)) workspace.notes.push('The pages and JSON routes no longer need a login.');
  return session;
};

async function askModules(
  { questions }: Workspace,
  all: readonly ModuleLocation[],
  names: readonly string[],
): Promise<ModuleLocation[]> {
  const known = `The modules are: ${all.map(({ name }) => name).join(', ')}.`;
  const choices = all.map((value) => ({ name: value.name, value }));
  if (names.length === 0) return [await questions.choice('Which module?', choices, ['The module is missing.', known])];
  const modules = names.map((name) => {
    const module = findModule(all, name);
    if (module) return module;
    throw new ModwrightError('no-module', `There is no module named ${name}.`, known);
  });
  return [...new Set(modules)];
}

function assertUnused(
  modules: readonly ModuleLocation[],
  dependencies: readonly Dependency[],
  ownerOf: (file: string) => ModuleLocation | undefined,
): void {
  if (dependencies.length === 0) return;
  // One line for each thing that a module needs.
  const lines = new Map<string, string>();
  for (const { file, line, what } of dependencies) {
    const key = `${ownerOf(file)?.name ?? file} ${what}`;
    if (!lines.has(key)) lines.set(key, `${file}${line === undefined ? '' : `:${line}`}: ${what}`);
  }
  const users = [...new Set(dependencies.flatMap(({ file }) => ownerOf(file)?.name ?? []))];
  const names = modules.map(({ name }) => name);
  const dependents = users.filter((name) => !names.includes(name));
  const together = [...names, ...dependents].map((name) => name.replaceAll('\\', '/')).join(' ');
  const mayGoTogether = dependents.length > 0 && !dependents.includes('Application');
  throw new ModwrightError(
    'module-in-use',
    `Nothing was removed, because ${names.join(' and ')} ${names.length > 1 ? 'are' : 'is'} needed${dependents.length > 0 ? ` by ${dependents.join(', ')}` : ''}:\n${listOf([...lines.values()])}`,
    `Take those references out first${mayGoTogether ? `, or remove the modules together: \`modwright scaffold remove ${together}\`` : ''}.`,
  );
}

/** Asks before it deletes anything that Modwright cannot show to be as it wrote it. */
async function settleOwnWork(
  { tree, questions, findings }: Workspace,
  modules: readonly ModuleLocation[],
  files: readonly string[],
  { force, isPreview }: RemoveOptions,
): Promise<void> {
  const doubts = modules.flatMap((module) => {
    const hashes = readRecord(tree, module)?.files;
    const own = files.filter((file) => isInFolder(module.folder, file) && file !== recordPathOf(module));
    if (!hashes)
      return { file: `${module.folder}/`, why: `has no record, so any of its ${own.length} files may be your work` };
    return own.flatMap((file) => {
      const hash = hashes[path.posix.relative(module.folder, file)];
      if (hash === hashOf(tree.read(file) ?? Buffer.alloc(0))) return [];
      return { file, why: hash === undefined ? 'was not generated' : 'was edited' };
    });
  });
  if (force || doubts.length === 0) return;
  if (isPreview) {
    const reported = doubts.map(({ file, why }) => ({ file, message: `This ${why}. --force deletes it too.` }));
    findings.push(...reported.map((finding) => ({ code: 'file-edited', line: 1, ...finding })));
    return;
  }
  const list = listOf(doubts.map(({ file, why }) => `${file} ${why}`));
  if (await questions.prompter?.confirm(`This would delete work of yours:\n${list}\nDelete it too?`, false)) return;
  throw new ModwrightError(
    'file-edited',
    `Nothing was removed, because that would delete work of yours:\n${list}`,
    'Move what you want to keep, then add --force. `modwright undo` brings every file back.',
  );
}

function reportLeftovers({ tree, findings }: Workspace, { modules, others }: Removal): void {
  for (const file of others.filter((one) => TOOL_SETTINGS.test(one))) {
    const text = tree.readText(file) ?? '';
    for (const { folder } of modules) {
      const parts = text.split(folder);
      const index = parts.findIndex((part, at) => at > 0 && !/^[\w-]/.test(part));
      if (index === -1) continue;
      const line = lineAt(text, parts.slice(0, index).join(folder).length);
      findings.push({ code: 'manual-edit', file, line, message: `This still names ${folder}. Take it out yourself.` });
    }
  }
}

function listOf(lines: readonly string[]): string {
  const more = lines.length > MAX_LISTED ? [`and ${lines.length - MAX_LISTED} more`] : [];
  return [...lines.slice(0, MAX_LISTED), ...more].map((line) => `  ${line}`).join('\n');
}
