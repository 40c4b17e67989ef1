import {
  didYouMean,
  isIncomplete,
  isOptionalClass,
  isOwnName,
  isTypo,
  similarClasses,
} from '../../autoload/missing-classes.js';
import { append, groupBy, lazy } from '../../collections.js';
import { applicationOf } from '../../frameworks/laminas/application.js';
import { pathPatternOf } from '../../php/facts/paths.js';
import { autoloads } from '../../php/facts/references.js';
import { fromSource } from '../../php/literals.js';
import { foldCase, namespaceOf, shortNameOf } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import type { Declaration } from '../../php/program/class-directory.js';
import type { Program } from '../../php/program/program.js';
import { QUOTED_TYPES } from '../../php/syntax/node-types.js';
import type { Node } from '../../php/syntax/tree.js';
import { isJsonObject } from '../../project/json-file.js';
import { pathFrom } from '../../project/walk.js';
import { type Diagnosis, errorIf, placeAt } from '../diagnosis.js';
import { keysIn } from '../services.js';
import { mayBeCustomLoaded, needsClass, testsForClasses } from '../sources.js';
import { missingBase, missingImport, type MissingName } from './bare-names.js';

const SETTERS = /^->(set\w*|bind|singleton|alias)$/;

export function unknownNames(program: Program, missing: readonly MissingName[]): Diagnosis[] {
  const keys = lazy(() => namesUsedAsKeys(program));
  const bareNames = new Map<string, [Diagnosis, ...Diagnosis[]]>();
  const suspects = missing.filter((site) => {
    const { name, reference, via } = site;
    if (program.loading.isMadeAtRunTime(name)) return false;
    // The file that should declare it gets the diagnosis.
    const { steps } = program.loading.intended().lookUp(name);
    const byRules = steps.filter(({ loader }) => loader !== 'own');
    if (byRules.some((step) => step.declares?.some((other) => shortNameOf(other) === shortNameOf(name)))) return false;
    if (!reference) return !isNamespace(program, name) && !isUsedAsNamespace(site) && !isOptionalClass(program, name);
    if (reference.role === 'name' && keys().has(foldCase(name))) return false;
    const bare = missingImport(program, site) ?? missingBase(program, site);
    if (bare) {
      append(bareNames, `${site.file.path}\0${foldCase(name)}`, bare);
      return false;
    }
    if (isOwnName(program, name) || lostNamespaceOf(program, site) !== undefined) return true;
    return (via !== undefined || reference.role === 'name') && !isOptionalClass(program, name);
  });

  // A package's class is reported once, and one of the project's own once for each file.
  const groups = groupBy(
    suspects,
    ({ name, file }) => `${foldCase(name)}\0${isOwnName(program, name) ? file.path : ''}`,
  );
  const others = [...groups.values()].flatMap((group) => {
    const [{ file, name, reference, via }] = group;
    const namespace = lostNamespaceOf(program, group[0]);
    const isOwn = namespace !== undefined || isOwnName(program, name);
    const isGuarded = group.every((site) => testsForClasses(site.file));
    if (!isOwn && (isGuarded || isIncomplete(program) || group.every((site) => isSideFile(site.file.path)))) return [];
    if (isOwn && isSideFile(file.path) && group.every((site) => site.reference?.role === 'name')) return [];
    const similar = similarClasses(program, name);
    if (isIncomplete(program) && similar.length === 0 && !isUnderOwnPrefix(program, name)) return [];
    // No value fits a type that does not exist.
    const isNeeded = group.some(
      (site) => isLookedUp(program, site) || (site.reference?.role === 'type' && similar.length > 0),
    );
    const isCertain = isOwn
      ? isNeeded && (similar.length > 0 || !mayComeFromElsewhere(program, name))
      : group.some((site) => site.reference && autoloads(site.reference) && !isSideFile(site.file.path)) &&
        similar.some((other) => isMistakenFor(program, name, other));
    const fileCount = new Set(group.map((site) => site.file)).size;
    const isAtImport = !reference || via?.name === reference.name;
    const subject = isAtImport ? 'This `use`' : reference.role === 'name' ? 'This `::class`' : 'The code';
    const place = placeAt(file, (isAtImport ? via : reference)?.start ?? 0);
    return errorIf(isCertain && !isGuarded, 'unknown-class', place, {
      names: [name],
      message: `${subject} names ${name}, which no file declares.${occupantOf(program, name)}${fileCount > 1 ? ` It is named in ${fileCount} files.` : ''}`,
      fix:
        namespace !== undefined
          ? `Put \`namespace ${namespace};\` at the top of the file, or write ${namespace}\\${name}.`
          : didYouMean(similar) +
            (group.some((site) => site.reference || isInDocblock(site))
              ? `Correct the name, or ${isOwn ? 'create the class' : 'install what provides it'}.`
              : 'The code does not need it: correct or remove the line.'),
    });
  });
  const worst = [...bareNames.values()].map((all) => all.find(({ severity }) => severity === 'error') ?? all[0]);
  return [...worst, ...others];
}

/** A `Name::class` that only goes into an error's text needs no class. */
function isLookedUp({ flow }: Program, { file, reference }: MissingName): boolean {
  if (!reference || !needsClass(reference)) return false;
  const constant =
    reference.role === 'name' ? file.nodeAt(reference).closest('class_constant_access_expression') : undefined;
  return !constant || flow.useOfName(constant) !== 'message';
}

/** As in the annotation `@ORM\Entity`, or in a call of a function. */
function isUsedAsNamespace({ file, via }: MissingName): boolean {
  const users = file.root.descendants(['comment', 'qualified_name'], 'namespace_use_declaration');
  return users.some(({ text }) => text.includes(`${via?.alias}\\`));
}

/** The namespace that a file without one would need for a name such as `Controller\Index` to mean a class of the project. */
function lostNamespaceOf(program: Program, { file, name, reference, via }: MissingName): string | undefined {
  if (!reference || via || !name.includes('\\') || file.source[reference.start] === '\\') return undefined;
  if (file.facts.blocks.some((block) => block.name !== '')) return undefined;
  const nearness = (other: Declaration): number => pathFrom(program.root, file.path, other.file).split('../').length;
  const [meant] = program.classes
    .own()
    .withShortNameOf(name)
    .filter((other) => other.name.endsWith(`\\${name}`))
    .sort((one, other) => nearness(one) - nearness(other));
  return meant?.name.slice(0, -name.length - 1);
}

/**
 * Whether a package's class is surely the one that was meant. Not where only a digit differs, which may be another
 * version's class. A library may have adapters for both Zend and Laminas; an application runs on one.
 */
function isMistakenFor(program: Program, name: string, other: string): boolean {
  const plain = (text: string): string => foldCase(text).replace(/\d/g, '');
  const unbranded = (text: string): string => text.replace(/^(?:Zend|Laminas)\\/, '');
  return (
    isTypo(plain(name), plain(other)) || (applicationOf(program) !== undefined && unbranded(name) === unbranded(other))
  );
}

/** A sentence on what the file for a name declares instead, or nothing. */
function occupantOf(program: Program, name: string): string {
  const { steps } = program.loading.intended().lookUp(name);
  const step = steps.find(({ outcome }) => outcome === 'wrong-file');
  return step ? ` ${step.path} declares ${step.declares?.join(', ') || 'no class'}.` : '';
}

function isInDocblock({ file, name }: MissingName): boolean {
  return file.facts.references.some((reference) => fromSource(reference.name) === name);
}

/** Packages share namespaces, and some projects generate classes. */
function mayComeFromElsewhere(program: Program, name: string): boolean {
  const json = program.loading.composer?.manifest.json;
  const hasOptional =
    isJsonObject(json?.suggest) &&
    Object.keys(json.suggest).some((other) => other.split('/')[0] === String(json.name).split('/')[0]);
  const isShared = name.includes('\\') && program.classes.foreign().hasClassesIn(namespaceOf(name));
  return isIncomplete(program) || hasOptional || isShared || mayBeCustomLoaded(program, name, '');
}

function isUnderOwnPrefix({ loading: { composer } }: Program, name: string): boolean {
  const rules = Object.values(composer?.manifest.autoload ?? {}).flatMap(({ psr4, psr0 }) => [...psr4, ...psr0]);
  return rules.some(({ prefix }) => name.startsWith(prefix));
}

function isNamespace(program: Program, name: string): boolean {
  return program.classes.own().hasClassesUnder(name) || program.classes.foreign().hasClassesUnder(name);
}

/** Containers take `Name::class` as a key also where there is no such class. It may be registered as a string. */
function namesUsedAsKeys({ files }: Program): Set<string> {
  // In a class map, a path follows the name.
  const isInMap = ({ type, parent }: Node): boolean =>
    type !== 'class_constant_access_expression' && pathPatternOf(parent?.children[1]).isFromFolder;
  const keys = files.own
    .flatMap((file) => keysIn(file, SETTERS))
    .filter(({ node, name }) => (name.includes('\\') || !node.is(QUOTED_TYPES)) && !isInMap(node));
  return new Set(keys.map(({ name }) => foldCase(name)));
}
