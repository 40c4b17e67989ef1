import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Loading their libraries is most of the time that PHP takes to start. */
const HEAVY_EXTENSIONS = /curl|exif|ffi|fileinfo|gd|intl|mysql|pdo|pgsql|readline|sqlite|xsl/;

/** A folder of this process, which goes with the run's cache. */
const folderFor = (purpose: string) =>
  path.join(process.env.XDG_CACHE_HOME ?? os.tmpdir(), `${purpose}-${process.pid}`);
const LEAN = folderFor('lean-php');

/** For the rest of this test file, PHP starts without databases, downloads and the like, in a third of the time. */
export function useLeanPhp() {
  if (!fs.existsSync(LEAN)) {
    const scanned = execFileSync('php', ['-r', 'echo php_ini_scanned_files();'], { encoding: 'utf8' });
    const files = scanned.split(',').flatMap((file) => file.trim() || []);
    fs.mkdirSync(LEAN);
    for (const file of files.filter((name) => !HEAVY_EXTENSIONS.test(path.basename(name))))
      fs.copyFileSync(file, path.join(LEAN, path.basename(file)));
  }
  process.env.PHP_INI_SCAN_DIR = LEAN;
}

/** Lets Composer keep its compiled code from one start to the next. */
export function composerEnv() {
  // Compiled code has the list of extensions built in.
  const folder = folderFor(process.env.PHP_INI_SCAN_DIR === LEAN ? 'lean-composer' : 'composer');
  if (!fs.existsSync(folder)) {
    fs.mkdirSync(folder);
    const settings = ['enable_cli=1', 'file_cache_only=1', `file_cache="${folder}"`];
    fs.writeFileSync(path.join(folder, 'cache.ini'), settings.map((line) => `opcache.${line}\n`).join(''));
  }
  // An empty entry stands for PHP's usual folder.
  return { PHP_INI_SCAN_DIR: [process.env.PHP_INI_SCAN_DIR, folder].join(path.delimiter) };
}
