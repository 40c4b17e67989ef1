import { applyEdits, type TextEdit } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import type { NamespaceBlock } from '../../php/facts.js';
import { Importer } from '../../php/importer.js';
import { SOURCE_ENCODING } from '../../php/parser.js';
import { COMPOSER_FILE, readComposer } from '../../project/composer.js';
import { addJsonItem, setJsonValue } from '../../project/json-file.js';
import type { NewRule } from '../placement.js';

/** Collects repairs, so that several can touch one file: edits come first, then changes to whole files, then moves. */
export class Repairs {
  /** Whether Composer must generate its autoloader anew. */
  needsDump = false;
  private readonly edits = new Map<string, Map<string, TextEdit>>();
  private readonly importers = new Map<NamespaceBlock, { file: string; importer: Importer }>();
  private readonly changes: (() => void)[] = [];
  private readonly moves = new Map<string, string>();

  constructor(readonly tree: Tree) {}

  /** Offsets refer to the file as it was read. An edit that is asked for twice is made once. */
  edit(file: string, ...edits: TextEdit[]): void {
    const known = this.edits.get(file) ?? new Map<string, TextEdit>();
    this.edits.set(file, known);
    for (const edit of edits) known.set(edit.start === edit.end ? `${edit.start} ${edit.text}` : `${edit.start}`, edit);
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

  move(from: string, to: string): void {
    this.moves.set(from, to);
  }

  addRule({ section, kind, prefix, place }: NewRule): void {
    this.needsDump = true;
    this.change(() => {
      if (kind === 'classmap') return addJsonItem(this.tree, COMPOSER_FILE, [section, kind], place);
      const rules = readComposer(this.tree)?.autoload[section][kind === 'psr-4' ? 'psr4' : 'psr0'] ?? [];
      const write = rules.some((rule) => rule.prefix === prefix) ? addJsonItem : setJsonValue;
      write(this.tree, COMPOSER_FILE, [section, kind, prefix], place);
    });
  }

  /** Lays all of them into the tree. */
  finish(): void {
    const { tree } = this;
    for (const { file, importer } of this.importers.values()) this.edit(file, ...importer.edits());
    for (const [file, edits] of this.edits) {
      tree.write(file, Buffer.from(applyEdits(this.sourceOf(file), [...edits.values()]), SOURCE_ENCODING));
    }
    for (const change of this.changes) change();
    const moved = [...this.moves].map(([from, to]) => ({ to, content: tree.read(from), mode: tree.modeOf(from) }));
    for (const from of this.moves.keys()) tree.delete(from);
    for (const { to, content, mode } of moved) if (content) tree.write(to, content, mode);
  }

  private sourceOf(file: string): string {
    return this.tree.readText(file, SOURCE_ENCODING) ?? '';
  }
}
