import { contains } from '../../../../changes/text-edits.js';
import type { DeclaredClass } from '../../../../php/class-index.js';
import { foldCase } from '../../../../php/names.js';
import type { Codebase } from '../../codebase.js';
import { type Hold, placeOf } from '../../migration.js';

/** Holds, by name in lower case, for the places where PHP needs an old name and an alias does not serve. */
export function unaliasedNameHolds(codebase: Codebase): Map<string, Hold> {
  return new Map([...signatureHolds(codebase), ...attributeHolds(codebase)]);
}

/** While PHP checks a class's signatures against its parent's, the class has no alias yet. */
function* signatureHolds({ foreign, classes }: Codebase): Generator<[string, Hold]> {
  const typesIn = ({ file, declaration }: DeclaredClass): string[] =>
    file.facts.references
      .filter((reference) => reference.role === 'type' && contains(declaration, reference))
      .map(({ name }) => foldCase(name));
  const holdFor = (relative: string): Hold => ({
    code: 'signature-cycle',
    reason: `PHP checks its signatures together with ${relative}, whose file may not be edited and needs the old name before it exists.`,
  });
  for (const file of foreign) {
    for (const declaration of file.facts.classes) {
      const { name, parent } = declaration;
      const above = parent === undefined ? undefined : classes.find(parent);
      const isChecked = above && (above.declaration.parent !== undefined || above.declaration.interfaces.length > 0);
      if (isChecked && typesIn(above).includes(foldCase(name))) yield [foldCase(above.declaration.name), holdFor(name)];

      for (const type of new Set(typesIn({ file, declaration }))) {
        const below = classes.find(type)?.declaration;
        if (below && classes.ancestorsOf(below).map(foldCase).includes(foldCase(name))) yield [type, holdFor(name)];
      }
    }
  }
}

/** `getAttributes($name)` compares text, so an attribute must be written and asked for by one name. */
function* attributeHolds({ own, foreign }: Codebase): Generator<[string, Hold]> {
  const holdFor = (place: string): Hold => ({
    code: 'attribute-by-name',
    reason: `It is an attribute, which PHP finds by the text of its name, and ${place} would keep the old one. Write ::class in the call of getAttributes().`,
  });
  const written = [...own, ...foreign].flatMap(({ facts }) =>
    facts.references.filter(({ role }) => role === 'attribute'),
  );
  const attributes = [...new Set(written.map(({ name }) => foldCase(name)))].filter(
    (name) => name.includes('_') && !name.includes('\\'),
  );
  for (const file of attributes.length > 0 ? [...own, ...foreign] : []) {
    const isEditable = own.includes(file);
    for (const { 0: word, index } of file.source.matchAll(new RegExp(`\\b(${attributes.join('|')})\\b`, 'gi'))) {
      const isQuoted = /['"]/.test(file.source.charAt(index + word.length));
      const isData = file.facts.nameReads.some(
        ({ kind, start, end, use }) => kind === 'written' && start <= index && index < end && use !== 'class',
      );
      if (isQuoted || isData || !isEditable) yield [foldCase(word), holdFor(placeOf(file, index))];
    }
  }
}
