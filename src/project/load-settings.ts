import type { Tree } from '../changes/tree.js';
import { SETTINGS_FILE, SETTINGS_VERSION } from './settings-file.js';
import type { Settings } from './settings.js';

/** Reads the settings. The validator is slow to load, so a project without the file does not pay for it. */
export async function loadSettings(tree: Tree): Promise<Settings> {
  if (!tree.exists(SETTINGS_FILE)) return { version: SETTINGS_VERSION };
  const { readSettings } = await import('./settings.js');
  return readSettings(tree);
}
