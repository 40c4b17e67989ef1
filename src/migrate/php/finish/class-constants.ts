import type { TextEdit } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import { HELPER_CLASSES } from '../../../php/facts/helper.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { takenNamesIn } from '../../../php/config/read.js';
import { Importer } from '../../../php/importer.js';
import { foldCase, quotePhp, shortNameOf } from '../../../php/names.js';
import { blockAt, type NamespaceBlock } from '../../../php/scope.js';
import { FIRST_WITH_CLASS_CONSTANT, type PhpVersion } from '../php-version.js';

/** Writes class names for the mends of one plan, and collects the imports that they share. */
export class ClassConstants {
  private readonly importers = new Map<NamespaceBlock, { path: string; importer: Importer }>();

  /** An expression that gives the name: `Table::class`, or a string for older PHP. */
  nameAt(file: PhpFile, offset: number, name: string, php: PhpVersion): string {
    if (php < FIRST_WITH_CLASS_CONSTANT) return quotePhp(name);
    const block = blockAt(file.facts.blocks, offset);
    const known = this.importers.get(block) ?? { path: file.path, importer: importerFor(file, block) };
    this.importers.set(block, known);
    return `${known.importer.spell(name)}::class`;
  }

  imports(): (TextEdit & { path: string })[] {
    return [...this.importers.values()].flatMap(({ path, importer }) =>
      importer.edits().map((edit) => ({ ...edit, path })),
    );
  }
}

/** Each plan has a test of its own for what it retires, and is known by that. */
export const constantsOf: (isRetired: object) => ClassConstants = memoize(() => new ClassConstants());

function importerFor({ source, root, facts }: PhpFile, block: NamespaceBlock): Importer {
  // The helpers' imports may go in the same run, so nothing is placed by them.
  const imports = block.imports.filter(({ kind, name }) => kind === 'class' && !HELPER_CLASSES.includes(name));
  const mayImport = block.name !== '' || imports.length > 0;
  const documented = facts.references.map(({ name }) => foldCase(shortNameOf(name)));
  return new Importer(
    source,
    { ...block, imports },
    mayImport ? new Set([...takenNamesIn(root), ...documented]) : undefined,
  );
}
