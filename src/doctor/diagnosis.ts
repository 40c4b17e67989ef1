import type { Finding } from '../changes/plan.js';
import { lineAt } from '../changes/text-edits.js';
import type { PhpFile } from '../php/facts/php-file.js';
import type { Declaration } from '../php/program/class-directory.js';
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
  'import-clash',
  'invalid-header',
  'unknown-function',
  'no-autoloader',
  'load-order',
  'missing-include',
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
  'unreadable-folder',
] as const;

export type Code = (typeof CODES)[number];

/** `message` is the cause. */
export interface Diagnosis extends Finding {
  code: Code;
  /** `error`: the code fails when it gets there. `warning`: it may, or it is fragile. */
  severity: 'error' | 'warning';
  fix: string;
  /** Only where it is safe. */
  repair?: Repair;
  /** The classes that do not load for this same cause, and so need no word of their own. */
  covers?: (declaration: Declaration) => boolean;
  /** The names that a run fails on for this cause. */
  names?: string[];
  /** Whether PHP refuses the file, so that what its names would mean is of no account. */
  voids?: boolean;
  /** Whether the run of a script has shown it. */
  isFromRun?: boolean;
}

export type Place = Pick<Finding, 'file' | 'line'>;
type Details = Pick<Diagnosis, 'message' | 'fix' | 'repair' | 'covers' | 'names' | 'voids'>;

export const error = errorIf.bind(undefined, true);
export const warning = errorIf.bind(undefined, false);

/** An error where the failure is certain, and otherwise a warning. */
export function errorIf(isCertain: boolean, code: Code, { file, line }: Place, details: Details): Diagnosis {
  return { code, severity: isCertain ? 'error' : 'warning', file, line, ...details };
}

export function placeAt({ path, source }: PhpFile, offset: number): Place {
  return { file: path, line: lineAt(source, offset) };
}
