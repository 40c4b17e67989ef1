import type { Finding } from '../changes/plan.js';
import type { Repair } from './repairs.js';

/** docs/doctor.md says what each means. */
export const CODES = [
  'namespace-mismatch',
  'namespace-repeats-class',
  'letter-case',
  'psr4-fallback',
  'unreachable-class',
  'duplicate-class',
  'unqualified-global-class',
  'unknown-class',
  'late-import',
  'no-autoloader',
  'relative-include',
  'stale-class-map',
  'stale-template-map',
  'stale-autoloader',
  'stale-config-cache',
  'dependencies-missing',
  'module-not-listed',
  'module-not-autoloadable',
  'missing-factory',
  'broken-alias',
  'broken-route',
  'config-closure',
  'unreadable-file',
] as const;

export type Code = (typeof CODES)[number];

/** `error`: the code fails when it gets there. `warning`: it may, or it is fragile. */
export type Severity = 'error' | 'warning';

/** `message` is the cause. */
export interface Diagnosis extends Finding {
  code: Code;
  severity: Severity;
  fix: string;
  /** Only where it is safe. */
  repair?: Repair;
}

export function errorIf(isCertain: boolean): Severity {
  return isCertain ? 'error' : 'warning';
}
