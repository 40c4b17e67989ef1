export const SETTINGS_FILE = 'modwright.json';
export const SETTINGS_VERSION = 1;
/** Releases that read version 1 refuse a key they do not know. A file gets this version with its first remembered flag. */
export const VERSION_WITH_CHOICES = 2;
export const LATEST_SETTINGS_VERSION = 3;

const CHOICES_OF_VERSION_2 = ['exclude', 'read', 'stored', 'overrule', 'root', 'to', 'map', 'php'];

/** The lowest version that has these flags. */
export function versionWith(flags: readonly string[]): number {
  return flags.every((flag) => CHOICES_OF_VERSION_2.includes(flag)) ? VERSION_WITH_CHOICES : LATEST_SETTINGS_VERSION;
}
