import { ts } from 'ts-morph';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import type { Style } from '../../../script/style.js';
import { isIdentifier } from '../../../script/syntax.js';

/** One name in an import or export: `source as target`. */
export interface Item {
  source: string;
  target: string;
  /** Written as `type A`, in a list that also has values. */
  isMarkedType?: boolean;
  /** Comments on the lines above it, and after it on its line. */
  above?: string[];
  after?: string;
}

export interface ListOptions {
  isTypeOnly?: boolean;
  /** A line for each name. */
  isTall?: boolean;
  /** Import attributes, with the space before them. */
  suffix?: string;
  /** For `require`. */
  keyword?: string;
}

/** Writes imports and exports in a file's style. Specifiers come quoted. */
export class Statements {
  constructor(private readonly style: Style) {}

  import(items: readonly Item[], specifier: string, options: ListOptions = {}): string {
    const isDefault = ({ source }: Item): boolean => source === 'default' || source === WHOLE_MODULE;
    const first =
      options.isTypeOnly && items.length > 1 ? undefined : items.find((item) => isDefault(item) && !item.isMarkedType);
    const named = items
      .filter((item) => item !== first)
      .map((item) => (isDefault(item) ? { ...item, source: 'default' } : item));
    const clause = [first?.target, named.length > 0 && this.list(named, ' as', options)].filter(Boolean).join(', ');
    return this.end(`import ${options.isTypeOnly ? 'type ' : ''}${clause} from ${specifier}${options.suffix ?? ''}`);
  }

  /** @param specifier None: the names are the file's own. */
  export(items: readonly Item[], specifier: string | undefined, options: ListOptions = {}): string {
    const named = items.map((item) => (item.source === WHOLE_MODULE ? { ...item, source: 'default' } : item));
    const from = specifier === undefined ? '' : ` from ${specifier}${options.suffix ?? ''}`;
    return this.end(`export ${options.isTypeOnly ? 'type ' : ''}${this.list(named, ' as', options)}${from}`);
  }

  require(items: readonly Item[], specifier: string, options: ListOptions = {}): string {
    const keyword = options.keyword ?? this.style.keyword;
    const isDestructured = options.keyword !== undefined || keyword !== 'var';
    const named = isDestructured ? items.filter(({ source }) => source !== WHOLE_MODULE) : [];
    const single = items.filter((item) => !named.includes(item));
    return [
      ...single.map(({ source, target }) => this.end(`${keyword} ${target} = ${this.required(source, specifier)}`)),
      ...(named.length > 0 ? [this.end(`${keyword} ${this.list(named, ':', options)} = require(${specifier})`)] : []),
    ].join(this.style.lineEnd);
  }

  /** An expression for one export of a CommonJS module. */
  required(name: string, specifier: string): string {
    return `require(${specifier})${name === WHOLE_MODULE ? '' : this.member(name)}`;
  }

  /** `exports.name = value`, or `module.exports = value`. */
  assignExport(name: string, value: string, object = 'exports'): string {
    return this.end(`${name === WHOLE_MODULE ? name : object + this.member(name)} = ${value}`);
  }

  /** For side effects alone. */
  load(specifier: string, isRequire: boolean): string {
    return this.end(isRequire ? `require(${specifier})` : `import ${specifier}`);
  }

  end(statement: string): string {
    return statement + this.style.semicolon;
  }

  private member(name: string): string {
    return isIdentifier(name) ? `.${name}` : `[${this.style.quote(name)}]`;
  }

  private list(items: readonly Item[], separator: string, { isTall }: ListOptions): string {
    const spelled = (name: string): string => (isIdentifier(name) ? name : this.style.quote(name));
    const textOf = ({ source, target, isMarkedType }: Item): string =>
      (isMarkedType ? 'type ' : '') + spelled(source) + (source === target ? '' : `${separator} ${spelled(target)}`);
    if (!isTall && !items.some(({ above, after }) => above?.length || after))
      return this.style.braces(items.map(textOf));
    return this.style.block(
      items.flatMap((item) => [...(item.above ?? []), `${textOf(item)},${item.after ? ` ${item.after}` : ''}`]),
    );
  }
}

/** The comments that belong to one name in braces. */
export function commentsOf(node: ts.Node): Pick<Item, 'above' | 'after'> {
  if (ts.isIdentifier(node)) return {};
  const { text } = node.getSourceFile();
  const textsOf = (ranges: ts.CommentRange[] | undefined): string[] =>
    (ranges ?? []).map(({ pos, end }) => text.slice(pos, end));
  const comma = /[ \t]*,/y;
  comma.lastIndex = node.end;
  const opening = text.charAt(node.pos - 1) === '{' ? textsOf(ts.getTrailingCommentRanges(text, node.pos)) : [];
  const after = textsOf(ts.getTrailingCommentRanges(text, comma.test(text) ? comma.lastIndex : node.end)).join(' ');
  return { above: [...opening, ...textsOf(ts.getLeadingCommentRanges(text, node.pos))], after };
}
