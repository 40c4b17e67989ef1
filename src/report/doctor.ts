import path from 'node:path';
import type { DoctorFinding } from '../doctor/doctor.js';
import { projectPath } from '../changes/paths.js';
import { count, printable, style } from './terminal.js';

const SHOWN_PER_CODE = 20;

/** Grouped by severity and code, in the order given. A long group is cut, since `--json` has it whole. */
export function formatDiagnoses(findings: readonly DoctorFinding[]): string[] {
  const titleOf = ({ severity, code }: DoctorFinding): string => `${severity} ${code}`;
  return [...new Set(findings.map(titleOf))].flatMap((title) => {
    const group = findings.filter((finding) => titleOf(finding) === title);
    const hidden = group.length - SHOWN_PER_CODE;
    return [
      `${(title.startsWith('error') ? style.red : style.yellow)(title)} (${group.length})`,
      ...group
        .slice(0, SHOWN_PER_CODE)
        .flatMap(({ file, line, message, fix, fixable }) => [
          `  ${style.bold(printable(`${file}:${line}`))}  ${printable(message)}`,
          `    ${style.green(fixable ? 'Fix (--fix does it):' : 'Fix:')} ${printable(fix)}`,
        ]),
      ...(hidden > 0 ? [`  and ${hidden} more; --json lists them all`] : []),
      '',
    ];
  });
}

export function formatTotals(findings: readonly DoctorFinding[], fileCount: number, isFixing: boolean): string {
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const fixable = findings.filter((finding) => finding.fixable).length;
  const found =
    findings.length === 0
      ? 'nothing wrong'
      : `${count(errors, 'error')} and ${count(findings.length - errors, 'warning')}`;
  const repairs = isFixing ? ` Safe to repair: ${fixable}.` : ` \`modwright doctor --fix\` repairs ${fixable}.`;
  return `Checked ${count(fileCount, 'PHP file')}: ${found}.${fixable > 0 ? repairs : ''}`;
}

/** GitHub Actions' workflow commands, which put each finding on its line of a pull request. */
export function formatAnnotations(findings: readonly DoctorFinding[], root: string): string[] {
  const base = process.env.GITHUB_WORKSPACE ?? process.cwd();
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const property = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent);
  return findings.map(({ severity, code, file, line, message, fix }) => {
    const place = property(projectPath(base, path.join(root, file)));
    return `::${severity} file=${place},line=${line},title=${code}::${data(`${message}\nFix: ${fix}`)}`;
  });
}
