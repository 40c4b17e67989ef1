import { indentAt, insertAt, lineEndOf, lineStartAt, type TextEdit } from '../changes/text-edits.js';
import { foldCase, shortNameOf } from './names.js';
import { type NamespaceBlock, resolveClassName } from './scope.js';

/** Sorts imports by segment, so that `Acme\Db\Table` comes before `Acme\DbTools`. */
export function compareClassNames(one: string, other: string): number {
  const [left = '', right = ''] = [one, other].map((name) => foldCase(name).replaceAll('\\', ' '));
  return Number(left > right) - Number(left < right);
}

/** Names classes for code that is added to an existing file, and collects the imports that this takes. */
export class Importer {
  private readonly added = new Map<string, string>();

  /** @param takenNames Lower-case names that the file uses. Without them, nothing is imported. */
  constructor(
    private readonly source: string,
    private readonly block: NamespaceBlock,
    private readonly takenNames: ReadonlySet<string> | undefined,
  ) {}

  /** The shortest way to write a class name here. */
  spell(name: string): string {
    const { block, takenNames, added } = this;
    const segments = name.split('\\');
    const short = shortNameOf(name);
    const candidates = [
      ...block.imports.map(({ alias }) => alias),
      ...segments.map((_, index) => segments.slice(-index - 1).join('\\')),
    ];
    const isShadowed = (written: string): boolean => added.has(foldCase(written.split('\\', 1)[0] ?? ''));
    const written = candidates.find((text) => !isShadowed(text) && resolveClassName(text, block) === name);
    const mayImport = takenNames !== undefined && !takenNames.has(foldCase(short));
    if (written !== undefined && (written !== name || segments.length === 1 || !mayImport)) return written;
    if (!mayImport || (added.get(foldCase(short)) ?? name) !== name) return `\\${name}`;
    added.set(foldCase(short), name);
    return short;
  }

  edits(): TextEdit[] {
    const { source, block } = this;
    const lineEnd = lineEndOf(source);
    const names = [...this.added.values()].sort(compareClassNames);
    const classImports = block.imports.filter(({ kind }) => kind === 'class');
    const imports = classImports.length > 0 ? classImports : block.imports;
    const last = imports.at(-1)?.statement;
    if (!last) {
      if (names.length === 0 || block.headerEnd === undefined) return [];
      const indent = source[block.headerEnd - 1] === '{' ? '    ' : '';
      const lines = names.map((name) => `${lineEnd}${indent}use ${name};`).join('');
      return [insertAt(this.pastComment(block.headerEnd), lineEnd + lines)];
    }
    return names.map((name) => {
      const next = imports.find((other) => compareClassNames(other.name, name) > 0)?.statement;
      const indent = indentAt(source, (next ?? last).start);
      const startsLine = next && lineStartAt(source, next.start) + indent.length === next.start;
      return startsLine
        ? insertAt(next.start, `use ${name};${lineEnd}${indent}`)
        : insertAt(this.pastComment(last.end), `${lineEnd}${indent}use ${name};`);
    });
  }

  /** A comment at the end of a line stays on that line. */
  private pastComment(offset: number): number {
    return offset + (/^[ \t]*\/\/(?:(?!\?>)[^\r\n])*/.exec(this.source.slice(offset))?.[0].length ?? 0);
  }
}
