import { memoize } from '../collections.js';
import { MENTION } from '../php/facts/mentions.js';
import { fileOf } from '../php/facts/php-file.js';
import { foldCase } from '../php/names.js';
import { UNKNOWN_PART } from '../php/patterns.js';
import { classAround, type DeclaredClass } from '../php/program/classes.js';
import { cargoOf } from '../php/program/flow/cargo.js';
import type { Program } from '../php/program/program.js';
import { argumentsOf } from '../php/syntax/calls.js';
import { classNamedBy } from '../php/syntax/namespaces.js';
import { STRING_TYPES } from '../php/syntax/node-types.js';
import { nameOf, wordOf } from '../php/syntax/nodes.js';
import type { Node } from '../php/syntax/tree.js';
import type { Advice, Hold, Review, Subject } from './advice.js';
import { subjectOf } from './lineage.js';

const SETTINGS_FILE = /\.(ini|xml|ya?ml|neon)(\.dist)?$/i;

/** Whether the project's own code names or imports something from a namespace. */
export function usesNamespace(program: Program, pattern: RegExp): boolean {
  return qualifiedNamesIn(program).some((name) => pattern.test(name));
}

const qualifiedNamesIn = memoize(({ files }: Program): string[] => {
  const names = new Set<string>();
  for (const { facts, source } of files.own) {
    for (const { name } of facts.references) if (name.includes('\\')) names.add(name);
    for (const { imports } of facts.blocks) for (const { name } of imports) names.add(name);
    for (const { start, end } of facts.relativeNames) names.add(source.slice(start, end));
  }
  return [...names];
});

/** The nodes of the project's own files with some keys from `MENTION`. */
export function ownMentions({ files }: Program, ...keys: string[]): Node[] {
  const mentioning = (key: string): Node[] =>
    files.mentioning(key).flatMap((file) => (files.isOwn(file.path) ? file.mentionsOf(key) : []));
  return keys.flatMap(mentioning);
}

/** The project's own calls of functions or methods with these names, and its `new` of such classes. */
export function ownCalls(program: Program, ...names: string[]): Node[] {
  return ownMentions(program, ...names.map(MENTION.call));
}

/** By its parameter's name, or else by its place. */
export function argumentFor(call: Node, name: string, index: number): Node | undefined {
  const given = argumentsOf(call);
  const unnamed = given.filter(({ parent }) => !parent?.field('name'));
  return given.find(({ parent }) => nameOf(parent) === name) ?? unnamed[index];
}

/** Whether a class is, extends or implements one whose name fits. */
export function isKindOf({ classes }: Program, type: string, pattern: RegExp): boolean {
  const above = classes.all(type).flatMap(({ declaration }) => classes.ancestorsOf(declaration));
  return [type, ...above].some((name) => pattern.test(name));
}

/** The classes of the object that a method is called on. One that cannot be traced is `undefined`. */
export function receiversOf({ flow }: Program, call: Node): (string | undefined)[] {
  const [receiver = call] = call.children;
  if (wordOf(receiver) === 'parent') return [classAround(fileOf(call), call)?.parent];
  if (wordOf(receiver)) return [classNamedBy(receiver) ?? classAround(fileOf(call), call)?.name];
  const sources = [...flow.sourcesOf(receiver)].filter(({ kind }) => kind !== 'outside');
  return sources.length === 0 ? [undefined] : [...new Set(sources.map(({ type }) => type))];
}

/** The classes about to be renamed that an expression may give, as objects or by name. */
export function subjectsGivenBy(review: Review, node: Node | undefined): { known: Subject[]; isOpen: boolean } {
  const { program } = review;
  const { classes, flow } = program;
  const cargo = node ? cargoOf(node, program).filter(({ form }) => form === 'object' || form === 'text') : [];
  const members = cargo.flatMap(({ type, isExact }) =>
    type === undefined ? [] : isExact ? classes.all(type) : classes.familyOf(type),
  );
  const isBuilt =
    node !== undefined &&
    [...flow.sourcesOf(node)].some(
      ({ kind, type, text }) => type === undefined && (kind === 'name' || text.includes(UNKNOWN_PART)),
    );
  return {
    known: [...new Set(subjectsAmong(review, members))],
    isOpen: isBuilt || cargo.some(({ type }) => type === undefined),
  };
}

export function subjectsAmong(review: Review, members: readonly DeclaredClass[]): Subject[] {
  return members.flatMap((member) => subjectOf(review, member) ?? []);
}

/** The classes about to be renamed whose name, or a prefix of it, the program has as text. */
export const subjectsSpelledOut = memoize(({ program, subjects }: Review): Subject[] => {
  const files = [...program.files.own, ...program.files.foreign];
  const texts = [
    ...files.flatMap(({ root }) => root.descendants(STRING_TYPES).map(({ text }) => text)),
    ...files.flatMap(({ facts }) => facts.references.flatMap(({ role, name }) => (role === 'name' ? name : []))),
    ...settingsFilesOf(program).map(({ text }) => text),
  ];
  const words = new Set(texts.flatMap(wordsIn));
  const prefixesOf = (name: string): string[] => [...name.matchAll(/_/g)].map(({ index }) => name.slice(0, index + 1));
  return subjects.filter(
    ({ from, file }) =>
      [from, ...prefixesOf(from)].some((word) => words.has(foldCase(word))) ||
      file.facts.nameReads.some(({ kind }) => kind === 'own'),
  );
});

/** In lower case. */
export function wordsIn(text: string): string[] {
  return foldCase(text).match(/[\w\x80-\xff]+/g) ?? [];
}

/** The project's configuration that is not PHP. */
export const settingsFilesOf = memoize(({ files, disk }: Program): { path: string; text: string }[] =>
  files.listing().own.flatMap((path) => (SETTINGS_FILE.test(path) ? { path, text: disk.sourceOf(path) } : [])),
);

export function holdAll(subjects: Iterable<Subject>, hold: Hold): Advice[] {
  return [...subjects].map((subject) => ({ subject, kind: 'hold', hold }));
}
