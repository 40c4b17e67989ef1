import { Args, Flags, type Interfaces } from '@oclif/core';
import { chooseProject, finisherFor, languageFlag } from '../../cli/finish-flags.js';
import { catchingInterrupts } from '../../cli/interrupts.js';
import { saveOutputFile } from '../../cli/output-file.js';
import { readFlag } from '../../cli/read-flag.js';
import { repeatableFlag } from '../../cli/repeatable-flag.js';
import { checksOf, needChecks, verifyFlags } from '../../cli/verify-flags.js';
import { pendingChangesOf, type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import type { FinalizePlan, ShimOutcome } from '../../migrate/finish/types.js';
import type { Language } from '../../migrate/types.js';
import type { Verification } from '../../migrate/verify/trials.js';

export interface FinalizeResult extends WriteResult {
  language: Language;
  classes: ShimOutcome[];
  /** What was not looked at. */
  notes: string[];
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
    '<%= config.bin %> migrate finalize --language js --trust-tests --verify "npm test"',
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
    language: languageFlag,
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
    const { ignoreMatcher } = await import('../../migrate/finish/dependency.js');
    const { printable } = await import('../../report/terminal.js');
    const { formatFinalize, formatTestedFinish } = await import('../../report/finalize.js');
    const { keep, ignore, exclude, 'trust-tests': trustTests, 'rename-strings': renameStrings } = flags;
    // A slip in a flag should not wait for the search.
    ignoreMatcher(ignore ?? []);
    const onProgress = await this.progressListener();
    const { language, notes, ...project } = await chooseProject(args.dir, flags, onProgress);
    const options = { ...project.options, keep, ignore, renameStrings, trustTests };
    const remember = ({ isComplete, tree }: FinalizePlan): string[] =>
      isComplete ? [] : rememberChoices(tree, language, options.folder, { exclude, read: flags.read });
    const outcomeOf = (planned: FinalizePlan, applied: boolean): FinalizeResult => ({
      ...this.resultOf(pendingChangesOf(planned), applied, flags),
      language,
      classes: planned.classes,
      complete: applied && planned.isComplete,
      notes,
    });

    const { readFinalization } = await finisherFor(language);
    const finalization = await readFinalization(options);
    const plan = finalization.plan();
    const summary = [...formatFinalize(plan), ...remember(plan).map(printable), ...notes];
    await this.saveReport(flags, plan);
    if (!checks || plan.tree.changes().length === 0) {
      const { applied } = await this.carryOut(plan, flags, summary);
      return { ...outcomeOf(plan, applied), complete: plan.isComplete };
    }
    if (!(await this.review(pendingChangesOf(plan), flags, summary))) return outcomeOf(plan, false);

    const { finishWithTests } = await import('../../migrate/verify/tested-finish.js');
    const bisect = flags.bisect || trustTests;
    const onRun = (sentence: string): void => this.print([sentence]);
    const { commandLine } = this;
    const { result } = await catchingInterrupts((signal) =>
      finishWithTests(finalization, plan, {
        ...checks,
        bisect,
        commandLine,
        signal,
        onProgress,
        onRun,
        complete: remember,
        reread: (litter) =>
          readFinalization({ ...options, listing: undefined, exclude: [...(exclude ?? []), ...litter] }),
      }),
    );
    const { verification } = result;
    await this.saveReport(flags, result.plan, verification);
    this.print(formatTestedFinish(result, bisect));
    const applied = !verification.failure && result.plan.tree.changes().length > 0;
    if (verification.failure) process.exitCode = 1;
    else this.print([applied ? this.doneMessage(plan.tree.root) : 'Nothing was written.']);
    return { ...outcomeOf(result.plan, applied), verification };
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
