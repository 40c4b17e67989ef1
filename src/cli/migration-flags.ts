import { Flags } from '@oclif/core';
import { readFlag } from './read-flag.js';
import { verifyFlags } from './verify-flags.js';

/** Those of `migrate namespaces`. */
export const migrationFlags = {
  prefix: Flags.string({
    description: 'Move only the classes whose name starts with this. Repeatable.',
    helpValue: 'Acme',
    multiple: true,
    multipleNonGreedy: true,
    delimiter: ',',
  }),
  exclude: Flags.string({
    description: 'Never edit these files. Repeatable.',
    helpValue: 'GLOB',
    multiple: true,
    multipleNonGreedy: true,
  }),
  read: readFlag,
  root: Flags.string({
    description: 'Put this namespace before every new name.',
    helpValue: 'Vendor',
    helpGroup: 'NAME',
  }),
  naming: Flags.option({
    description: 'PHP: whether underscores spell paths or join words. Default: detected, then kept.',
    options: ['paths', 'words', 'classic'] as const,
    helpGroup: 'NAME',
  })(),
  rename: Flags.string({
    description: 'Give a namespace to a prefix, which ends in an underscore, or a new name to one class. Repeatable.',
    helpValue: 'OLD=NEW',
    multiple: true,
    multipleNonGreedy: true,
    helpGroup: 'NAME',
  }),
  'main-class': Flags.boolean({
    description: 'PHP: also move a class such as Acme, whose name the others start with, to Acme\\Acme.',
    helpGroup: 'NAME',
  }),
  to: Flags.string({
    description: 'Move the classes into this folder of the project.',
    helpValue: 'DIR',
    helpGroup: 'PLACE',
  }),
  flat: Flags.boolean({
    description: 'PHP: put Acme\\Db\\Table into src/Db/Table.php, or the folder of --to, under one PSR-4 prefix.',
    helpGroup: 'PLACE',
  }),
  'in-place': Flags.boolean({
    description: 'PHP: move no file. Default: where a framework finds files by path, or underscores join words.',
    allowNo: true,
    helpGroup: 'PLACE',
  }),
  php: Flags.string({
    description: 'The lowest PHP version to write for. Default: the one in composer.json, or 7.4.',
    helpValue: 'VERSION',
  }),
  language: Flags.option({
    description: 'The language to migrate. Default: detected, and PHP where there are both.',
    options: ['php', 'js'] as const,
  })(),
  'include-generated': Flags.boolean({ description: 'Scripts: also migrate generated files.' }),
  stored: Flags.string({
    description: 'PHP: these classes or files have objects stored in serialized form. Repeatable.',
    helpValue: 'GLOB',
    multiple: true,
    multipleNonGreedy: true,
  }),
  overrule: Flags.string({
    description:
      'PHP: move these classes, or all that this file or line holds or keeps in place, although Modwright cannot show it to be safe. Repeatable.',
    helpValue: 'CLASS|FILE[:LINE]',
    multiple: true,
    multipleNonGreedy: true,
  }),
  'alias-only': Flags.boolean({ description: 'PHP: change no declaration, and add the new names as aliases.' }),
  deprecations: Flags.boolean({
    description: 'PHP: raise a silenced E_USER_DEPRECATED when a class is loaded by its old name.',
    exclusive: ['alias-only'],
  }),
  'new-names-in': Flags.option({
    description:
      'PHP: let these show the new names, in place of a helper call that keeps the old ones. With `stored`, an object that was stored earlier loses its private properties, unless the project is seen to store its class. Repeatable.',
    options: ['errors', 'dumps', 'stored'] as const,
    multiple: true,
    multipleNonGreedy: true,
    delimiter: ',',
  })(),
  docs: Flags.boolean({
    description: 'PHP: also rename classes in Markdown, reStructuredText and docblock prose, but not in changelogs.',
  }),
  'upgrade-guide': Flags.string({
    description: "PHP: write a guide for the project's users, with the table of names, into this file of the project.",
    helpValue: 'FILE.md',
  }),
  map: Flags.string({ description: 'Take new names from this file.', helpValue: 'FILE', helpGroup: 'NAME' }),
  'write-map': Flags.string({
    description: 'Save the proposed names for editing, and leave the project as it is.',
    helpValue: 'FILE',
    helpGroup: 'NAME',
  }),
  report: Flags.string({
    description: 'Save a page for reviewing the migration in a browser.',
    helpValue: 'FILE.html',
    helpGroup: 'PROOF',
  }),
  ...verifyFlags,
  bisect: Flags.boolean({
    description: 'If the tests or pages get worse, find the classes that cause it, hold them, and apply the rest.',
    helpGroup: 'PROOF',
  }),
};
