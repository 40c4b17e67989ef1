import { lineAt } from '../../changes/text-edits.js';
import { groupBy, lazy } from '../../collections.js';
import type { ClassReference, Import } from '../../php/facts/facts.js';
import { foldCase, namespaceOf, shortNameOf } from '../../php/names.js';
import type { PhpFile } from '../../php/facts/read-files.js';
import { isJsonObject } from '../../project/json-file.js';
import { fromSource } from '../../php/literals.js';
import type { Declaration } from '../../autoload/lookup/disk.js';
import type { PhpProject } from '../../autoload/project.js';
import { didYouMean, isTypo, similarClasses } from '../../autoload/suggestions.js';
import { pathFrom } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { isOptionalClass } from '../optional-classes.js';
import { autoloads, isSideFile, type PhpSources } from '../sources.js';

/** A name that no class has. Without a reference, it is an import that the code does not use. */
export interface MissingName {
  file: PhpFile;
  name: string;
  reference?: ClassReference;
  via?: Import;
}

const EXISTENCE_TEST = /\b(?:class|interface|trait|enum|method|function)_exists\s*\(|\bextension_loaded\s*\(/i;
/** A name with a namespace as an array key, but not in a class map, where a path follows. */
const QUOTED_KEY = /["'](\w+(?:\\{1,2}\w+)+)["']\s*=>(?!\s*(?:__DIR__|dirname\b))/g;

export function unknownNames(sources: PhpSources, missing: readonly MissingName[]): Diagnosis[] {
  const { project } = sources;
  const keys = lazy(() => namesUsedAsKeys(sources));
  const suspects = missing.filter((site) => {
    const { file, name, reference, via } = site;
    if (project.isBridged(name)) return false;
    // The file that should declare it gets the diagnosis.
    if (
      project
        .intendedLoaders()
        .lookUp(name)
        .steps.some((step) => step.declares?.some((other) => shortNameOf(other) === shortNameOf(name)))
    )
      return false;
    if (!reference)
      return (
        !isNamespace(project, name) &&
        !file.source.includes(`${via?.alias}\\`, via?.end) &&
        !isOptionalClass(project, name)
      );
    if (reference.role === 'name' && keys().has(foldCase(name))) return false;
    return (
      isOwnName(project, name) ||
      lostNamespaceOf(project, site) !== undefined ||
      ((via !== undefined || reference.role === 'name') && !isOptionalClass(project, name))
    );
  });

  // A package's class is reported once, and one of the project's own once for each file.
  const groups = groupBy(
    suspects,
    ({ name, file }) => `${foldCase(name)}\0${isOwnName(project, name) ? file.path : ''}`,
  );
  return [...groups.values()].flatMap((group): Diagnosis | [] => {
    const [{ file, name, reference, via }] = group;
    const namespace = lostNamespaceOf(project, group[0]);
    const isOwn = namespace !== undefined || isOwnName(project, name);
    const isGuarded = group.every((site) => EXISTENCE_TEST.test(site.file.source));
    if (!isOwn && (isGuarded || isIncomplete(project) || group.every((site) => isSideFile(site.file.path)))) return [];
    if (isOwn && isSideFile(file.path) && group.every((site) => site.reference?.role === 'name')) return [];
    const similar = similarClasses(project, name);
    if (isIncomplete(project) && similar.length === 0 && !isUnderOwnPrefix(project, name)) return [];
    const isNeeded = group.some(
      (site) => site.reference && (autoloads(site.reference) || site.reference.role === 'name'),
    );
    const isCertain = isOwn
      ? isNeeded && !mayComeFromElsewhere(sources, name, similar)
      : group.some((site) => site.reference && autoloads(site.reference) && !isSideFile(site.file.path)) &&
        similar.some((other) => isMistakenFor(project, name, other));
    const others = new Set(group.map((site) => site.file)).size - 1;
    const isWhole = via?.name === reference?.name;
    const subject =
      !reference || isWhole
        ? `This \`use\` names ${name}`
        : `${reference.role === 'name' ? 'This `::class`' : 'The code'} names ${name}`;
    return {
      code: 'unknown-class',
      severity: errorIf(isCertain && !isGuarded),
      file: file.path,
      line: lineAt(file.source, (!reference || isWhole ? via : reference)?.start ?? 0),
      message: `${subject}, which no file declares.${occupantOf(project, name)}${others > 0 ? ` It is named in ${others + 1} files.` : ''}`,
      fix:
        namespace !== undefined
          ? `Put \`namespace ${namespace};\` at the top of the file, or write ${namespace}\\${name}.`
          : didYouMean(similar) +
            (group.some((site) => site.reference || isInDocblock(site))
              ? `Correct the name, or ${isOwn ? 'create the class' : 'install what provides it'}.`
              : 'The code does not need it: correct or remove the line.'),
    };
  });
}

/** The namespace that a file without one would need for a name such as `Controller\Index` to mean a class of the project. */
function lostNamespaceOf(project: PhpProject, { file, name, reference, via }: MissingName): string | undefined {
  if (!reference || via || !name.includes('\\') || file.source[reference.start] === '\\') return undefined;
  if (file.facts.blocks.some((block) => block.name !== '')) return undefined;
  const nearness = (other: Declaration): number => pathFrom(project.root, file.path, other.file).split('../').length;
  const [meant] = project
    .ownClasses()
    .withShortNameOf(name)
    .filter((other) => other.name.endsWith(`\\${name}`))
    .sort((one, other) => nearness(one) - nearness(other));
  return meant?.name.slice(0, -name.length - 1);
}

/**
 * Whether a package's class is surely the one that was meant. Not where only a digit differs, which may be another
 * version's class. A library may have adapters for both Zend and Laminas; an application runs on one.
 */
function isMistakenFor({ application }: PhpProject, name: string, other: string): boolean {
  const plain = (text: string): string => foldCase(text).replace(/\d/g, '');
  const unbranded = (text: string): string => text.replace(/^(?:Zend|Laminas)\\/, '');
  return isTypo(plain(name), plain(other)) || (application !== undefined && unbranded(name) === unbranded(other));
}

/** A sentence on what the file for a name declares instead, or nothing. */
function occupantOf(project: PhpProject, name: string): string {
  const step = project
    .intendedLoaders()
    .lookUp(name)
    .steps.find(({ outcome }) => outcome === 'wrong-file');
  return step ? ` ${step.path} declares ${step.declares?.join(', ') || 'no class'}.` : '';
}

function isInDocblock({ file, name }: MissingName): boolean {
  return file.facts.references.some((reference) => fromSource(reference.name) === name);
}

/** Whether a name lies where the project keeps its own classes, or is one of them under a mistyped namespace. */
export function isOwnName(project: PhpProject, name: string): boolean {
  const namespace = namespaceOf(name);
  const classes = project.ownClasses();
  if (namespace === '') return false;
  const isNear = (other: Declaration): boolean => isSlip(foldCase(namespace), foldCase(namespaceOf(other.name)));
  return classes.hasClassesIn(namespace) || classes.withShortNameOf(name).some(isNear);
}

/** Whether two namespaces differ by a typo, or by one segment after the first. */
function isSlip(one: string, other: string): boolean {
  const lacksOne = (short: string, long: string): boolean =>
    long.split('\\').some((_, index, segments) => index > 0 && segments.toSpliced(index, 1).join('\\') === short);
  return isTypo(one, other) || lacksOne(one, other) || lacksOne(other, one);
}

/** Whether classes may be missing only because packages are. */
export function isIncomplete({ composer }: PhpProject): boolean {
  return composer !== undefined && composer.missingPackages.length > 0;
}

/** Packages share namespaces, and some projects generate classes. */
function mayComeFromElsewhere(sources: PhpSources, name: string, similar: readonly string[]): boolean {
  const { project } = sources;
  const json = project.composer?.manifest.json;
  const hasOptional =
    isJsonObject(json?.suggest) &&
    Object.keys(json.suggest).some((other) => other.split('/')[0] === String(json.name).split('/')[0]);
  const isShared = project.foreignClasses().hasClassesIn(namespaceOf(name));
  return (
    (isIncomplete(project) || hasOptional || isShared || sources.customLoaders().some((file) => !isSideFile(file))) &&
    similar.length === 0
  );
}

function isUnderOwnPrefix({ composer }: PhpProject, name: string): boolean {
  const rules = Object.values(composer?.manifest.autoload ?? {}).flatMap(({ psr4, psr0 }) => [...psr4, ...psr0]);
  return rules.some(({ prefix }) => name.startsWith(prefix));
}

function isNamespace(project: PhpProject, name: string): boolean {
  return project.ownClasses().hasClassesUnder(name) || project.foreignClasses().hasClassesUnder(name);
}

/** Containers take `Name::class` as a key also where there is no such class. It may be registered as a string. */
function namesUsedAsKeys({ files }: PhpSources): Set<string> {
  const keys = files.flatMap(({ source, facts }) => [
    ...facts.references.flatMap(({ name, role, start, end }) =>
      role === 'name' &&
      (/^\s*::\s*class\s*(?:=>|\]\s*=[^=])/i.test(source.slice(end, end + 80)) ||
        /->\s*(?:set\w*|bind|singleton|alias)\s*\(\s*$/.test(source.slice(Math.max(0, start - 60), start)))
        ? name
        : [],
    ),
    ...[...source.matchAll(QUOTED_KEY)].map(([, name = '']) => name.replaceAll('\\\\', '\\')),
  ]);
  return new Set(keys.map((name) => foldCase(fromSource(name))));
}
