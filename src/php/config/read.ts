import path from 'node:path';
import type { NamespaceBlock } from '../facts/facts.js';
import { foldCase } from '../names.js';
import { type Node, type PhpParser, SOURCE_ENCODING } from '../syntax/parser.js';
import { readOutline } from '../facts/statements.js';
import { blockAt, isRelativeScope, resolveClassName } from '../scope.js';
import {
  argumentsOf,
  calleeOf,
  closest,
  FUNCTION_TYPES,
  isField,
  NAME_TYPES,
  occurrencesOf,
  operatorOf,
  partsOf,
  spanOf,
  stringValueOf,
  textOf,
  variableScopeOf,
  withoutBrackets,
} from '../syntax/nodes.js';
import type { ConfigArray, ConfigDocument, ConfigEntry, ConfigValue } from './values.js';

/**
 * Reads what a file returns, or with `method` what that method returns. Undefined if there is no such method.
 * @throws PhpSyntaxError
 */
export function readConfig(
  parser: PhpParser,
  file: string,
  source: string,
  method?: string,
): ConfigDocument | undefined {
  return parser.read(source, (root) => {
    const owner = method === undefined ? undefined : methodNamed(root, method, source);
    if (method !== undefined && !owner) return undefined;
    const returns = (owner ?? root)
      .descendantsOfType('return_statement')
      .filter((statement) => closest(statement, FUNCTION_TYPES)?.id === owner?.id);
    const [expression] = returns.length === 1 ? partsOf(returns[0]) : [];
    const place = spanOf(returns[0] ?? owner ?? root);
    const block = blockAt(readOutline(root, source).blocks, place.start);
    return {
      file,
      source,
      block,
      value: expression ? new ValueReader(file, source, block).read(expression) : { kind: 'dynamic', ...place },
      takenNames: takenNamesIn(root, source),
    };
  });
}

/** The first segment of every name in a file, in lower case. */
export function takenNamesIn(root: Node, source: string): Set<string> {
  const names = new Set<string>();
  // Offsets tell which names are parts of others: asking a node for its parent is slow.
  let end = 0;
  for (const node of root.descendantsOfType([...NAME_TYPES, 'namespace_name', 'variable_name'])) {
    if (node.startIndex < end) continue;
    end = node.endIndex;
    if (NAME_TYPES.includes(node.type)) names.add(foldCase(textOf(node, source).split('\\', 1)[0] ?? ''));
  }
  return names;
}

function methodNamed(root: Node, name: string, source: string): Node | undefined {
  return root
    .descendantsOfType('method_declaration')
    .find((method) => foldCase(textOf(method.childForFieldName('name') ?? method, source)) === foldCase(name));
}

/** A string that is known, or a path of which `text` follows the project's root. */
interface Text {
  text: string;
  isPath: boolean;
}

class ValueReader {
  /** The variables being followed, so that `$a = [$a]` ends. */
  private readonly following = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly source: string,
    private readonly block: NamespaceBlock,
  ) {}

  read(expression: Node): ConfigValue {
    const node = withoutBrackets(expression);
    const span = spanOf(node);
    const { type } = node;
    if (type === 'array_creation_expression') return this.readArray(node);
    if (type === 'anonymous_function' || type === 'arrow_function') return { kind: 'closure', ...span };
    if (type === 'variable_name') return this.readVariable(node) ?? { kind: 'dynamic', ...span };
    if (/^(include|require)/.test(type)) {
      const target = this.textOf(partsOf(node)[0]);
      // An application's working folder is its root.
      const isKnown = target !== undefined && (target.isPath || !path.win32.isAbsolute(target.text));
      return isKnown ? { kind: 'include', file: normalize(target.text), ...span } : { kind: 'dynamic', ...span };
    }
    const known = this.textOf(node);
    if (known?.isPath) return { kind: 'path', value: normalize(known.text), ...span };
    if (known)
      return { kind: 'string', value: known.text, isClassConstant: type.startsWith('class_constant'), ...span };
    const written = textOf(node, this.source).toLowerCase();
    const isScalar = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/.test(written);
    return isScalar ? { kind: 'scalar', value: JSON.parse(written), ...span } : { kind: 'dynamic', ...span };
  }

  private readArray(node: Node): ConfigArray {
    const entries: ConfigEntry[] = [];
    let isPartial = false;
    let start = node.startIndex;
    for (const child of node.children) {
      const last = entries.at(-1);
      if (child.type === '[' || child.type === '(') start = child.endIndex;
      else if (child.type === ',' && last) last.commaEnd = child.endIndex;
      else if (child.type === 'array_element_initializer') {
        const [first = child, second] = partsOf(child);
        const key = second && this.read(first);
        const arrow = child.children.find(({ type }) => type === '=>')?.startIndex;
        const value = second ?? first;
        entries.push({ ...spanOf(child), key, arrow, value: this.read(value), valueSpan: spanOf(value) });
        isPartial ||= key?.kind === 'dynamic' || first.type === 'variadic_unpacking';
      }
    }
    return { kind: 'array', ...spanOf(node), entries, inside: { start, end: node.endIndex - 1 }, isPartial };
  }

  /** Follows a variable that is assigned once, for certain, and otherwise at most appended to. */
  private readVariable(variable: Node): ConfigValue | undefined {
    const name = textOf(variable, this.source);
    if (this.following.has(name)) return undefined;
    const scope = variableScopeOf(variable);
    const [first, ...others] = occurrencesOf(name, scope, this.source).filter(({ id }) => id !== variable.id);
    const assignment = first?.parent;
    if (!first || assignment?.type !== 'assignment_expression' || !isField(assignment, 'left', first)) return undefined;
    const isCertain = assignment.parent?.parent?.id === (scope.childForFieldName('body') ?? scope).id;
    const isAppend = (other: Node): boolean =>
      /^\s*\[\s*\]\s*=[^=]/.test(this.source.slice(other.endIndex, other.endIndex + 40));
    const right = assignment.childForFieldName('right');
    if (!right || !isCertain || first.startIndex > variable.startIndex || !others.every(isAppend)) return undefined;
    this.following.add(name);
    const value = this.read(right);
    this.following.delete(name);
    return value.kind === 'array' && others.length > 0 ? { ...value, isPartial: true } : value;
  }

  private textOf(expression: Node | null | undefined): Text | undefined {
    if (!expression) return undefined;
    const node = withoutBrackets(expression);
    const plain = (bytes: string): Text => ({ text: Buffer.from(bytes, SOURCE_ENCODING).toString(), isPath: false });
    const literal = stringValueOf(node, this.source);
    if (literal !== undefined) return plain(literal);
    if (operatorOf(node) === '.') {
      const [left, right] = ['left', 'right'].map((side) => this.textOf(node.childForFieldName(side)));
      return left && right && !right.isPath ? { ...left, text: left.text + right.text } : undefined;
    }
    if (node.type === 'class_constant_access_expression') {
      const [owner = '', constant = ''] = partsOf(node).map((part) => textOf(part, this.source));
      const isName = foldCase(constant) === 'class' && !isRelativeScope(owner) && !owner.startsWith('$');
      return isName ? plain(resolveClassName(owner, this.block, node.startIndex)) : undefined;
    }
    if (node.type === 'function_call_expression') return this.pathFromCall(node);
    if (!NAME_TYPES.includes(node.type)) return undefined;
    const constant = textOf(node, this.source).replace(/^\\/, '').toUpperCase();
    if (constant === '__DIR__') return { text: path.posix.dirname(this.file), isPath: true };
    if (constant === '__FILE__') return { text: this.file, isPath: true };
    if (constant === 'DIRECTORY_SEPARATOR') return plain('/');
    return constant === '__NAMESPACE__' ? plain(this.block.name) : undefined;
  }

  private pathFromCall(call: Node): Text | undefined {
    const callee = calleeOf(call, this.source);
    if (callee === 'getcwd') return { text: '.', isPath: true };
    const [first, second] = argumentsOf(call);
    const inner = callee === 'realpath' || callee === 'dirname' ? this.textOf(first) : undefined;
    if (!inner?.isPath) return undefined;
    const levels = callee === 'realpath' ? 0 : Number(second ? textOf(second, this.source) : 1);
    return levels >= 0 && levels < 100 ? { text: inner.text + '/..'.repeat(levels), isPath: true } : undefined;
  }
}

function normalize(place: string): string {
  return path.posix.normalize(place.replaceAll('\\', '/')).replace(/\/$/, '');
}
