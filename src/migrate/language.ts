import fs from 'node:fs';
import path from 'node:path';
import { hasPhpExtension } from '../php/php-files.js';
import { type FileListing, listFiles } from '../project/files.js';
import { isScriptFile } from '../script/extensions.js';
import type { Language } from './types.js';

const LEGACY_DECLARATION = /\b(class|interface|enum|function|var|let|const)\s+[A-Z][\w$]*[a-z][\w$]*_[A-Za-z]/;
const SCREAMING_PREFIX_DECLARATION = /\b(class|interface|function)\s+[A-Z][A-Z\d]*_[A-Za-z]/;

export interface DetectedLanguage {
  language: Language;
  /** A PHP project whose scripts seem to have underscore-named classes too. */
  hasLegacyScripts: boolean;
}

/** Goes by file names, and parses nothing. PHP wins where there are both, and where there is neither. */
export function detectLanguage(
  folder: string,
  isExcluded: (file: string) => boolean,
  listing: FileListing = listFiles(folder),
): DetectedLanguage {
  const files = listing.own.filter((file) => !isExcluded(file));
  const scripts = files.filter(isScriptFile);
  // Shaders and other includes use `.inc` too.
  const isPhp = (file: string): boolean =>
    hasPhpExtension(file) && (!file.endsWith('.inc') || textOf(folder, file).includes('<?'));
  if (scripts.length > 0 && !files.some(isPhp)) return { language: 'js', hasLegacyScripts: false };
  const hasLegacyScripts = scripts.some((file) => !file.includes('.min.') && declaresLegacyName(textOf(folder, file)));
  return { language: 'php', hasLegacyScripts };
}

function declaresLegacyName(text: string): boolean {
  return LEGACY_DECLARATION.test(text) || SCREAMING_PREFIX_DECLARATION.test(text);
}

function textOf(folder: string, file: string): string {
  try {
    return fs.readFileSync(path.join(folder, file), 'latin1');
  } catch {
    // The planner of that file's language reports it.
    return '';
  }
}
