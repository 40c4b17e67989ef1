import type { Tree } from '../../changes/tree.js';
import { type Name, nameOf } from '../names.js';
import type { ModuleLocation } from '../target.js';
import { entriesOf, listModules } from './layout.js';
import { readSource } from './syntax/source.js';
import { SyntaxKind } from './ts-morph.js';

export interface MigrationFile {
  module: ModuleLocation;
  file: string;
  number: number;
  /** The entity whose table it creates, if it is named for one. */
  entity: Name | undefined;
}

export function listMigrations(tree: Tree): MigrationFile[] {
  return listModules(tree).flatMap((module) =>
    entriesOf(tree, `${module.folder}/migrations`).flatMap((entry) => {
      const [, number, entity] = /^(\d+)(?:-create-([a-z\d-]+)|[^.]*)\.ts$/.exec(entry) ?? [];
      if (number === undefined) return [];
      const file = `${module.folder}/migrations/${entry}`;
      return [{ module, file, number: Number(number), entity: entity === undefined ? undefined : nameOf(entity) }];
    }),
  );
}

/** The migration that creates an entity's table, or a new one after all the others. */
export function migrationFor(tree: Tree, module: ModuleLocation, entity: Name): MigrationFile {
  const all = listMigrations(tree);
  const existing = all.find((one) => one.module.folder === module.folder && one.entity?.kebab === entity.kebab);
  const number = Math.max(0, ...all.map((migration) => migration.number)) + 1;
  const file = `${module.folder}/migrations/${String(number).padStart(4, '0')}-create-${entity.kebab}.ts`;
  return existing ?? { module, file, number, entity };
}

/** Reads `createTable('album', 'id')`. */
export function tableCreatedBy(tree: Tree, { file }: MigrationFile): { table: string; key: string } | undefined {
  const call = readSource(tree, file)
    ?.getDescendantsOfKind(SyntaxKind.CallExpression)
    .find((candidate) => /\bcreateTable$/.test(candidate.getExpression().getText()));
  const texts = call?.getArguments().map((argument) => argument.asKind(SyntaxKind.StringLiteral)?.getLiteralValue());
  const [table, key = 'id'] = texts ?? [];
  return table === undefined ? undefined : { table, key };
}

/** MySQL on some systems and SQLite ignore the letter case of a table's name. */
export function migrationOfTable(tree: Tree, table: string): MigrationFile | undefined {
  const folded = table.toLowerCase();
  return listMigrations(tree)
    .filter(({ file }) => tree.readText(file)?.toLowerCase().includes(folded))
    .find((migration) => tableCreatedBy(tree, migration)?.table.toLowerCase() === folded);
}
