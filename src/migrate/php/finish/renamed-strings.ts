import { replace, type TextEdit } from '../../../changes/text-edits.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { quotePhp, shortNameOf } from '../../../php/names.js';
import { blockAt, resolveClassName } from '../../../php/scope.js';
import { FIRST_WITH_CLASS_CONSTANT, type PhpVersion } from '../php-version.js';
import type { Dependency } from './dependencies/dependency.js';

const DEREFERENCES = [
  'scoped_call_expression',
  'scoped_property_access_expression',
  'class_constant_access_expression',
  'subscript_expression',
  'function_call_expression',
];

/** A string that `--rename-strings` gives the new name, if nothing else keeps the old one. */
export interface RenamedString {
  dependency: Dependency;
  entry: LegacyEntry;
  file: PhpFile;
  edit: TextEdit;
}

/**
 * The strings that are an old name and nothing else, or one of its members.
 * @param dependencies All that count: a name from which another may be built has to stay as it is.
 */
export function stringsToRename(
  dependencies: readonly Dependency[],
  isChosen: (file: string) => boolean,
  php: PhpVersion,
): RenamedString[] {
  const built = new Set(dependencies.flatMap(({ code, entries }) => (code === 'computed-name' ? entries : [])));
  const stemsOf = (name: string): string[] => [...name.matchAll(/_/g)].map(({ index }) => name.slice(0, index));
  const stems = new Set([...built].flatMap(({ from }) => stemsOf(from)));
  return dependencies.flatMap((dependency) => {
    const { literal, entries } = dependency;
    const [entry] = entries;
    if (!literal || !entry || !isChosen(dependency.file) || stems.has(entry.from)) return [];
    const { file, end, value } = literal;
    const [, slash, name, member = ''] = /^(\\?)([^:]+)(::\$?\w+)?$/.exec(value) ?? [];
    if (name !== entry.from) return [];
    const { parent } = file.nodeAt(literal);
    const isDereferenced = parent?.start === literal.start && parent.is(DEREFERENCES);
    const isConstant = php >= FIRST_WITH_CLASS_CONSTANT && value === name && !isDereferenced;
    const text = isConstant ? `${shortestName(entry.to, file, end)}::class` : quotePhp(slash + entry.to + member);
    return { dependency, entry, file, edit: replace(literal, text) };
  });
}

/** As far as the namespace and the imports that are there allow. */
function shortestName(name: string, { facts }: PhpFile, offset: number): string {
  const block = blockAt(facts.blocks, offset);
  const aliases = block.imports.map(({ alias }) => alias);
  const isRight = (written: string): boolean => resolveClassName(written, block, offset) === name;
  return [shortNameOf(name), ...aliases].find(isRight) ?? `\\${name}`;
}
