import { indexFrom, type Span } from '../changes/text-edits.js';
import { foldCase, qualify } from './names.js';

export interface NamespaceBlock extends Span {
  name: string;
  /** The end of `namespace Name;` or `namespace Name {`. Absent where there is no such statement. */
  headerEnd?: number;
  imports: Import[];
}

/** The span is the clause: `Acme\Db as Database`. */
export interface Import extends Span {
  kind: 'class' | 'function' | 'const';
  name: string;
  alias: string;
  statement: Span;
  /** Inside `use Acme\{…}`. */
  isGrouped: boolean;
}

/** The full name of a class name as written in a block. Imports count from where they stand. */
export function resolveClassName(written: string, block: NamespaceBlock, offset: number = Infinity): string {
  if (written.startsWith('\\')) return written.slice(1);
  const separator = written.indexOf('\\');
  const rest = separator === -1 ? '' : written.slice(separator);
  if (rest !== '' && foldCase(written.slice(0, separator)) === 'namespace') return qualify(block.name, rest.slice(1));
  const imported = importFor(written, block, offset);
  return imported ? imported.name + rest : qualify(block.name, written);
}

/** The import that a written name starts with. */
export function importFor(written: string, block: NamespaceBlock, offset: number = Infinity): Import | undefined {
  if (block.imports.length === 0) return undefined;
  const first = foldCase(written.split('\\', 1)[0] ?? '');
  return block.imports.find(
    ({ kind, alias, start }) => kind === 'class' && start < offset && foldCase(alias) === first,
  );
}

export function blockAt(blocks: readonly NamespaceBlock[], offset: number): NamespaceBlock {
  return blocks[indexFrom(blocks, offset + 1) - 1] ?? blocks[0] ?? { name: '', start: 0, end: 0, imports: [] };
}

/** `self`, `static` and `parent` name a class by its place. */
export function isRelativeScope(written: string): boolean {
  return /^(self|static|parent)$/i.test(written);
}
