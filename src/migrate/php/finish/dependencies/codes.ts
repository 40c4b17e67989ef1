import type { Finding } from '../../../../changes/plan.js';
import { UsageError } from '../../../../errors.js';
import { globMatcher } from '../../../../project/files.js';

/** The kinds of place that keep a shim. docs/old-names.md says what to do about each. */
const DEPENDENCY_CODES = [
  'old-name-in-code',
  'old-name-in-string',
  'computed-name',
  'name-at-run-time',
  'name-in-config',
  'name-as-data',
  'name-in-message',
  'stored-name',
  'old-name-written',
  'outside-caller',
  'old-path',
  'loads-by-old-name',
] as const;

export type DependencyCode = (typeof DEPENDENCY_CODES)[number];

/** Reads the values of `--ignore`, each `CODE`, `CODE:GLOB` or `CODE:FILE:LINE`. */
export function ignoreMatcher(rules: readonly string[]): (finding: Finding) => boolean {
  const nextStep = `Use one of ${DEPENDENCY_CODES.join(', ')}.`;
  const tests = rules.map((rule) => {
    const [, code = '', glob, line] = /^([^:]*)(?::(.+?)(?::(\d+))?)?$/s.exec(rule) ?? [];
    if (!DEPENDENCY_CODES.some((known) => known === code))
      throw new UsageError(`--ignore ${rule}: there is no such finding code.`, nextStep);
    const covers = glob === undefined ? undefined : globMatcher([glob]);
    // Whoever needs no old name in stored data needs none written there.
    const codes = code === 'stored-name' ? [code, 'old-name-written'] : [code];
    const isAt = (finding: Finding): boolean =>
      line === undefined
        ? (covers?.(finding.file) ?? true)
        : finding.line === Number(line) && finding.file === glob?.replaceAll('\\', '/').replace(/^\.\//, '');
    return (finding: Finding): boolean => codes.includes(finding.code) && isAt(finding);
  });
  return (finding) => tests.some((test) => test(finding));
}
