import { memoize } from '../../../collections.js';
import type { PhpFile } from '../../facts/php-file.js';
import { NAME_TYPES } from '../../syntax/nodes.js';

const WORD_TYPES = [...NAME_TYPES, 'variable_name'];

/** Whether a file's code or types speak of reflection. Other classes have methods such as `getType()` too. */
export const usesReflection = memoize((file: PhpFile): boolean => {
  const isAboutIt = (word: string): boolean => /reflect/i.test(word);
  if (!isAboutIt(file.source)) return false;
  return (
    file.facts.references.some(({ name }) => isAboutIt(name)) ||
    file.root.descendants(WORD_TYPES).some(({ text }) => isAboutIt(text))
  );
});
