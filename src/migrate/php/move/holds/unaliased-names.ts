import { spansIn } from '../../../../changes/text-edits.js';
import type { ClassReference } from '../../../../php/facts/facts.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { placeOf } from '../../../../php/facts/php-file.js';
import { isInCode } from '../../../../php/facts/references.js';
import { foldCase } from '../../../../php/names.js';
import type { DeclaredClass } from '../../../../php/program/classes.js';
import { isLegacyName } from '../../../naming.js';
import type { Codebase } from '../../codebase.js';
import type { Hold } from '../../../../frameworks/advice.js';

/** Holds, by name in lower case, for the places where PHP needs an old name and an alias does not serve. */
export function unaliasedNameHolds(codebase: Codebase): Map<string, Hold> {
  return new Map([...signatureHolds(codebase), ...attributeHolds(codebase)]);
}

/** While PHP checks a class's signatures against its parent's, the class has no alias yet. */
function* signatureHolds({ foreign, classes }: Codebase): Generator<[string, Hold]> {
  const typesIn = ({ file, declaration }: DeclaredClass): string[] =>
    spansIn(declaration, file.facts.references)
      .filter(({ role }) => role === 'type')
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
function* attributeHolds({ own, foreign, flow, files }: Codebase): Generator<[string, Hold]> {
  const holdFor = (place: string): Hold => ({
    code: 'attribute-by-name',
    reason: `It is an attribute, which PHP finds by the text of its name, and ${place} would keep the old one. Write ::class in the call of getAttributes().`,
  });
  const all = [...own, ...foreign];
  const written = all.flatMap(({ facts }) => facts.references.filter(({ role }) => role === 'attribute'));
  const attributes = new Set(written.map(({ name }) => foldCase(name)).filter(isLegacyName));
  for (const file of attributes.size > 0 ? all : []) {
    const isEditable = files.isOwn(file.path);
    const keepsOldName = (reference: ClassReference): boolean =>
      !isEditable ||
      (reference.role === 'name' && flow.useOfName(file.nodeAt(reference).parent ?? file.root) !== 'class');
    const references = file.facts.references.filter((each) => attributes.has(foldCase(each.name)) && isInCode(each));
    for (const { name, start } of references.filter(keepsOldName))
      yield [foldCase(name), holdFor(placeOf(file, start))];
    for (const name of attributes)
      for (const { start } of file.mentionsOf(MENTION.string(name))) yield [name, holdFor(placeOf(file, start))];
  }
}
