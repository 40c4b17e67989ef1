import { spansIn } from '../../../../changes/text-edits.js';
import { placeOf } from '../../../../php/facts/php-file.js';
import type { DeclaredClass } from '../../../../php/program/classes.js';
import type { Program } from '../../../../php/program/program.js';
import { holdOfNotice, isExplained, type Notices } from './notices.js';
import { nameReadAt, type Sighting } from './sighting.js';

const CALLED_CLASS = /^(static::class|\\?get_called_class\(\))$/i;

/** A parent or a trait in a package may hand on the name of the class that it is a part of. */
export function followOwnName({ file, declaration }: DeclaredClass, { flow }: Program, notices: Notices): Sighting[] {
  const { name, kind } = declaration;
  return spansIn(declaration, file.facts.nameReads).flatMap((read) => {
    const node = file.nodeAt(read);
    // In a trait, `__CLASS__` is the class that uses it.
    const isOwnName = read.kind === 'own' ? kind === 'trait' : CALLED_CLASS.test(node.text);
    if (!isOwnName || isExplained(node)) return [];
    if (read.kind === 'own' && flow.useOf(file, read) === 'data')
      return { name, hold: nameReadAt(placeOf(file, read.start)) };
    return notices
      .search(node, 'text')
      .filter(({ isCertain }) => isCertain)
      .map((notice) => ({ name, instead: notices.seenInstead[notice.sink.kind], hold: holdOfNotice(notice, []) }));
  });
}
