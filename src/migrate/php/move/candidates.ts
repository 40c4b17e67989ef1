import type { Finding } from '../../../changes/plan.js';
import { groupBy } from '../../../collections.js';
import { UsageError } from '../../../errors.js';
import { isBuiltinClass } from '../../../php/builtin-classes.js';
import { toSource } from '../../../php/literals.js';
import { foldCase, isIdentifier, isKeyword, isLegalClassName, shortNameOf } from '../../../php/names.js';
import { classesIn } from '../../../php/program/classes.js';
import { hasPrefix, isLegacyName, type NamingRules, proposeNames, splitName } from '../../naming.js';
import type { MigrationOptions, NameMap } from '../../types.js';
import { type Codebase, prefixOf } from '../codebase.js';
import type { Candidate } from '../migration.js';
import type { PhpVersion } from '../php-version.js';

/** The classes that the options select, each with its new name. */
export function selectCandidates(codebase: Codebase, options: MigrationOptions, php: PhpVersion): Candidate[] {
  const { map, prefixes, rootNamespace } = options;
  const rules = namingRulesFor(php);
  const illegal = splitName(rootNamespace ?? 'Legal').find((segment) => !rules.isLegalNamespaceSegment(segment));
  if (illegal !== undefined) {
    const message = `--root ${rootNamespace}: "${illegal}" is not legal in a PHP namespace.`;
    throw new UsageError(message, 'Give a name such as Vendor.');
  }

  const folder = prefixOf(codebase, options.folder);
  const isSelected = (name: string): boolean =>
    !name.includes('\\') &&
    hasPrefix(name, prefixes) &&
    (map?.names.has(name) ? map.names.get(name) !== null : isLegacyName(name));
  const declared = codebase.own
    .filter(({ path }) => path.startsWith(folder))
    .flatMap(classesIn)
    .filter(({ declaration }) => isSelected(declaration.name));

  const aliases = namespacedAliases(codebase);
  const recorded = new Map(codebase.legacy.entries.map(({ from, to }) => [foldCase(from), to]));
  const spellings = new Map(declared.map(({ declaration: { name } }) => [foldCase(name), name]));
  const inherited = new Map<string, string>();
  for (const [key, name] of spellings) {
    const earlier = recorded.get(key) ?? aliases.get(key)?.[0]?.alias.alias;
    const isOverruled = typeof map?.names.get(name) === 'string' && map.names.get(name) !== earlier;
    const namespace = earlier?.split('\\').slice(0, -1) ?? [];
    const isUsable = namespace.every((word) => rules.isLegalNamespaceSegment(word, namespace));
    if (earlier && isUsable && isLegalClassName(shortNameOf(earlier)) && !isOverruled) inherited.set(name, earlier);
  }
  const names = [...spellings.values()].filter((name) => !inherited.has(name));
  const taken = [...existingNames(codebase), ...inherited.values()];
  const proposed = proposeNames({ names, taken, rules, rootNamespace, map });

  return declared.map(({ file, declaration }) => {
    const key = foldCase(declaration.name);
    const spelling = spellings.get(key) ?? '';
    const to = inherited.get(spelling) ?? proposed.get(spelling) ?? '';
    const own = (aliases.get(key) ?? []).filter(({ alias }) => foldCase(alias.alias) === foldCase(to));
    return { file, declaration, from: declaration.name, to, aliases: own, target: file.path };
  });
}

/** Entries of a name map that match no class: most likely slips of the pen. */
export function unusedNameFindings({ classes }: Codebase, map: NameMap | undefined): Finding[] {
  if (!map) return [];
  return [...map.names.keys()]
    .filter((name) => !classes.find(name))
    .map((name) => ({
      code: 'unused-name',
      file: map.file,
      line: 1,
      message: `The project declares no class ${name}.`,
    }));
}

function namingRulesFor(php: PhpVersion): NamingRules {
  const isReserved = (word: string): boolean => (php >= 800 ? /^namespace$/i.test(word) : isKeyword(word));
  // Before PHP 8, these two may be part of a namespace, but not all of it.
  const isScopeWord = (word: string): boolean => php < 800 && /^(parent|self)$/i.test(word);
  const isLegalNamespaceSegment: NamingRules['isLegalNamespaceSegment'] = (word, words) =>
    isIdentifier(word) && !isReserved(word) && !(words?.length === 1 && isScopeWord(word));
  return { separator: '\\', isLegalClassName, isLegalNamespaceSegment };
}

function namespacedAliases({ own, foreign }: Codebase): Map<string, Candidate['aliases']> {
  const aliases = [...own, ...foreign].flatMap((file) => file.facts.aliases.map((alias) => ({ file, alias })));
  const namespaced = aliases.filter(({ alias: { alias } }) => alias.includes('\\') && !isBuiltinClass(alias));
  return groupBy(namespaced, ({ alias }) => foldCase(alias.original));
}

function existingNames({ own, classes }: Codebase): string[] {
  const provided = [...classes.own().all, ...classes.foreign().all].filter(({ provision }) => provision !== 'stub');
  // A function may make an alias too.
  const aliases = own.flatMap(({ facts }) => facts.aliases.map(({ alias }) => alias));
  return [...provided.map(({ name }) => toSource(name)), ...aliases];
}
