import { posix } from 'node:path';
import type { Finding } from '../../../../changes/plan.js';
import { applyEdits, insertAt, replace, spanAround, spansIn, type TextEdit } from '../../../../changes/text-edits.js';
import { lazy } from '../../../../collections.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import type { ClassDeclaration, ClassReference, GlobalDeclaration, Statement } from '../../../../php/facts/facts.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { isInCode } from '../../../../php/facts/references.js';
import { fromSource } from '../../../../php/literals.js';
import { foldCase, namespaceOf, shortNameOf } from '../../../../php/names.js';
import { hoistedInUse } from '../../../../php/program/loading/hoisting.js';
import { blockAt, importFor } from '../../../../php/scope.js';
import { blockAround } from '../../../../php/syntax/namespaces.js';
import { isLegacyName } from '../../../naming.js';
import type { Codebase } from '../../codebase.js';
import { findingAt, writeSource } from '../../migration.js';
import { FIRST_WITH_NAMESPACES } from '../../php-version.js';
import { requireStatement } from '../edits/paths.js';
import { applyWithin, gapStart, styleOf } from '../edits/style.js';
import type { History } from './history.js';

type Declaration = ClassDeclaration | GlobalDeclaration;

/** A statement that declares what was meant to be global, and the file that it goes to. */
interface Departure extends Statement {
  target: string;
}

/**
 * Finds code that was written for the global namespace and merged into a file that an earlier run has given another.
 * It writes to the tree what gives that code its meaning back, and the migration then treats it like any other.
 */
export class StrayMender {
  readonly findings: Finding[] = [];
  /** The files that it has made. */
  readonly added: string[] = [];
  /** By new name in lower case. */
  private readonly oldNames: Map<string, string>;

  private readonly globalReferences = lazy(() => {
    const references = this.codebase.own.flatMap(({ facts }) => facts.references.filter(isInCode));
    return new Set(references.map(({ name }) => foldCase(name)).filter((name) => !name.includes('\\')));
  });

  constructor(
    private readonly codebase: Codebase,
    private readonly history: History,
  ) {
    const moved = codebase.legacy.entries.filter(({ isHeld }) => !isHeld);
    const unaliased = (codebase.legacy.unaliased ?? []).map((to) => ({ from: to.replaceAll('\\', '_'), to }));
    this.oldNames = new Map([...moved, ...unaliased].map(({ from, to }) => [foldCase(to), from]));
  }

  mend(): void {
    const files = this.codebase.own.filter((file) => this.residentOf(file) !== undefined);
    const departures = new Map(files.map((file) => [file, this.departuresFrom(file)]));
    const leaving = [...departures].flatMap(([file, some]) => some.flatMap((each) => declaredIn(each, file)));
    const gone = new Set(leaving.map(({ name }) => foldCase(name)));
    for (const [file, some] of departures) {
      const edits = file.facts.references.filter(isInCode).flatMap((reference): TextEdit[] => {
        const isBare = file.source.slice(reference.start, reference.end) === shortNameOf(reference.name);
        const meansGlobal = (isBare && gone.has(foldCase(reference.name))) || this.meansGlobal(reference, file);
        if (!spanAround(reference, some)) return meansGlobal ? [this.qualify(reference, file)] : [];
        const needsFullName =
          !meansGlobal && namespaceOf(reference.name) !== '' && this.codebase.classes.has(reference.name);
        return needsFullName ? [replace(reference, `\\${reference.name}`)] : [];
      });
      const staying = edits.filter((edit) => !spanAround(edit, some));
      const all = [...staying, ...some.flatMap((departure) => this.extract(departure, file, edits))];
      if (all.length > 0) writeSource(this.codebase.tree, file.path, applyEdits(file.source, all));
    }
  }

  /** The old name of a class that an earlier run gave this file's namespace. */
  private residentOf({ facts }: PhpFile): string | undefined {
    return facts.classes.flatMap(({ name }) => this.oldNames.get(foldCase(name)) ?? [])[0];
  }

  private departuresFrom(file: PhpFile): Departure[] {
    return file.facts.statements.flatMap((statement) => {
      const declared = declaredIn(statement, file);
      if (!declared[0] || !declared.every((each) => this.isStray(each, file))) return [];
      const name = fromSource(shortNameOf(declared[0].name));
      const target = placeFor(statement, name, file, fromSource(this.residentOf(file) ?? ''));
      const isFree =
        !this.codebase.tree.exists(target) && !this.added.includes(target) && !this.codebase.isExcluded(target);
      const outcome = isFree ? `goes to ${target}` : `${target} is not free. Give it a file of its own`;
      const message = `${name} was written for the global namespace, and ${outcome}.`;
      this.findings.push(findingAt(isFree ? 'merged-code' : 'merged-code-unclear', file, statement.start, message));
      if (isFree) this.added.push(target);
      return isFree ? { ...statement, target } : [];
    });
  }

  private meansGlobal({ name, start, end }: ClassReference, file: PhpFile): boolean {
    const { classes } = this.codebase;
    const written = file.source.slice(start, end);
    if (written === name || written.startsWith('\\') || /^namespace\\/i.test(written)) return false;
    const hasGlobal = isBuiltinClass(written) || classes.has(written);
    const isTaken = classes.has(name) || importFor(written, blockAt(file.facts.blocks, start), start) !== undefined;
    if (!isTaken && (hasGlobal || isLegacyName(written) || this.globalReferences().has(foldCase(written)))) return true;
    if (isTaken && !(hasGlobal && this.history.hasChanged(file))) return false;

    const origin = this.history.originOf(file, start);
    if (origin === 'rebased' || (!isTaken && origin !== 'settled' && origin !== 'global')) {
      const state = isTaken ? '' : ', which no file declares';
      const message = `${written} means ${name} here${state}. If this line was written before the file had a namespace, write \\${written}.`;
      this.findings.push(findingAt('merged-code-unclear', file, start, message));
    }
    return origin === 'global';
  }

  private qualify({ start, end }: ClassReference, file: PhpFile): TextEdit {
    const message = `${file.source.slice(start, end)} was written for the global namespace, and has its meaning back.`;
    this.findings.push(findingAt('merged-code', file, start, message));
    return insertAt(start, '\\');
  }

  private isStray({ name, kind, start }: Declaration, file: PhpFile): boolean {
    if (namespaceOf(name) === '' || this.oldNames.has(foldCase(name))) return false;
    const word = shortNameOf(name);
    const { classes, files } = this.codebase;
    const isClass = kind !== 'function' && kind !== 'const';
    if (isClass && classes.has(word)) return false;
    if (this.history.hasChanged(file) && this.history.originOf(file, start) === 'global') return true;
    if (isClass) return isLegacyName(word) || this.globalReferences().has(foldCase(word));
    if (kind === 'const' || files.mentioning(MENTION.definition(word)).length > 1) return false;
    const calls = files.mentioning(MENTION.call(word)).flatMap((other) => other.mentionsOf(MENTION.call(word)));
    return calls.some((call) => call.field('function')?.type === 'name' && blockAround(call).name === '');
  }

  /** Moves a statement to a file without a namespace, and gives the edits that load it from there. */
  private extract(statement: Departure, file: PhpFile, edits: readonly TextEdit[]): TextEdit[] {
    const { tree } = this.codebase;
    const { target } = statement;
    const declared = declaredIn(statement, file);
    const { eol } = styleOf(file.source);
    const span = { start: statement.leadStart, end: statement.end };
    const declares = file.facts.statements.filter(({ kind }) => kind === 'declare');
    const paragraphs = ['<?php', ...[...declares, span].map((each) => applyWithin(file.source, each, edits))];
    writeSource(tree, target, paragraphs.join(eol + eol) + eol, tree.modeOf(file.path));

    const require = requireStatement(file.path, target, FIRST_WITH_NAMESPACES);
    const isHoisted = statement.kind === 'function' || [...hoistedInUse(file)].some((each) => declared.includes(each));
    const first = file.facts.statements.find(({ kind }) => kind === 'class' || kind === 'code');
    if (!isHoisted || !first || first.start >= statement.start) return [replace(span, require)];
    const removal = replace({ start: gapStart(file.source, span.start), end: span.end }, '');
    return [insertAt(first.leadStart, require + eol + eol), removal];
  }
}

function declaredIn(statement: Statement, { facts }: PhpFile): Declaration[] {
  return [...spansIn(statement, facts.classes), ...spansIn(statement, facts.globals)];
}

/** Where the old rule for the file's own class would look, unless the code depends on its folder. */
function placeFor(statement: Statement, name: string, { path, facts }: PhpFile, resident: string): string {
  const pathOf = (className: string): string => `${className.replaceAll('_', '/')}.php`;
  const isTied = [...spansIn(statement, facts.locations), ...spansIn(statement, facts.includes)].length > 0;
  if (statement.kind === 'class' && !isTied && `/${path}`.endsWith(`/${pathOf(resident)}`))
    return path.slice(0, -pathOf(resident).length) + pathOf(name);
  return posix.join(posix.dirname(path), `${name}.php`);
}
