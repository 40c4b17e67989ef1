import { contains, type Span } from '../../../changes/text-edits.js';
import { classAround, type DeclaredClass } from '../../../php/class-index.js';
import { foldCase } from '../../../php/names.js';
import type { PhpFile } from '../../../php/read-files.js';
import { THIS_CLASS } from '../../../php/read/value-classes.js';
import { globMatcher } from '../../../project/files.js';
import type { Codebase } from '../codebase.js';
import { type Hold, placeOf } from '../migration.js';

/** A class whose objects are stored where the project's own `unserialize` calls cannot repair them. */
interface Evidence {
  name: string;
  cause: string;
}

/**
 * Holds, by name in lower case, for classes with private properties whose objects may be stored.
 * Those properties are filed under the class's name, and would silently get their defaults after a rename.
 */
export function storageHolds(codebase: Codebase, storedGlobs: readonly string[]): Map<string, Hold> {
  const { classes } = codebase;
  const holds = new Map<string, Hold>();
  const stored = new Map<DeclaredClass, string>();
  const addFamily = ({ name, cause }: Evidence): void => {
    for (const member of classes.familyOf(name))
      if (!stored.has(member) && !refusesStorage(member)) stored.set(member, cause);
  };
  evidenceIn(codebase, storedGlobs).forEach(addFamily);

  for (const [member, cause] of stored) {
    const lineage = [member, ...classes.ancestorsOf(member.declaration).flatMap((name) => classes.all(name))];
    const traits = lineage.filter(({ declaration }) => declaration.kind === 'trait' && declaration.hasPrivateState);
    for (const part of lineage) {
      const { name, hasPrivateState, traits: used } = part.declaration;
      if ((hasPrivateState || (used.length > 0 && traits.length > 0)) && !holds.has(foldCase(name))) {
        const reason = `Its objects may be stored (${cause}), and would lose their private properties. Make those protected, or store no such objects.`;
        holds.set(foldCase(name), { code: 'stored-object', reason });
      }
      for (const held of classesHeldBy(part)) addFamily({ name: held, cause });
    }
  }
  return holds;
}

function evidenceIn({ own, foreign }: Codebase, storedGlobs: readonly string[]): Evidence[] {
  const isNamed = storedGlobs.length > 0 ? globMatcher(storedGlobs) : (): boolean => false;
  const evidence: Evidence[] = [];
  const storingFunctions = new Map<string, string>();
  const foreignFiles = new Set(foreign);

  for (const file of [...own, ...foreign]) {
    for (const site of file.facts.storage) {
      if (site.kind === 'unserialize' || (site.kind === 'serialize' && !foreignFiles.has(file))) continue;
      const cause = `by ${placeOf(file, site.start)}`;
      const names = site.classes.map((name) => (name === THIS_CLASS ? classAround(file, site)?.name : name));
      for (const name of names) if (name !== undefined) evidence.push({ name, cause });
      if (site.throughFunction !== undefined && site.throughFunction !== '__construct')
        storingFunctions.set(site.throughFunction, cause);
    }
  }
  for (const file of own) {
    for (const { name, methods } of file.facts.classes) {
      const hook = methods.find((method) => /^__(sleep|wakeup)$/i.test(method.name));
      if (isNamed(name) || isNamed(file.path)) evidence.push({ name, cause: 'says --stored' });
      else if (hook) evidence.push({ name, cause: `${name} has ${hook.name}()` });
    }
    for (const { 1: name = '', index } of file.source.matchAll(/\\(?:0|x00|000)(\w+_\w+)\\(?:0|x00)/g)) {
      evidence.push({ name, cause: `${placeOf(file, index)} spells out a stored property` });
    }
    evidence.push(...passedToStorage(file, storingFunctions));
  }
  return evidence;
}

/** Objects given to a function that stores its argument, or assigned to a session object. */
function passedToStorage(file: PhpFile, storingFunctions: ReadonlyMap<string, string>): Evidence[] {
  const { source } = file;
  const calls = [...storingFunctions.keys()].map((name) => `(?<!function\\s+)\\b${name}\\s*\\(`);
  const sinks = new RegExp([...calls, String.raw`session\w*(?:\(\))?->\w+\s*=(?!=)`].join('|'), 'gi');
  return [...source.matchAll(sinks)].flatMap(({ index }) => {
    const statement = { start: index, end: Math.max(index, source.indexOf(';', index)) };
    return classesPassedIn(file, statement).map((name) => ({ name, cause: `by ${placeOf(file, index)}` }));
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
      const isInMethod = declaration.methods.some((method) => contains(method, reference));
      if (reference.role === 'doc') return !isInMethod && /@var\s+\S*$/.test(before);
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
