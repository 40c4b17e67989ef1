import { projectPath } from '../changes/paths.js';
import type { PhpCheck } from '../migrate/verify/check-with-php.js';
import { count, formatFindings, grouped, printable, style } from './terminal.js';

export function formatPhpCheck({ root, php, bootstrap, passed, files, classes, findings }: PhpCheck): string[] {
  if (files.total === 0) return ['There is no migrated PHP here to check.'];
  const loaded = classes.byAutoloader + classes.byPath;
  const ways =
    bootstrap === null
      ? 'all by path, as there is no vendor/autoload.php and no --bootstrap'
      : `${grouped(classes.byAutoloader)} through ${projectPath(root, bootstrap)}, ${grouped(classes.byPath)} by path`;
  const isStale = findings.some(({ code }) => code === 'not-autoloaded');
  return [
    ...formatFindings(findings),
    `Valid on PHP ${php}: ${grouped(files.passed)} of ${count(files.total, 'file')}.`,
    printable(`Loaded by each name: ${grouped(loaded)} of ${count(classes.total, 'class', 'classes')}; ${ways}.`),
    ...(isStale ? ['If Composer builds the autoloader, run `composer dump-autoload` and check again.'] : []),
    passed ? style.green('No fault of the migration was found.') : style.red('The check failed.'),
  ];
}
