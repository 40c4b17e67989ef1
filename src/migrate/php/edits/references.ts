import { contains, insertAt, replace, type Span, type TextEdit } from '../../../changes/text-edits.js';
import { isBuiltinClass } from '../../../php/builtin-classes.js';
import type { ClassReference, Import } from '../../../php/facts.js';
import { foldCase, shortNameOf } from '../../../php/names.js';
import type { PhpFile } from '../../../php/read-files.js';
import { importFor } from '../../../php/scope.js';
import type { Renaming } from '../migration.js';
import type { Unit } from '../units.js';
import { chooseNames, importClause } from './imports.js';

export interface RewrittenReferences {
  edits: TextEdit[];
  /** Import clauses to add. */
  imports: string[];
  /** The old names that were replaced. */
  renamed: Set<string>;
  /** How to write a class that was asked for in `extra`. */
  nameOf: (name: string) => string;
}

export interface ReferenceRequest {
  file: PhpFile;
  unit: Unit;
  renaming: Renaming;
  /** Spans that another edit replaces whole. */
  replaced: readonly Span[];
  /** Classes that other edits name. */
  extra: readonly string[];
}

/** Makes every class reference in a unit mean the same class as before, under its new name if it has one. */
export function rewriteReferences({ file, unit, renaming, replaced, extra }: ReferenceRequest): RewrittenReferences {
  const { source, facts } = file;
  const { block, namespace } = unit;
  const changesNamespace = namespace !== block.name;
  const newNameOf = (name: string): string | undefined => renaming.newNames.get(foldCase(name));
  const textOf = ({ start, end }: Span): string => source.slice(start, end);
  const firstWordOf = (span: Span): string => textOf(span).split('\\', 1)[0] ?? '';

  const imports = importsSeenBy(unit, source);
  // `use Acme_Db;` gets a new alias; `use Acme_Db as Db;` keeps its own.
  const isRenamedWhole = ({ kind, name, alias }: Import): boolean =>
    kind === 'class' && alias === name && newNameOf(name) !== undefined;
  const taken: [string, string | undefined][] = imports
    .filter((known) => known.kind === 'class' && !isRenamedWhole(known))
    .map(({ alias, name, start }) => [alias, start <= unit.firstCode ? (newNameOf(name) ?? name) : undefined]);
  for (const { name } of facts.classes.filter((declaration) => unit.covers(declaration))) {
    taken.push([shortNameOf(newNameOf(name) ?? name), newNameOf(name) ?? name]);
  }

  const edits: TextEdit[] = [];
  const renamed = new Set<string>();
  const pending: [ClassReference, string][] = [];
  const keepRelative = (span: Span): void => {
    if (!changesNamespace || importFor(textOf(span), block, span.start)) taken.push([firstWordOf(span), undefined]);
    else if (/^namespace\\/i.test(textOf(span)))
      edits.push(replace({ start: span.start, end: span.start + 'namespace'.length }, ''));
    else edits.push(insertAt(span.start, '\\'));
  };
  for (const reference of facts.references) {
    if (!unit.covers(reference) || replaced.some((span) => contains(span, reference))) continue;
    const { name, role, start } = reference;
    const written = textOf(reference);
    const isDoc = role === 'doc' || role === 'doc-absolute';
    // Docblocks in namespaced code often name a global class as if they stood in global code.
    const newName = newNameOf(name) ?? (role === 'doc' && !renaming.exists(name) ? newNameOf(written) : undefined);
    const imported = importFor(written, block, start);
    if (newName !== undefined && !isDoc) renamed.add(name);
    if (imported && !isRenamedWhole(imported)) continue;
    if (newName !== undefined) {
      if (role === 'doc-absolute' || (isDoc && renaming.hasDocblockReader))
        edits.push(replace(reference, `\\${newName}`));
      else pending.push([reference, newName]);
    } else if (role === 'doc-absolute' || written.startsWith('\\')) {
      continue;
    } else if (isDoc && !isKnownClass(name, renaming)) {
      if (!changesNamespace) taken.push([firstWordOf(reference), undefined]);
    } else if (changesNamespace && !written.includes('\\')) pending.push([reference, name]);
    else keepRelative(reference);
  }
  facts.relativeNames.filter((span) => unit.covers(span)).forEach(keepRelative);

  const reimported = imports.filter(isRenamedWhole).flatMap(({ name }) => newNameOf(name) ?? []);
  const wanted = [...pending.map(([, name]) => name), ...reimported, ...extra];
  const chosen = chooseNames({ namespace, wanted, taken, canImport: unit.canImport, exists: renaming.exists });
  const nameOf = (name: string): string => chosen.written.get(foldCase(name)) ?? `\\${name}`;
  for (const [reference, name] of pending) {
    const isSame = !name.includes('\\') && foldCase(nameOf(name)) === foldCase(textOf(reference));
    const keepsDocText = reference.role === 'doc' && renaming.hasDocblockReader;
    if (!isSame && !keepsDocText) edits.push(replace(reference, nameOf(name)));
  }

  const clauses: string[] = [];
  for (const known of imports) {
    const newName = known.kind === 'class' ? newNameOf(known.name) : undefined;
    const isHere = unit.covers(known);
    if (newName !== undefined && isRenamedWhole(known)) {
      // Rewritten where it stands, unless code above it needs the import too.
      const alias = known.start <= unit.firstCode ? chosen.imports.get(newName) : undefined;
      if (isHere && alias !== undefined) chosen.imports.delete(newName);
      if (isHere)
        edits.push(
          alias === undefined ? removalOf(known, block.imports, source) : replace(known, importClause(newName, alias)),
        );
    } else if (!isHere) {
      clauses.push((known.kind === 'class' ? '' : `${known.kind} `) + importClause(newName ?? known.name, known.alias));
    } else if (newName !== undefined) edits.push(replace(known, importClause(newName, known.alias)));
  }
  clauses.push(...[...chosen.imports].map(([name, alias]) => importClause(name, alias)));
  return { edits, imports: clauses, renamed, nameOf };
}

/** The imports that stand in the unit, and those from the rest of its file that it may use. */
function importsSeenBy(unit: Unit, source: string): Import[] {
  if (unit.block.imports.length === 0) return [];
  const words = new Set(foldCase(source.slice(unit.start, unit.end)).match(/[\w\x80-\xff]+/g));
  return unit.block.imports.filter(
    (known) => unit.covers(known) || (known.start < unit.end && words.has(foldCase(known.alias))),
  );
}

function removalOf(clause: Import, all: readonly Import[], source: string): TextEdit {
  const siblings = all.filter(({ statement }) => statement.start === clause.statement.start);
  if (siblings.length === 1) {
    const lineEnd = /^[ \t]*\r?\n/.exec(source.slice(clause.statement.end, clause.statement.end + 80))?.[0] ?? '';
    return replace({ start: clause.statement.start, end: clause.statement.end + lineEnd.length }, '');
  }
  const next = siblings[siblings.indexOf(clause) + 1];
  return next
    ? replace({ start: clause.start, end: next.start }, '')
    : replace({ start: siblings.at(-2)?.end ?? clause.start, end: clause.end }, '');
}

/** Docblocks are loose: a word there counts as a class only if it is one, or is named like an old one. */
function isKnownClass(name: string, { exists }: Renaming): boolean {
  return exists(name) || isBuiltinClass(name) || /^[A-Z]\w*[_\\][A-Z]\w*[a-z]/.test(name);
}
