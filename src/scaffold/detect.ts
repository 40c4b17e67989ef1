import fs from 'node:fs';
import path from 'node:path';
import { Tree } from '../changes/tree.js';
import { UsageError } from '../errors.js';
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
  const [nearest, ...outer] = foldersUpwards(start)
    .map((root) => projectsIn(root, targets))
    .filter((projects) => projects.length > 0);
  const project = nearest && (await chooseAmong(nearest));
  if (project?.kind !== 'project') return project;
  return outer.flat().find(({ target, kind }) => target === project.target && kind === 'application') ?? project;
}

function foldersUpwards(folder: string): string[] {
  const isTop = folder === path.dirname(folder) || fs.existsSync(path.join(folder, '.git'));
  return isTop ? [folder] : [folder, ...foldersUpwards(path.dirname(folder))];
}

function projectsIn(root: string, targets: readonly NamedTarget[]): DetectedProject[] {
  return targets.flatMap((target) => {
    const kind = target.recognize(root);
    return kind ? { root, target, kind } : [];
  });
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
