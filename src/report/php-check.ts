import { projectPath } from '../changes/paths.js';
import type { PhpCheck } from '../migrate/verify/check-with-php.js';
import { count, formatFindings, printable, style } from './terminal.js';

export function formatPhpCheck({ root, php, bootstrap, passed, files, classes, findings }: PhpCheck): string[] {
  if (files.total === 0) return ['There is no migrated PHP here to check.'];
  const loaded = classes.byAutoloader + classes.byPath;
  const ways =
    bootstrap === null
      ? 'all by path, as there is no vendor/autoload.php and no --bootstrap'
      : `${classes.byAutoloader.toLocaleString('en-US')} through ${projectPath(root, bootstrap)}, ${classes.byPath.toLocaleString('en-US')} by path`;
  const isStale = findings.some(({ code }) => code === 'not-autoloaded');
  return [
    ...formatFindings(findings),
    `Valid on PHP ${php}: ${files.passed.toLocaleString('en-US')} of ${count(files.total, 'file')}.`,
    printable(
      `Loaded by each name: ${loaded.toLocaleString('en-US')} of ${count(classes.total, 'class', 'classes')}; ${ways}.`,
    ),
    ...(isStale ? ['If Composer builds the autoloader, run `composer dump-autoload` and check again.'] : []),
    passed ? style.green('No fault of the migration was found.') : style.red('The check failed.'),
  ];
}
