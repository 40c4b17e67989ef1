export const SETTINGS_FILE = 'modwright.json';
export const SETTINGS_VERSION = 1;
