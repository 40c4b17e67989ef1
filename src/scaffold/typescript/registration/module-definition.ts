import type { Tree } from '../../../changes/tree.js';
import type { ModuleLocation } from '../../target.js';
import { listModules } from '../layout.js';
import type { Export } from '../syntax/imports.js';
import { keyOf, readSource, unwrap, valueOf } from '../syntax/source.js';
import { Node, type ObjectLiteralExpression, type SourceFile } from '../ts-morph.js';
import type { Writer } from '../writer.js';
import { mentions } from './module-list.js';

export function registerRoutes(writer: Writer, module: ModuleLocation, routes: Export): void {
  addToDefinition(writer, module, 'routes', routes, (local) => local);
}

export function registerSection(writer: Writer, module: ModuleLocation, section: string, schema: Export): void {
  addToDefinition(writer, module, 'config', schema, (local) => `${section}: ${local}`);
}

/** The module that owns a section of the configuration, if one does. */
export function ownerOfSection(tree: Tree, section: string): ModuleLocation | undefined {
  // Most modules never mention it, and need no parsing.
  return listModules(tree).find(
    (module) =>
      tree.readText(`${module.folder}/module.ts`)?.includes(section) && sectionsOf(tree, module).includes(section),
  );
}

export function sectionsOf(tree: Tree, { folder }: ModuleLocation): string[] {
  const source = readSource(tree, `${folder}/module.ts`);
  const sections = valueOf(propertyOf(source && definitionIn(source), 'config'));
  return Node.isObjectLiteralExpression(sections) ? sections.getProperties().flatMap((one) => keyOf(one) ?? []) : [];
}

function addToDefinition(
  writer: Writer,
  module: ModuleLocation,
  key: 'routes' | 'config',
  added: Export,
  itemOf: (local: string) => string,
): void {
  const editor = writer.edit(`${module.folder}/module.ts`);
  const local = editor.import(added);
  if (editor.source.getVariableStatements().some((statement) => mentions(statement, local))) return editor.save();
  const item = itemOf(local);
  const definition = definitionIn(editor.source);
  const property = propertyOf(definition, key);
  const value = valueOf(property);
  if (key === 'routes' && Node.isArrayLiteralExpression(value)) {
    editor.appendItem({ node: value, items: value.getElements() }, item);
  } else if (key === 'config' && Node.isObjectLiteralExpression(value)) {
    editor.appendItem({ node: value, items: value.getProperties() }, item);
  } else if (definition && !property && !definition.getProperties().some(Node.isSpreadAssignment)) {
    const whole = key === 'routes' ? `[${item}]` : `{ ${item} }`;
    editor.appendItem({ node: definition, items: definition.getProperties() }, `${key}: ${whole}`);
  } else {
    return editor.askToAdd(property ?? definition, `The module's \`${key}\` is not written out in place.`, `${item},`);
  }
  editor.save();
}

function definitionIn(source: SourceFile): ObjectLiteralExpression | undefined {
  return source
    .getVariableStatements()
    .filter((statement) => statement.hasExportKeyword())
    .flatMap((statement) => statement.getDeclarations())
    .map((declaration) => unwrap(declaration.getInitializer()))
    .filter(Node.isObjectLiteralExpression)
    .find((object) => propertyOf(object, 'name'));
}

function propertyOf(object: ObjectLiteralExpression | undefined, key: string): Node | undefined {
  return object?.getProperties().find((property) => keyOf(property) === key);
}
