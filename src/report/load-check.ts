import { projectPath } from '../changes/paths.js';
import type { NodeCheck } from '../migrate/verify/check-with-node.js';
import type { PhpCheck } from '../migrate/verify/check-with-php.js';
import { count, formatFindings, grouped, printable, style } from './terminal.js';

export function formatCheck(check: PhpCheck | NodeCheck): string[] {
  if ('php' in check && check.files.total === 0) return ['There is no migrated PHP here to check.'];
  return [
    ...formatFindings(check.findings),
    ...('php' in check ? formatPhpFigures(check) : formatNodeFigures(check)),
    check.passed ? style.green('No fault of the migration was found.') : style.red('The check failed.'),
  ];
}

function formatNodeFigures({ node, files, classes }: NodeCheck): string[] {
  return [
    `Imports of old names and of shims lead somewhere: ${grouped(files.passed)} of ${count(files.total, 'file')}.`,
    `Loaded by each path on Node ${node}: ${grouped(classes.loaded)} of ${count(classes.total, 'class', 'classes')}.`,
  ];
}

function formatPhpFigures({ root, php, bootstrap, files, classes, findings }: PhpCheck): string[] {
  const loaded = classes.byAutoloader + classes.byPath;
  const ways =
    bootstrap === null
      ? 'all by path, as there is no vendor/autoload.php and no --bootstrap'
      : `${grouped(classes.byAutoloader)} through ${projectPath(root, bootstrap)}, ${grouped(classes.byPath)} by path`;
  const isStale = findings.some(({ code }) => code === 'not-autoloaded');
  return [
    `Valid on PHP ${php}: ${grouped(files.passed)} of ${count(files.total, 'file')}.`,
    printable(`Loaded by each name: ${grouped(loaded)} of ${count(classes.total, 'class', 'classes')}; ${ways}.`),
    ...(isStale ? ['If Composer builds the autoloader, run `composer dump-autoload` and check again.'] : []),
  ];
}
