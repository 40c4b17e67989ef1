import { spansIn } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import { UsageError } from '../../../errors.js';
import { isBuiltinClass } from '../../../php/builtin-classes.js';
import { propertiesOf } from '../../../php/facts/declarations.js';
import type { ClassDeclaration } from '../../../php/facts/facts.js';
import { type Classes, type DeclaredClass, methodOf } from '../../../php/program/classes.js';
import { writeAt } from '../../../php/program/flow/places.js';
import { docblockOf, hasModifier } from '../../../php/syntax/nodes.js';
import { globMatcher } from '../../../project/files.js';
import type { Codebase } from '../codebase.js';
import { type Evidence, evidenceOfStorage } from './storage-evidence.js';

/** A type in a docblock that is no reference: `@var array of Acme_Item`. */
const LIST_OF = /@var +array of (\w+)/i;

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
  // A base class is in the lineage of many.
  const heldBy = memoize((member: DeclaredClass) =>
    classesHeldBy(member, codebase).filter((type) => !isBuiltinClass(type)),
  );
  const queue = evidenceOfStorage(codebase, storedGlobs);
  const seen = new Map<DeclaredClass, boolean>();

  for (const { name, cause, isReadOutside } of queue) {
    for (const member of classes.familyOf(name)) {
      if (seen.has(member) && (seen.get(member) || !isReadOutside)) continue;
      seen.set(member, isReadOutside);
      const lineage = classes.withAncestors(member);
      if (lineage.some(refusesStorage)) continue;
      for (const held of new Set(lineage.flatMap(heldBy))) queue.push({ name: held, cause, isReadOutside });
      if (lineage.some((part) => methodOf(part, '__serialize'))) continue;

      const hasPrivateTrait = lineage.some(
        ({ declaration }) => declaration.kind === 'trait' && declaration.hasPrivateState,
      );
      const isRepairable = lineage.every((part) => leavesPropertiesToPhp(part, classes));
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

function leavesPropertiesToPhp(member: DeclaredClass, classes: Classes): boolean {
  const { parent } = member.declaration;
  const hasPlainParent = parent === undefined || classes.find(parent) !== undefined || /^stdClass$/i.test(parent);
  return hasPlainParent && !methodOf(member, '__set') && !methodOf(member, '__unserialize');
}

/** The classes that the properties of a class are declared, documented or seen to hold. */
function classesHeldBy({ file, declaration }: DeclaredClass, { flow }: Codebase): string[] {
  const node = file.nodeAt(declaration);
  const properties = propertiesOf(node).filter((property) => !hasModifier(property, 'static'));
  const declared = properties.flatMap((property) => {
    const { start, text } = docblockOf(property) ?? property;
    const types = spansIn({ start, end: property.end }, file.facts.references).filter(
      ({ role }) => role === 'type' || role === 'doc',
    );
    return [...types.map(({ name }) => name), ...(LIST_OF.exec(text)?.slice(1) ?? [])];
  });
  const assigned = node
    .descendants('member_access_expression')
    .flatMap((access) => (access.field('object')?.text === '$this' && writeAt(access)?.values) || [])
    .filter((value) => value.text !== '$this')
    .flatMap((value) => [...flow.sourcesOf(value, { maxSteps: 0 })]);
  return [...declared, ...assigned.flatMap(({ kind, type }) => (kind === 'object' && type) || [])];
}

/** A `__sleep` or `__wakeup` that only throws says that such objects are never stored. */
function refusesStorage(member: DeclaredClass): boolean {
  return ['__sleep', '__wakeup'].some((name) => {
    const [first] = methodOf(member, name)?.field('body')?.children ?? [];
    return first?.children[0]?.type === 'throw_expression';
  });
}
