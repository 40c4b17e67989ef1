import { Args, Flags, type Interfaces } from '@oclif/core';
import { catchingInterrupts } from '../../cli/interrupts.js';
import { saveOutputFile } from '../../cli/output-file.js';
import { readFlag } from '../../cli/read-flag.js';
import { repeatableFlag } from '../../cli/repeatable-flag.js';
import { checksOf, needChecks, verifyFlags } from '../../cli/verify-flags.js';
import { pendingChangesOf, type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import type { FinalizePlan, ShimOutcome } from '../../migrate/php/finish/finalize.js';
import type { Verification } from '../../migrate/verify/trials.js';

export interface FinalizeResult extends WriteResult {
  classes: ShimOutcome[];
  /** Whether no shim, old path or helper call is left. */
  complete: boolean;
  /** With `--verify` or `--verify-pages`, once they have run. */
  verification?: Verification;
}

type FinalizeFlags = Interfaces.InferredFlags<typeof MigrateFinalize.flags & typeof WritingCommand.baseFlags>;

export default class MigrateFinalize extends WritingCommand {
  static override summary = 'Remove the shims that nothing in the project needs, and list what keeps the others.';
  static override description = 'Code outside the project that uses a removed name or path will break.';
  static override examples = [
    '<%= config.bin %> migrate finalize --dry-run',
    '<%= config.bin %> migrate finalize --trust-tests --verify vendor/bin/phpunit',
    '<%= config.bin %> migrate finalize --trust-tests --verify-pages http://localhost:8080/',
    '<%= config.bin %> migrate finalize --keep "Acme_Api_*"',
    '<%= config.bin %> migrate finalize --ignore stored-name --ignore name-at-run-time:lib/Acme/Factory.php',
    '<%= config.bin %> migrate finalize --rename-strings lib --rename-strings tests',
  ];
  static override args = {
    dir: Args.string({
      description: 'The project, or the part of it whose shims should go.',
      default: '.',
      ignoreStdin: true,
    }),
  };
  static override flags = {
    keep: repeatableFlag('Keep these old names, for callers outside the project.', 'GLOB'),
    ignore: repeatableFlag(
      'Let findings of this code keep nothing, in all files, in some, or in one line.',
      'CODE[:GLOB[:LINE]]',
    ),
    'rename-strings': repeatableFlag(
      'In these files, also give the new name to a string or setting that may be data, if nothing else keeps the old one.',
      'GLOB',
    ),
    exclude: repeatableFlag('Never edit these files.', 'GLOB'),
    read: readFlag,
    report: Flags.string({
      description: 'Save a page for reviewing the changes in a browser.',
      helpValue: 'FILE.html',
      helpGroup: 'PROOF',
    }),
    'trust-tests': Flags.boolean({
      description:
        'Also retire what is only suspected to be needed, and keep the fewest names that tests or pages need.',
      helpGroup: 'PROOF',
    }),
    ...verifyFlags,
    bisect: Flags.boolean({
      description: 'If tests or pages get worse, keep the names that they need. --trust-tests includes this.',
      helpGroup: 'PROOF',
    }),
  };

  async run(): Promise<FinalizeResult> {
    const { args, flags } = await this.parse(MigrateFinalize);
    const checks = checksOf(flags);
    const isPreview = flags['dry-run'] || flags.patch !== undefined;
    if (flags['trust-tests'] && !isPreview) needChecks('--trust-tests', checks);
    if (flags.bisect) needChecks('--bisect', checks);
    const { rememberChoices } = await import('../../migrate/choices.js');
    const { resolveFolder } = await import('../../project/root.js');
    const { Finalization } = await import('../../migrate/php/finish/finalize.js');
    const { printable } = await import('../../report/terminal.js');
    const { formatFinalize, formatTestedFinish } = await import('../../report/finalize.js');
    const { keep, ignore, exclude, 'trust-tests': trustTests, 'rename-strings': renameStrings } = flags;
    const [folder, read] = [resolveFolder(args.dir), flags.read?.map(resolveFolder)];
    const onProgress = await this.progressListener();
    const options = { folder, keep, ignore, renameStrings, trustTests, exclude, read, onProgress };
    const remember = ({ isComplete, tree }: FinalizePlan): string[] =>
      isComplete ? [] : rememberChoices(tree, 'php', folder, { exclude, read: flags.read });

    const finalization = await Finalization.read(options);
    const plan = finalization.plan();
    const summary = [...formatFinalize(plan), ...remember(plan).map(printable)];
    await this.saveReport(flags, plan);
    if (!checks || plan.tree.changes().length === 0)
      return { ...(await this.carryOut(plan, flags, summary)), classes: plan.classes, complete: plan.isComplete };
    if (!(await this.review(pendingChangesOf(plan), flags, summary))) return this.outcomeOf(plan, false, flags);

    const { finishWithTests } = await import('../../migrate/verify/tested-finish.js');
    const bisect = flags.bisect || trustTests;
    const onRun = (sentence: string): void => this.print([sentence]);
    const { commandLine } = this;
    const { result } = await catchingInterrupts((signal) =>
      finishWithTests(finalization, options, {
        ...checks,
        bisect,
        commandLine,
        signal,
        onProgress,
        onRun,
        complete: remember,
      }),
    );
    const { verification } = result;
    await this.saveReport(flags, result.plan, verification);
    this.print(formatTestedFinish(result, bisect));
    const applied = !verification.failure && result.plan.tree.changes().length > 0;
    if (verification.failure) process.exitCode = 1;
    else this.print([applied ? this.doneMessage(plan.tree.root) : 'Nothing was written.']);
    return { ...this.outcomeOf(result.plan, applied, flags), verification };
  }

  private outcomeOf(plan: FinalizePlan, applied: boolean, flags: FinalizeFlags): FinalizeResult {
    const result = this.resultOf(pendingChangesOf(plan), applied, flags);
    return { ...result, classes: plan.classes, complete: applied && plan.isComplete };
  }

  private async saveReport({ report }: FinalizeFlags, plan: FinalizePlan, verification?: Verification): Promise<void> {
    if (report === undefined) return;
    const { isReport, renderReport } = await import('../../report/html/page.js');
    saveOutputFile(
      report,
      renderReport({ ...plan, classes: [], shims: plan.classes, notes: [] }, verification),
      isReport,
    );
    this.print([`Saved the report as ${report}.`]);
  }
}
