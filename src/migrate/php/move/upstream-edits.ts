import type { Finding } from '../../../changes/plan.js';
import type { Codebase } from '../codebase.js';
import { matcherOf } from '../ownership.js';

/** One finding for each framework or library whose copy a plan edits. */
export function upstreamFindings({ tree, upstream }: Codebase): Finding[] {
  if (upstream.length === 0) return [];
  const edited = tree.changes().flatMap(({ file, before }) => (before ? file : []));
  return upstream.flatMap(({ name, places }) => {
    const files = edited.filter(matcherOf(places));
    const [file] = files;
    if (file === undefined) return [];
    const touched = places.filter((place) => files.some((other) => other.startsWith(place)));
    const where = touched.slice(0, 3).join(', ') + (touched.length > 3 ? ' and more' : '');
    const count = files.length === 1 ? '1 file is' : `${files.length} files are`;
    const message = `${count} edited in the copy of ${name} in ${where}. Its next release would overwrite that, and your code would lose the new names. To keep it as released, name the folder of your own code, or use --exclude.`;
    return { code: 'upstream-edited', file, line: 1, message };
  });
}
