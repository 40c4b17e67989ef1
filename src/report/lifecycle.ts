import { groupBy } from '../collections.js';
import type { CallersPlan } from '../migrate/finish/types.js';
import type { RequiresPlan } from '../migrate/php/finish/requires.js';
import { count, grouped, printable, someOf, style } from './terminal.js';

const ITEMS_SHOWN = 20;

export function formatCallers({ classes, helperUses, addsShims }: CallersPlan): string[] {
  const total = `References to ${count(classes.length, 'class', 'classes')} of the library get the new names.`;
  return [
    style.bold(classes.length > 0 ? total : "No references to the library's old names are left."),
    ...(helperUses > 0
      ? [`${count(helperUses, 'use')} of the LegacyName helper, where code reads a class's name.`]
      : []),
    ...(addsShims
      ? [
          "The library's names go into the project's own legacy-names/, since nothing shows that it loads the library's. With Composer, run `composer dump-autoload` afterwards.",
        ]
      : []),
  ];
}

export function formatRequires({ removed, kept, findings, plainScripts, checkingFiles }: RequiresPlan): string[] {
  const lacksAutoloader = findings.some(({ code }) => code === 'require-before-autoloader');
  return [
    style.bold(`${count(removed.length, 'line')} to remove${kept > 0 ? `, ${grouped(kept)} to keep` : ''}.`),
    ...(plainScripts.length > 0 ? [`These scripts show no autoloader: ${byFolder(plainScripts)}.`] : []),
    ...(lacksAutoloader
      ? ['If a script gets the autoloader in a way that its code does not show, name it with --autoloaded.']
      : []),
    ...(checkingFiles.length > 0
      ? [
          `These files check what is loaded, and may mean any class: ${byFolder(checkingFiles)}.`,
          'If they do not count on a require line elsewhere, name them with --ignore-checks.',
        ]
      : []),
    ...(removed.length > 0 ? ['Code outside the project that includes these files now needs the autoloader too.'] : []),
  ];
}

/** `bin/cron.php, demos/ (40 files)`: short enough to read, and ready to pass as globs. */
function byFolder(files: readonly string[]): string {
  const groups = groupBy(files, (file) => file.replace(/\/.*/s, '/'));
  const room = Math.max(1, ITEMS_SHOWN - groups.size);
  const parts = [...groups].flatMap(([folder, some]) =>
    some.length > room ? `${folder} (${count(some.length, 'file')})` : some,
  );
  return printable(someOf(parts, ITEMS_SHOWN));
}
