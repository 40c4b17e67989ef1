import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Keeps the facts that tests cache out of the user's cache folder. */
export function setup() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-cache-'));
  process.env.XDG_CACHE_HOME = folder;
  return () => fs.rmSync(folder, { recursive: true, force: true });
}
