import { compareFindings, type Finding } from '../../changes/plan.js';
import { UsageError } from '../../errors.js';
import { globMatcher } from '../../project/files.js';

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
  'published',
] as const;

export type DependencyCode = (typeof DEPENDENCY_CODES)[number];

/** A place that needs something that a migration left behind, in either language. */
export interface Need<Entry> extends Finding {
  code: DependencyCode;
  /** The classes whose old name it may need. */
  entries: readonly Entry[];
  /** Whether the program is known to break here without the old names. Passing tests do not outweigh that. */
  isCertain?: boolean;
  /** What frees the place from them. One that is not shown to be safe takes `--trust-tests` or `--rename-strings`. */
  mend?: { isSafe: boolean };
}

/** What the user knows that the code does not show. */
export interface Word {
  /** Globs of old names that stay whatever the analysis says. */
  keep?: readonly string[];
  /** Findings that keep nothing, each as `CODE`, `CODE:GLOB` or `CODE:FILE:LINE`. */
  ignore?: readonly string[];
  /** Globs of files in which a name gets the new spelling although it may be data. */
  renameStrings?: readonly string[];
  /** Whether all that is only suspected is passed over, and every mend is made. */
  trustTests?: boolean;
}

/** What the user's word makes of a place. */
export class Verdicts {
  readonly isIgnored: (finding: Finding) => boolean;
  private readonly isChosen: (file: string) => boolean;

  constructor(private readonly word: Word) {
    this.isIgnored = ignoreMatcher(word.ignore ?? []);
    this.isChosen = globMatcher(word.renameStrings ?? []);
  }

  /** Only the tests speak for it. */
  readonly isTrusted = (need: Need<unknown>): boolean =>
    this.word.trustTests === true && !need.isCertain && !this.isIgnored(need);

  readonly isPassedOver = (need: Need<unknown>): boolean => this.isIgnored(need) || this.isTrusted(need);

  /** @param isTestable Whether passing tests are reason enough. */
  allowsMend(need: Need<unknown>, isTestable = true): boolean {
    const isAskedFor = (this.word.trustTests === true && isTestable) || this.isChosen(need.file);
    return need.mend !== undefined && (need.mend.isSafe || (isAskedFor && !this.isIgnored(need)));
  }
}

/** As plain findings in the order of the files, each once. */
export function findingsOf(dependencies: readonly Finding[]): Finding[] {
  const findings = dependencies.map(({ code, file, line, message }) => ({ code, file, line, message }));
  return [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()].sort(compareFindings);
}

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
