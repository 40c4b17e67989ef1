import path from 'node:path';
import { hunksOf } from '../../changes/patch.js';
import type { Finding, Plan } from '../../changes/plan.js';
import { type ChangeKind, type FileChange, kindOf } from '../../changes/tree.js';
import { append, groupBy } from '../../collections.js';
import type { ShimOutcome } from '../../migrate/finish/types.js';
import type { ClassOutcome } from '../../migrate/types.js';
import type { Verification } from '../../migrate/verify/trials.js';
import { textOf } from '../terminal.js';

const EXCERPT = { linesAround: 2, longestLine: 400 };

export interface ReportedPlan extends Plan {
  /** Those of a migration. A plan of `finalize` has `shims` in their place. */
  classes: ClassOutcome[];
  shims?: ShimOutcome[];
  notes: string[];
}

/** What assets/report/page.js shows. */
export interface ReportData {
  project: string;
  notes: string[];
  classes: ClassOutcome[];
  shims?: ShimOutcome[];
  held: Cause[];
  findings: Cause[];
  files: FileDiff[];
  verification?: Verification;
}

interface Cause {
  code: string;
  entries: Entry[];
}

interface Entry {
  title?: string;
  file: string;
  line?: number;
  message: string;
  hold?: Finding['hold'];
  excerpt?: { firstLine: number; lines: string[] };
}

interface FileDiff {
  file: string;
  kind: ChangeKind;
  /** The file that a new one's class came from, which its diff is against. */
  origin?: string;
  /** Hunks of a unified diff. */
  diff: string;
}

export function reportDataOf(plan: ReportedPlan, verification?: Verification): ReportData {
  const { tree, classes, findings, notes } = plan;
  const changes = tree.changes();
  const excerptOf = excerptReader(plan, changes);
  const entryOf = (finding: Finding): Entry => ({ ...finding, excerpt: excerptOf(finding) });
  const findingsByFile = new Map<string, Finding[]>();
  for (const finding of findings) append(findingsByFile, finding.file, finding);
  const perClass = classes.flatMap(({ from, file, status, reason }): [string, Entry][] => {
    if (status !== 'held') return [];
    const message = reason ?? '';
    const finding = findingsByFile
      .get(file)
      ?.find((other) => other.message.includes(message) && mentions(other.message, from));
    return [[finding?.code ?? 'held', { file, ...(finding && entryOf(finding)), title: from, message }]];
  });
  const causes = [...groupBy(perClass, ([code, { message }]) => `${code} ${message}`).values()];
  const held = causes
    .sort((a, b) => b.length - a.length)
    .map((all): [string, Entry] => [all[0][0], { ...all[0][1], title: all.map(([, { title }]) => title).join(', ') }]);
  const origins = originsOf(classes, changes);
  return {
    project: path.basename(tree.root),
    notes,
    classes,
    shims: plan.shims,
    held: byCause(held),
    findings: byCause(findings.map((finding) => [finding.code, entryOf(finding)])),
    files: changes.map((change) => fileDiffOf(change, origins.get(change.file))),
    verification,
  };
}

function mentions(text: string, name: string): boolean {
  return text.split(/[^\p{L}\w$]+/u).includes(name);
}

/** The largest group first. */
function byCause(entries: readonly [string, Entry][]): Cause[] {
  return [...new Set(entries.map(([code]) => code))]
    .map((code) => ({ code, entries: entries.flatMap(([other, entry]) => (other === code ? entry : [])) }))
    .sort((a, b) => b.entries.length - a.entries.length);
}

/** A finding's line counts in the file as it was. */
function excerptReader({ tree }: ReportedPlan, changes: readonly FileChange[]): (at: Finding) => Entry['excerpt'] {
  const originals = new Map(changes.map(({ file, before }) => [file, before?.content]));
  const linesByFile = new Map<string, string[]>();
  return ({ file, line }) => {
    const lines = linesByFile.get(file) ?? shown(originals.get(file) ?? tree.read(file)).split(/\r?\n/);
    linesByFile.set(file, lines);
    if (!lines[line - 1]) return undefined;
    const firstLine = Math.max(1, line - EXCERPT.linesAround);
    const around = lines.slice(firstLine - 1, line + EXCERPT.linesAround);
    return { firstLine, lines: around.map((text) => text.slice(0, EXCERPT.longestLine)) };
  };
}

/** For each new file, the changed file that declared its class. A move then reads as the few lines that differ. */
function originsOf(classes: readonly ClassOutcome[], changes: readonly FileChange[]): Map<string, FileChange> {
  const declarers = new Map<string, FileChange>();
  for (const change of changes) {
    const declarations = shown(change.before?.content).matchAll(
      /^[\w \t<?]*\b(?:class|interface|trait|enum)\s+(\w+)/gim,
    );
    for (const [, name = ''] of declarations) declarers.set(name, change);
  }
  const created = new Set(changes.flatMap(({ file, before }) => (before ? [] : file)));
  return new Map(
    classes.flatMap(({ from, file }) => {
      const origin = declarers.get(from);
      return origin && created.has(file) ? [[file, origin] as const] : [];
    }),
  );
}

function fileDiffOf(change: FileChange, origin: FileChange | undefined): FileDiff {
  const hunks = hunksOf(shown((origin ?? change).before?.content), shown(change.after?.content));
  const diff = hunks.flatMap(({ oldStart, newStart, lines }) => [`@@ -${oldStart} +${newStart} @@`, ...lines]);
  return { file: change.file, kind: kindOf(change), origin: origin?.file, diff: diff.join('\n').replace(/\r$/gm, '') };
}

function shown(content: Buffer | undefined): string {
  return content ? textOf(content) : '';
}
