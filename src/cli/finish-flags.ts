import { Flags } from '@oclif/core';
import type { ProgressListener } from '../changes/plan.js';
import type { Finisher, ProjectOptions } from '../migrate/finish/types.js';
import type { Language } from '../migrate/types.js';

export const languageFlag = Flags.option({
  description: 'The language to look at. Default: detected; where there are both, PHP unless only scripts have shims.',
  options: ['php', 'js'] as const,
})();

interface ProjectFlags {
  language?: Language;
  exclude?: string[];
  read?: string[];
}

export interface ChosenProject {
  language: Language;
  options: ProjectOptions;
  /** What the command does not look at. */
  notes: string[];
}

/**
 * What a command after the migration works on.
 * @param phpFlags Its flags that scripts have no use for.
 */
export async function chooseProject(
  dir: string,
  { language: given, exclude, read }: ProjectFlags,
  onProgress?: ProgressListener,
  phpFlags: Record<string, unknown> = {},
): Promise<ChosenProject> {
  const { resolveFolder } = await import('../project/root.js');
  const { assertNoPhpFlags, chooseLanguage } = await import('../migrate/language.js');
  const folder = resolveFolder(dir);
  const { language, notes, listing } = chooseLanguage({ folder, exclude, language: given }, true);
  if (language === 'js') assertNoPhpFlags({ read, ...phpFlags });
  return { language, notes, options: { folder, exclude, read: read?.map(resolveFolder), listing, onProgress } };
}

export async function finisherFor(language: Language): Promise<Finisher> {
  const [status, finalize] = await Promise.all(
    language === 'js'
      ? [import('../migrate/script/finish/status.js'), import('../migrate/script/finish/finalize.js')]
      : [import('../migrate/php/finish/status.js'), import('../migrate/php/finish/finalize.js')],
  );
  return { ...status, ...finalize };
}
