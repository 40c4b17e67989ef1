import type { StorageSite } from '../../../php/facts/facts.js';
import { fileOf, type PhpFile, placeOf } from '../../../php/facts/php-file.js';
import { isTestFile } from '../../../php/php-files.js';
import type { Source } from '../../../php/program/flow/sources.js';
import { type Stop, trailOf } from '../../../php/program/flow/trail.js';
import { isUnknown } from '../../../php/program/flow/value.js';
import { classNamedBy, declaredNameOf, ownerOf } from '../../../php/syntax/namespaces.js';
import { STRING_TYPES } from '../../../php/syntax/node-types.js';
import { wordOf } from '../../../php/syntax/nodes.js';
import type { Node } from '../../../php/syntax/tree.js';
import { scopeOf } from '../../../php/syntax/variables.js';
import { globMatcher } from '../../../project/files.js';
import type { Codebase } from '../codebase.js';

/** A sign that a class's objects are stored. */
export interface Evidence {
  name: string;
  cause: string;
  /** Whether code that we cannot edit is known to read them back: PHP's sessions, a package's cache. */
  isReadOutside: boolean;
}

/** How PHP files a private property in serialized data. */
const STORED_PROPERTY = /\\(?:0|x00|000)(\w+_\w+)\\(?:0|x00)/g;
const WORD_TYPES = ['name', 'qualified_name', 'variable_name', 'string'];

export function evidenceOfStorage(codebase: Codebase, storedGlobs: readonly string[]): Evidence[] {
  const { own, foreign } = codebase;
  const isNamed = storedGlobs.length > 0 ? globMatcher(storedGlobs) : (): boolean => false;
  const stored = [...own, ...foreign]
    .filter(({ path }) => !isTestFile(path))
    .flatMap((file) => file.facts.storage.flatMap((site) => storedAt(file, site, codebase)));
  const declared = own.flatMap((file) =>
    file.facts.classes.flatMap(({ name, methods }): Evidence | [] => {
      if (isNamed(name) || isNamed(file.path)) return { name, cause: 'says --stored', isReadOutside: true };
      const hook = methods.find((method) => /^__(sleep|wakeup)$/i.test(method.name));
      return hook ? { name, cause: `${name} has ${hook.name}()`, isReadOutside: false } : [];
    }),
  );
  return [...stored, ...declared, ...own.flatMap(spelledOutIn)];
}

function storedAt(file: PhpFile, site: StorageSite, { flow, program }: Codebase): Evidence[] {
  if (site.kind === 'unserialize') return [];
  const isReadOutside = site.kind !== 'serialize' || !program.files.isOwn(file.path);
  // What the project serializes itself, it also reads back through the helper.
  const maxSteps = isReadOutside ? 2 : 0;
  return [...flow.sourcesOf(file.nodeAt(site.value), { maxSteps, trusts: mayBeCallOf })].flatMap((source) => {
    const name = classOf(source);
    if (name === undefined || isTestFile(fileOf(source.node).path)) return [];
    const here = placeOf(file, site.start);
    const way = trailOf(source).filter((place) => !place.startsWith(`${file.path}:`));
    return { name, cause: `by ${here}${way.length > 0 ? `, coming from ${way.join(', ')}` : ''}`, isReadOutside };
  });
}

/** Where a static method's result cannot be traced, it is taken for a factory of its own class. */
function classOf(source: Source): string | undefined {
  if (source.kind === 'object' && source.type !== undefined) return source.type;
  const isUntraced = source.kind === 'object' || isUnknown(source);
  for (let stop: Stop | undefined = source; isUntraced && stop; stop = stop.via)
    if (stop.node.type === 'scoped_call_expression' && wordOf(stop.node.field('scope')) !== 'parent')
      return classNamedBy(stop.node.field('scope')) ?? declaredNameOf(ownerOf(stop.node));
  return undefined;
}

/** Method names such as `save` are everywhere, so the calling function must also name the method's class by some word. */
function mayBeCallOf(call: Node, method: Node): boolean {
  const [vendor = '', ...words] = (declaredNameOf(ownerOf(method)) ?? '').toLowerCase().split(/[_\\]/);
  const telling = words.length > 0 ? words : [vendor];
  const isTelling = (name: string): boolean => telling.some((word) => name.toLowerCase().includes(word));
  return scopeOf(call).descendants(WORD_TYPES, '', isTelling).length > 0;
}

function spelledOutIn(file: PhpFile): Evidence[] {
  const mayHaveOne = file.source.includes('\\0') || file.source.includes('\\x00');
  return (mayHaveOne ? file.root.descendants(STRING_TYPES) : []).flatMap(({ start, text }) =>
    [...text.matchAll(STORED_PROPERTY)].map(({ 1: name = '', index }) => ({
      name,
      cause: `${placeOf(file, start + index)} spells out a stored property`,
      isReadOutside: true,
    })),
  );
}
