import type { Tree } from '../../changes/tree.js';
import type { Name } from '../names.js';
import type { ModuleLocation } from '../target.js';
import { listModules } from './layout.js';
import { readSource } from './syntax/source.js';
import { SyntaxKind } from './ts-morph.js';

export interface MigrationFile {
  module: ModuleLocation;
  file: string;
  number: number;
  /** Without its number: `create-album`. */
  name: string;
}

export function listMigrations(tree: Tree): MigrationFile[] {
  return listModules(tree).flatMap((module) =>
    tree.namesIn(`${module.folder}/migrations`).flatMap((entry) => {
      const [, number, name = ''] = /^(\d+)-?([^.]*)\.ts$/.exec(entry) ?? [];
      return number ? [{ module, file: `${module.folder}/migrations/${entry}`, number: Number(number), name }] : [];
    }),
  );
}

/** A new migration, after all the others. */
export function nextMigration(tree: Tree, module: ModuleLocation, name: string): MigrationFile {
  const number = Math.max(0, ...listMigrations(tree).map((migration) => migration.number)) + 1;
  return { module, file: `${module.folder}/migrations/${String(number).padStart(4, '0')}-${name}.ts`, number, name };
}

/** The migration that is named for creating an entity's table. */
export function creationOf(tree: Tree, entity: Name): MigrationFile | undefined {
  return listMigrations(tree).find(({ name }) => name === `create-${entity.kebab}`);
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
