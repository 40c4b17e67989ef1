import path from 'node:path';
import { lineAt } from '../../changes/text-edits.js';
import { ModwrightError } from '../../errors.js';
import { isInFolder } from '../../project/walk.js';
import { hashOf, readRecord, recordPathOf } from '../records.js';
import type { Removal } from '../removal/hook.js';
import { listOf, refusalOf, takeOut } from '../removal/take-out.js';
import { type Generator, Session } from '../session.js';
import type { ModuleLocation } from '../target.js';
import type { Workspace } from '../workspace.js';
import { LOGIN_TABLES } from './auth.js';
import { findModule } from './part-questions.js';

export interface RemoveOptions {
  names: readonly string[];
  force: boolean;
  isPreview: boolean;
}

const DATABASE_FILE = /\.(sqlite3?|db)(-wal|-shm|-journal)?$/;
/** Files in the root that tell tools and servers about folders. */
const TOOL_SETTINGS = /^[^/]*(\.(json|xml|neon|ya?ml|config\.[cm]?[jt]s)(\.dist)?|file)$/;

export const removeModules: Generator<RemoveOptions> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  const { target, workspace } = session;
  const { tree } = workspace;
  target.assertUsable?.('module', workspace);
  const modules = await askModules(workspace, await target.modules(workspace), options.names);
  const { removal, names, dependencies, links } = await takeOut(session, modules);
  if (dependencies.length > 0) throw await refusalOf(session, modules, dependencies);

  const { files, tables } = removal;
  const kept = [...files.filter((file) => DATABASE_FILE.test(file)), ...links];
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
