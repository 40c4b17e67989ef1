import { contains, type Span } from '../../../../changes/text-edits.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import { classAround, type ClassIndex } from '../../../../php/class-index.js';
import type { NameRead } from '../../../../php/facts/facts.js';
import { codeOnly } from '../../../../php/syntax/masking.js';
import { foldCase } from '../../../../php/names.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { THIS_CLASS } from '../../../../php/facts/value-classes.js';
import type { Codebase } from '../../codebase.js';
import { type Candidate, type Hold, placeOf } from '../../migration.js';
import { isTestCase } from './test-discovery.js';

/** Holds, by name in lower case, for classes that code we may not edit would see differently. */
export function outsideReaderHolds(codebase: Codebase): Map<string, Hold> {
  const { classes } = codebase;
  const holds = new Map<string, Hold>();
  const holdFamily = (name: string, hold: Hold): void => {
    for (const { declaration } of classes.familyOf(name))
      if (!isTestCase(declaration, classes)) holds.set(foldCase(declaration.name), hold);
  };
  const readBy = (file: PhpFile, read: NameRead, obstacle: string, uses = 'uses'): Hold => ({
    code: 'name-read-outside',
    reason: `${placeOf(file, read.start)} ${uses} its name as data, and ${obstacle}.`,
  });
  const readsIn = ({ facts }: PhpFile): NameRead[] =>
    facts.nameReads.filter(({ kind, dependsOn }) => /^(value|part)$/.test(kind) && !dependsOn);

  // These come first, so that a read whose subject is known gives the reason.
  for (const file of codebase.foreign) {
    for (const read of readsIn(file).filter((read) => read.use === 'data' && subjectOf(file, read) === undefined)) {
      for (const type of typesAcceptedAround(file, read, classes))
        holdFamily(type, readBy(file, read, 'that file may not be edited', 'may use'));
    }
  }

  for (const file of codebase.foreign) {
    const reads = readsIn(file);
    for (const read of reads.filter(({ use }) => use === 'data')) {
      const subject = subjectOf(file, read);
      if (subject !== undefined && !isBuiltinClass(subject))
        holdFamily(subject, readBy(file, read, 'that file may not be edited'));
    }
    // It may compare what it reads with a name that it spells out.
    const [read] = reads.filter(({ use }) => use !== 'message');
    for (const [, quoted, constant] of read ? file.source.matchAll(/['"]\\?(\w+_\w+)['"]|(\w+_\w+)::class\b/g) : []) {
      if (read) holds.set(foldCase(quoted ?? constant ?? ''), readBy(file, read, 'that file may not be edited'));
    }
  }

  for (const file of codebase.own) {
    for (const call of file.facts.evals) {
      const owner = classAround(file, call);
      const reason = `Code in a string, which ${placeOf(file, call.start)} may evaluate, reads its name. Pass the name in.`;
      if (owner && readsNameInString(file, owner)) holdFamily(owner.name, { code: 'name-in-eval', reason });
    }
    for (const read of file.facts.nameReads.filter(({ use, dependsOn }) => use === 'data' && !dependsOn)) {
      const owner = classAround(file, read);
      const isInTrait = owner?.kind === 'trait' && /^(own|parent)$/.test(read.kind);
      if (owner && read.isInConstant && isInTrait)
        holdFamily(owner.name, readBy(file, read, 'a constant expression cannot call the helper'));
      const subject = read.interpolation?.isHeredoc ? subjectOf(file, read) : undefined;
      if (subject !== undefined) holdFamily(subject, readBy(file, read, 'a heredoc cannot call the helper'));
    }
  }
  return holds;
}

/** A framework that is not in the project may derive a table, a module or a template from its subclass's name. */
export function unseenParentHold({ declaration, from }: Candidate, { classes }: Codebase): Hold | undefined {
  const vendorOf = (name: string): string => foldCase(name).split(/[_\\]/)[0] ?? '';
  const seen = new Set([declaration]);
  for (const { parent, name } of seen) {
    const above = parent === undefined ? undefined : classes.find(parent);
    if (above) seen.add(above.declaration);
    // A package of the same vendor is migrated the same way, and so keeps the names that it reads.
    if (
      parent === undefined ||
      above ||
      isBuiltinClass(parent) ||
      [from, name].map(vendorOf).includes(vendorOf(parent))
    )
      continue;
    if (/(Exception|Error)$/i.test(parent) || isTestCase(declaration, classes)) continue;
    return {
      code: 'unseen-parent',
      reason: `It descends from ${parent}, which is not in the project and may read its name. Install that class under vendor/ and run again.`,
    };
  }
  return undefined;
}

export function readsNameInString({ source }: PhpFile, { start, end }: Span): boolean {
  const code = codeOnly(source);
  const reads = source.slice(start, end).matchAll(/\bget_(called_|parent_)?class\s*\(|__(CLASS|METHOD)__|::class\b/gi);
  return [...reads].some(({ index }) => code[start + index] === '0');
}

/** An object of no declared type may have come in through any signature or `instanceof` of the class or its ancestors. */
function typesAcceptedAround(file: PhpFile, read: NameRead, classes: ClassIndex): Set<string> {
  const owner = classAround(file, read);
  const ancestors = owner ? classes.ancestorsOf(owner).flatMap((name) => classes.all(name)) : [];
  const references = [{ file, declaration: owner }, ...ancestors].flatMap(({ file: { facts }, declaration }) =>
    facts.references.filter((reference) => !declaration || contains(declaration, reference)),
  );
  const types = references.filter(({ role }) => role === 'type' || role === 'instanceof').map(({ name }) => name);
  return new Set(types.filter((name) => !isBuiltinClass(name)));
}

function subjectOf(file: PhpFile, read: NameRead): string | undefined {
  const owner = classAround(file, read);
  const reflectsItself =
    owner &&
    read.receiver &&
    /new\s+\\?Reflection(Class|Object)\s*\(\s*(\$this\s*\)|static::|get_c)/i.test(
      file.source.slice(owner.start, owner.end),
    );
  return read.subject === THIS_CLASS || reflectsItself ? owner?.name : read.subject;
}
