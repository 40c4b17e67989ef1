import { Args, Flags } from '@oclif/core';
import { CODES } from '../doctor/diagnosis.js';
import type { DoctorFinding } from '../doctor/doctor.js';
import { type WriteResult, WritingCommand } from '../cli/writing-command.js';

export interface DoctorResult extends WriteResult {
  /** All that was found, also what `--fix` repaired. */
  findings: DoctorFinding[];
  /** Commands that are left for the user to run in the root. */
  nextSteps: string[];
}

export default class Doctor extends WritingCommand {
  static override summary = 'Check a PHP project for classes, files and services that will not load.';
  static override description =
    'Gives the file, line, cause and fix of each fault, without running your code. Exits with 1 if errors remain, and with --strict also if warnings do.';
  static override examples = [
    '<%= config.bin %> doctor',
    '<%= config.bin %> doctor --fix --dry-run',
    '<%= config.bin %> doctor --format github --exclude legacy --ignore relative-include',
  ];
  static override args = {
    dir: Args.string({ description: 'A folder of the project.', default: '.', ignoreStdin: true }),
  };
  static override flags = {
    fix: Flags.boolean({ description: 'Apply the safe repairs. --dry-run and --patch imply it.', default: false }),
    format: Flags.option({
      description: 'github prints annotations for GitHub Actions.',
      options: ['text', 'github'] as const,
      default: 'text',
    })(),
    exclude: Flags.string({
      description: 'Report nothing in these files and folders. Repeatable.',
      helpValue: 'GLOB',
      multiple: true,
      multipleNonGreedy: true,
    }),
    ignore: Flags.option({
      description: 'Report nothing with this code. Repeatable.',
      helpValue: 'CODE',
      options: CODES,
      multiple: true,
      multipleNonGreedy: true,
    })(),
  };

  async run(): Promise<DoctorResult> {
    const { args, flags } = await this.parse(Doctor);
    const [{ planDoctor }, report] = await Promise.all([import('../doctor/doctor.js'), import('../report/doctor.js')]);
    const fix = flags.fix || flags['dry-run'] || flags.patch !== undefined;
    const { tree, findings, fileCount, nextSteps } = await planDoctor({
      folder: args.dir,
      fix,
      exclude: flags.exclude ?? [],
      ignore: flags.ignore ?? [],
      onProgress: await this.progressListener(),
    });
    const lines =
      flags.format === 'github' ? report.formatAnnotations(findings, tree.root) : report.formatDiagnoses(findings);
    this.print([...lines, report.formatTotals(findings, fileCount, fix)]);

    const { root } = tree;
    const result = fix ? await this.carryOut({ tree, findings: [] }, flags) : { root, applied: false, changes: [] };
    if (result.applied) this.print(nextSteps.map((step) => `Now run \`${step}\`.`));
    const remaining = findings.filter(({ fixable }) => !(fixable && result.applied));
    if (remaining.some(({ severity }) => flags.strict || severity === 'error')) process.exitCode = 1;
    return { ...result, findings, nextSteps };
  }
}
