import { groupBy } from '../../../collections.js';
import { UsageError } from '../../../errors.js';
import { conventionsOf } from '../../../frameworks/index.js';
import { isBuiltinClass } from '../../../php/builtin-classes.js';
import { toSource } from '../../../php/literals.js';
import { foldCase, isIdentifier, isKeyword, isLegalClassName, shortNameOf } from '../../../php/names.js';
import { classesIn } from '../../../php/program/classes.js';
import { ChosenNames } from '../../names/renames.js';
import {
  hasPrefix,
  isLegacyName,
  type NamingRequest,
  type NamingRules,
  plainSegmentsOf,
  proposeNames,
  splitName,
} from '../../naming.js';
import type { MigrationOptions, NamingStyle } from '../../types.js';
import { type Codebase, prefixOf } from '../codebase.js';
import type { Candidate } from '../migration.js';
import type { PhpVersion } from '../php-version.js';
import { wordNamesIn } from './names/as-words.js';
import { doubtOf } from './names/doubts.js';
import { kinshipsIn } from './names/families.js';
import { mainClassesOf } from './names/old-classes.js';
import { chooseStyle } from './names/style.js';

export interface Selection {
  candidates: Candidate[];
  naming: NamingStyle;
  /** Those that stay global. */
  mainClasses: string[];
  notes: string[];
}

/** The classes that the options select, each with its new name. */
export function selectClasses(codebase: Codebase, options: MigrationOptions, php: PhpVersion): Selection {
  const { program } = codebase;
  const { map, rename, prefixes, rootNamespace } = options;
  const chosen = new ChosenNames(options);
  const rules = namingRulesFor(php);
  const illegal = splitName(rootNamespace ?? 'Legal').find((segment) => !rules.isLegalNamespaceSegment(segment));
  if (illegal !== undefined) {
    const message = `--root ${rootNamespace}: "${illegal}" is not legal in a PHP namespace.`;
    throw new UsageError(message, 'Give a name such as Vendor.');
  }

  const folder = prefixOf(codebase, options.folder);
  const inReach = codebase.own
    .filter(({ path }) => path.startsWith(folder))
    .flatMap(classesIn)
    .filter(
      ({ declaration: { name } }) => !name.includes('\\') && hasPrefix(name, prefixes) && chosen.of(name) !== null,
    );
  const mains = mainClassesOf(program).filter((name) => inReach.some(({ declaration }) => declaration.name === name));
  const isSelected = (name: string): boolean =>
    isLegacyName(name) || chosen.of(name) !== undefined || (options.mainClass === true && mains.includes(name));
  const declared = inReach.filter(({ declaration }) => isSelected(declaration.name));

  const aliases = namespacedAliases(codebase);
  const recorded = new Map(codebase.legacy.entries.map(({ from, to }) => [foldCase(from), to]));
  const spellings = new Map(declared.map(({ declaration: { name } }) => [foldCase(name), name]));
  const inherited = new Map<string, string>();
  for (const [key, name] of spellings) {
    const earlier = recorded.get(key) ?? aliases.get(key)?.[0]?.alias.alias;
    const isOverruled = (chosen.of(name)?.segments.join('\\') ?? earlier) !== earlier;
    const namespace = earlier?.split('\\').slice(0, -1) ?? [];
    const isUsable = namespace.every((word) => rules.isLegalNamespaceSegment(word, namespace));
    if (earlier && isUsable && isLegalClassName(shortNameOf(earlier)) && !isOverruled) inherited.set(name, earlier);
  }
  const names = [...spellings.values()].filter((name) => !inherited.has(name));
  const taken = [...existingNames(codebase), ...inherited.values()];
  const { style, note } = chooseStyle(codebase, options.naming);
  // Where files are found by path, siblings keep the names of their files.
  const namesAlike = !conventionsOf(program)?.findsByPath;
  const request: NamingRequest = {
    ...{ names, taken, rules, rootNamespace, map, rename, style },
    asWords: style === 'words' ? wordNamesIn(codebase, rootNamespace) : undefined,
    kinshipOf: style === 'paths' && names.length > 0 ? kinshipsIn(program, namesAlike) : undefined,
  };
  const proposed = proposeNames(request);

  const candidates = declared.map(({ file, declaration }): Candidate => {
    const key = foldCase(declaration.name);
    const spelling = spellings.get(key) ?? '';
    const to = inherited.get(spelling) ?? proposed.get(spelling) ?? '';
    const own = (aliases.get(key) ?? []).filter(({ alias }) => foldCase(alias.alias) === foldCase(to));
    const doubt =
      inherited.has(spelling) || chosen.of(spelling)
        ? undefined
        : doubtOf({ file, declaration, from: spelling, to }, program, request, chosen);
    return { file, declaration, from: declaration.name, to, doubt, aliases: own, target: file.path };
  });
  const mainClasses = mains.filter((name) => !isSelected(name));
  const offer = mainClassOffer(mainClasses, request, chosen);
  return { candidates, naming: style, mainClasses, notes: names.length > 0 ? [note, ...offer] : [] };
}

/** Points to a class such as `Acme`, which has no underscore and so stays global unless the user asks. */
function mainClassOffer(names: readonly string[], request: NamingRequest, chosen: ChosenNames): string[] {
  return names.slice(0, 1).map((name) => {
    const to = plainSegmentsOf(name, request, chosen).join('\\');
    return `The class ${name} stays global. --main-class makes it ${to}.`;
  });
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
