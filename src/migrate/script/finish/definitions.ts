import { ts } from 'ts-morph';
import { groupsOf } from '../../../collections.js';
import type { Binding } from '../../../script/bindings.js';
import { globalWritesIn } from '../../../script/global-writes.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { dottedName } from '../../../script/syntax.js';
import { isLegacyName } from '../../naming.js';
import type { GlobalClass } from '../classes.js';
import { GLOBALS_MARK } from '../globals/scope.js';

/** The statements that give a global class its dotted name. */
export interface Accessor {
  module: Module;
  statements: ts.Statement[];
  /** The old name of the class that it is a property of. */
  parent?: string;
}

/** `Object.defineProperty(Cart, 'name', { value: 'Shop_Cart' })`, after a class or in a static block of it. */
export function pinsIn(module: Module): { binding: Binding; name: string; pin: ts.Node }[] {
  if (!module.text.includes('defineProperty')) return [];
  return module.pieces.flatMap(({ statement, declares }) => {
    const blocks = declares.flatMap(({ declarations }) => declarations.flatMap(staticBlocksOf));
    return [statement, ...blocks].flatMap((pin) => {
      const [only, another] = ts.isClassStaticBlockDeclaration(pin) ? pin.body.statements : [pin];
      const { owner, key, field } = (only && !another && definitionAt(only)) || {};
      const value = key === 'name' ? field?.('value') : undefined;
      const binding = pin === statement ? owner && module.bindingOf(owner) : declares[0];
      const isOldName = value && ts.isStringLiteral(value) && isLegacyName(value.text);
      return binding && !binding.from && isOldName ? { binding, name: value.text, pin } : [];
    });
  });
}

/** The global classes that have an accessor. One that two files declare is listed for each. */
export function globalsOf(project: ScriptProject): (GlobalClass & { accessor: Accessor })[] {
  const scripts = [...project.modules.values()].filter(
    (module) => module.isEditable || !project.generated.includes(module.file),
  );
  const found = scripts
    .filter(({ text }) => text.includes(GLOBALS_MARK))
    .flatMap((module) =>
      groupsOf(module.ast.statements.flatMap(namingsIn), ({ name }) => name).map(([name, some]) => ({
        module,
        name,
        some,
      })),
    );
  const paths = new Map(found.map(({ name, some }) => [name, some[0]?.path ?? []]));
  const segmentsOf = ([first = '', ...rest]: string[]): string[] => {
    const above = paths.get(first);
    return [...(above && above[0] !== first ? segmentsOf(above) : [first]), ...rest];
  };
  return found.map(({ module: site, name, some }) => {
    const path = some[0]?.path ?? [];
    const parent = paths.has(path[0] ?? '') ? path[0] : undefined;
    const statements = some.map(({ statement }) => statement);
    const isDeclarer = (at: Module): boolean => project.formatOf(at) === 'script' && bindingIn(at, name) !== undefined;
    const module = (parent !== undefined && scripts.find(isDeclarer)) || site;
    const binding = bindingIn(module, name) ?? {
      name,
      pieces: [],
      declarations: [],
      mentions: [],
      isReassigned: false,
    };
    const node = binding.declarations[0] ?? statements[0] ?? site.ast;
    return { name, segments: segmentsOf(path), module, binding, node, accessor: { module: site, statements, parent } };
  });
}

function bindingIn(module: Module, name: string): Binding | undefined {
  const declared = module.bindings.get(name);
  const write =
    declared || !module.text.includes(name) ? undefined : globalWritesIn(module).find((at) => at.name === name);
  return (
    declared ?? (write && { name, pieces: [], declarations: [write.assignment], mentions: [], isReassigned: false })
  );
}

interface Naming {
  name: string;
  /** The new name, as it is written. */
  path: string[];
  statement: ts.Statement;
}

function namingsIn(statement: ts.Statement): Naming[] {
  if (!ts.isModuleDeclaration(statement)) return namingAt(statement, undefined) ?? [];
  const namespace = [statement.name.text];
  let { body } = statement;
  for (; body && ts.isModuleDeclaration(body); body = body.body) namespace.push(body.name.text);
  const namings = body && ts.isModuleBlock(body) ? body.statements.map((inner) => namingAt(inner, namespace)) : [];
  return namings.every((naming) => naming !== undefined) ? namings.flat() : [];
}

/** An accessor; in a namespace also `export type Box = Kit_Box` and `export declare const Box: typeof Kit_Box`. */
function namingAt(statement: ts.Statement, namespace: string[] | undefined): [Naming] | undefined {
  const naming = (old: ts.Node | undefined, key: string, owner = namespace): [Naming] | undefined =>
    owner && old && ts.isIdentifier(old) && isLegacyName(old.text)
      ? [{ name: old.text, path: [...owner, key], statement }]
      : undefined;
  if (ts.isTypeAliasDeclaration(statement) && ts.isTypeReferenceNode(statement.type))
    return naming(statement.type.typeName, statement.name.text);
  const [constant] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  if (constant?.type && ts.isTypeQueryNode(constant.type))
    return naming(constant.type.exprName, constant.name.getText());

  const definition = definitionAt(statement);
  const getter = definition?.field('get');
  const [result] = getter && ts.isFunctionExpression(getter) ? getter.body.statements : [];
  if (!definition || !result || !ts.isReturnStatement(result)) return undefined;
  return naming(result.expression, definition.key, namespace ?? dottedName(definition.owner).split('.'));
}

function staticBlocksOf(declaration: ts.Node): ts.Node[] {
  const node = (ts.isVariableDeclaration(declaration) && declaration.initializer) || declaration;
  return ts.isClassLike(node) ? node.members.filter(ts.isClassStaticBlockDeclaration) : [];
}

/** `Object.defineProperty(owner, 'key', { field: … })`. */
function definitionAt(
  statement: ts.Node,
): { owner: ts.Expression; key: string; field: (name: string) => ts.Expression | undefined } | undefined {
  const call = ts.isExpressionStatement(statement) ? statement.expression : statement;
  if (!ts.isCallExpression(call) || dottedName(call.expression) !== 'Object.defineProperty') return undefined;
  const [owner, key, descriptor] = call.arguments;
  if (!owner || !key || !descriptor || !ts.isStringLiteral(key) || !ts.isObjectLiteralExpression(descriptor))
    return undefined;
  const fields = descriptor.properties.filter(ts.isPropertyAssignment);
  return { owner, key: key.text, field: (name) => fields.find((at) => at.name.getText() === name)?.initializer };
}
