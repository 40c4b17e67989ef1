import type { Finding } from '../../changes/plan.js';
import type { ClassIndex, NamespacedClass } from './class-index.js';
import type { OriginalProject } from './original-project.js';
import type { ClassLoader, LoadResult } from './php-binary.js';

export interface LoadContext {
  index: ClassIndex;
  original: OriginalProject;
  load: ClassLoader;
  hasAutoloader: boolean;
}

/** How a class was loaded, or why it was not. */
export type LoadVerdict = 'by-autoloader' | 'by-path' | Finding;

/** Loads a class in a fresh process for each of its names. */
export async function checkLoading(subject: NamespacedClass, context: LoadContext): Promise<LoadVerdict> {
  const { name, oldName = name, file, line } = subject;
  const finding = (code: string, message: string): Finding => ({ code, file, line, message });
  const notChecked = (cause: string): Finding => finding('not-checked', `${name} was not checked: ${cause}`);
  if (subject.runsCode) return notChecked('its file runs code when it loads.');

  const loadEachWay = async (path?: string): Promise<(LoadResult & { first: string })[]> => {
    const results = [];
    for (const first of new Set([oldName, name])) {
      results.push({ first, ...(await context.load(first, first === name ? oldName : name, path)) });
    }
    return results;
  };
  const autoloaded = context.hasAutoloader ? await loadEachWay() : [];
  // Such as a test, which its runner includes.
  const isUnknownToAutoloader = autoloaded.every(({ outcome }) => outcome === 'not-found');
  const results = isUnknownToAutoloader ? await loadEachWay(file) : autoloaded;
  const fault = results.find(({ outcome }) => outcome !== 'loaded');
  if (!fault) return isUnknownToAutoloader ? 'by-path' : 'by-autoloader';

  const failure = `With ${fault.first} loaded first: ${fault.message}`;
  if (fault.outcome === 'mismatch') return finding('alias-mismatch', `${failure}.`);
  if (fault.outcome === 'not-found') {
    if (!isUnknownToAutoloader) return finding('not-autoloaded', `The autoloader does not find ${fault.first}.`);
    if (subject.isConditional) return notChecked('it is declared under a condition that does not hold here.');
  }
  const oldError = await context.original.loadErrorOf(oldName);
  if (oldError !== undefined) return notChecked(`it did not load before the migration either: ${oldError}`);
  // With the original at hand, a class that is missing only now is the migration's fault.
  const missing = context.original.files.has(file) ? undefined : missingClassIn(fault.message);
  if (missing && !context.index.fileOf(missing) && !context.index.fileOf(missing.replace(/.*\\/, ''))) {
    return notChecked(`it needs ${missing}, which is not installed.`);
  }
  return finding('load-failed', failure);
}

function missingClassIn(message: string): string | undefined {
  return /^(?:Class|Interface|Trait) ["'](.+?)["'] not found/.exec(message)?.[1];
}
