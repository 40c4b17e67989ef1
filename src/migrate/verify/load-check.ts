import type { Finding } from '../../changes/plan.js';
import type { Program } from '../../php/program/program.js';
import type { ClassLoader } from './class-loader.js';
import { type NamespacedClass, ownFileOf } from './class-locations.js';
import type { OriginalProject } from './original-project.js';

export interface LoadContext {
  program: Program;
  original: OriginalProject;
  loader: ClassLoader;
  /** The files to include before asking for an old name, and for a new one. */
  bootstraps: { old: string[]; new: string[] };
  /** The old names that the autoloader never found, as the project loads them in another way. */
  loadedOtherwise: ReadonlySet<string>;
}

/** How a class was loaded and from which file, or why it was not. */
export type LoadVerdict = { way: 'autoloader' | 'path'; file: string } | Finding;

/** Loads a class in a fresh process for each of its names. */
export async function checkLoading(subject: NamespacedClass, context: LoadContext): Promise<LoadVerdict> {
  const { name, oldName = name, file, line } = subject;
  const finding = (code: string, message: string): Finding => ({ code, file, line, message });
  const notChecked = (cause: string): Finding => finding('not-checked', `${name} was not checked: ${cause}`);
  if (subject.runsCode) return notChecked('its file runs code when it loads.');

  const results = await Promise.all(
    [...new Set([oldName, name])].map(async (first) => {
      const [second, bootstraps] = first === name ? [oldName, context.bootstraps.new] : [name, context.bootstraps.old];
      return { first, ...(await context.loader.load({ bootstraps, first, second, file })) };
    }),
  );
  const byPath = results.filter(({ way }) => way === 'path');
  const fault =
    results.find(({ outcome }) => outcome === 'mismatch') ?? results.find(({ outcome }) => outcome !== 'loaded');
  // An autoloader may know neither name, as of a test, which its runner includes.
  const lost =
    byPath.length < results.length && byPath.find(({ first }) => first === name || !context.loadedOtherwise.has(first));
  if (lost && fault?.outcome !== 'mismatch')
    return finding('not-autoloaded', `The autoloader does not find ${lost.first}.`);
  if (!fault) return { way: byPath[0]?.way ?? 'autoloader', file: results[0]?.message.replaceAll('\\', '/') ?? '' };

  const failure = `With ${fault.first} loaded first: ${fault.message}`;
  if (fault.outcome === 'mismatch') return finding('alias-mismatch', `${failure}.`);
  if (fault.outcome === 'not-found' && subject.isConditional) {
    return notChecked('it is declared under a condition that does not hold here.');
  }
  const oldError = await context.original.loadErrorOf(oldName);
  if (oldError !== undefined) return notChecked(`it did not load before the migration either: ${oldError}`);
  // With the original at hand, a class that is missing only now is the migration's fault.
  const missing = context.original.files.has(file) ? undefined : missingClassIn(fault.message);
  if (missing && !ownFileOf(context.program, missing) && !ownFileOf(context.program, missing.replace(/.*\\/, ''))) {
    return notChecked(`it needs ${missing}, which is not installed.`);
  }
  return finding('load-failed', failure);
}

function missingClassIn(message: string): string | undefined {
  return /^(?:Class|Interface|Trait) ["'](.+?)["'] not found/.exec(message)?.[1];
}
