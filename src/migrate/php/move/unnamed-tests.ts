import { spansIn } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import { isAmong } from '../../../frameworks/index.js';
import type { NameRead } from '../../../php/facts/facts.js';
import { MENTION } from '../../../php/facts/mentions.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { classesIn, type DeclaredClass } from '../../../php/program/classes.js';
import { isTestCase } from '../../../php/program/tests.js';
import { CLOSURE_TYPES } from '../../../php/syntax/node-types.js';
import type { Codebase } from '../codebase.js';
import { Search } from '../finish/dependencies/dependency.js';
import { findNamings } from '../finish/dependencies/index.js';
import type { Candidate } from '../migration.js';
import { UNDERSCORED_WORD } from '../stock.js';
import { listingsOf } from './other-hands/listings.js';

/** By these a package can come to the name of a test that no code spells out. */
const LISTERS = ['glob', 'scandir', 'opendir', 'DirectoryIterator', 'RecursiveDirectoryIterator', 'FilesystemIterator'];

/** The test cases that need no shim: only their runner uses them, and finds them by their files. In doubt, none. */
export function unnamedTests(moving: readonly Candidate[], codebase: Codebase): Set<Candidate> {
  const { program, files, classes, includes, own, legacy } = codebase;
  const recorded = new Set(legacy.entries.map(({ from }) => foldCase(from)));
  const isPlain = ({ from, file, target, declaration, aliases }: Candidate): boolean =>
    target === file.path && declaration.placement === 'top' && aliases.length === 0 && !recorded.has(foldCase(from));
  const isRun = (test: Candidate): boolean => files.isTest(test.file.path) && isTestCase(test, classes, isRunners);
  const tests = moving.filter((test) => isPlain(test) && isRun(test));
  if (tests.length === 0 || own.some(seesEveryTest)) return new Set();

  const namesClosures = files.mentioning(MENTION.call('ReflectionFunction')).some(({ path }) => files.isOwn(path));
  const isGivenAway = memoize(
    (member: DeclaredClass) => files.isOwn(member.file.path) && givesName(member, namesClosures),
  );
  // Code that comes upon a file may make a class's name of its path.
  const isFound = ({ file: { path }, from }: Candidate): boolean =>
    includes.includersOf(path).length > 0 || listingsOf(program).some(({ covers }) => covers(path, from));
  const quiet = tests.filter((test) => !isFound(test) && !classes.withAncestors(test).some(isGivenAway));
  const named = quiet.length > 0 ? namedAmong(quiet, codebase) : new Set();
  return new Set(quiet.filter(({ from }) => !named.has(foldCase(from))));
}

function isRunners(name: string): boolean {
  return isAmong('testCases', name);
}

/** A list of all classes has their names, and a listener is handed each test. */
function seesEveryTest({ facts: { nameReads, references } }: PhpFile): boolean {
  if (nameReads.some(({ kind }) => kind === 'declared')) return true;
  const takesTests = references.some(({ role, name }) => /^(type|instanceof)$/.test(role) && isRunners(name));
  return takesTests && nameReads.length > 0;
}

/** Whether the code of a class may come to the name of the test that runs it, or hands out the test itself. */
function givesName({ file, declaration }: DeclaredClass, namesClosures: boolean): boolean {
  const isOwnName = ({ kind, start, end }: NameRead): boolean =>
    /^(own|method|trace)$/.test(kind) || /^(static\W|\\?get_called_class)/i.test(file.source.slice(start, end));
  if (spansIn(declaration, file.facts.nameReads).some(isOwnName)) return true;
  const body = file.nodeAt(declaration);
  const isHandedOut = body.descendants('variable_name').some(({ text, role }) => text === '$this' && role !== 'object');
  const created = body.descendants('object_creation_expression').map(({ children }) => children[0]?.text ?? '');
  // Before PHP 8.4 a closure is named after its namespace, which the helper knows from the map.
  const hasClosure = namesClosures && body.descendants(CLOSURE_TYPES).length > 0;
  return isHandedOut || hasClosure || created.some((name) => /^(self|static)$/i.test(name));
}

/** In lower case. It asks what `migrate finalize` would, and also searches the tests' data. */
function namedAmong(tests: readonly Candidate[], codebase: Codebase): Set<string> {
  const { files, classes, listing, legacy, program } = codebase;
  const entries = tests.map(({ from, file }): LegacyEntry => ({
    from,
    to: from,
    file: file.path,
    isComposerLoaded: false,
    isHeld: false,
  }));
  const foreign = [
    ...files.foreign.map(({ path }) => path),
    ...LISTERS.flatMap((name) => files.foreignPathsNaming(name)),
  ];
  const search = new Search({
    ...codebase,
    listing: { ...listing, foreign: [...new Set(foreign)] },
    legacy: { ...legacy, entries },
  });
  const looksUp = ({ path, facts }: PhpFile): boolean =>
    files.isTest(path) || (facts.classes.length === 0 && facts.folderScans.length > 0);
  // A name of unknown origin is a test's only in code that may run tests: a script, or what supports the tests.
  const mayRunTests = (path: string): boolean => {
    const file = files.isOwn(path) ? files.at(path) : undefined;
    const declared = file ? classesIn(file) : [];
    return (
      declared.length === 0 || (files.isTest(path) && !declared.some((each) => isTestCase(each, classes, isRunners)))
    );
  };
  const places = findNamings(search, looksUp).filter(
    ({ code, file }) => code !== 'name-at-run-time' || mayRunTests(file),
  );
  const reached = new Set(places.map((place) => place.entries));
  const data = listing.own.filter((path) => files.isTest(path) && !files.isOwn(path));
  const words = data.flatMap((path) => program.disk.sourceOf(path).match(UNDERSCORED_WORD) ?? []);
  return new Set([...[...reached].flat().map(({ from }) => from), ...words].map(foldCase));
}
