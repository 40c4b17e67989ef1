import { isIncomplete } from '../../autoload/missing-classes.js';
import { insertAt, lineAt, lineEndOf, lineStartAt, replace, type Span } from '../../changes/text-edits.js';
import { append } from '../../collections.js';
import { isBuiltinClass } from '../../php/builtin-classes.js';
import type { ClassReference } from '../../php/facts/facts.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { isInCode } from '../../php/facts/references.js';
import { fromSource, toSource } from '../../php/literals.js';
import { foldCase, shortNameOf } from '../../php/names.js';
import { classAround } from '../../php/program/classes.js';
import { psr4PathOf } from '../../php/program/loading/step.js';
import type { Program } from '../../php/program/program.js';
import { blockAt, importFor, type NamespaceBlock, resolveClassName } from '../../php/scope.js';
import { folderOf, joinPath } from '../../project/walk.js';
import { type Diagnosis, error, errorIf, placeAt } from '../diagnosis.js';
import { firstCodeIn, insertionAbove, removalOf, type Repair, takesStatementAbove } from '../repairs.js';
import { isArrayKey } from '../services.js';
import { closureOf, isKnownLoader, needsClass } from '../sources.js';
import { runsOf } from '../trace/scripts.js';
import { type MissingName, namesakesFor } from './bare-names.js';
import { hiddenByBuiltin } from './builtin-namesakes.js';
import { unknownNames } from './unknown-names.js';

/** A name in code, with how it came to mean what it does. */
interface Site extends MissingName {
  reference: ClassReference;
  written: string;
  block: NamespaceBlock;
}

/** Names in code that mean another class than their author did, or none. */
export function checkReferences(program: Program): Diagnosis[] {
  const faults = new Map<string, [Diagnosis, ...Diagnosis[]]>();
  const missing: MissingName[] = [];
  for (const file of program.files.own) {
    if (isKnownLoader(program, file.path)) continue;
    const sites = file.facts.references.filter(isInCode).map((reference) => siteOf(file, reference));
    for (const site of sites) {
      const exists = program.hasClass(site.name);
      const fault =
        lateImport(program, site) ??
        ownParent(program, site) ??
        hiddenByBuiltin(program, site) ??
        (exists ? otherCase(program, site) : unqualified(program, site));
      if (fault) append(faults, [fault.code, file.path, site.name].join('\0'), { ...fault, names: [site.name] });
      else if (!exists) missing.push(site);
    }
    missing.push(...unusedImports(file, sites).filter(({ name }) => !program.hasClass(name)));
  }
  return [...[...faults.values()].map(asOne), ...unknownNames(program, missing)];
}

function siteOf(file: PhpFile, reference: ClassReference): Site {
  const written = file.source.slice(reference.start, reference.end);
  const block = blockAt(file.facts.blocks, reference.start);
  const via = written.startsWith('\\') ? undefined : importFor(written, block, reference.start);
  return { file, reference, name: fromSource(reference.name), written, block, via };
}

function unusedImports(file: PhpFile, sites: readonly Site[]): MissingName[] {
  const used = new Set(sites.map(({ written, block }) => importFor(written, block)));
  const imports = file.facts.blocks.flatMap((block) => block.imports);
  return imports.flatMap((via) =>
    via.kind === 'class' && !used.has(via) ? { file, name: fromSource(via.name), via } : [],
  );
}

/** One diagnosis for each name in a file, with the repairs of all its places. */
function asOne(places: [Diagnosis, ...Diagnosis[]]): Diagnosis {
  const { severity } = places.find((place) => place.severity === 'error') ?? places[0];
  const repair: Repair = (repairs) => places.forEach((place) => place.repair?.(repairs));
  return { ...places[0], severity, repair: places.every((place) => place.repair) ? repair : undefined };
}

function lateImport(program: Program, { file, reference, name, written, block, via }: Site): Diagnosis | undefined {
  const late = via || written.startsWith('\\') ? undefined : importFor(written, block);
  const meant = fromSource(resolveClassName(written, block));
  if (!late || foldCase(meant) === foldCase(name)) return undefined;
  const exists = program.hasClass(name);
  const { source, facts } = file;
  // Names above that mean an existing class would change their meaning.
  const changesOthers = facts.references.some(
    (other) =>
      other.start >= block.start &&
      other.start < late.start &&
      isInCode(other) &&
      program.hasClass(fromSource(other.name)) &&
      resolveClassName(source.slice(other.start, other.end), block) !== other.name,
  );
  return errorIf(!exists && program.hasClass(meant), 'late-import', placeAt(file, reference.start), {
    message: `${fromSource(written)} means ${name} here, since the \`use\` for ${fromSource(late.name)} comes only on line ${lineAt(source, late.start)}.`,
    fix: `Move that \`use\` above line ${lineAt(source, reference.start)}.`,
    repair: exists || changesOthers ? undefined : moveImport(file, block, late.statement),
  });
}

function moveImport(file: PhpFile, block: NamespaceBlock, statement: Span): Repair | undefined {
  const { path, source, facts } = file;
  const first = firstCodeIn(file, block.start);
  const text = source.slice(statement.start, statement.end);
  if (!takesStatementAbove(file, first) || !text.endsWith(';')) return undefined;
  const before = source.slice(lineStartAt(source, first.leadStart), first.leadStart);
  const above = facts.statements.findLast(
    ({ kind, start, end }) => kind === 'use' && start >= block.start && end <= first.start,
  );
  const insertion =
    above && source[above.end - 1] === ';'
      ? insertAt(above.end, lineEndOf(source) + (before.trim() === '' ? before : '') + text)
      : insertionAbove(file, first, text);
  return (repairs) => repairs.edit(path, insertion, removalOf(source, statement));
}

function ownParent(program: Program, { file, reference, name, written }: Site): Diagnosis | undefined {
  if (reference.role !== 'extends' || classAround(file, reference)?.name !== reference.name) return undefined;
  if (file.nodeAt(reference).parent?.parent?.type === 'anonymous_class') return undefined;
  const isGlobal = written !== reference.name && program.hasClass(fromSource(written));
  const [other = 'its full name'] = namesakesFor(program, file, name).flatMap((one) =>
    one === name ? [] : `\\${one}`,
  );
  return error('unqualified-global-class', placeAt(file, reference.start), {
    message: `${fromSource(written)} means ${name} here, so the class extends itself.`,
    fix: `Write ${isGlobal ? `\\${fromSource(written)}` : other} for the parent.`,
    repair: isGlobal ? (repairs) => repairs.edit(file.path, insertAt(reference.start, '\\')) : undefined,
    voids: true,
  });
}

function unqualified(program: Program, { file, reference, name, written, block, via }: Site): Diagnosis | undefined {
  const global = fromSource(written);
  if (block.name === '' || via || written.startsWith('\\') || !program.hasClass(global)) return undefined;
  // A file for that name lies beside this one, so that one is meant, and one of the two has the wrong namespace.
  if (program.disk.exists(joinPath(folderOf(file.path), psr4PathOf(global))) && !file.path.endsWith(`/${global}.php`))
    return undefined;
  // A key such as `Model\Table::class` names a service, and need not be a class.
  if (reference.role === 'name' && isArrayKey(file.nodeAt(reference).parent) && !isBuiltinClass(global))
    return undefined;
  const isQualified = written.includes('\\');
  const effect = reference.role === 'type' || reference.role === 'instanceof' ? ' Nothing ever matches it.' : '';
  const isCertain = isBuiltinClass(global) || !isIncomplete(program);
  const rivals = isQualified ? [] : namesakesFor(program, file, global).slice(0, 2);
  const imports = [...rivals, global].map((one) => `\`use ${one};\``).join(' or ');
  // A new import goes among the others, which must then be above all code.
  const codeStart = firstCodeIn(file, block.start)?.start ?? Infinity;
  const repair: Repair =
    isQualified || block.imports.some(({ start }) => start > codeStart)
      ? (repairs) => repairs.edit(file.path, insertAt(reference.start, '\\'))
      : (repairs) => repairs.addImport(file.path, block, written);
  return errorIf(isCertain, 'unqualified-global-class', placeAt(file, reference.start), {
    message: `Inside this namespace, ${global} means ${name}, which does not exist.${effect}`,
    fix: isQualified ? `Write \\${global}.` : `Add ${imports}, or write \\${global}.`,
    repair: isCertain && rivals.length === 0 ? repair : undefined,
  });
}

function otherCase(program: Program, { file, reference, name, written, via }: Site): Diagnosis | undefined {
  const loaders = program.loading.intended();
  if (!needsClass(reference) || isBuiltinClass(name)) return undefined;
  const own = program.classes.own().named(name);
  if (own.some((other) => other.name === name || other.file === file.path)) return undefined;
  if (program.loading.actual().loads(name) || loaders.loads(name)) return undefined;
  const declared = (own.length > 0 ? own : program.classes.foreign().named(name)).find((other) =>
    loaders.loads(other.name),
  );
  if (!declared) return undefined;
  const spelling = toSource(declared.name);
  const visits = runsOf(program).flatMap(({ trace }) => trace.reached.get(file.nodeAt(reference)) ?? []);
  const isLoadedHere = visits.length > 0 ? visits.every(Boolean) : closureOf(program, file.path).has(declared.file);
  const worksElsewhere = loaders.lookUp(name).steps.some(({ outcome }) => outcome === 'other-case');

  // The name is the import's, or the namespace's, followed by a tail that is written here.
  const tail = via ? written.slice(via.alias.length) : written.replace(/^\\|^namespace\\/i, '');
  const head = spelling.slice(0, spelling.length - tail.length);
  const edits = [replace({ start: reference.end - tail.length, end: reference.end }, spelling.slice(head.length))];
  const clause = via && !via.isGrouped ? file.source.indexOf(via.name, via.start) : -1;
  if (via && clause !== -1) edits.push(replace({ start: clause, end: clause + via.name.length }, head));
  if (via && via.alias === shortNameOf(via.name) && clause !== -1)
    edits.push(replace({ start: reference.start, end: reference.start + via.alias.length }, shortNameOf(head)));
  const isComplete = clause !== -1 || reference.name.startsWith(head);
  return errorIf(!isLoadedHere, 'letter-case', placeAt(file, reference.start), {
    message: `${name} is declared as ${declared.name}. This spelling loads only ${worksElsewhere ? 'on Windows and macOS, or ' : ''}once the class is in use.`,
    fix: `Write ${declared.name}.`,
    repair: isComplete ? (repairs) => repairs.edit(file.path, ...edits) : undefined,
  });
}
