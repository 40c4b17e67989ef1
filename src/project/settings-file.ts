export const SETTINGS_FILE = 'modwright.json';
export const SETTINGS_VERSION = 1;
/** Releases that read version 1 refuse a key they do not know. A file gets this version with its first remembered flag. */
export const VERSION_WITH_CHOICES = 2;
