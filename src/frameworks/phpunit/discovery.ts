import { posix } from 'node:path';
import { groupBy } from '../../collections.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { shortNameOf } from '../../php/names.js';
import { classesIn, type DeclaredClass } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import type { Advice, Review, Subject } from '../advice.js';
import { findMethod, subjectOf } from '../lineage.js';
import { readSuites } from './configuration.js';

const RUNNABLE_BASE = /Test_?Case$|^PHPUnit.*[_\\]Test(Suite)?$/i;

/** PHPUnit runs the class that is named like a test's file. Without one, it runs each name that came with the file. */
export function* reviewDiscovery(review: Review): Generator<Advice> {
  const { files } = review.program;
  const isTest = readSuites(review.program);
  for (const subject of review.subjects.filter(({ file }) => files.isTest(file.path))) {
    const { path } = subject.file;
    const isFound = isTest(path) && (subject.file.facts.classes.length === 1 || isRunnable(subject, review.program));
    if (isFound || isTest(posix.join(posix.dirname(path), `${shortNameOf(subject.to)}.php`)))
      yield { subject, kind: 'stay', reason: 'test runners find it by its file', isFirm: true };
  }
  const subjectsByFile = groupBy(review.subjects, ({ file }) => file);
  for (const file of files.own.filter(({ path }) => isTest(path) && files.isTest(path))) {
    const fileName = posix.basename(file.path, '.php');
    const namesake = file.facts.classes.find(({ name }) => `_${shortNameOf(name)}`.endsWith(`_${fileName}`));
    const renamed = subjectsByFile.get(file)?.find(({ declaration }) => declaration === namesake);
    if (namesake && (!renamed || shortNameOf(renamed.to) === fileName)) continue;
    const tests = testsLoadedWith(file, review.program);
    const doubled = renamed && tests.length > 0 ? [renamed] : tests.flatMap((test) => subjectOf(review, test) ?? []);
    yield* doubled.map((subject) => holdOf(subject, file));
  }
}

function holdOf(subject: Subject, { path }: PhpFile): Advice {
  const reason =
    "A test file would have no class of its own name, and PHPUnit then runs an alias as a second test. Name each such file like the last part of its class's new name.";
  const way = path === subject.file.path ? [] : [`${path}:1`];
  return { subject, kind: 'hold', hold: { code: 'test-discovery', reason, way, withoutAlias: true } };
}

function testsLoadedWith(file: PhpFile, program: Program): DeclaredClass[] {
  const { includes, files, classes } = program;
  const loaded = [file, ...[...includes.loadedBefore(file, Infinity)].flatMap((path) => files.at(path) ?? [])];
  const members = loaded.flatMap(classesIn).flatMap((member) => classes.withAncestors(member));
  return members.filter((member) => isRunnable(member, program));
}

function isRunnable(member: DeclaredClass, program: Program): boolean {
  const { kind, isAbstract, parent, methods } = member.declaration;
  if (kind !== 'class' || isAbstract) return false;
  if (program.classes.ancestorsOf(member.declaration).some((name) => RUNNABLE_BASE.test(name))) return true;
  const hasTests = parent !== undefined && methods.some(({ name }) => name.startsWith('test'));
  return hasTests || findMethod(program, member, 'suite') !== undefined;
}
