import type { NewRule } from '../autoload/placement.js';
import {
  applyEdits,
  insertAt,
  lineEndOf,
  lineStartAt,
  replace,
  type Span,
  type TextEdit,
} from '../changes/text-edits.js';
import type { Tree } from '../changes/tree.js';
import { append } from '../collections.js';
import type { Statement } from '../php/facts/facts.js';
import type { PhpFile } from '../php/facts/php-file.js';
import { Importer } from '../php/importer.js';
import { SOURCE_ENCODING } from '../php/literals.js';
import { blockAt, type NamespaceBlock } from '../php/scope.js';
import { composerFileOf } from '../project/composer-places.js';
import { readComposer } from '../project/composer.js';
import { addJsonItem, setJsonValue } from '../project/json-file.js';

export type Repair = (repairs: Repairs) => void;

/** Collects repairs, so that several can touch one file: edits come first, then changes to whole files, then moves. */
export class Repairs {
  /** Whether Composer must generate its autoloader anew. */
  needsDump = false;
  private staged: [string, TextEdit][] = [];
  private readonly edits = new Map<string, TextEdit[]>();
  private readonly spellings = new Map<string, string>();
  private readonly importers = new Map<NamespaceBlock, { file: string; importer: Importer }>();
  private readonly changes: (() => void)[] = [];
  private readonly moves = new Map<string, string>();

  constructor(readonly tree: Tree) {}

  /** Takes a repair on, unless its edits collide with an earlier one's. The next run then finds the fault again. */
  attempt(repair: Repair): boolean {
    this.staged = [];
    const changeCount = this.changes.length;
    repair(this);
    const isFree = ([file, edit]: [string, TextEdit]): boolean =>
      (this.edits.get(file) ?? []).every(
        (other) => isSame(edit, other) || edit.end <= other.start || other.end <= edit.start,
      );
    if (!this.staged.every(isFree)) {
      this.changes.length = changeCount;
      return false;
    }
    for (const [file, edit] of this.staged)
      if (!this.edits.get(file)?.some((other) => isSame(edit, other))) append(this.edits, file, edit);
    return true;
  }

  /** Offsets refer to the file as it was read. An edit that is asked for twice is made once. */
  edit(file: string, ...edits: TextEdit[]): void {
    for (const edit of edits) this.staged.push([file, edit]);
  }

  /** The short name must be free in the block. */
  addImport(file: string, block: NamespaceBlock, name: string): void {
    const entry = this.importers.get(block) ?? { file, importer: new Importer(this.sourceOf(file), block, new Set()) };
    this.importers.set(block, entry);
    entry.importer.spell(name);
  }

  change(change: () => void): void {
    this.changes.push(change);
  }

  create(file: string, source: string): void {
    this.change(() => this.tree.write(file, Buffer.from(source, SOURCE_ENCODING)));
  }

  move(from: string, to: string): void {
    this.moves.set(from, to);
  }

  /** Gives a file or a folder another name. `files` are those in it. */
  rename(place: string, name: string, files: readonly string[]): void {
    this.spellings.set(place, name);
    for (const file of files) if (!this.moves.has(file)) this.moves.set(file, file);
  }

  addRule({ section, kind, prefix, place }: NewRule): void {
    this.needsDump = true;
    this.change(() => {
      if (kind === 'classmap' || kind === 'files')
        return addJsonItem(this.tree, composerFileOf(this.tree), [section, kind], place);
      const rules = readComposer(this.tree)?.autoload[section][kind === 'psr-4' ? 'psr4' : 'psr0'] ?? [];
      const write = rules.some((rule) => rule.prefix === prefix) ? addJsonItem : setJsonValue;
      write(this.tree, composerFileOf(this.tree), [section, kind, prefix], place);
    });
  }

  /** Lays all of them into the tree. */
  finish(): void {
    const { tree } = this;
    for (const { file, importer } of this.importers.values())
      this.edits.set(file, [...(this.edits.get(file) ?? []), ...importer.edits()]);
    for (const [file, edits] of this.edits) {
      tree.write(file, Buffer.from(applyEdits(this.sourceOf(file), edits), SOURCE_ENCODING));
    }
    for (const change of this.changes) change();
    const moved = [...this.moves].map(([from, to]) => ({
      to: this.respelled(to),
      content: tree.read(from),
      mode: tree.modeOf(from),
    }));
    for (const from of this.moves.keys()) tree.delete(from);
    for (const { to, content, mode } of moved) if (content) tree.write(to, content, mode);
  }

  private respelled(file: string): string {
    const segments = file.split('/');
    return segments.map((name, index) => this.spellings.get(segments.slice(0, index + 1).join('/')) ?? name).join('/');
  }

  private sourceOf(file: string): string {
    return this.tree.readText(file, SOURCE_ENCODING) ?? '';
  }
}

/** The first statement, from an offset on, that is no `declare` or `use`. */
export function firstCodeIn({ facts }: PhpFile, from: number = 0): Statement | undefined {
  return facts.statements.find(({ kind, start }) => start >= from && kind !== 'declare' && kind !== 'use');
}

/** Not in markup, nor after `<?=`. */
export function takesStatementAbove({ source, facts }: PhpFile, first: Statement | undefined): first is Statement {
  return first !== undefined && first.kind !== 'markup' && !source.startsWith('<?=', facts.openTag?.start);
}

/** Imports a class for a reference whose short name is free. */
export function importRepair(file: PhpFile, { start }: Span, name: string): Repair | undefined {
  const block = blockAt(file.facts.blocks, start);
  const first = firstCodeIn(file, block.start);
  if (block.imports.some((other) => other.start > start)) return undefined;
  if (block.headerEnd !== undefined || block.imports.length > 0)
    return (repairs) => repairs.addImport(file.path, block, name);
  if (!takesStatementAbove(file, first)) return undefined;
  return (repairs) => repairs.edit(file.path, insertionAbove(file, first, `use ${name};`, 2));
}

/** Puts a statement above another, on a line of its own where that has one. */
export function insertionAbove({ source }: PhpFile, below: Statement, text: string, lineEnds: number = 1): TextEdit {
  const before = source.slice(lineStartAt(source, below.leadStart), below.leadStart);
  const gap = before.trim() === '' ? lineEndOf(source).repeat(below.kind === 'class' ? 2 : lineEnds) + before : ' ';
  return insertAt(below.leadStart, text + gap);
}

/** With its line, where it has one to itself, and with one of the blank lines around that. */
export function removalOf(source: string, statement: Span): TextEdit {
  const lineStart = lineStartAt(source, statement.start);
  const followsBlank = /\n\r?\n$/.test(source.slice(Math.max(0, lineStart - 3), lineStart));
  const [rest] =
    (followsBlank ? /^[ \t]*(\r?\n){1,2}/ : /^[ \t]*\r?\n/).exec(source.slice(statement.end, statement.end + 200)) ??
    [];
  const hasOwnLine = rest !== undefined && source.slice(lineStart, statement.start).trim() === '';
  return replace(hasOwnLine ? { start: lineStart, end: statement.end + rest.length } : statement, '');
}

function isSame(one: TextEdit, other: TextEdit): boolean {
  return one.start === other.start && one.end === other.end && one.text === other.text;
}
