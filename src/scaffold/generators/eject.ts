import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../errors.js';
import { setJsonValue } from '../../project/json-file.js';
import { loadSettings } from '../../project/load-settings.js';
import { SETTINGS_FILE, SETTINGS_VERSION } from '../../project/settings-file.js';
import { askTarget, findProject, type Generator, Session } from '../session.js';
import { BUILT_IN_TEMPLATES, EARLIER_FOLDER, listTemplates, TEMPLATE_SUFFIX } from '../templates.js';

const DEFAULT_FOLDER = 'modwright-templates';

/** Copies built-in templates into the project, and names their folder in its settings. */
export const ejectTemplates: Generator<{ only?: string; to?: string }> = async ({ only = '', to }, invocation) => {
  const project = await findProject(invocation);
  const target =
    project?.target ?? (await askTarget(invocation, `There is no project in ${invocation.cwd} or above it.`));
  const session = await Session.open(target, project?.root ?? invocation.cwd, project?.kind, invocation);
  const { workspace } = session;
  const { tree } = workspace;
  const settings = await loadSettings(tree);
  const folder = path.posix
    .normalize((to ?? settings.templates ?? DEFAULT_FOLDER).replaceAll('\\', '/'))
    .replace(/\/$/, '');

  const namesIn = (top: string, folder = top): string[] =>
    listTemplates(folder).map((name) => `${top}/${name}${TEMPLATE_SUFFIX}`);
  const earlier = session.edition === 1 ? namesIn(target.name, `${EARLIER_FOLDER}/${target.name}`) : [];
  const all = [...new Set([...namesIn(target.name), ...earlier, ...namesIn('shared')])];
  const chosen = all.filter((name) => name.startsWith(only) || name.startsWith(`${target.name}/${only}`));
  if (chosen.length === 0) {
    const groups = new Set(all.map((name) => name.split('/').slice(0, 2).join('/')));
    throw new UsageError(`No template's name starts with "${only}".`, `Choose from: ${[...groups].join(', ')}.`);
  }
  for (const name of chosen) {
    const source = path.join(BUILT_IN_TEMPLATES, earlier.includes(name) ? EARLIER_FOLDER : '', name);
    workspace.create(`${folder}/${name}`, fs.readFileSync(source));
  }

  if (!tree.exists(SETTINGS_FILE)) {
    tree.write(SETTINGS_FILE, `${JSON.stringify({ version: SETTINGS_VERSION, templates: folder }, null, 2)}\n`);
  } else if (settings.templates === undefined || to !== undefined) {
    setJsonValue(tree, SETTINGS_FILE, ['templates'], folder);
  }
  workspace.notes.push(
    `Edit the templates in ${folder}/. Delete those you do not change, so that they stay up to date.`,
  );
  return session;
};
