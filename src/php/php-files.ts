import fs from 'node:fs';
import path from 'node:path';

/** Far above what real projects have. */
export const MAX_FILE_BYTES = 16 * 2 ** 20;

const PHP_EXTENSION = /\.(php[3-8]?|phtml|inc)$/i;
/** Other programs use these too. */
const SHARED_EXTENSION = /\.(module|install|theme|engine|ctp|thtml|tpl|html?|class|lib)$/i;

/** Not `Test` or `Demo`, which may be a module or a part of a library. */
const SIDE_FOLDER = /(?:^|\/)(?:(?:test|spec|fixture|example|stub|sample|demo)s?|Tests|Fixtures|TestAssets?)\//;

/** Whether a file holds PHP: by its extension, or by its start where that leaves doubt. */
export function isPhpFile(root: string, file: string): boolean {
  if (PHP_EXTENSION.test(file)) return true;
  if (SHARED_EXTENSION.test(file)) return /<\?(php\s|=)/i.test(startOf(path.join(root, file), 65536));
  return path.extname(file) === '' && /^(#!.*\r?\n)?<\?php\s/.test(startOf(path.join(root, file), 200));
}

/** Whether a file's name alone says PHP, so that failing to read it is worth a report. */
export function hasPhpExtension(file: string): boolean {
  return PHP_EXTENSION.test(file);
}

/** Tests, fixtures and examples, which are often broken on purpose or loaded in ways of their own. */
export function isSideFile(file: string): boolean {
  return SIDE_FOLDER.test(file);
}

/** By the start of a source that was read byte by byte. PHP cannot run such a file. */
export function isUtf16(source: string): boolean {
  return /^(?:\xff\xfe|\xfe\xff|\0?<\0\?)/.test(source);
}

function startOf(file: string, length: number): string {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, 'r');
    const buffer = Buffer.allocUnsafe(length);
    return buffer.toString('latin1', 0, fs.readSync(descriptor, buffer));
  } catch {
    return '';
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
