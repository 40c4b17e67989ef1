import fs from 'node:fs';
import path from 'node:path';
import { Tree } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import { APPLICATION_CONFIG, FRONT_CONTROLLERS, USUAL_CONFIGS } from '../../../frameworks/laminas/places.js';
import { adviceWithoutApplication } from '../../detect.js';
import type { ProjectKind } from '../../workspace.js';

export async function recognize(folder: string): Promise<ProjectKind | undefined> {
  const has = (file: string): boolean => fs.existsSync(path.join(folder, file));
  const hasManifest = has('composer.json');
  if (hasManifest && has(APPLICATION_CONFIG)) return 'application';
  const config = has(APPLICATION_CONFIG) ? APPLICATION_CONFIG : await configFileOf(folder);
  if (config === undefined) return hasManifest ? 'project' : undefined;
  // Such as the folder `application` of an application that keeps its config there.
  const isPart = !hasManifest && (await configFileOf(path.dirname(folder))) === `${path.basename(folder)}/${config}`;
  return isPart ? undefined : 'application';
}

/** Most folders have none of the files, and then the parser is not loaded. */
async function configFileOf(folder: string): Promise<string | undefined> {
  if (![...FRONT_CONTROLLERS, ...USUAL_CONFIGS].some((file) => fs.existsSync(path.join(folder, file))))
    return undefined;
  const { findStartUp } = await import('../../../frameworks/laminas/start-up.js');
  return findStartUp(new Tree(folder))?.configFile;
}

export function notAnApplication(root: string): ModwrightError {
  return new ModwrightError(
    'no-project',
    `${root} is not a Zend Framework or Laminas MVC application: it has no ${APPLICATION_CONFIG}, and no index.php that includes such a config.`,
    adviceWithoutApplication(root),
  );
}
