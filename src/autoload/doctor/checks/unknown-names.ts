import { lineAt } from '../../../changes/text-edits.js';
import type { ClassReference, Import } from '../../../php/facts.js';
import { foldCase, namespaceOf, shortNameOf } from '../../../php/names.js';
import type { PhpFile } from '../../../php/read-files.js';
import { isJsonObject } from '../../../project/json-file.js';
import { groupBy, lazy } from '../../collections.js';
import { fromSource } from '../../literals.js';
import type { Declaration } from '../../lookup/disk.js';
import type { PhpProject } from '../../project.js';
import { didYouMean, isTypo, similarClasses } from '../../suggestions.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { autoloads, isSideFile, type PhpSources } from '../sources.js';

/** A name that no class has. Without a reference, it is an import that the code does not use. */
export interface MissingName {
  file: PhpFile;
  name: string;
  reference?: ClassReference;
  via?: Import;
}

const EXISTENCE_TEST = /\b(?:class|interface|trait|enum|method|function)_exists\s*\(|\bextension_loaded\s*\(/i;

export function unknownNames(sources: PhpSources, missing: readonly MissingName[]): Diagnosis[] {
  const { project } = sources;
  const keys = lazy(() => namesUsedAsKeys(sources));
  const suspects = missing.filter(({ file, name, reference, via }) => {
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
        !isProvidedByExtension(project, name)
      );
    if (reference.role === 'name' && keys().has(foldCase(name))) return false;
    return (
      isOwnName(project, name) ||
      ((via !== undefined || reference.role === 'name') && !isProvidedByExtension(project, name))
    );
  });

  // A package's class is reported once, and one of the project's own once for each file.
  const groups = groupBy(
    suspects,
    ({ name, file }) => `${foldCase(name)}\0${isOwnName(project, name) ? file.path : ''}`,
  );
  return [...groups.values()].flatMap((group): Diagnosis | [] => {
    const [{ file, name, reference, via }] = group;
    const isOwn = isOwnName(project, name);
    const isGuarded = group.every((site) => EXISTENCE_TEST.test(site.file.source));
    if (!isOwn && (isGuarded || isIncomplete(project) || group.every((site) => isSideFile(site.file.path)))) return [];
    if (isOwn && isSideFile(file.path) && group.every((site) => site.reference?.role === 'name')) return [];
    const similar = similarClasses(project, name);
    if (isIncomplete(project) && similar.length === 0 && !isUnderOwnPrefix(project, name)) return [];
    const isNeeded = group.some(
      (site) => site.reference && (autoloads(site.reference) || site.reference.role === 'name'),
    );
    const others = new Set(group.map((site) => site.file)).size - 1;
    const isWhole = via?.name === reference?.name;
    const subject =
      !reference || isWhole
        ? `This \`use\` names ${name}`
        : `${reference.role === 'name' ? 'This `::class`' : 'The code'} names ${name}`;
    return {
      code: 'unknown-class',
      severity: errorIf(isOwn && isNeeded && !isGuarded && !mayComeFromElsewhere(sources, name, similar)),
      file: file.path,
      line: lineAt(file.source, (!reference || isWhole ? via : reference)?.start ?? 0),
      message: `${subject}, which no file declares.${others > 0 ? ` It is named in ${others + 1} files.` : ''}`,
      fix:
        didYouMean(similar) +
        (group.some((site) => site.reference)
          ? `Correct the name, or ${isOwn ? 'create the class' : 'install what provides it'}.`
          : 'The code does not need it: correct or remove the line.'),
    };
  });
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

/** `Redis` where composer.json mentions `ext-redis`. */
function isProvidedByExtension({ composer }: PhpProject, name: string): boolean {
  const sections = ['require', 'require-dev', 'suggest']
    .map((key) => composer?.manifest.json[key])
    .filter(isJsonObject);
  const extensions = sections.flatMap(Object.keys).flatMap((key) => /^ext-(\w+)$/.exec(key)?.[1] ?? []);
  return extensions.some((extension) => foldCase(name).startsWith(foldCase(extension)));
}

/** Containers take `Name::class` as a key also where there is no such class. */
function namesUsedAsKeys({ files }: PhpSources): Set<string> {
  const keys = files.flatMap(({ source, facts }) =>
    facts.references.filter(
      ({ role, start, end }) =>
        role === 'name' &&
        (/^\s*::\s*class\s*(?:=>|\]\s*=[^=])/i.test(source.slice(end, end + 80)) ||
          /->\s*(?:set\w*|bind|singleton|alias)\s*\(\s*$/.test(source.slice(Math.max(0, start - 60), start))),
    ),
  );
  return new Set(keys.map(({ name }) => foldCase(fromSource(name))));
}
