import path from 'node:path';
import { Args, Flags } from '@oclif/core';
import { saveOutputFile } from '../../cli/output-file.js';
import { type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import type { ClassOutcome, Language } from '../../migrate/types.js';

export interface MigrationResult extends WriteResult {
  language: Language;
  classes: ClassOutcome[];
}

export default class MigrateNamespaces extends WritingCommand {
  static override summary = 'Turn Acme_Db_Table into Acme\\Db\\Table, with shims that keep old callers working.';
  static override examples = [
    '<%= config.bin %> migrate namespaces --dry-run',
    '<%= config.bin %> migrate namespaces --prefix Acme_Db --exclude tests',
    '<%= config.bin %> migrate namespaces --write-map names.json',
    '<%= config.bin %> migrate namespaces --map names.json --to src',
  ];
  static override args = {
    dir: Args.string({ description: 'The project, or the part of it whose classes should move.', default: '.' }),
  };
  static override flags = {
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
    root: Flags.string({ description: 'Put this namespace before every new name.', helpValue: 'Vendor' }),
    to: Flags.string({ description: 'Move the classes into this folder of the project.', helpValue: 'DIR' }),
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
    'alias-only': Flags.boolean({ description: 'PHP: change no declaration, and add the new names as aliases.' }),
    deprecations: Flags.boolean({
      description: 'PHP: raise a silenced E_USER_DEPRECATED when a class is loaded by its old name.',
      exclusive: ['alias-only'],
    }),
    map: Flags.string({ description: 'Take new names from this file.', helpValue: 'FILE' }),
    'write-map': Flags.string({
      description: 'Save the proposed names for editing, and leave the project as it is.',
      helpValue: 'FILE',
    }),
  };

  async run(): Promise<MigrationResult> {
    const { args, flags } = await this.parse(MigrateNamespaces);
    const { resolveFolder } = await import('../../project/root.js');
    const { formatNameMap, readNameMap } = await import('../../migrate/name-map.js');
    const { planMigration } = await import('../../migrate/plan.js');
    const { formatMigration } = await import('../../report/migration.js');
    const plan = await planMigration({
      folder: resolveFolder(args.dir),
      prefixes: flags.prefix ?? [],
      exclude: flags.exclude ?? [],
      rootNamespace: flags.root,
      to: flags.to,
      php: flags.php,
      language: flags.language,
      includeGenerated: flags['include-generated'],
      stored: flags.stored,
      aliasOnly: flags['alias-only'],
      deprecations: flags.deprecations,
      map: flags.map === undefined ? undefined : readNameMap(flags.map),
      onProgress: await this.progressListener(),
    });
    const { language, classes, findings } = plan;

    const mapFile = flags['write-map'];
    if (mapFile !== undefined && !flags['dry-run']) {
      // Any other map may hold names that the user chose.
      const isMapInUse = flags.map !== undefined && path.resolve(flags.map) === path.resolve(mapFile);
      saveOutputFile(mapFile, formatNameMap(classes), () => isMapInUse);
      this.print([`Saved the proposed names as ${mapFile}. Edit them, then run again with --map ${mapFile}.`]);
      return { root: plan.tree.root, applied: false, changes: [], findings, language, classes };
    }
    return { ...(await this.carryOut(plan, flags, formatMigration(plan))), language, classes };
  }
}
