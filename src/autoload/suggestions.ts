import { isBuiltinClass } from '../php/builtin-classes.js';
import { foldCase, namespaceOf, shortNameOf } from '../php/names.js';
import type { Program } from '../php/program/program.js';

const MOST_NAMED = 3;

/** Existing classes that a missing name may have meant, the likeliest first. */
export function similarClasses(program: Program, name: string): string[] {
  const renamed = [
    name.replace(/^Zend\\/, 'Laminas\\'),
    name.replace(/^Laminas\\/, 'Zend\\'),
    name.replaceAll('_', '\\'),
    name.replaceAll('\\', '_'),
  ].filter((other) => other !== name && program.hasClass(other));
  if (renamed.length > 0) return [...new Set(renamed)];

  const short = foldCase(shortNameOf(name));
  const namespace = foldCase(namespaceOf(name));
  for (const index of [program.classes.own, program.classes.foreign]) {
    const siblings = index().hasClassesIn(namespace) ? index().all : [];
    const mistyped = siblings.filter(
      (other) =>
        Math.abs(other.name.length - name.length) < 2 &&
        foldCase(namespaceOf(other.name)) === namespace &&
        isTypo(short, foldCase(shortNameOf(other.name))),
    );
    const names = new Set([...index().withShortNameOf(name), ...mistyped].map((other) => other.name));
    if (names.size > 0)
      return [...names].sort((one, other) => kinship(other, name) - kinship(one, name)).slice(0, MOST_NAMED);
  }
  return name.includes('\\') && isBuiltinClass(short) ? [shortNameOf(name)] : [];
}

/** "Did you mean …?", with a space after it, or nothing. */
export function didYouMean(names: readonly string[]): string {
  return names.length === 0 ? '' : `Did you mean ${names.join(' or ')}? `;
}

/** The first few of a list, and how many more it has. */
export function someOf(items: readonly string[]): string {
  const more = items.length - MOST_NAMED;
  return items.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** Whether one letter is added, dropped or changed, or two are swapped. */
export function isTypo(one: string, other: string): boolean {
  if (one === other || Math.min(one.length, other.length) < 3) return false;
  const start = commonStart(one, other);
  const [left, right] = [one.slice(start), other.slice(start)];
  const swapped = left.charAt(1) + left.charAt(0) + left.slice(2);
  return left.slice(1) === right || left === right.slice(1) || left.slice(1) === right.slice(1) || swapped === right;
}

function kinship(candidate: string, name: string): number {
  return commonStart(foldCase(candidate), foldCase(name));
}

function commonStart(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}
