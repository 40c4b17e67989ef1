import pluralize from 'pluralize';
import { UsageError } from '../errors.js';

/** One name in each spelling that templates need. */
export interface Spellings {
  /** `BlogPost` */
  pascal: string;
  /** `blogPost` */
  camel: string;
  /** `blog-post` */
  kebab: string;
  /** `blog_post` */
  snake: string;
  /** `BLOG_POST` */
  constant: string;
  /** `Blog post` */
  label: string;
  /** `blog post` */
  words: string;
}

export interface Name extends Spellings {
  /** The same as the name itself for words such as `News`. */
  plural: Spellings;
  /** Of a module: `Acme` in `Acme\Blog`. It is no part of the spellings. */
  vendor?: string;
}

export type NameRole =
  'module' | 'controller' | 'action' | 'model' | 'form' | 'service' | 'field' | 'config' | 'migration';

/** Says why a target cannot use a name, as in "is a reserved word in PHP". */
export type NameRule = (name: Name, role: NameRole) => string | undefined;

/** Table and constraint names are made from names, and PostgreSQL cuts those at 63 bytes. */
const MAX_LENGTH = 60;
const WELL_FORMED = /^[A-Za-z][A-Za-z\d]*(?:[-_ ][A-Za-z\d]+)*$/;

/** Spells any text that has a letter or digit in it. Use `parseName` for what users type. */
export function nameOf(text: string): Name {
  const words = wordsOf(text);
  const last = words.at(-1) ?? '';
  const plural = isAcronym(last) ? `${last}s` : pluralize(last);
  return { ...spell(words), plural: spell([...words.slice(0, -1), plural]) };
}

/** `blog-post`, `blog_post` and `BlogPost` give the same name. A module may be `Acme\Blog` or `Acme/Blog`. */
export function parseName(text: string, role: NameRole, rule?: NameRule): Name {
  const segments = role === 'module' ? text.replace(/^\\/, '').split(/[\\/]/) : [];
  if (segments.length > 1 && segments.every((segment) => WELL_FORMED.test(segment))) {
    // A namespace that is well spelled stays as it is: ACME is not Acme to an autoloader.
    const spelled = (segment: string): string => {
      const { pascal } = parseName(segment, role, rule);
      return /^[A-Z][A-Za-z\d]*$/.test(segment) ? segment : pascal;
    };
    return { ...parseName(segments.at(-1) ?? '', role, rule), vendor: segments.slice(0, -1).map(spelled).join('\\') };
  }
  const problem = problemWith(text, role, rule);
  if (problem === undefined) return nameOf(text);
  throw new UsageError(
    `The ${role} name "${text}" ${problem}.`,
    `Choose another, such as ${suggestionFor(text, role, rule)}.`,
  );
}

export function isUsableName(text: string, role: NameRole, rule?: NameRule): boolean {
  return problemWith(text, role, rule) === undefined;
}

function problemWith(text: string, role: NameRole, rule?: NameRule): string | undefined {
  if (!WELL_FORMED.test(text)) return 'must start with a letter and hold only ASCII letters, digits, "-" and "_"';
  const name = nameOf(text);
  if (name.snake.length > MAX_LENGTH) return `is longer than ${MAX_LENGTH} characters`;
  // Such a file or folder cannot be checked out on Windows.
  if (role !== 'field' && /^(con|prn|aux|nul|com\d|lpt\d)$/.test(name.kebab)) return 'is a device name on Windows';
  return rule?.(name, role);
}

function suggestionFor(text: string, role: NameRole, rule?: NameRule): string {
  const words = wordsOf(text.normalize('NFKD').replace(/\p{M}/gu, '')).slice(0, 4);
  const spelling = role === 'field' ? 'snake' : role === 'action' || role === 'config' ? 'kebab' : 'pascal';
  const candidates = [words, [...words, role === 'field' ? 'value' : 'item'], ['my', ...words]];
  const usable = candidates.map((parts) => spell(parts)[spelling]).find((name) => !problemWith(name, role, rule));
  return usable ?? nameOf('blog post')[spelling];
}

function wordsOf(text: string): string[] {
  const cased = /[a-z]/.test(text) ? text : text.toLowerCase();
  return cased.match(/[A-Z]{2,}s(?![a-z])|[A-Z][A-Z\d]*(?![a-z])|[A-Z]?[a-z\d]+/g) ?? [];
}

function isAcronym(word: string): boolean {
  return /^[A-Z]{2}/.test(word);
}

function spell(words: readonly string[]): Spellings {
  const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
  const lower = words.map((word) => word.toLowerCase());
  const phrase = words.map((word) => (isAcronym(word) ? word : word.toLowerCase())).join(' ');
  return {
    pascal: words.map(capital).join(''),
    camel: (lower[0] ?? '') + words.slice(1).map(capital).join(''),
    kebab: lower.join('-'),
    snake: lower.join('_'),
    constant: lower.join('_').toUpperCase(),
    label: capital(phrase),
    words: phrase,
  };
}
