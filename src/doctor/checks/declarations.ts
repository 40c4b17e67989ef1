import fs from 'node:fs';
import { type Misplacement, misplacementOf } from '../../autoload/placement.js';
import { insertAt, lineEndOf, lineStartAt, replace } from '../../changes/text-edits.js';
import { groupBy } from '../../collections.js';
import { attempt } from '../../errors.js';
import { modulesIn } from '../../frameworks/laminas/module-manager.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { isInCode } from '../../php/facts/references.js';
import { fromSource, toSource } from '../../php/literals.js';
import { foldCase, isKeyword, namespaceOf, shortNameOf } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import type { Declaration } from '../../php/program/class-directory.js';
import { activeStatements } from '../../php/program/loading/hoisting.js';
import { runsCode } from '../../php/program/loading/scripts.js';
import type { Program } from '../../php/program/program.js';
import { blockAt, importFor } from '../../php/scope.js';
import { STRING_TYPES } from '../../php/syntax/node-types.js';
import { COMPOSER_FILE } from '../../project/composer.js';
import type { FileListing, ProjectListing } from '../../project/files.js';
import { isInFolder, joinPath } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import { isIncluded, isKnownLoader, mayBeCustomLoaded, ownFileAt, type Use, usesOf } from '../sources.js';
import { runsOf } from '../trace/scripts.js';

const SETTINGS_FILE = /\.(json|xml|ya?ml|neon|ini|conf|dist|sh|htaccess)$|(^|\/)([^./]+)$/i;

/** Classes that no autoloader finds where they are. */
export function checkDeclarations(program: Program, isReported: (declaration: Declaration) => boolean): Diagnosis[] {
  const loaders = program.loading.intended();
  const owners = program.loading.composer?.owners.filter(({ folder }) => folder === '') ?? [];
  const ruleLists = [
    modulesIn(loaders).rules,
    ...owners.flatMap(({ rules }) => [rules.psr4, rules.psr0, rules.classmap]),
  ];
  const hasRules = ruleLists.some((rules) => rules.length > 0) || program.loading.ownLoaders().some(({ find }) => find);
  const closedRuns = runsOf(program).filter(({ trace, isCertain }) => isCertain && !trace.loaded.isOpen);
  const isRun = ({ file, autoloads }: Use): boolean =>
    autoloads && closedRuns.some(({ trace: { loaded } }) => loaded.files.has(file) || loaded.maybe.has(file));
  const migrated = new Set(program.legacy().entries.map(({ to }) => to));
  const diagnoses = program.classes.own().all.flatMap((declaration) => {
    const { name, file, provision } = declaration;
    const isLoneAlias = provision === 'alias' && ownFileAt(program, file)?.facts.classes.length === 0;
    if ((provision !== 'declared' && !isLoneAlias) || isKnownLoader(program, file)) return [];
    if (loaders.loads(name) || program.loading.actual().loads(name) || isReported(declaration)) return [];
    const inclusion = isIncluded(program, file);
    const misplacement = misplacementOf(program, declaration);
    const { code, cause, impliedName, isCovered } = misplacement;
    const mayBeMeant =
      impliedName !== undefined && foldCase(impliedName) !== foldCase(name) && !program.hasClass(impliedName);
    const uses = [...usesOf(program, name, file), ...(mayBeMeant ? usesOf(program, impliedName, file) : [])];
    // The class of a script is there when the script runs. Composer's `files` and a migration's shims load theirs too.
    if (uses.length === 0 && (isScript(program, file) || migrated.has(name))) return [];
    const isNeeded = uses.some((use) => use.autoloads || (use.name.includes('\\') && !isSideFile(use.file)));
    const companions = program.classes
      .providedBy(file)
      .filter((other) => other.name !== name && loaders.loads(other.name));
    // Inside an autoloader's folder, an include of a wholly unknown path is no likely way in.
    const mayLoad =
      inclusion === 'yes' || mayBeCustomLoaded(program, name, file) || (inclusion === 'maybe' && !isCovered);

    if (code === 'unreachable-class' && (!isNeeded || mayLoad || inclusion === 'maybe')) return [];
    if (inclusion === 'yes' && !uses.some((use) => use.name === impliedName)) return [];
    if (!isNeeded && (isSideFile(file) || companions.length > 0)) return [];
    const isAlone = companions.length === 0 && program.classes.own().named(name).length === 1;
    const mayWork = mayLoad || worksAsImplied(misplacement, uses);
    return errorIf(isNeeded && (isCovered || hasRules || uses.some(isRun)) && isAlone && !mayWork, code, declaration, {
      message: companions[0] ? `${cause} It exists only once ${companions[0].name} is loaded.` : cause,
      fix: isScript(program, file)
        ? `Move ${name} out of the script, to a file that an autoloader finds.`
        : adviceFor(declaration, misplacement, uses),
      names: mayBeMeant ? [name, impliedName] : [name],
      repair: placementRepair(program, declaration, misplacement),
    });
  });
  const groups = groupBy(diagnoses, ({ code, file, line, message, fix }) =>
    code === 'letter-case' && fix.startsWith('Rename') ? fix : `${file}:${line} ${message}`,
  );
  return [...groups.values()].map(asOne);
}

/** A folder in the wrong letter case is one fault, however many classes it holds. */
function asOne(group: [Diagnosis, ...Diagnosis[]]): Diagnosis {
  const first = group.find(({ severity }) => severity === 'error') ?? group[0];
  const more = group.length - 1;
  const names = group.flatMap((diagnosis) => diagnosis.names ?? []);
  return more === 0 ? first : { ...first, names, message: `${first.message} The same holds for ${more} more.` };
}

/** Of two ways, the one that the code which uses the class calls for. */
function adviceFor({ name }: Declaration, misplacement: Misplacement, uses: readonly Use[]): string {
  const { fix, choices, impliedName } = misplacement;
  if (uses.length === 0) return fix;
  if (worksAsImplied(misplacement, uses)) return `Declare it as ${impliedName}, as other code spells it.`;
  const asDeclared = uses.filter((use) => foldCase(use.name) === foldCase(name)).length;
  if (choices && asDeclared === 0) return choices.rename;
  return choices && asDeclared === uses.length ? choices.keep : fix;
}

/** PHP takes the file's class for the one asked for if only their letter case differs. */
function worksAsImplied({ code, impliedName }: Misplacement, uses: readonly Use[]): boolean {
  return code === 'letter-case' && uses.every(({ name }) => name === impliedName);
}

/** The one way to make a class load that breaks nothing, if the project's code shows which that is. */
function placementRepair(program: Program, declaration: Declaration, misplacement: Misplacement): Repair | undefined {
  const { name, file: path } = declaration;
  const { code, rule, impliedName, expectedPath } = misplacement;
  const file = ownFileAt(program, path);
  if (!file || program.classes.own().named(name).length > 1) return undefined;
  if (rule?.kind === 'files') {
    const isLoadable = file.facts.aliases.every(({ original }) =>
      program.loading.intended().loads(fromSource(original)),
    );
    return isLoadable && activeStatements(file).length === 0 && !runsCode(file)
      ? (repairs) => repairs.addRule(rule)
      : undefined;
  }
  if (code === 'letter-case') return expectedPath === undefined ? undefined : respell(program, path, expectedPath);
  // Loading a file runs it.
  if (rule)
    return file.facts.statements.some(({ kind }) => kind === 'code') ? undefined : (repairs) => repairs.addRule(rule);
  if (impliedName === undefined || program.hasClass(impliedName) || file.facts.classes.length > 1) return undefined;

  const isUsedAsDeclared = usesOf(program, name, path).length > 0;
  const isUsedAsImplied = usesOf(program, impliedName, path).length > 0;
  const isNamedUnread = program.files.unreadable.some(({ source }) => source.includes(toSource(name)));
  if (isIncluded(program, path) === 'yes' || isNamedUnread) return undefined;
  if (!isUsedAsDeclared && (isUsedAsImplied || code === 'namespace-repeats-class'))
    return renameNamespace(program, file, name, namespaceOf(impliedName));
  const canMove =
    file.facts.locations.length === 0 && file.facts.includes.length === 0 && !isPathNeeded(program, path, [path]);
  if (!isUsedAsDeclared || isUsedAsImplied || expectedPath === undefined || !canMove) return undefined;
  return (repairs) => repairs.move(path, expectedPath);
}

/** Safe only if nothing else in the file gets its meaning from the namespace. */
function renameNamespace(program: Program, file: PhpFile, name: string, namespace: string): Repair | undefined {
  const { path, source, facts } = file;
  const [block] = facts.blocks;
  const [first] = facts.statements.filter(({ kind }) => kind !== 'declare');
  if (!block || !first || facts.blocks.length > 1 || namespace === '' || namespace.split('\\').some(isKeyword))
    return undefined;
  const dependsOnNamespace = facts.references.filter(isInCode).some((reference) => {
    const written = source.slice(reference.start, reference.end);
    const isRelative = !written.startsWith('\\') && !importFor(written, blockAt(facts.blocks, reference.start));
    const isOwnName = foldCase(fromSource(reference.name)) === foldCase(name);
    return isRelative ? !isOwnName && (block.name === '' || program.hasClass(fromSource(reference.name))) : isOwnName;
  });
  const readsNamespace = facts.nameReads.some(({ kind }) => kind === 'namespace');
  if (dependsOnNamespace || facts.globals.length + facts.relativeNames.length > 0 || readsNamespace) return undefined;

  if (block.headerEnd !== undefined) {
    const start = source.indexOf(block.name, block.start + 'namespace'.length);
    if (block.name === '' || start === -1) return undefined;
    return (repairs) => repairs.edit(path, replace({ start, end: start + block.name.length }, toSource(namespace)));
  }
  // Output before a namespace statement is fatal, and in a namespace a method named like its class is no constructor.
  const hasOldConstructor = facts.classes.some(({ name, methods }) =>
    methods.some((method) => foldCase(method.name) === foldCase(shortNameOf(name))),
  );
  if (facts.openTag?.start !== 0 || first.kind === 'markup' || hasOldConstructor) return undefined;
  const gap = lineStartAt(source, first.leadStart) === first.leadStart ? lineEndOf(source).repeat(2) : ' ';
  return (repairs) => repairs.edit(path, insertAt(first.leadStart, `namespace ${toSource(namespace)};${gap}`));
}

/** Renames each part of a path that differs, a folder with all in it. */
function respell(program: Program, file: string, wanted: string): Repair | undefined {
  const { own } = program.files.listing();
  const segments = file.split('/');
  const renames = wanted.split('/').flatMap((name, index) => {
    const place = segments.slice(0, index + 1).join('/');
    return name === segments[index] ? [] : { place, name, files: own.filter((other) => isInFolder(place, other)) };
  });
  if (renames.some(({ place, name }) => program.disk.exists(joinPath(place, '..', name)))) return undefined;
  if (renames.some(({ place, files }) => isSpellingNeeded(program, place, files))) return undefined;
  return (repairs) => renames.forEach(({ place, name, files }) => repairs.rename(place, name, files));
}

/** Cron, a shell or a web server runs a script by its path. */
function isScript(program: Program, path: string): boolean {
  const file = ownFileAt(program, path);
  return file !== undefined && (file.source.startsWith('#!') || runsCode(file));
}

/** Whether something other than PHP's includes may count on a path: a script's caller, a link, a tool's settings. */
function isPathNeeded(program: Program, place: string, files: readonly string[]): boolean {
  const { own, links = [] } = program.files.listing() as Partial<ProjectListing> & FileListing;
  const realPathOf = (file: string): string => attempt(() => fs.realpathSync(`${program.root}/${file}`)) ?? '';
  const isLinked = links.some((link) => isInFolder(realPathOf(place), realPathOf(link)));
  const settings = own.filter((file) => SETTINGS_FILE.test(file));
  const isNamed = settings.some((file) => program.disk.sourceOf(file).includes(toSource(place)));
  return isLinked || isNamed || files.some((file) => isScript(program, file));
}

/** Whether a path in the code names a file or folder, or a class loads from it as it is. */
function isSpellingNeeded(program: Program, place: string, files: readonly string[]): boolean {
  if (isPathNeeded(program, place, files)) return true;
  const name = toSource(place.slice(place.lastIndexOf('/') + 1)).replace(/\W/g, '\\$&');
  const mention = new RegExp(files.includes(place) ? `["'/]${name}["']` : `["'/]${name}/|/${name}["']`);
  const texts = [
    ...program.files.own
      .filter(({ source }) => mention.test(source))
      .flatMap(({ root }) => root.descendants(STRING_TYPES).map(({ text }) => text)),
    ...program.files.unreadable.map(({ source }) => source),
  ];
  if ([...texts, program.disk.sourceOf(COMPOSER_FILE)].some((text) => mention.test(text))) return true;
  if (program.files.listing().foreign.some((other) => isInFolder(place, other))) return true;
  return files
    .flatMap((file) => program.classes.providedBy(file))
    .some(({ name: declared, file }) => {
      const spellings = [declared, ...usesOf(program, declared, file).map((use) => use.name)];
      return spellings.some((spelling) => program.loading.intended().lookUp(spelling).hit?.path === file);
    });
}
