import { whyMissing } from '../../autoload/explain/verdict.js';
import { FROM_EXTENSION, isIncomplete, isOptionalClass, similarClasses } from '../../autoload/missing-classes.js';
import { pathCode } from '../../autoload/maps/write-map.js';
import { contains, lineAt, replace } from '../../changes/text-edits.js';
import { groupBy } from '../../collections.js';
import { fileOf, placeOf } from '../../php/facts/php-file.js';
import { fromSource, toSource } from '../../php/literals.js';
import { namespaceOf, quotePhp } from '../../php/names.js';
import { keyOfClass } from '../../php/program/class-directory.js';
import type { Program } from '../../php/program/program.js';
import { declaredNameOf } from '../../php/syntax/namespaces.js';
import { QUOTED_TYPES } from '../../php/syntax/node-types.js';
import type { Node } from '../../php/syntax/tree.js';
import { folderOf } from '../../project/walk.js';
import { type Code, type Diagnosis, errorIf, placeAt } from '../diagnosis.js';
import { moveInclude, onlyDeclares, requirableLoaderOf, requireIn } from '../include-repairs.js';
import { firstCodeIn } from '../repairs.js';
import { testsForClasses } from '../sources.js';
import { homesOfFunction } from '../trace/calls.js';
import type { Failure } from '../trace/failures.js';
import { DOUBTFUL, SURE } from '../trace/moments.js';
import { classMeantBy } from '../trace/named-classes.js';
import { runsOf } from '../trace/scripts.js';
import type { Trace } from '../trace/trace.js';

interface Fault extends Failure {
  trace: Trace;
  isCertain: boolean;
}

function faultsOf(program: Program): Fault[] {
  return runsOf(program).flatMap(({ trace, isCertain }) => {
    const failures = trace.hasHost ? [] : trace.failures.all.filter(({ reach }) => reach !== DOUBTFUL);
    // A class that waits for a missing parent comes in time once that is there.
    const isSequel = ({ name, arrival }: Failure): boolean =>
      arrival !== undefined &&
      failures.some((other) => !other.arrival && other.name === program.classes.find(name)?.declaration.parent);
    return failures.filter((failure) => !isSequel(failure)).map((failure) => ({ ...failure, trace, isCertain }));
  });
}

/** What a script needs, and loads too late or never. */
export function checkRuns(program: Program): Diagnosis[] {
  const diagnoses = faultsOf(program).flatMap((fault) =>
    [inString, tooLate, noAutoloader, neverIncluded].flatMap((explain) => explain(program, fault) ?? []).slice(0, 1),
  );
  // One line may mend many names.
  const groups = groupBy(diagnoses, ({ code, file, fix }) =>
    [code, file, code === 'no-autoloader' ? '' : fix.replace(/ above .*/, '')].join('\0'),
  );
  return [...groups.values()].map((group) => ({ ...group[0], names: group.flatMap(({ names = [] }) => names) }));
}

/** Makes errors of the diagnoses that a run bears out, and adds one for each of its faults that none explains. */
export function confirmByRuns(program: Program, diagnoses: readonly Diagnosis[]): Diagnosis[] {
  const all = [...diagnoses];
  const faults = faultsOf(program).sort((one, other) => Number(other.isCertain) - Number(one.isCertain));
  for (const [fault] of groupBy(faults, ({ kind, name }) => `${kind} ${name}`).values()) {
    const { kind, name, node, homes } = fault;
    const isUninstalled = homes.length === 0 && lacksPackageFor(program, fault);
    if (kind !== 'class' || (!isUninstalled && isExcused(program, fault))) continue;
    const declarations = program.classes.own().named(name);
    const causes = all.filter(
      ({ code, names, covers }) =>
        (isUninstalled && code === 'dependencies-missing') ||
        names?.some((other) => keyOfClass(other) === keyOfClass(name)) ||
        (covers && declarations.some(covers)),
    );
    const place = placeAt(fileOf(node), node.start);
    const isCertain = fault.isCertain && (homes.length > 0 || !FROM_EXTENSION.test(name));
    const cause = causes.find(({ file }) => file === place.file) ?? causes[0];
    if (!cause) {
      if (program.loading.actual().loads(name)) continue;
      const { code, cause: message, fix } = whyMissing(program, name);
      all.push(errorIf(isCertain, code as Code, place, { message, fix, names: [name] }));
    } else if (isCertain && !cause.isFromRun) {
      const stop = cause.file === place.file ? '' : ` PHP stops at ${place.file}:${place.line}.`;
      all[all.indexOf(cause)] = { ...cause, severity: 'error', message: cause.message + stop, isFromRun: true };
    }
  }
  return all;
}

/** Whether the script runs on an autoloader that was made before a package was required. */
function lacksPackageFor(program: Program, { name, reach }: Fault): boolean {
  const isStale = isIncomplete(program) && program.loading.composer?.generated() !== undefined;
  const isForeign =
    similarClasses(program, name).length === 0 && !program.classes.own().hasClassesIn(namespaceOf(name));
  return isStale && isForeign && reach === SURE;
}

/** Whether a name that no file declares may come from a package or an extension that is not here. */
function isExcused(program: Program, { name, homes, node }: Fault): boolean {
  if (homes.length > 0) return false;
  if (isIncomplete(program) || isOptionalClass(program, name) || program.loading.isMadeAtRunTime(name)) return true;
  return testsForClasses(fileOf(node)) && similarClasses(program, name).length === 0;
}

function diagnosisOf(
  fault: Fault,
  code: Code,
  node: Node,
  details: Pick<Diagnosis, 'message' | 'fix' | 'repair'>,
): Diagnosis {
  const { isCertain, name, kind } = fault;
  const repair = isCertain ? details.repair : undefined;
  const names = kind === 'class' ? [name] : [];
  return {
    ...errorIf(isCertain, code, placeAt(fileOf(node), node.start), { ...details, repair, names }),
    isFromRun: true,
  };
}

function subjectOf({ kind, name }: Fault): string {
  return kind === 'function' ? `${name}()` : name;
}

/** Names the place of the fault, if a diagnosis stands at another. */
function useSeenFrom(place: Node, fault: Fault): string {
  const { node } = fault;
  const isHere = place.tree === node.tree && contains(place, node);
  return isHere ? 'is used here,' : `is needed here, by ${placeOf(fileOf(node), node.start)},`;
}

/** A string is read without the namespace and the imports around it, and in double quotes with its escapes. */
function inString(program: Program, fault: Fault): Diagnosis | undefined {
  const { name, node, homes } = fault;
  if (!node.is(QUOTED_TYPES) || homes.length > 0) return undefined;
  const evident = classMeantBy(program, node);
  const [meant] = evident === undefined ? similarClasses(program, name) : [evident];
  if (meant === undefined) return undefined;
  const code = quotePhp(toSource(meant) + (/::\w+/.exec(node.text)?.[0] ?? ''));
  const isSafe = evident !== undefined && program.flow.useOfName(node) === 'class';
  const cause = name.includes('\\') ? '' : ' Neither `use` nor `namespace` applies to a string.';
  return diagnosisOf(fault, 'unknown-class', node, {
    message: /[\0- ]/.test(name)
      ? `In double quotes, a backslash of ${meant} starts an escape.`
      : `This string names the class ${name}, which no file declares.${cause}`,
    fix: `${evident === undefined ? `If ${meant} is meant, write` : 'Write'} ${fromSource(code)}.`,
    repair: isSafe ? (repairs) => repairs.edit(fileOf(node).path, replace(node, code)) : undefined,
  });
}

function tooLate(program: Program, fault: Fault): Diagnosis | undefined {
  const { stack, arrival } = fault;
  const level = stack.findIndex((node, index) => node !== arrival?.stack[index]);
  const [use, late] = [stack[level], arrival?.stack[level]];
  if (!arrival || !use) return undefined;
  if (!late) return loadedInTurn(fault, use);
  const [file, lateFile] = [fileOf(use), fileOf(late)];
  const startOf = (node: Node): number => (node.closest('expression_statement') ?? node).start;
  const where =
    file === lateFile ? `on line ${lineAt(file.source, startOf(late))}` : `in ${placeOf(lateFile, late.start)}`;
  const event = arrival.isAutoloader ? 'the autoloader is registered' : 'comes to exist';
  return diagnosisOf(fault, arrival.isAutoloader ? 'no-autoloader' : 'load-order', use, {
    message: `${subjectOf(fault)} ${useSeenFrom(use, fault)} and ${event} only later, ${where}.`,
    fix:
      file === lateFile
        ? `Move the statement ${where} above line ${lineAt(file.source, startOf(use))}.`
        : `Load ${lateFile.path} before ${file.path}.`,
    repair: file === lateFile ? moveInclude(program, late, use) : undefined,
  });
}

/** One statement loads both files, as a loop over a folder or Composer's `files` does. */
function loadedInTurn(fault: Fault, use: Node): Diagnosis | undefined {
  const [[home], { path }] = [fault.homes, fileOf(use)];
  if (home === undefined || home === path) return undefined;
  return diagnosisOf(fault, 'load-order', use, {
    message: `${subjectOf(fault)} ${useSeenFrom(use, fault)} and ${home} is loaded only after this file.`,
    fix: `Load ${home} before ${path}.`,
  });
}

function noAutoloader(program: Program, fault: Fault): Diagnosis | undefined {
  const { name, kind, stack, trace } = fault;
  const { hit } = kind === 'class' ? program.loading.intended().lookUp(name) : {};
  const isOwn = hit?.loader === 'own' || hit?.loader === 'stand-alone';
  const [use] = stack;
  if (!hit || !use || (!isOwn && trace.loaded.hasComposer)) return undefined;
  const registered = [...trace.loaded.loaders].find(({ file }) => file.path === hit.origin);
  if (registered && hit.rule === 'function') {
    const { file, registration } = registered;
    return diagnosisOf(fault, 'relative-include', file.nodeAt(registration), {
      message: `This autoloader looks for ${hit.path} from the working folder, and ${trace.script.path} runs in ${trace.loaded.workingFolder}.`,
      fix: `Base its paths on \`__DIR__\`, as in \`${fromSource(pathCode(program.root, folderOf(file.path), hit.path ?? ''))}\`.`,
    });
  }
  const loader = requirableLoaderOf(program, hit);
  const lacking = fault.hadAutoloader ? 'the autoloader that finds it' : 'an autoloader';
  const message = `${name} ${useSeenFrom(use, fault)} and the script never loads ${lacking}. A \`use\` line loads nothing.`;
  const remedy =
    loader === undefined
      ? { fix: `Register the autoloader of ${hit.origin ?? 'the modules'} before this line.` }
      : requireIn(program, trace.script, loader, firstCodeIn(trace.script)?.start ?? 0);
  // Before its migration, no autoloader that can be read found this class.
  const isByShims = hit.loader === 'legacy-names' && !program.loading.ownLoaders().some(({ find }) => find);
  return diagnosisOf(fault, isByShims ? 'unreachable-class' : 'no-autoloader', use, { message, ...remedy });
}

/** A file that the script would have to include, since it has no autoloader for what that declares. */
function neverIncluded(program: Program, fault: Fault): Diagnosis | undefined {
  const { kind, name, homes, node, trace } = fault;
  const [home] = homes;
  if (home === undefined || kind === 'constant' || (kind === 'class' && trace.loaded.hasAutoloader)) return undefined;
  const subject = subjectOf(fault);
  if (kind === 'function' && homes.some((path) => trace.loaded.files.has(path))) {
    const declared = homesOfFunction(program, name).map((definition) => fromSource(declaredNameOf(definition) ?? ''));
    return diagnosisOf(fault, 'unknown-function', node, {
      message: `${subject} is no function here. The project declares ${declared.join(' and ')}.`,
      fix: `Add \`use function ${declared[0]};\` above it, or write \\${declared[0]}().`,
    });
  }
  const isSafe = homes.length === 1 && onlyDeclares(program, home);
  const { fix, repair } = requireIn(program, fileOf(node), home, node.start);
  const diagnosis = diagnosisOf(fault, kind === 'class' ? 'unreachable-class' : 'unknown-function', node, {
    message: `${subject} is declared in ${homes.join(' and ')}, which ${trace.script.path} never includes.`,
    fix: isSafe
      ? fix
      : `Include ${homes.length > 1 ? 'the right one' : 'it'} before this line, or move ${subject} to a file of its own and require that.`,
    repair: isSafe ? repair : undefined,
  });
  return { ...diagnosis, covers: (declaration) => kind === 'class' && declaration.file === home };
}
