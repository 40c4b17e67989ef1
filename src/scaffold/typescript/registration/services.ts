import type { Tree } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import { nameOf } from '../../names.js';
import type { ModuleLocation } from '../../target.js';
import { listModules } from '../layout.js';
import { isKeyword } from '../names.js';
import type { SourceEditor } from '../syntax/editor.js';
import type { Export } from '../syntax/imports.js';
import { keyOf, readSource, unwrap, valueOf } from '../syntax/source.js';
import {
  type InterfaceDeclaration,
  Node,
  type ObjectLiteralExpression,
  type SourceFile,
  SyntaxKind,
} from '../ts-morph.js';
import type { Writer } from '../writer.js';

const BUILT_IN_SERVICES = ['config', 'database'];

export interface Service {
  key: string;
  /** What other factories see it as: its class, or an interface. */
  type: Export;
  /** Whether the type needs type arguments. It is then whatever the factory returns. */
  isGeneric?: boolean;
  factory: Export;
}

function factoriesFileOf({ folder }: ModuleLocation): string {
  return `${folder}/factories.ts`;
}

export function serviceKeysOf(tree: Tree, module: ModuleLocation): string[] {
  const source = readSource(tree, factoriesFileOf(module));
  return (
    (source &&
      registryIn(source)
        .entries?.getProperties()
        .flatMap((entry) => keyOf(entry) ?? [])) ??
    []
  );
}

/** The key that a type or its factory is registered under already, and the module that does so. */
export function findService(
  writer: Writer,
  type: Export,
  factory?: Export,
): { key: string; module: ModuleLocation } | undefined {
  for (const { module, editor } of registriesMentioning(writer, type.name)) {
    const [typeName, factoryName] = [editor.localNameOf(type), factory && editor.localNameOf(factory)];
    const { types, entries } = registryIn(editor.source);
    const member =
      entries?.getProperties().find((entry) => factoryName && valueOf(entry)?.getText() === factoryName) ??
      types?.getProperties().find((property) => typeName && property.getTypeNode()?.getText() === typeName);
    const key = member && keyOf(member);
    if (key !== undefined) return { key, module };
  }
  return undefined;
}

/** The key that a type has, else its own name in camel case, else that name after the module's. */
export function serviceKeyFor(writer: Writer, module: ModuleLocation, type: Export, factory?: Export): string {
  const existing = findService(writer, type, factory);
  if (existing) return existing.key;
  const candidates = [nameOf(type.name).camel, nameOf(module.name).camel + nameOf(type.name).pascal];
  const isFree = (key: string): boolean =>
    !BUILT_IN_SERVICES.includes(key) &&
    !isKeyword(key) &&
    !(key in Object.prototype) &&
    !registriesMentioning(writer, key).some(({ editor }) => registryIn(editor.source).types?.getProperty(key));
  const key = candidates.find(isFree);
  if (key !== undefined) return key;
  throw new ModwrightError(
    'name-taken',
    `Other services are named ${candidates.join(' and ')} already.`,
    `Choose another name than ${type.name}.`,
  );
}

/** Adds a service to its module's interface and factories. An entry that is there stays, unless `replaces` is set. */
export function registerService(
  writer: Writer,
  module: ModuleLocation,
  service: Service,
  replaces: boolean = false,
): void {
  const { key, type, isGeneric, factory } = service;
  const editor = writer.edit(factoriesFileOf(module));
  const { declaration, types, entries } = registryIn(editor.source);
  const isDeclared = types?.getProperties().some((property) => keyOf(property) === key);
  const entry = entries?.getProperties().find((property) => keyOf(property) === key);
  const member = (): string =>
    `${key}: ${isGeneric ? `ReturnType<typeof ${editor.import(factory)}>` : editor.import(type, { typeOnly: true })};`;
  if (!types || !entries) {
    if (isDeclared) return;
    const lines = ['// In the interface:', member(), '// In the factories:', `${key}: ${editor.import(factory)},`];
    return editor.askToAdd(declaration, '`factories` is not a plain object typed by an interface here.', ...lines);
  }
  if (!isDeclared) editor.appendLines({ node: types, items: types.getMembers() }, member());
  if (!entry) editor.appendItem({ node: entries, items: entries.getProperties() }, `${key}: ${editor.import(factory)}`);
  else if (replaces) replaceEntry(editor, entry, service);
  editor.save();
}

/** Only `() => new Thing()` gives way: any other factory holds decisions of the user's. */
function replaceEntry(editor: SourceEditor, entry: Node, { key, type, factory }: Service): void {
  const value = valueOf(entry);
  if (value && value.getText() === editor.localNameOf(factory)) return;
  const body = Node.isArrowFunction(value) ? unwrap(value.getBody()) : undefined;
  const isBare =
    Node.isNewExpression(body) &&
    body.getArguments().length === 0 &&
    body.getExpression().getText() === editor.localNameOf(type);
  const local = editor.import(factory);
  if (value && isBare) editor.replace(value, local);
  else editor.askToAdd(entry, `${key} has another factory, which was left in place.`, `${key}: ${local},`);
}

function registriesMentioning(writer: Writer, word: string): { module: ModuleLocation; editor: SourceEditor }[] {
  const { tree } = writer.workspace;
  return listModules(tree)
    .filter((module) => tree.readText(factoriesFileOf(module))?.includes(word))
    .map((module) => ({ module, editor: writer.edit(factoriesFileOf(module)) }));
}

interface Registry {
  declaration: Node | undefined;
  types: InterfaceDeclaration | undefined;
  entries: ObjectLiteralExpression | undefined;
}

/** Reads `const factories: Factories<AlbumServices> = {…}`, or the same with `satisfies`. */
function registryIn(source: SourceFile): Registry {
  const declaration = source.getVariableDeclaration('factories');
  const types = declaration
    ?.getDescendantsOfKind(SyntaxKind.TypeReference)
    .find((reference) => reference.getTypeName().getText() === 'Factories')
    ?.getTypeArguments()[0];
  return {
    declaration,
    types: types && source.getInterface(types.getText()),
    entries: unwrap(declaration?.getInitializer())?.asKind(SyntaxKind.ObjectLiteralExpression),
  };
}
