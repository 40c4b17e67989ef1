import { contains, type Span } from '../../../changes/text-edits.js';
import { append, matchesOf } from '../../../collections.js';
import { UsageError } from '../../../errors.js';
import { isBuiltinClass } from '../../../php/builtin-classes.js';
import { classAround, type ClassIndex, type DeclaredClass } from '../../../php/class-index.js';
import type { ClassDeclaration } from '../../../php/facts/facts.js';
import type { PhpFile } from '../../../php/facts/read-files.js';
import { THIS_CLASS } from '../../../php/facts/value-classes.js';
import { globMatcher } from '../../../project/files.js';
import { type Codebase, isTestFile } from '../codebase.js';
import { placeOf } from '../migration.js';

/** A sign that a class's objects are stored. */
interface Evidence {
  name: string;
  cause: string;
  /** Whether code that we cannot edit is known to read them back: PHP's sessions, a vendor's cache. */
  isReadOutside: boolean;
}

/** A function, or a method of `owner`, that stores its argument. */
interface StoringFunction {
  name: string;
  owner: string | undefined;
}

/** A class whose private properties may be in stored objects, filed under its old name. */
export interface StoredClass extends Omit<Evidence, 'name'> {
  /** Whether an `__unserialize` method can put every property back as PHP itself would. */
  isRepairable: boolean;
}

/** The classes whose private properties would silently get their defaults after a rename. */
export function findStoredClasses(
  codebase: Codebase,
  storedGlobs: readonly string[],
): Map<ClassDeclaration, StoredClass> {
  const { classes } = codebase;
  const found = new Map<ClassDeclaration, StoredClass>();
  const lineageOf = (member: DeclaredClass): DeclaredClass[] => [
    member,
    ...classes.ancestorsOf(member.declaration).flatMap((name) => classes.all(name)),
  ];
  const holdings = new Map<DeclaredClass, string[]>();
  /** A base class is in the lineage of many. */
  const heldBy = (member: DeclaredClass): string[] => {
    const types = holdings.get(member) ?? classesHeldBy(member).filter((type) => !isBuiltinClass(type));
    holdings.set(member, types);
    return types;
  };
  const queue = evidenceIn(codebase, storedGlobs);
  const seen = new Map<DeclaredClass, boolean>();

  for (const { name, cause, isReadOutside } of queue) {
    for (const member of classes.familyOf(name)) {
      if (seen.has(member) && (seen.get(member) || !isReadOutside)) continue;
      seen.set(member, isReadOutside);
      const lineage = lineageOf(member);
      if (lineage.some(refusesStorage)) continue;
      for (const held of lineage.flatMap(heldBy)) queue.push({ name: held, cause, isReadOutside });
      if (lineage.some(({ declaration }) => declares(declaration, /^__serialize$/i))) continue;

      const hasPrivateTrait = lineage.some(
        ({ declaration }) => declaration.kind === 'trait' && declaration.hasPrivateState,
      );
      const isRepairable = lineage.every(({ declaration }) => leavesPropertiesToPhp(declaration, classes));
      for (const { declaration } of lineage.filter((part) => part.declaration.kind === 'class')) {
        if (!declaration.hasPrivateState && !(hasPrivateTrait && declaration.traits.length > 0)) continue;
        const earlier = found.get(declaration);
        const evidence = earlier?.isReadOutside ? earlier : { cause, isReadOutside };
        found.set(declaration, { ...evidence, isRepairable: isRepairable && earlier?.isRepairable !== false });
      }
    }
  }
  return found;
}

/** A slip in `--stored` would silently take the protection away. */
export function assertEachMatches(storedGlobs: readonly string[], { own, legacy }: Codebase): void {
  if (storedGlobs.length === 0) return;
  const names = own.flatMap(({ path, facts }) => [path, ...facts.classes.map(({ name }) => name)]);
  const known = [...names, ...legacy.entries.map(({ from }) => from)];
  const unused = storedGlobs.find((glob) => !known.some(globMatcher([glob])));
  if (unused === undefined) return;
  throw new UsageError(
    `--stored ${unused} matches no class and no PHP file of the project.`,
    'Give a class such as Acme_Cart, a pattern such as "Acme_Model_*", or a path from the top of the project.',
  );
}

function declares({ methods }: ClassDeclaration, pattern: RegExp): boolean {
  return methods.some(({ name }) => pattern.test(name));
}

function leavesPropertiesToPhp(declaration: ClassDeclaration, classes: ClassIndex): boolean {
  const { parent } = declaration;
  const hasPlainParent = parent === undefined || classes.find(parent) !== undefined || /^stdClass$/i.test(parent);
  return hasPlainParent && !declares(declaration, /^__(set|unserialize)$/i);
}

function evidenceIn({ own, foreign }: Codebase, storedGlobs: readonly string[]): Evidence[] {
  const isNamed = storedGlobs.length > 0 ? globMatcher(storedGlobs) : (): boolean => false;
  const evidence: Evidence[] = [];
  const storingFunctions: StoringFunction[] = [];
  const foreignFiles = new Set(foreign);

  for (const file of [...own, ...foreign].filter(({ path }) => !isTestFile(path))) {
    for (const site of file.facts.storage) {
      if (site.kind === 'unserialize') continue;
      const isReadOutside = site.kind === 'session' || foreignFiles.has(file);
      const cause = `by ${placeOf(file, site.start)}`;
      const names = site.classes.map((name) => (name === THIS_CLASS ? classAround(file, site)?.name : name));
      for (const name of names) if (name !== undefined) evidence.push({ name, cause, isReadOutside });
      if (isReadOutside && site.throughFunction !== undefined && site.throughFunction !== '__construct')
        storingFunctions.push({ name: site.throughFunction, owner: classAround(file, site)?.name });
    }
  }
  const sinksIn = sinkFinder(storingFunctions);
  for (const file of own) {
    for (const { name, methods } of file.facts.classes) {
      const hook = methods.find((method) => /^__(sleep|wakeup)$/i.test(method.name));
      if (isNamed(name) || isNamed(file.path)) evidence.push({ name, cause: 'says --stored', isReadOutside: true });
      else if (hook) evidence.push({ name, cause: `${name} has ${hook.name}()`, isReadOutside: false });
    }
    const hasZero = file.source.includes('\\0') || file.source.includes('\\x00');
    for (const { 1: name = '', index } of hasZero ? file.source.matchAll(/\\(?:0|x00|000)(\w+_\w+)\\(?:0|x00)/g) : []) {
      evidence.push({ name, cause: `${placeOf(file, index)} spells out a stored property`, isReadOutside: true });
    }
    const namesObjects = file.facts.references.some(({ role }) => role === 'new' || role === 'type');
    if (namesObjects && !isTestFile(file.path)) evidence.push(...passedToStorage(file, sinksIn(file.source)));
  }
  return evidence;
}

/** Finds the offsets of calls of a function that stores its argument, and of assignments to a session object. */
function sinkFinder(storingFunctions: readonly StoringFunction[]): (source: string) => number[] {
  // Method names such as `set` are everywhere, so the file must also mention the method's class by some word.
  const mentions = new Map<string, RegExp[]>();
  for (const { name, owner = '' } of storingFunctions) {
    const words = owner.split(/[_\\]/).slice(owner.search(/[_\\]/) > 0 ? 1 : 0);
    append(mentions, name.toLowerCase(), new RegExp(words.join('|'), 'i'));
  }
  const calls = mentions.size > 0 ? [`\\b(?:${[...mentions.keys()].join('|')})(?=\\s*\\()(?<!function\\s+\\w+)`] : [];
  const sinks = new RegExp([...calls, String.raw`session\w*(?:\(\))?->\w+\s*=(?!=)`].join('|'), 'gi');
  return (source) => {
    const matches = matchesOf(sinks, source);
    const words = [...new Set(matches.map(([word]) => word.toLowerCase()))];
    const storing = words.filter((word) => mentions.get(word)?.some((owner) => owner.test(source)) ?? true);
    return matches.filter(([word]) => storing.includes(word.toLowerCase())).map(({ index }) => index);
  };
}

function passedToStorage(file: PhpFile, sinks: readonly number[]): Evidence[] {
  const { source } = file;
  return sinks.flatMap((index) => {
    const statement = { start: index, end: Math.max(index, source.indexOf(';', index)) };
    return classesPassedIn(file, statement).map((name) => ({
      name,
      cause: `by ${placeOf(file, index)}`,
      isReadOutside: true,
    }));
  });
}

/** The classes that a statement creates, and those of the variables that it names. */
function classesPassedIn(file: PhpFile, statement: Span): string[] {
  const { source, facts } = file;
  const variables = new Set(source.slice(statement.start, statement.end).match(/\$\w+(?!\w|->)/g));
  const method = classAround(file, statement)?.methods.find((candidate) => contains(candidate, statement));
  return facts.references
    .filter((reference) => {
      if (reference.start > statement.end || reference.start < (method?.start ?? 0)) return false;
      if (reference.role === 'type')
        return variables.has(/^\s*&?(\$\w+)/.exec(source.slice(reference.end, reference.end + 80))?.[1] ?? '');
      const assigned = /(\$\w+)\s*=\s*&?\s*new\s+$/i.exec(
        source.slice(Math.max(0, reference.start - 80), reference.start),
      );
      return reference.role === 'new' && (reference.start > statement.start || variables.has(assigned?.[1] ?? ''));
    })
    .map(({ name }) => name);
}

/** The classes that the properties of a class are declared, documented or seen to hold. */
function classesHeldBy({ file, declaration }: DeclaredClass): string[] {
  const { source, facts } = file;
  const body = source.slice(declaration.start, declaration.end);
  return facts.references
    .filter((reference) => {
      if (!contains(declaration, reference)) return false;
      const before = source.slice(Math.max(0, reference.start - 100), reference.start);
      if (reference.role === 'doc')
        return /@var\s+\S*$/.test(before) && !declaration.methods.some((method) => contains(method, reference));
      if (reference.role === 'new') return /\$this->\w+(\[[^\]]*\])?\s*=\s*&?\s*new\s+$/i.test(before);
      if (reference.role !== 'type') return false;
      const parameter = /^\s*&?\$(\w+)/.exec(source.slice(reference.end, reference.end + 80))?.[1];
      const isProperty = /(public|protected|private|readonly|var)\s+\??$/i.test(before);
      return (
        isProperty ||
        (parameter !== undefined && new RegExp(`\\$this->\\w+(\\[[^\\]]*\\])?\\s*=\\s*\\$${parameter}\\s*;`).test(body))
      );
    })
    .map(({ name }) => name);
}

/** A `__sleep` or `__wakeup` that only throws says that such objects are never stored. */
function refusesStorage({ file, declaration }: DeclaredClass): boolean {
  return declaration.methods.some(
    ({ name, start, end }) =>
      /^__(sleep|wakeup)$/i.test(name) && /^[^{]*\{\s*throw\b/i.test(file.source.slice(start, end)),
  );
}
