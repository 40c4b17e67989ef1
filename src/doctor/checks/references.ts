import { insertAt, lineAt, lineEndOf, lineStartAt, replace, type Span } from '../../changes/text-edits.js';
import { isBuiltinClass } from '../../php/builtin-classes.js';
import type { ClassReference } from '../../php/facts/facts.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { autoloads, isInCode } from '../../php/facts/references.js';
import { fromSource, toSource } from '../../php/literals.js';
import { foldCase, shortNameOf } from '../../php/names.js';
import { psr4PathOf } from '../../php/program/loading/step.js';
import { blockAt, type Import, importFor, type NamespaceBlock, resolveClassName } from '../../php/scope.js';
import { folderOf, joinPath } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import { isArrayKey } from '../service-keys.js';
import type { PhpSources } from '../sources.js';
import { type MissingName, unknownNames } from './unknown-names.js';

/** A name in code, with how it came to mean what it does. */
interface Site {
  file: PhpFile;
  reference: ClassReference;
  name: string;
  written: string;
  block: NamespaceBlock;
  /** The import that it goes through. */
  via?: Import;
}

type Fault = Omit<Diagnosis, 'file' | 'line'>;

/** Names in code that mean another class than their author did, or none. */
export function checkReferences(sources: PhpSources): Diagnosis[] {
  const { program } = sources;
  const diagnoses = new Map<string, Diagnosis>();
  const missing: MissingName[] = [];
  for (const file of sources.files) {
    if (sources.isKnownLoader(file.path)) continue;
    const sites = file.facts.references.filter(isInCode).map((reference) => siteOf(file, reference));
    for (const site of sites) {
      const { name, reference, via } = site;
      const exists = program.hasClass(name);
      const fault =
        lateImport(sources, site, exists) ?? (exists ? otherCase(sources, site) : unqualified(sources, site));
      if (!fault && !exists) missing.push({ file, name, reference, via });
      if (!fault) continue;
      // One diagnosis for each name in a file, with the repairs of all its places.
      const key = [fault.code, file.path, name].join('\0');
      const earlier = diagnoses.get(key);
      const repair = earlier?.repair && fault.repair && both(earlier.repair, fault.repair);
      const severity = errorIf(earlier?.severity === 'error' || fault.severity === 'error');
      diagnoses.set(
        key,
        earlier
          ? { ...earlier, severity, repair }
          : { ...fault, file: file.path, line: lineAt(file.source, reference.start) },
      );
    }
    missing.push(...unusedImports(file, sites).filter(({ name }) => !program.hasClass(name)));
  }
  return [...diagnoses.values(), ...unknownNames(sources, missing)];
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

function both(one: Repair, other: Repair): Repair {
  return (repairs) => [one, other].forEach((repair) => repair(repairs));
}

function lateImport(
  { program }: PhpSources,
  { file, reference, name, written, block, via }: Site,
  exists: boolean,
): Fault | undefined {
  const late = via || written.startsWith('\\') ? undefined : importFor(written, block);
  const meant = fromSource(resolveClassName(written, block));
  if (!late || foldCase(meant) === foldCase(name)) return undefined;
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
  return {
    code: 'late-import',
    severity: errorIf(!exists && program.hasClass(meant)),
    message: `${fromSource(written)} means ${name} here, since the \`use\` for ${fromSource(late.name)} comes only on line ${lineAt(source, late.start)}.`,
    fix: `Move that \`use\` above line ${lineAt(source, reference.start)}.`,
    repair: exists || changesOthers ? undefined : moveImport(file, block, late.statement),
  };
}

function moveImport({ path, source, facts }: PhpFile, block: NamespaceBlock, statement: Span): Repair | undefined {
  const first = facts.statements.find(
    ({ kind, start }) => start >= block.start && kind !== 'declare' && kind !== 'use',
  );
  const text = source.slice(statement.start, statement.end);
  if (!first || first.kind === 'markup' || !text.endsWith(';') || source.startsWith('<?=', facts.openTag?.start))
    return undefined;
  const lineEnd = lineEndOf(source);
  const lineStart = lineStartAt(source, statement.start);
  const rest = /^[ \t]*\r?\n/.exec(source.slice(statement.end, statement.end + 200))?.[0];
  const hasOwnLine = rest !== undefined && source.slice(lineStart, statement.start).trim() === '';
  const before = source.slice(lineStartAt(source, first.leadStart), first.leadStart);
  const above = facts.statements.findLast(
    ({ kind, start, end }) => kind === 'use' && start >= block.start && end <= first.start,
  );
  const insertion =
    above && source[above.end - 1] === ';'
      ? insertAt(above.end, lineEnd + (before.trim() === '' ? before : '') + text)
      : insertAt(
          first.leadStart,
          before.trim() === '' ? text + lineEnd.repeat(first.kind === 'class' ? 2 : 1) + before : `${text} `,
        );
  return (repairs) =>
    repairs.edit(
      path,
      insertion,
      replace(hasOwnLine ? { start: lineStart, end: statement.end + rest.length } : statement, ''),
    );
}

function unqualified({ program }: PhpSources, { file, reference, name, written, block, via }: Site): Fault | undefined {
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
  const isShared = !isBuiltinClass(global) && (program.loading.composer?.missingPackages().length ?? 0) > 0;
  return {
    code: 'unqualified-global-class',
    severity: errorIf(!isShared),
    message: `Inside this namespace, ${global} means ${name}, which does not exist.${effect}`,
    fix: isQualified ? `Write \\${global}.` : `Add \`use ${global};\`, or write \\${global}.`,
    repair: isShared
      ? undefined
      : (repairs) =>
          isQualified || importsComeLate(file, block)
            ? repairs.edit(file.path, insertAt(reference.start, '\\'))
            : repairs.addImport(file.path, block, written),
  };
}

/** A new import goes among the others, which must then be above all code. */
function importsComeLate({ facts }: PhpFile, block: NamespaceBlock): boolean {
  const first = facts.statements.find(
    ({ kind, start }) => start >= block.start && kind !== 'use' && kind !== 'declare',
  );
  return first !== undefined && block.imports.some(({ start }) => start > first.start);
}

function otherCase(sources: PhpSources, { file, reference, name, written, via }: Site): Fault | undefined {
  const { program } = sources;
  const loaders = program.loading.intended();
  if (!(autoloads(reference) || reference.role === 'name') || isBuiltinClass(name)) return undefined;
  const own = program.classes.own().named(name);
  if (
    own.some((other) => other.name === name || other.file === file.path) ||
    program.loading.actual().loads(name) ||
    loaders.loads(name)
  )
    return undefined;
  const declared = [...own, ...(own.length > 0 ? [] : program.classes.foreign().named(name))].find((other) =>
    loaders.loads(other.name),
  );
  if (!declared) return undefined;
  const spelling = toSource(declared.name);
  const isLoadedHere = sources.closureOf(file.path).has(declared.file);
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
  return {
    code: 'letter-case',
    severity: errorIf(!isLoadedHere),
    message: `${name} is declared as ${declared.name}. This spelling loads only ${worksElsewhere ? 'on Windows and macOS, or ' : ''}once the class is in use.`,
    fix: `Write ${declared.name}.`,
    repair: isComplete ? (repairs) => repairs.edit(file.path, ...edits) : undefined,
  };
}
