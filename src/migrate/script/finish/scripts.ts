import { Tree } from '../../../changes/tree.js';
import { openScripts } from '../../../frameworks/script-tools.js';
import { globMatcher } from '../../../project/files.js';
import type { Choices } from '../../../project/settings.js';
import type { LoadOptions, ScriptProject } from '../../../script/project.js';
import { recallChoices, withChoices } from '../../choices.js';
import type { ProjectOptions } from '../../finish/types.js';
import type { LegacyClass } from '../classes.js';
import { planClasses, scriptRootOf, sparingLongChains } from '../plan.js';

/** The scripts of a project, under the flags that earlier runs were given. */
export interface Scripts {
  project: ScriptProject;
  choices: Choices;
  loading: LoadOptions;
}

/** @param work Is called again if a file turns out to be too deep for it, and that file is then left alone. */
export async function withScripts<Result>(
  { folder, exclude = [], onProgress }: ProjectOptions,
  work: (scripts: Scripts) => Result,
): Promise<Result> {
  const root = scriptRootOf(folder);
  const choices = await recallChoices(new Tree(root), 'js');
  const isExcluded = globMatcher([...(choices.exclude ?? []), ...exclude]);
  return sparingLongChains((countsChains) => {
    const loading = { isExcluded, includeGenerated: false, countsChains, onProgress };
    return work({ project: openScripts(new Tree(root), loading), choices, loading });
  });
}

/** The reasons for holds are not stored: they are found again, so that they describe the code as it is now. */
export function unmovedIn({ project, choices }: Scripts): LegacyClass[] {
  const { root } = project.tree;
  return planClasses(project, withChoices({ folder: root, prefixes: [], exclude: [] }, choices, root)).classes;
}
