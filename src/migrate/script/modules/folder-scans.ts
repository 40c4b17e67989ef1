import type { Finding } from '../../../changes/plan.js';
import type { ScriptProject } from '../../../script/project.js';
import type { PathUse } from '../../../script/tools/tool.js';
import type { PlannedFile } from '../../../script/type-check.js';

/** The lists of files that the migration changes, where that is not known to change the program. */
export function folderScansOf({ tools, modules }: ScriptProject, planned: ReadonlyMap<string, PlannedFile>): Finding[] {
  const created = [...planned].filter(([file]) => !modules.has(file));
  const messageFor = (use: PathUse): string | undefined => {
    const sees = ([file, { origin }]: [string, PlannedFile]): boolean => tools.applies(use, file, origin);
    if (use.isVague && use.effect === 'loads' && created.length > 0) {
      return 'This lists a folder that could not be worked out, and may load what it finds. Check that no new file is in it.';
    }
    if (use.effect === 'lists') {
      const [file] = created.find(sees) ?? [];
      return file && `This ${use.what}, and will now also find ${file}. Check that this does no harm.`;
    }
    if (use.effect !== 'measures') return undefined;
    const [file] = created.find((entry) => !sees(entry) && tools.applies(use, entry[1].origin.file)) ?? [];
    return file && `This ${use.what}, and misses ${file}, whose code it covered. Add the new folder.`;
  };
  return tools.uses.flatMap((use) => {
    const message = messageFor(use);
    return message === undefined ? [] : [{ code: 'folder-scan', file: use.file, line: use.line, message }];
  });
}
