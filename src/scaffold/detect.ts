import fs from 'node:fs';
import path from 'node:path';
import { Tree } from '../changes/tree.js';
import { UsageError } from '../errors.js';
import { FRONT_CONTROLLERS } from '../frameworks/laminas/places.js';
import { loadSettings } from '../project/load-settings.js';
import { type NamedTarget, targetFlags, targetNamed } from './targets.js';
import type { ProjectKind } from './workspace.js';

export interface DetectedProject {
  root: string;
  target: NamedTarget;
  kind: ProjectKind;
}

/**
 * The nearest project, from `start` up to the top of its repository. A plain project inside an application
 * of the same target, such as a module with its own composer.json, counts as part of the application.
 */
export async function detectProject(
  start: string,
  targets: readonly NamedTarget[],
): Promise<DetectedProject | undefined> {
  const found = await Promise.all(foldersUpwards(start).map((root) => projectsIn(root, targets)));
  const [nearest, ...outer] = found.filter((projects) => projects.length > 0);
  const project = nearest && (await chooseAmong(nearest));
  if (project?.kind !== 'project') return project;
  return outer.flat().find(({ target, kind }) => target === project.target && kind === 'application') ?? project;
}

/** The script that takes the requests of the site that a folder is part of, whatever that is built with. Absolute. */
export function frontControllerAround(folder: string): string | undefined {
  const folders = foldersUpwards(folder);
  // Outside a project, a folder further up may be a web server's root, with many sites below it.
  const top = folders.findIndex((one) => ['.git', 'composer.json'].some((name) => fs.existsSync(path.join(one, name))));
  return folders
    .slice(0, Math.max(top, 0) + 1)
    .flatMap((one) => FRONT_CONTROLLERS.map((file) => path.join(one, file)))
    .find((file) => fs.existsSync(file));
}

/** What to do where a generator finds no application. It never leads to a new one on top of someone's own. */
export function adviceWithoutApplication(folder: string): string {
  const front = frontControllerAround(folder);
  if (front === undefined) {
    return 'Run the command inside an application, or create one in an empty folder with `modwright scaffold app DIR`.';
  }
  return `If this is a Laminas MVC application, let ${path.relative(folder, front)} include its config by a plain path, as in \`Application::init(require 'config/application.config.php')\`. Modules cannot be added to other kinds of application.`;
}

function foldersUpwards(folder: string): string[] {
  const isTop = folder === path.dirname(folder) || fs.existsSync(path.join(folder, '.git'));
  return isTop ? [folder] : [folder, ...foldersUpwards(path.dirname(folder))];
}

async function projectsIn(root: string, targets: readonly NamedTarget[]): Promise<DetectedProject[]> {
  const projects: DetectedProject[] = [];
  for (const target of targets) {
    const kind = await target.recognize(root);
    if (kind) projects.push({ root, target, kind });
  }
  return projects;
}

async function chooseAmong(projects: readonly DetectedProject[]): Promise<DetectedProject | undefined> {
  const [first, second] = projects;
  if (!first || !second) return first;
  const targets = projects.map(({ target }) => target);
  const settings = await loadSettings(new Tree(first.root));
  if (settings.target !== undefined) return projects[targets.indexOf(targetNamed(targets, settings.target))];
  const applications = projects.filter(({ kind }) => kind === 'application');
  if (applications.length === 1) return applications[0];
  throw new UsageError(
    `${first.root} holds more than one kind of project.`,
    `Use ${targetFlags(targets)}, or set "target" in modwright.json.`,
  );
}
