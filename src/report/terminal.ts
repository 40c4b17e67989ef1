import { isUtf8 } from 'node:buffer';
import { Ansis } from 'ansis';
import type { Finding } from '../changes/plan.js';
import { groupBy, groupsOf } from '../collections.js';
import { type ChangeKind, type FileChange, kindOf } from '../changes/tree.js';
import { count, grouped, someOf } from '../counting.js';

export { count, grouped, someOf };

/** Colours for a terminal or `FORCE_COLOR`, and none with `NO_COLOR`. */
export const style: Ansis = wantsColour() ? new Ansis() : new Ansis(0);

function wantsColour(): boolean {
  return !process.env.NO_COLOR && (process.stdout.isTTY || Boolean(process.env.FORCE_COLOR));
}

/** Text from the user's files, with the characters that would steer a terminal made visible. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** For showing only. Most source that is not UTF-8 is Latin-1 or close to it. */
export function textOf(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

const FINDINGS_SHOWN_PER_CODE = 20;

const STOPS_SHOWN = 6;

/** Grouped by code, and held or kept classes by cause, the largest first. A long group is cut, since `--json` has it whole. */
export function formatFindings(findings: readonly Finding[]): string[] {
  return groupsOf(findings, ({ code }) => code).flatMap(([code, group]) => {
    const causes = [...groupBy(group, (finding) => (finding.hold ?? finding.kept)?.reason ?? finding).values()];
    causes.sort((a, b) => b.length - a.length);
    const hidden = causes.slice(FINDINGS_SHOWN_PER_CODE).flat().length;
    return [
      `${style.yellow(code)} (${group.length})`,
      ...causes.slice(0, FINDINGS_SHOWN_PER_CODE).flatMap(formatCause),
      ...(hidden > 0 ? [`  and ${hidden} more; --json lists them all`] : []),
      '',
    ];
  });
}

function formatCause([{ file, line, message, hold }, ...others]: [Finding, ...Finding[]]): string[] {
  const named = others.flatMap((other) => other.hold?.class ?? []);
  const kept = others.flatMap((other) => other.kept?.class ?? []);
  const way = hold?.way ?? [];
  const stops =
    way.length > STOPS_SHOWN ? [...way.slice(0, STOPS_SHOWN / 2), '…', ...way.slice(-STOPS_SHOWN / 2)] : way;
  const details = [
    ...(stops.length > 0 ? [`It gets there by ${stops.join(' → ')}.`] : []),
    ...(named.length > 0 ? [`The same holds ${someOf(named)}.`] : []),
    ...(kept.length > 0 ? [`The same keeps ${someOf(kept)}.`] : []),
  ];
  return [
    `  ${style.bold(printable(`${file}:${line}`))}  ${printable(message)}`,
    ...details.map((detail) => `    ${printable(detail)}`),
  ];
}

const FILES_LISTED = 40;
const KINDS: Record<ChangeKind, { label: string; colour: (text: string) => string }> = {
  create: { label: 'new', colour: style.green },
  modify: { label: 'changed', colour: style.yellow },
  delete: { label: 'deleted', colour: style.red },
};

/** Lists the files of a small change, and counts those of any. */
export function formatChanges(changes: readonly FileChange[]): string[] {
  if (changes.length === 0) return ['Nothing to change.'];
  const listed = (changes.length > FILES_LISTED ? [] : changes).map((change) => {
    const { label, colour } = KINDS[kindOf(change)];
    return `  ${colour(label.padEnd(7))} ${printable(change.file)}`;
  });
  const totals = Object.entries(KINDS).flatMap(([kind, { label }]) => {
    const { length } = changes.filter((change) => kindOf(change) === kind);
    return length > 0 ? `${grouped(length)} ${label}` : [];
  });
  return [...listed, `${count(changes.length, 'file')}: ${totals.join(', ')}.`];
}
