import { ts } from 'ts-morph';
import type { Scopes } from './scopes.js';
import { accessOn, dottedName, isAccess, isAssignment, isWritten, keyOf, unwrap, usesThis } from './syntax.js';

/** Stands for `module.exports` itself, where an export's name is expected. */
export const WHOLE_MODULE = 'module.exports';

/** A top-level statement such as `exports.a = b`, `module.exports = { a }` or `var a = exports.a = …`. */
export interface ExportAssignment {
  statement: ts.Statement;
  /** The assignments to exports, outermost first. */
  chain: ts.BinaryExpression[];
  value: ts.Expression;
  /** The variable that the statement also declares. */
  variable?: ts.Identifier;
}

export interface CommonJsExport {
  name: string;
  value: ts.Node;
  assignment: ExportAssignment;
}

export interface CommonJsExports {
  assignments: ExportAssignment[];
  /** Those that are assigned once, at the top level. */
  exports: CommonJsExport[];
  /** Every access or object property that names an export. */
  keys: { name: string; node: ts.Node }[];
  /** Uses of `exports` and `module.exports` besides the assignments. */
  otherUses: ts.Node[];
  /** `exports` lists everything, so that another module can stand in by copying the values. */
  isPlain: boolean;
}

export function commonJsExportsOf(scopes: Scopes): CommonJsExports {
  const objects: ts.Node[] = [
    ...scopes.free('exports').map(({ node }) => node),
    ...scopes.free('module').flatMap(({ node }) => {
      const access = accessOn(node);
      return access && keyOf(access)?.text === 'exports' ? [access] : [];
    }),
  ];
  const assignments = objects.length > 0 ? scopes.ast.statements.flatMap((at) => exportAssignmentOf(at) ?? []) : [];
  const targets = new Set<ts.Node>(assignments.flatMap(({ chain }) => chain.map(({ left }) => left)));
  const otherUses = objects.filter((node) => !targets.has(node) && !targets.has(node.parent));
  const accesses = objects.flatMap((node) => {
    const access = accessOn(node);
    const name = access && keyOf(access)?.text;
    return access && name !== undefined ? [{ name, node: access }] : [];
  });

  const all = assignments.flatMap(exportsOfAssignment);
  const writes = new Map<string, number>();
  const overwritten = accesses.filter(({ node }) => !targets.has(node) && isWritten(node));
  for (const { name } of [...all, ...overwritten]) writes.set(name, (writes.get(name) ?? 0) + 1);

  const replacements = objects.filter((node) => isWritten(node) && !ts.isIdentifier(node));
  const [replacement] = replacements;
  // Once `module.exports` is replaced, what was or is put on the first object is lost.
  const isLost = ({ node }: { node: ts.Node }): boolean =>
    replacement !== undefined &&
    (node.pos < replacement.pos || (node.getText().startsWith('exports') && !objects.some(isRebinding)));
  const isUnsure = replacements.length > 1 || otherUses.some(isWritten) || accesses.some(isLost);
  const isValue = writes.has(WHOLE_MODULE);
  const exports = isUnsure
    ? []
    : all.filter(({ name }) => writes.get(name) === 1 && (!isValue || name === WHOLE_MODULE));

  const properties = all.flatMap(({ name, value }) => {
    const property = ts.isObjectLiteralExpression(value.parent.parent) ? value.parent : value;
    return ts.isObjectLiteralElement(property) ? [{ name, node: property }] : [];
  });
  const isPlain =
    exports.length === all.length &&
    overwritten.length === 0 &&
    otherUses.every((node) => keyOf(node.parent) !== undefined) &&
    !all.some(({ value }) => ts.isAccessor(value) || isMethod(value));
  return { assignments, exports, keys: [...accesses, ...properties], otherUses, isPlain };
}

function isRebinding(node: ts.Node): boolean {
  return ts.isIdentifier(node) && isWritten(node);
}

/** A function that reaches the exports through `this`. Constructors have capital names. */
function isMethod(value: ts.Node): boolean {
  if (!ts.isFunctionLike(value) || !usesThis(value)) return false;
  const target = isAssignment(value.parent) ? keyOf(value.parent.left) : undefined;
  return !/^[A-Z]/.test(target?.text ?? '');
}

function exportNameOf(target: ts.Expression): string | undefined {
  const isObject = (node: ts.Expression): boolean => ['exports', 'module.exports'].includes(dottedName(node));
  if (isObject(target)) return WHOLE_MODULE;
  return isAccess(target) && isObject(target.expression) ? keyOf(target)?.text : undefined;
}

function exportAssignmentOf(statement: ts.Statement): ExportAssignment | undefined {
  const [declaration, another] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  const variable = declaration && !another && ts.isIdentifier(declaration.name) ? declaration.name : undefined;
  let value = ts.isExpressionStatement(statement) ? statement.expression : variable && declaration?.initializer;
  const chain: ts.BinaryExpression[] = [];
  while (value && isAssignment(value) && exportNameOf(value.left) !== undefined) {
    chain.push(value);
    value = value.right;
  }
  return value && chain.length > 0 ? { statement, chain, value, variable } : undefined;
}

function exportsOfAssignment(assignment: ExportAssignment): CommonJsExport[] {
  const { chain, value, variable } = assignment;
  return chain.flatMap(({ left }): CommonJsExport[] => {
    const name = exportNameOf(left);
    if (name === undefined || ts.isIdentifier(left)) return [];
    const literal = unwrap(value);
    const isList =
      name === WHOLE_MODULE &&
      !variable &&
      ts.isObjectLiteralExpression(literal) &&
      literal.properties.every((property) => property.name && ts.isIdentifier(property.name));
    if (!isList) return [{ name, value, assignment }];
    return literal.properties.map((property) => ({
      name: property.name?.getText() ?? '',
      value: ts.isPropertyAssignment(property)
        ? property.initializer
        : ts.isShorthandPropertyAssignment(property)
          ? property.name
          : property,
      assignment,
    }));
  });
}
