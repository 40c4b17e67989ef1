import { type Token, Tokenizer, TokenizerMode } from 'parse5';
import type { Span } from '../../changes/text-edits.js';

/** The content of a `<script>` element. */
export interface Block extends Span {
  attributes: ReadonlyMap<string, string>;
}

/** The parts of a page or component. Offsets are those of its text. */
export interface Markup {
  scripts: Block[];
  /** Scripts, styles and comments: text in which no template syntax counts. */
  raw: Span[];
  /** The names of opening and closing tags, in the page's own letter case. */
  tags: Span[];
  /** The values of attributes, without their quotes. */
  values: (Span & { name: string })[];
}

/** Tokens are enough, and a tree would apply rules of HTML that components do not have. */
export function markupOf(text: string): Markup {
  const markup: Markup = { scripts: [], raw: [], tags: [], values: [] };
  let open: Token.TagToken | undefined;
  let isInHead = false;
  const addTag = ({ tagName, location }: Token.TagToken, offset: number): void => {
    const start = (location?.startOffset ?? 0) + offset;
    markup.tags.push({ start, end: start + tagName.length });
    if (tagName === 'svelte:head') isInHead = offset === 1;
  };
  const onStartTag = (token: Token.TagToken): void => {
    addTag(token, 1);
    for (const [name, { startOffset, endOffset }] of Object.entries(token.location?.attrs ?? {})) {
      const opening = /^[^=]*=\s*["']/.exec(text.slice(startOffset, endOffset))?.[0];
      if (opening) markup.values.push({ name, start: startOffset + opening.length, end: endOffset - 1 });
    }
    if (token.selfClosing || !['script', 'style'].includes(token.tagName)) return;
    open = token;
    tokenizer.state = token.tagName === 'script' ? TokenizerMode.SCRIPT_DATA : TokenizerMode.RAWTEXT;
  };
  const onEndTag = (token: Token.TagToken): void => {
    addTag(token, 2);
    if (!open) return;
    const span = { start: open.location?.endOffset ?? 0, end: token.location?.startOffset ?? 0 };
    const attributes = new Map(open.attrs.map(({ name, value }) => [name, value]));
    markup.raw.push(span);
    if (open.tagName === 'script' && !isInHead) markup.scripts.push({ ...span, attributes });
    open = undefined;
  };
  const skip = (): void => {};
  const tokenizer: Tokenizer = new Tokenizer(
    { sourceCodeLocationInfo: true },
    {
      onStartTag,
      onEndTag,
      onComment: ({ location }) =>
        markup.raw.push({ start: location?.startOffset ?? 0, end: location?.endOffset ?? 0 }),
      onDoctype: skip,
      onEof: skip,
      onCharacter: skip,
      onNullCharacter: skip,
      onWhitespaceCharacter: skip,
    },
  );
  tokenizer.write(text, true);
  return markup;
}

/** How one kind of single-file component uses its script. */
export interface ComponentSyntax {
  files: RegExp;
  /** The expressions of the markup, if it can use the script's names at all. */
  expressionsIn: (text: string, markup: Markup) => Span[] | undefined;
  /** Names that mean something of their own as a tag. */
  builtIns?: readonly string[];
}
