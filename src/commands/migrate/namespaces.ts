import path from 'node:path';
import { Args, type Interfaces } from '@oclif/core';
import { shellWordOf } from '../../changes/paths.js';
import { catchingInterrupts } from '../../cli/interrupts.js';
import { migrationFlags } from '../../cli/migration-flags.js';
import type { Proposal } from '../../cli/name-review.js';
import { saveOutputFile } from '../../cli/output-file.js';
import { checksOf, needChecks } from '../../cli/verify-flags.js';
import { pendingChangesOf, type WriteFlags, type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import { UsageError } from '../../errors.js';
import type { ClassOutcome, Language, MigrationOptions, MigrationPlan, NamingStyle } from '../../migrate/types.js';
import type { Checks } from '../../migrate/verify/checks.js';
import type { Verification } from '../../migrate/verify/trials.js';

export interface MigrationResult extends WriteResult {
  language: Language;
  classes: ClassOutcome[];
  /** PHP: how the new names were made. */
  naming?: NamingStyle;
  /** With `--verify` or `--verify-pages`, once they have run. */
  verification?: Verification;
}

type MigrationFlags = Interfaces.InferredFlags<typeof MigrateNamespaces.flags & typeof WritingCommand.baseFlags>;

export default class MigrateNamespaces extends WritingCommand {
  static override summary = 'Turn Acme_Db_Table into Acme\\Db\\Table, with shims that keep old callers working.';
  static override examples = [
    '<%= config.bin %> migrate namespaces --dry-run',
    '<%= config.bin %> migrate namespaces --prefix Acme_Db --exclude tests',
    '<%= config.bin %> migrate namespaces --flat --main-class --docs --upgrade-guide UPGRADE.md',
    "<%= config.bin %> migrate namespaces --rename 'Acme_Jobs_=Acme\\Jobs'",
    '<%= config.bin %> migrate namespaces --write-map names.json',
    '<%= config.bin %> migrate namespaces --map names.json --to src',
    '<%= config.bin %> migrate namespaces --dry-run --report review.html',
    '<%= config.bin %> migrate namespaces --verify "phpunit --log-junit tests.xml" --junit tests.xml --bisect',
    '<%= config.bin %> migrate namespaces --verify-pages http://localhost:8080/ --bisect',
  ];
  static override args = {
    dir: Args.string({
      description: 'The project, or the part of it whose classes should move.',
      default: '.',
      ignoreStdin: true,
    }),
  };
  static override flags = migrationFlags;

  async run(): Promise<MigrationResult> {
    const { args, flags } = await this.parse(MigrateNamespaces);
    const checks = checksOf(flags);
    if (flags.bisect) needChecks('--bisect', checks);
    if (flags['in-place'] && (flags.to !== undefined || flags.flat))
      throw new UsageError('--in-place moves no file, and --to and --flat move them.', 'Leave one out.');
    const { resolveFolder } = await import('../../project/root.js');
    const { readNameMap } = await import('../../migrate/name-map.js');
    const { planMigration } = await import('../../migrate/plan.js');
    const { parseRenames } = await import('../../migrate/names/renames.js');
    const given: MigrationOptions = {
      folder: resolveFolder(args.dir),
      prefixes: flags.prefix ?? [],
      exclude: flags.exclude ?? [],
      read: flags.read?.map(resolveFolder),
      rootNamespace: flags.root,
      naming: flags.naming,
      rename: flags.rename && parseRenames(flags.rename),
      mainClass: flags['main-class'],
      to: flags.to,
      flat: flags.flat,
      inPlace: flags['in-place'],
      php: flags.php,
      language: flags.language,
      includeGenerated: flags['include-generated'],
      stored: flags.stored,
      overrule: flags.overrule,
      aliasOnly: flags['alias-only'],
      deprecations: flags.deprecations,
      newNamesIn: flags['new-names-in'],
      docs: flags.docs,
      upgradeGuide: flags['upgrade-guide'],
      map: flags.map === undefined ? undefined : readNameMap(flags.map),
      onProgress: await this.progressListener(),
    };
    const isPreview = flags['dry-run'] || flags.patch !== undefined || flags['write-map'] !== undefined;
    const first = { options: given, plan: await planMigration(given) };
    const asks = this.isInteractive && !flags.yes && !isPreview && first.plan.classes.length > 0;
    const { options, plan, answer } = asks ? await this.askAbout(first, flags) : { ...first, answer: undefined };
    const { language, classes, naming } = plan;

    if (flags.report !== undefined && !asks) await this.saveReport(flags.report, plan);
    if (flags['write-map'] !== undefined && !flags['dry-run'])
      return this.saveMap(flags['write-map'], plan, options, flags);
    if (checks && plan.tree.changes().length > 0) {
      return this.carryOutWithTests(checks, plan, options, { ...flags, answer });
    }
    const result = await this.carryOut(plan, { ...flags, answer }, await this.summaryOf(plan));
    return { ...result, language, classes, naming };
  }

  private async summaryOf(plan: MigrationPlan): Promise<string[]> {
    const { formatMigration } = await import('../../report/migration.js');
    const { formatNames, formatDoubtCount } = await import('../../report/names.js');
    const summary = formatMigration(plan);
    return this.isInteractive ? [...formatNames(plan), ...summary] : [...summary, ...formatDoubtCount(plan)];
  }

  private async askAbout(first: Proposal, flags: MigrationFlags): Promise<Proposal & { answer?: boolean }> {
    const { reviewNames } = await import('../../cli/name-review.js');
    return reviewNames(first, {
      print: (lines) => this.print(lines),
      show: async (plan) => {
        if (flags.report !== undefined) await this.saveReport(flags.report, plan);
        await this.show(pendingChangesOf(plan), flags, await this.summaryOf(plan));
      },
    });
  }

  private async saveMap(
    file: string,
    plan: MigrationPlan,
    { map, rename }: MigrationOptions,
    flags: MigrationFlags,
  ): Promise<MigrationResult> {
    const { formatNameMap } = await import('../../migrate/name-map.js');
    const { tree, language, classes, naming, findings } = plan;
    const rules = { ...Object.fromEntries(map?.prefixes ?? []), ...rename };
    // Any other map may hold names that the user chose.
    const isMapInUse = flags.map !== undefined && path.resolve(flags.map) === path.resolve(file);
    saveOutputFile(file, formatNameMap(classes, rules), () => isMapInUse);
    this.print([`Saved the proposed names as ${file}. Edit them, then run again with --map ${shellWordOf(file)}.`]);
    return { ...this.resultOf({ root: tree.root, changes: [], findings }, false, flags), language, classes, naming };
  }

  private async saveReport(file: string, plan: MigrationPlan, verification?: Verification): Promise<void> {
    const { isReport, renderReport } = await import('../../report/html/page.js');
    saveOutputFile(file, renderReport(plan, verification), isReport);
    this.print([`Saved the report as ${file}.`]);
  }

  private async carryOutWithTests(
    checks: Checks,
    reviewed: MigrationPlan,
    options: MigrationOptions,
    flags: MigrationFlags & WriteFlags,
  ): Promise<MigrationResult> {
    const { migrateWithTests } = await import('../../migrate/verify/tested-migration.js');
    const { formatVerification } = await import('../../report/verification.js');
    const resultOf = (plan: MigrationPlan, applied: boolean): MigrationResult => ({
      ...this.resultOf(pendingChangesOf(plan), applied, flags),
      language: plan.language,
      classes: plan.classes,
      naming: plan.naming,
    });
    if (!(await this.review(pendingChangesOf(reviewed), flags, await this.summaryOf(reviewed)))) {
      return resultOf(reviewed, false);
    }
    const { result } = await catchingInterrupts((signal) =>
      migrateWithTests(reviewed, options, {
        ...checks,
        bisect: flags.bisect,
        commandLine: this.commandLine,
        signal,
        onProgress: options.onProgress,
        onRun: (sentence) => this.print([sentence]),
      }),
    );
    const { plan, verification } = result;
    if (flags.report !== undefined) await this.saveReport(flags.report, plan, verification);
    this.print(formatVerification(result, flags.bisect));
    if (verification.failure) process.exitCode = 1;
    else this.print([this.doneMessage(plan.tree.root)]);
    return { ...resultOf(plan, !verification.failure), verification };
  }
}
