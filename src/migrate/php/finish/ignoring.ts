import type { Finding } from '../../../changes/plan.js';
import { UsageError } from '../../../errors.js';
import { globMatcher } from '../../../project/files.js';
import { DEPENDENCY_CODES } from './dependencies/codes.js';

/** Reads the values of `--ignore`, each `CODE` or `CODE:GLOB`. */
export function ignoreMatcher(rules: readonly string[]): (finding: Finding) => boolean {
  const tests = rules.map((rule) => {
    const [, code = '', glob] = /^([^:]*)(?::(.+))?$/s.exec(rule) ?? [];
    if (!DEPENDENCY_CODES.some((known) => known === code))
      throw new UsageError(
        `--ignore ${rule}: there is no such finding code.`,
        `Use one of ${DEPENDENCY_CODES.join(', ')}.`,
      );
    const covers = glob === undefined ? undefined : globMatcher([glob]);
    return (finding: Finding): boolean => finding.code === code && (covers?.(finding.file) ?? true);
  });
  return (finding) => tests.some((test) => test(finding));
}
