import { ModwrightError } from '../../../errors.js';
import { COMPOSER_FILE } from '../../../project/composer.js';
import {
  isJsonObject,
  type JsonObject,
  parseJsonObject,
  readJsonObject,
  setJsonValue,
} from '../../../project/json-file.js';
import { adviceWithoutApplication } from '../../detect.js';
import { addIgnoreLines } from '../../ignore-file.js';
import type { Requests } from '../../target.js';
import { listTemplates } from '../../templates.js';
import { addRequirement } from '../project/packages.js';
import type { Project } from '../project/project.js';
import { importClasses } from '../source/imports.js';
import { renderTemplate } from '../source/writer.js';
import { setUpDatabase } from './database.js';

/** Files that other generators or the user go on to edit, and that a project may have already. */
const KEPT = /^(README\.md|public\/index\.php|php\w+\.\w+\.dist)$|\.config\.php$/;

const FRONT_CONTROLLER = 'public/index.php';
/** No other application has this. */
const GENERATED_FILE = 'module/Application/src/View/Helper/MainMenuFactory.php';

export async function addApplication({ name }: Requests['app'], project: Project): Promise<void> {
  const { tree, workspace } = project;
  assertReplacesNothing(project);
  // First, since it tells what the application runs on.
  const manifest = workspace.templates.render(`laminas/app/${COMPOSER_FILE}`, { name });
  if (tree.exists(COMPOSER_FILE)) joinManifest(project, parseJsonObject(COMPOSER_FILE, Buffer.from(manifest)));
  else tree.write(COMPOSER_FILE, manifest);

  for (const file of listTemplates('laminas/app').filter((template) => template !== COMPOSER_FILE)) {
    const text = renderTemplate(project, `app/${file}`, { name });
    const content = file.endsWith('.php') ? importClasses(text) : text;
    if (file === '.gitignore') addIgnoreLines(tree, content.trim().split(/\r?\n/));
    else if (!KEPT.test(file) || !tree.exists(file)) workspace.create(file, content);
  }
  workspace.generate('shared/style.css', 'public/css/style.css');
  await setUpDatabase(project, project.moduleNamed('Application'));
  workspace.suggest('composer serve');
}

/** No flag overrides this. In an application that was generated, the command restores what is missing. */
function assertReplacesNothing({ tree, workspace, startUp }: Project): void {
  if (workspace.kind === 'application') {
    if (tree.exists(GENERATED_FILE)) return;
    throw new ModwrightError(
      'application-exists',
      `${tree.root} holds an application already, whose config is ${startUp.configFile}. Nothing was written.`,
      'Add to it with `modwright scaffold module NAME`, or name an empty folder for the new one.',
    );
  }
  if (!tree.exists(FRONT_CONTROLLER)) return;
  throw new ModwrightError(
    'application-exists',
    `${tree.root} holds an application already, and a new one would replace its ${FRONT_CONTROLLER}. Nothing was written.`,
    adviceWithoutApplication(tree.root),
  );
}

/** Adds what the application needs to a composer.json that exists, and changes nothing that it says. */
function joinManifest(project: Project, manifest: JsonObject): void {
  const join = (wanted: JsonObject, present: unknown, keys: string[]): void => {
    for (const [key, value] of Object.entries(wanted)) {
      const existing = isJsonObject(present) ? present[key] : undefined;
      if (isJsonObject(value)) join(value, existing, [...keys, key]);
      else if (existing !== undefined) continue;
      else if (keys[0] === 'require' && key.includes('/')) addRequirement(project, key, String(value));
      else setJsonValue(project.tree, COMPOSER_FILE, [...keys, key], value);
    }
  };
  const needed = Object.entries(manifest).filter(([key]) => /^(require|autoload|scripts)/.test(key));
  join(Object.fromEntries(needed), readJsonObject(project.tree, COMPOSER_FILE), []);
  project.needsAutoloadDump = true;
}
