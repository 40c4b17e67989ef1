import type { Finding } from '../../../changes/plan.js';
import { byStart, type TextEdit } from '../../../changes/text-edits.js';
import { append, groupBy } from '../../../collections.js';
import type { Advice, FileEdit, NameAfter, NewMember } from '../../../frameworks/advice.js';
import { FRAMEWORKS } from '../../../frameworks/index.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { Candidate } from '../migration.js';
import { addMembers } from './edits/members.js';
import { reviewOtherHands } from './other-hands/index.js';
import { reviewPrintedNames } from './printed-names/index.js';
import type { CodebaseReview } from './review.js';
import { reviewStoredObjects } from './stored/index.js';

/** What follows from the advice on the classes that move. */
export interface Precautions {
  /** In order. */
  edits: Map<PhpFile, TextEdit[]>;
  /** What is pinned, once for each change. */
  pinned: string[];
  findings: Finding[];
}

/** Asks each framework, and each check, what renaming the classes would disturb. */
export function gatherAdvice(review: CodebaseReview): Advice[] {
  const reviewers = [
    ...FRAMEWORKS.flatMap((each) => each.review ?? []),
    reviewOtherHands,
    reviewPrintedNames,
    reviewStoredObjects,
  ];
  return review.subjects.length === 0 ? [] : reviewers.flatMap((reviewer) => [...reviewer(review)]);
}

export function follow(advice: readonly Advice[], moving: readonly Candidate[]): Precautions {
  const byDeclaration = new Map(moving.map((candidate) => [candidate.declaration, candidate]));
  const pins = new Map<string, { what: string; change: NewMember | FileEdit }>();
  const findings = new Map<string, Finding>();
  const nameAfter: NameAfter = ({ declaration }) => byDeclaration.get(declaration)?.to ?? declaration.name;
  for (const each of advice) {
    if (each.kind === 'adapt')
      for (const change of each.changes(nameAfter)) pins.set(keyOf(change), { what: each.what, change });
    const candidate = byDeclaration.get(each.subject.declaration);
    if (!candidate) continue;
    if (each.kind === 'stay') (candidate.stays ??= []).push(each);
    if (each.kind === 'pin') pins.set(keyOf(each.change), each);
    if (each.kind === 'note') findings.set(JSON.stringify(each.finding), each.finding);
  }
  const changes = [...pins.values()].map(({ change }) => change);
  return {
    edits: editsOf(changes),
    pinned: [...pins.values()].map(({ what }) => what),
    findings: [...findings.values()],
  };
}

function keyOf(change: NewMember | FileEdit): string {
  if ('edit' in change) return JSON.stringify([change.file.path, change.edit]);
  return JSON.stringify([change.of.file.path, change.of.declaration.start, change.lines]);
}

function editsOf(changes: readonly (NewMember | FileEdit)[]): Map<PhpFile, TextEdit[]> {
  const edits = new Map<PhpFile, TextEdit[]>();
  for (const change of changes) if ('edit' in change) append(edits, change.file, change.edit);
  const members = changes.filter((change) => 'lines' in change);
  for (const added of groupBy(members, ({ of }) => of.declaration).values())
    for (const edit of addMembers(added)) append(edits, added[0].of.file, edit);
  for (const list of edits.values()) list.sort(byStart);
  return edits;
}
