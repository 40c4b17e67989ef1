import { spansIn } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import type { Hold } from '../../../frameworks/advice.js';
import { isAmong } from '../../../frameworks/index.js';
import { MENTION } from '../../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../../php/facts/php-file.js';
import { isInCode } from '../../../php/facts/references.js';
import type { DeclaredClass } from '../../../php/program/classes.js';
import { nameOfFunctionAround } from '../../../php/program/flow/callees.js';
import type { Program } from '../../../php/program/program.js';
import { QUOTED_TYPES } from '../../../php/syntax/node-types.js';
import type { Node } from '../../../php/syntax/tree.js';
import type { Renaming } from '../migration.js';

/** In a string: a tag that has a type, by itself or in a pattern. */
const TYPE_TAG = /^.@?(var|param|return).$|@[(?:\w|]*\b(var|param|return)\b/;
const PACKAGE_FOLDER = /^(.*\/)?vendor\/[^/]+\/[^/]+\//;
/** How many references away from the code that takes a docblock its parser is looked for. */
const MAX_HOPS = 2;

/** Who reads docblocks at run time without knowing imports. */
export function docblockReadersOf(program: Program): Pick<Renaming, 'hasDocblockReader' | 'qualifiesDocblocks'> {
  const { own, foreign } = program.files;
  const readsIn = (file: PhpFile): Node[] =>
    program.files.isTest(file.path)
      ? []
      : file.facts.nameReads.flatMap((read) => (read.kind === 'docblock' ? file.nodeAt(read) : []));
  const isOld = ({ facts }: PhpFile): boolean =>
    facts.classes.some(({ name }) => !name.includes('\\') && !isAmong('passiveClasses', name));
  const isMapper = (file: PhpFile): boolean =>
    isInUsedPackage(file, program) && readsIn(file).some((read) => readsTypes(read, program));
  const readers = foreign.filter((file) => readsIn(file).length > 0);
  const mappers = readers.filter(isMapper);
  const isReadHere = own.some((file) => readsIn(file).length > 0);
  return {
    hasDocblockReader: isReadHere || mappers.length > 0 || readers.some(isOld),
    qualifiesDocblocks:
      !isReadHere && mappers.some((file) => file.mentionsOf(MENTION.call('getNamespaceName')).length > 0),
  };
}

/** Whether the package that takes a docblock here looks for types in it, and no framework answers for that. */
export function readsTypes(read: Node, { classes }: Program): boolean {
  if (isAmong('explains', nameOfFunctionAround(read))) return false;
  const near = new Set([fileOf(read)]);
  for (let hop = 0; hop < MAX_HOPS && ![...near].some(hasTypeTag); hop++) {
    const names = [...near].flatMap(({ facts }) => facts.references.filter(isInCode).map(({ name }) => name));
    for (const { file } of names.flatMap(classes.all)) near.add(file);
  }
  return [...near].some(hasTypeTag);
}

const hasTypeTag = memoize(
  ({ root }: PhpFile) => root.descendants(QUOTED_TYPES, '', (text) => TYPE_TAG.test(text)).length > 0,
);

/**
 * The classes that a mapper meets from one class on, by the types of the members, and whose docblocks would change.
 * It may resolve a type in the class's namespace, take it as a global name or use it as a key, and no text suits all.
 */
export function classesBehindDocblocks(start: DeclaredClass, { classes }: Program): DeclaredClass[] {
  const [met, affected] = [new Set(classes.lineageOf(start).members), new Set<DeclaredClass>()];
  for (const member of met) {
    for (const { role, name } of spansIn(member.declaration, member.file.facts.references)) {
      const types = role === 'doc' || role === 'type' ? classes.all(name) : [];
      for (const next of (types.length > 0 ? classes.familyOf(name) : []).flatMap(
        (type) => classes.lineageOf(type).members,
      ))
        met.add(next);
      if (role === 'doc') for (const each of [member, ...types]) affected.add(each);
    }
  }
  // An inherited docblock is resolved in the namespace of the object's own class.
  return [...met].filter((member) => classes.lineageOf(member).members.some((each) => affected.has(each)));
}

export function docblockReadAt(place: string, way?: string[]): Hold {
  const reason = `${place} takes types from docblocks, and may not follow a rename. Declare the types in code and take them out of the docblocks.`;
  return { code: 'name-read-outside', reason, way };
}

/** A test runner, or a package that only another one needs, is given none of the project's objects to fill. */
function isInUsedPackage({ path }: PhpFile, program: Program): boolean {
  const folder = PACKAGE_FOLDER.exec(path)?.[0] ?? '';
  return usedPathsOf(program).some((used) => used.startsWith(folder));
}

const usedPathsOf = memoize(({ files, classes }: Program): string[] => {
  const names = new Set(files.own.flatMap(({ facts }) => facts.references.filter(isInCode).map(({ name }) => name)));
  const used = [...names].filter((name) => !isAmong('testCases', name) && !isAmong('passiveClasses', name));
  return used.flatMap((name) =>
    classes
      .foreign()
      .named(name)
      .map(({ file }) => file),
  );
});
