import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { leavesProject, projectPath } from '../changes/paths.js';
import type { Tree } from '../changes/tree.js';
import { attempt } from '../errors.js';
import { type JsonObject, objectAt, parseJsonObject, strings } from './json-file.js';

export const COMPOSER_FILE = 'composer.json';

/** The file that Composer would read in this project: the one that COMPOSER names, if the project has it. */
export function composerFileOf(tree: Tree): string {
  const named = projectPath(tree.root, path.resolve(tree.root, process.env.COMPOSER?.trim() || COMPOSER_FILE));
  return !leavesProject(named) && tree.exists(named) ? named : COMPOSER_FILE;
}

/** The files by which the root of a Composer project is told. */
export function composerMarkers(): string[] {
  const named = process.env.COMPOSER?.trim();
  return named ? [COMPOSER_FILE, named] : [COMPOSER_FILE];
}

/** Where Composer installs, relative to the root: by its variable, else the project's setting, else the user's. */
export function vendorFolderOf(root: string, manifest: JsonObject): string {
  const settingIn = (json: JsonObject): string | undefined => strings(objectAt(json, 'config')['vendor-dir'])[0];
  const setting = process.env.COMPOSER_VENDOR_DIR || (settingIn(manifest) ?? settingIn(userConfig()) ?? 'vendor');
  const expanded = setting
    .replace(/^~(?=[\\/])/, () => os.homedir())
    .replace(/^(?:\$(\w+)|%(\w+)%)/, (_, unix?: string, windows?: string) => process.env[unix ?? windows ?? ''] ?? '')
    .replaceAll('\\', '/');
  // The root is a real path, and an absolute setting may reach it through a link.
  const real = path.isAbsolute(expanded) ? attempt(() => fs.realpathSync(expanded)) : undefined;
  return projectPath(root, real ?? path.resolve(root, expanded));
}

function userConfig(): JsonObject {
  const { COMPOSER_HOME, APPDATA, XDG_CONFIG_HOME } = process.env;
  const usual = APPDATA
    ? [path.join(APPDATA, 'Composer')]
    : [
        path.join(XDG_CONFIG_HOME || path.join(os.homedir(), '.config'), 'composer'),
        path.join(os.homedir(), '.composer'),
      ];
  const home = COMPOSER_HOME || usual.find((folder) => fs.existsSync(folder));
  if (!home) return {};
  return attempt(() => parseJsonObject(home, fs.readFileSync(path.join(home, 'config.json')))) ?? {};
}
