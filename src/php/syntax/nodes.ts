import type { Span } from '../../changes/text-edits.js';
import { foldCase } from '../names.js';
import { FUNCTION_TYPES, NAME_TYPES, PARAMETER_TYPES } from './node-types.js';
import type { Node } from './tree.js';

const CONSTANT_CONTEXTS = [
  'const_element',
  'property_element',
  'enum_case',
  'simple_parameter',
  'property_promotion_parameter',
  'static_variable_declaration',
  'attribute',
];
const CONSTANT_CONTEXTS_OR_BLOCK = [...CONSTANT_CONTEXTS, 'compound_statement'];
const BLOCK_TYPES = ['program', 'compound_statement', 'colon_block', 'case_statement', 'default_statement'];

/** Plain data, as facts need it. */
export function spanOf({ start, end }: Span): Span {
  return { start, end };
}

export function withoutBrackets(node: Node): Node {
  const [inner] = node.type === 'parenthesized_expression' ? node.children : [];
  return inner ? withoutBrackets(inner) : node;
}

/** Of a declaration, or of the member in a call or an access: as written, without a `$`. Absent if it is computed. */
export function nameOf(node: Node | undefined): string | undefined {
  const name = node?.field('name');
  if (name?.type === 'name') return name.text;
  const isDeclaredWithSign = node?.is(PARAMETER_TYPES) || node?.type === 'property_element';
  if (!isDeclaredWithSign && node?.type !== 'scoped_property_access_expression') return undefined;
  const variable = name?.type === 'by_ref' ? name.children[0] : name;
  return variable?.type === 'variable_name' ? variable.text.slice(1) : undefined;
}

/** A keyword or a global name such as `__DIR__`, in lower case. Absent for any other node. */
export function wordOf(node: Node | undefined): string | undefined {
  const isWord = node?.is(NAME_TYPES) || node?.is(['relative_scope', 'boolean', 'null']);
  return node && isWord ? foldCase(node.text).replace(/^\\/, '') : undefined;
}

/** Such as `private` or `static`, on a member or a promoted parameter. */
export function hasModifier(declaration: Node | undefined, modifier: string): boolean {
  const isIt = ({ type, text }: Node): boolean => type.endsWith('_modifier') && foldCase(text) === modifier;
  return declaration?.children.some(isIt) ?? false;
}

export function parametersOf(definition: Node | undefined): Node[] {
  return definition?.field('parameters')?.children ?? [];
}

/** What a function returns: the body of an arrow function, or the value of each `return`. */
export function returnedBy(definition: Node): Node[] {
  if (definition.type === 'arrow_function') return definition.children.slice(-1);
  return definition.descendants('return_statement', FUNCTION_TYPES).flatMap(({ children }) => children.slice(0, 1));
}

/** The `/**` comment directly above a declaration. */
export function docblockOf(declaration: Node): Node | undefined {
  const { previous, parent } = declaration;
  const isDocblock = previous?.type === 'comment' && previous.parent === parent && previous.text.startsWith('/**');
  return isDocblock ? previous : undefined;
}

/** Where PHP allows no function call. */
export function isInConstantExpression(node: Node): boolean {
  return node.closest(CONSTANT_CONTEXTS_OR_BLOCK)?.is(CONSTANT_CONTEXTS) ?? false;
}

/** The statement of an expression that stands for its effects alone. The grammar shows `<?= … ?>` as one too. */
export function bareStatementOf({ parent }: Node): Node | undefined {
  if (parent?.type !== 'expression_statement') return undefined;
  let before = parent.previous;
  while (before?.type === 'comment') before = before.previous;
  return before?.type === 'php_tag' && before.text === '<?=' ? undefined : parent;
}

/** Whether a statement stands in a list of them. Without braces around it, what follows would take its place. */
export function standsInBlock(statement: Node): boolean {
  return statement.parent?.is(BLOCK_TYPES) ?? false;
}
