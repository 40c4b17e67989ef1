import { indentAt, insertAt, lineEndOf, lineStartAt, type Span, type TextEdit } from '../changes/text-edits.js';
import { fileOf, type PhpFile } from '../php/facts/php-file.js';
import { importFor, resolveClassName } from '../php/scope.js';
import { blockAround, classNamedBy, declaredNameOf, ownerOf } from '../php/syntax/namespaces.js';
import { spanOf } from '../php/syntax/nodes.js';
import { exactTextOf } from '../php/syntax/strings.js';
import type { Node } from '../php/syntax/tree.js';

/** `@ORM\Table(name="a")` in a docblock, or `#[ORM\Table(name: 'a')]`. */
export interface Annotation extends Span {
  file: PhpFile;
  written: string;
  /** In full. In a docblock, a name that no import explains stays as it is. */
  name: string;
  /** For an attribute: the `#[…]` that it stands in. */
  group?: Span;
  arguments: Argument[];
}

/** An argument, or an item of a list. The span is its value. */
export interface Argument extends Span {
  key?: string;
  keySpan?: Span;
  /** What a string or `X::class` gives. */
  text?: string;
  items: Argument[];
  nested?: Annotation;
}

const TAG = /(?<=[\s*])@[\\\w\x80-\xff]+/g;
const TOKEN = /[\s*]*("(?:""|[^"])*"|@?[\\\w\x80-\xff.+-]+(?:::\w+)?|[^\s*])/y;
const OWN_NAME = /^(self::class|__class__)$/i;

/** Those of a class, a member or a parameter, in both notations. */
export function annotationsOf(declaration: Node): Annotation[] {
  let comment = declaration.previous;
  while (comment?.type === 'comment' && !comment.text.startsWith('/**')) comment = comment.previous;
  const groups = declaration.childOf('attribute_list')?.children ?? [];
  return [
    ...(comment?.type === 'comment' ? new DocblockParser(comment).annotations() : []),
    ...groups.flatMap((group) => group.children.map((attribute) => attributeAt(attribute, group))),
  ];
}

/** By its name, or by its place among those without one. */
export function argumentOf(annotation: Annotation | undefined, key: string, index?: number): Argument | undefined {
  const all = annotation?.arguments ?? [];
  const unnamed = all.filter((each) => each.key === undefined);
  return all.find((each) => each.key === key) ?? unnamed[index ?? -1];
}

/** These, and all that are nested in them. */
export function withNested(annotations: readonly Annotation[]): Annotation[] {
  const below = ({ nested, items }: Argument): Annotation[] => (nested ? withNested([nested]) : items.flatMap(below));
  return annotations.flatMap((annotation) => [annotation, ...annotation.arguments.flatMap(below)]);
}

/** Named arguments in the notation of an annotation. The values are code. */
export function spellArguments({ group }: Annotation, values: Record<string, string>): string {
  return Object.entries(values)
    .map(([key, value]) => key + (group ? ': ' : '=') + value)
    .join(', ');
}

export function addArguments(annotation: Annotation, values: Record<string, string>): TextEdit {
  const { file, end } = annotation;
  const text = spellArguments(annotation, values);
  const last = annotation.arguments.at(-1);
  if (last) return insertAt(last.end, `, ${text}`);
  return file.source[end - 1] === ')' ? insertAt(end - 1, text) : insertAt(end, `(${text})`);
}

/** Puts others after an annotation, each on a line of its own if that one starts a line. */
export function addAnnotations({ file: { source }, group, start, end }: Annotation, added: string[]): TextEdit {
  const lead = source.slice(lineStartAt(source, start), group?.start ?? start);
  const gap = /^[\s*]*$/.test(lead) ? lineEndOf(source) + (group ? indentAt(source, start) : lead) : ' ';
  return insertAt(group?.end ?? end, added.map((text) => gap + (group ? `#[${text}]` : `@${text}`)).join(''));
}

function attributeAt(node: Node, group: Span): Annotation {
  const [name] = node.children;
  const valueAt = ({ children }: Node): Argument[] => {
    const [value, key] = children.toReversed();
    if (!value) return [];
    const isOwnName = OWN_NAME.test(value.text);
    return [
      {
        ...spanOf(value),
        key: key && (exactTextOf(key) ?? key.text),
        keySpan: key && spanOf(key),
        text: isOwnName ? declaredNameOf(ownerOf(value)) : exactTextOf(value),
        items: value.type === 'array_creation_expression' ? value.children.flatMap(valueAt) : [],
        nested: value.type === 'object_creation_expression' ? attributeAt(value, group) : undefined,
      },
    ];
  };
  const given = node.childOf('arguments')?.children.flatMap(valueAt) ?? [];
  const names = { written: name?.text ?? '', name: classNamedBy(name) ?? '' };
  return { ...spanOf(node), ...names, file: fileOf(node), group, arguments: given };
}

/** The notation of doctrine/annotations, which most packages follow. */
class DocblockParser {
  private readonly text: string;
  private position = 0;

  constructor(private readonly comment: Node) {
    this.text = comment.text.slice(0, -'*/'.length);
  }

  annotations(): Annotation[] {
    return [...this.text.matchAll(TAG)].flatMap(({ 0: tag, index }) => {
      if (index < this.position) return [];
      this.position = index + tag.length;
      return this.annotation(tag);
    });
  }

  private annotation(tag: string): Annotation {
    const start = this.offset() - tag.length;
    const written = tag.slice(1);
    const afterName = this.position;
    const given = this.takes('(') ? this.listUpTo(')') : undefined;
    if (!given) this.position = afterName;
    const names = { written, name: this.resolve(written) };
    return { start, end: this.offset(), ...names, file: fileOf(this.comment), arguments: given ?? [] };
  }

  /** Absent for prose, in which a bracket need not close. */
  private listUpTo(closing: string): Argument[] | undefined {
    const items: Argument[] = [];
    while (!this.takes(closing)) {
      const first = this.value();
      const isKey = this.takes('=') || this.takes(':');
      const value = isKey ? this.value() : first;
      if (!first || !value) return undefined;
      const key = isKey ? (first.text ?? fileOf(this.comment).source.slice(first.start, first.end)) : undefined;
      items.push({ ...value, key, keySpan: isKey ? first : undefined });
      this.takes(',');
    }
    return items;
  }

  private value(): Argument | undefined {
    const token = this.next();
    if (token === undefined) return undefined;
    const start = this.offset() - token.length;
    const nested = /^@./.test(token) ? this.annotation(token) : undefined;
    const items = token === '{' ? this.listUpTo('}') : [];
    const isClassConstant = token.endsWith('::class');
    const string = token.startsWith('"') ? token.slice(1, -1) : undefined;
    const text = isClassConstant ? resolveClassName(token.slice(0, -'::class'.length), this.block()) : string;
    return items && { start, end: this.offset(), text, items, nested };
  }

  private resolve(written: string): string {
    return importFor(written, this.block()) ? resolveClassName(written, this.block()) : written.replace(/^\\/, '');
  }

  private block(): ReturnType<typeof blockAround> {
    return blockAround(this.comment);
  }

  private next(): string | undefined {
    TOKEN.lastIndex = this.position;
    const token = TOKEN.exec(this.text)?.[1];
    if (token !== undefined) this.position = TOKEN.lastIndex;
    return token;
  }

  private takes(mark: string): boolean {
    const { position } = this;
    if (this.next() === mark) return true;
    this.position = position;
    return false;
  }

  private offset(): number {
    return this.comment.start + this.position;
  }
}
