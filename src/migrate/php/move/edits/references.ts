import { insertAt, replace, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import { groupBy } from '../../../../collections.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import { isComparedAsText } from '../../../../php/facts/docblock.js';
import type { ClassReference } from '../../../../php/facts/facts.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { isInCode } from '../../../../php/facts/references.js';
import { foldCase, qualify, shortNameOf } from '../../../../php/names.js';
import { type Import, importFor } from '../../../../php/scope.js';
import type { Renaming } from '../../migration.js';
import type { Unit } from '../units.js';
import { chooseNames, importClause } from './imports.js';

export interface RewrittenReferences {
  edits: TextEdit[];
  /** Import clauses to add. */
  imports: string[];
  /** Imports to remove. */
  dropped: Import[];
  /** The old names that were replaced. */
  renamed: Set<string>;
  /** How to write a class that was asked for in `extra`. */
  nameOf: (name: string) => string;
}

export interface ReferenceRequest {
  file: PhpFile;
  unit: Unit;
  renaming: Renaming;
  /** Spans that another edit replaces whole, in order. */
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
  const declared = unit.select(facts.classes).map(({ name }) => newNameOf(name) ?? name);
  // `use Acme_Db as Db;` keeps its alias. `use Acme_Db;` is chosen anew, as is an import that the new namespace upsets.
  const isUpset = ({ name, alias }: Import): boolean =>
    declared.some((own) => foldCase(shortNameOf(own)) === foldCase(alias)) || name === qualify(namespace, alias);
  const isRenamed = ({ name, alias }: Import): boolean => alias === name && newNameOf(name) !== undefined;
  const isDropped = (known: Import): boolean =>
    known.kind === 'class' && (isRenamed(known) || (changesNamespace && isUpset(known)));
  const taken: [string, string | undefined][] = imports
    .filter((known) => known.kind === 'class' && !isDropped(known))
    .map(({ alias, name, start }) => [alias, start <= unit.firstCode ? (newNameOf(name) ?? name) : undefined]);
  for (const name of declared) taken.push([shortNameOf(name), name]);

  const edits: TextEdit[] = [];
  const renamed = new Set<string>();
  const pending: [ClassReference, string][] = [];
  const keepRelative = (span: Span): void => {
    if (!changesNamespace || importFor(textOf(span), block, span.start)) taken.push([firstWordOf(span), undefined]);
    else if (/^namespace\\/i.test(textOf(span)))
      edits.push(replace({ start: span.start, end: span.start + 'namespace'.length }, ''));
    else edits.push(insertAt(span.start, '\\'));
  };
  for (const reference of unit.select(facts.references)) {
    if (spanAround(reference, replaced)) continue;
    const { name, role, start } = reference;
    const written = textOf(reference);
    const isDoc = role === 'doc' || role === 'doc-absolute';
    // Docblocks in namespaced code often name a global class as if they stood in global code.
    const newName = newNameOf(name) ?? (role === 'doc' && !renaming.exists(name) ? newNameOf(written) : undefined);
    const imported = role === 'doc-absolute' ? undefined : importFor(written, block, start);
    if (newName !== undefined && !isDoc) renamed.add(name);
    if (imported && !isDropped(imported)) continue;
    if (newName !== undefined) {
      if (role === 'doc-absolute' && isComparedAsText(source, reference)) edits.push(replace(reference, newName));
      else if (role === 'doc-absolute' || (isDoc && renaming.hasDocblockReader))
        edits.push(replace(reference, `\\${newName}`));
      else pending.push([reference, newName]);
    } else if (role === 'doc-absolute' || written.startsWith('\\')) {
      continue;
    } else if (imported) {
      pending.push([reference, name]);
    } else if (isDoc && !isKnownClass(name, renaming)) {
      if (!changesNamespace) taken.push([firstWordOf(reference), undefined]);
    } else if (isDoc && renaming.qualifiesDocblocks) keepRelative(reference);
    else if (changesNamespace && !written.includes('\\')) pending.push([reference, name]);
    else if (!(isDoc && changesNamespace && renaming.hasDocblockReader)) keepRelative(reference);
  }
  unit.select(facts.relativeNames).forEach(keepRelative);

  // An autoloader is asked for the spelling of the import, and a file system may know only one.
  const inCode = pending.filter(([reference, name]) => isInCode(reference) && isAutoloadedGlobal(name));
  const spellings = groupBy(new Set(inCode.map(([, name]) => name)), foldCase);
  const isSpelledTwice = (name: string): boolean => (spellings.get(foldCase(name))?.length ?? 0) > 1;
  const named = pending.flatMap(([, name]) => (isSpelledTwice(name) ? [] : (spellings.get(foldCase(name)) ?? name)));
  const wanted = [...named, ...extra];
  // An import may take an old name for its own, as in `use Acme\Acme;`.
  const exists = (name: string): boolean => renaming.exists(name) && newNameOf(name) === undefined;
  const chosen = chooseNames({ namespace, wanted, taken, canImport: unit.canImport, exists });
  const nameOf = (name: string): string => chosen.written.get(foldCase(name)) ?? `\\${name}`;
  for (const [reference, name] of pending) {
    const isSame = !name.includes('\\') && foldCase(nameOf(name)) === foldCase(textOf(reference));
    const keepsDocText = reference.role === 'doc' && renaming.hasDocblockReader;
    if (!isSame && !keepsDocText) edits.push(replace(reference, nameOf(name)));
  }

  const clauses = [...chosen.imports].map(([name, alias]) => importClause(name, alias));
  for (const known of imports.filter((each) => !isDropped(each))) {
    const newName = known.kind === 'class' ? newNameOf(known.name) : undefined;
    const clause = importClause(newName ?? known.name, known.alias);
    if (!unit.covers(known)) clauses.push(known.kind === 'class' ? clause : `${known.kind} ${clause}`);
    else if (newName !== undefined) edits.push(replace(known, clause));
  }
  const dropped = imports.filter((known) => unit.covers(known) && isDropped(known));
  return { edits, imports: clauses, dropped, renamed, nameOf };
}

/** The imports that stand in the unit, and those from the rest of its file that it may use, in annotations too. */
function importsSeenBy(unit: Unit, source: string): Import[] {
  if (unit.block.imports.every(unit.covers)) return unit.block.imports;
  const words = new Set(foldCase(source.slice(unit.start, unit.end)).match(/[\w\x80-\xff]+/g));
  return unit.block.imports.filter(
    (known) => unit.covers(known) || (known.start < unit.end && words.has(foldCase(known.alias))),
  );
}

function isAutoloadedGlobal(name: string): boolean {
  return !name.includes('\\') && !isBuiltinClass(name);
}

/** Docblocks are loose: a word there counts as a class only if it is one, or is named like an old one. */
function isKnownClass(name: string, { exists }: Renaming): boolean {
  return exists(name) || isBuiltinClass(name) || /^[A-Z]\w*[_\\][A-Z]\w*[a-z]/.test(name);
}
