/** The kinds of place that keep a shim. docs/after-migration.md says what to do about each. */
export const DEPENDENCY_CODES = [
  'old-name-in-code',
  'old-name-in-string',
  'computed-name',
  'name-at-run-time',
  'name-in-config',
  'name-as-data',
  'name-in-message',
  'stored-name',
  'outside-caller',
  'old-path',
  'loads-by-old-name',
] as const;

export type DependencyCode = (typeof DEPENDENCY_CODES)[number];
