import { diffLines } from 'diff';
import type { Workspace } from '../workspace.js';
import { mergeInto } from './merge.js';
import type { Outliner } from './outline.js';

const REASON = 'Your changes leave no certain place for the new code.';

/**
 * Makes in the user's project the changes that lie between two trial runs of a generator.
 * @param isSpared Files that must stay as they are, whatever the trials made of them.
 */
export function carryOver(
  workspace: Workspace,
  base: Workspace,
  next: Workspace,
  outline: Outliner,
  isSpared: (file: string) => boolean,
): void {
  const files = new Set([...base.tree.changes(), ...next.tree.changes()].map(({ file }) => file));
  for (const file of files) {
    const [before, after] = [base.tree.read(file), next.tree.read(file)];
    if (!after || before?.equals(after) || isSpared(file)) continue;
    const own = workspace.tree.read(file);
    if (!before || own?.equals(before)) workspace.tree.write(file, after, next.tree.modeOf(file));
    else if (!own)
      workspace.askToAdd(file, 1, 'This file is gone, so the new code has no place.', addedLines(before, after));
    else mergeFile(workspace, file, [own, before, after], outline);
  }

  const isNew = <Item>(item: Item, others: readonly Item[]): boolean =>
    others.every((other) => JSON.stringify(other) !== JSON.stringify(item));
  workspace.followUps.push(...next.followUps.filter((followUp) => isNew(followUp, base.followUps)));
  workspace.findings.push(
    ...next.findings.filter((finding) => isNew(finding, base.findings) && !isSpared(finding.file)),
  );
}

function mergeFile(workspace: Workspace, file: string, versions: [Buffer, Buffer, Buffer], outline: Outliner): void {
  const [own, base, next] = versions.map((bytes, index) => outline(file, index === 0 ? bytes : withLineFeeds(bytes)));
  const merged = own && base && next && mergeInto(own, base, next);
  const bytes = merged && own.encode(merged.text);
  if (!bytes || !outline(file, bytes)) {
    const reason = own ? REASON : 'This file cannot be read as code.';
    return workspace.askToAdd(file, 1, reason, addedLines(versions[1], versions[2]));
  }
  workspace.tree.write(file, bytes);
  for (const { line, lines } of merged.leftovers)
    workspace.askToAdd(file, line, REASON, dedented(next.encode(lines).toString()));
}

function withLineFeeds(bytes: Buffer): Buffer {
  return Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
}

function addedLines(before: Buffer, after: Buffer): string {
  return dedented(
    diffLines(before.toString(), after.toString())
      .flatMap(({ added, value }) => (added ? value : []))
      .join(''),
  );
}

function dedented(lines: string): string {
  const indent = Math.min(...(lines.match(/^[ \t]*(?=\S)/gm) ?? ['']).map(({ length }) => length));
  return lines.replace(new RegExp(`^[ \\t]{${indent}}`, 'gm'), '');
}
