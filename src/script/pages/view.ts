import type { Finding } from '../../changes/plan.js';
import { byStart, type Span, spanAround } from '../../changes/text-edits.js';
import { isRefusal, parseSource, type Source, type SourceText } from '../source.js';
import { type Block, type ComponentSyntax, type Markup, markupOf } from './markup.js';

/*
 * A page is read as one script, so that all that works for modules works for it. Its markup becomes comments inside a
 * call, whose arguments are the markup's expressions:
 *
 *   <p>{{ Shop_Cart.total }}</p>   is read as   {$page(⟨<p>{{⟩( Shop_Cart.total ),⟨}}</p>⟩)}
 *
 * Lines keep their numbers. The seams are marked by code points that Unicode keeps out of texts, and `encode` removes them.
 */
const OPENING = '{$page(/*\uFDD0';
const OPENING_IN_LINE = ';{$page(/*\uFDD1';
const CLOSING = '\uFDD0*/)}';
const BEFORE_EXPRESSION = '\uFDD1*/(';
const AFTER_EXPRESSION = '),/*\uFDD2';
const AS_MODULE = 'export/*\uFDD3*/{};';
const SEAMS =
  /\{\$page\(\/\*\uFDD0|;?\{\$page\(\/\*\uFDD1|\uFDD0\*\/\)\}|\uFDD1\*\/\(|\),\/\*\uFDD2|export\/\*\uFDD3\*\/\{\};|\uFDD4/g;
const MARK = /[\uFDD0-\uFDD4]/;
const WORD = /[\p{ID_Continue}$]+/gu;

/** The stretches of a page's view that are markup. */
export function markupIn(view: string): Span[] {
  return [...view.matchAll(/\/\*[\uFDD0-\uFDD2][^]*?\*\//g)].map(({ 0: text, index }) => ({
    start: index,
    end: index + text.length,
  }));
}

/** None: the file has no script that concerns a migration. */
export function parsePage(page: SourceText, syntax: ComponentSyntax | undefined): Source | Finding | undefined {
  const { text, file } = page;
  if (!/<script/i.test(text) || MARK.test(text)) return undefined;
  const markup = markupOf(text);
  const inline = markup.scripts.filter((block) => !block.attributes.has('src') && isJavaScript(block));
  const modules = syntax ? inline : inline.filter(({ attributes }) => attributes.get('type') === 'module');
  const blocks = modules.length > 0 ? modules : inline;
  const slice = ({ start, end }: Span): string => text.slice(start, end);
  // Under `<base>`, a relative specifier is not relative to the file.
  const hasBase = !syntax && modules.length > 0 && /<base\s[^>]*href=(?!["']?\.?\/["'\s>])/i.test(text);
  if (hasBase || !blocks.some((block) => /_|\b(import|require)\b/.test(slice(block)))) return undefined;

  const language =
    blocks
      .map(({ attributes }) => attributes.get('lang') ?? '')
      .sort()
      .at(-1) ?? '';
  const extension = /^(ts|typescript)$/.test(language) ? '.ts' : language === 'tsx' ? '.tsx' : '.jsx';
  const parse = (code: string): Source | Finding => parseSource({ ...page, file: file + extension, text: code });
  const expressions = syntax?.expressionsIn(text, markup);
  const tags = expressions ? markup.tags.filter((tag) => /^\p{Lu}[\w$.]*$|^[\w$]+\.[\w$.]+$/u.test(slice(tag))) : [];
  const exposed = [...tags, ...(expressions ?? [])]
    .filter(
      (span) => slice(span).includes('_') && !spanAround(span, markup.raw) && !isRefusal(parse(`(${slice(span)})`)),
    )
    .sort(byStart)
    .filter((span, index, all) => all.slice(0, index).every(({ end }) => end <= span.start));

  const view = parse(viewOf(text, blocks, exposed) + (modules.length > 0 ? AS_MODULE : ''));
  // The scripts of a plain page may be a server's template.
  if (isRefusal(view)) return modules.length > 0 ? { ...view, file } : undefined;
  const hidden = syntax && !expressions ? [] : markupIn(view.text).map(({ start, end }) => view.text.slice(start, end));
  const spelled = [
    ...hidden.flatMap(wordsOf).filter((word) => word.includes('_')),
    ...(expressions?.filter((span) => !exposed.includes(span)) ?? []).map(slice).flatMap(wordsOf),
    ...(expressions ? namesOfTags(text, markup, exposed) : []),
    ...(syntax?.builtIns ?? []),
    ...(syntax ? wordsOf(text).filter((word) => word.startsWith('$')) : sharedWords(modules.map(slice))),
  ];
  return {
    ...view,
    file,
    encode: (edited) => page.encode(edited.replace(SEAMS, '')),
    page: { spelled: spelled.map((word) => word.replace(/^\$/, '')) },
  };
}

function viewOf(text: string, blocks: readonly Span[], exposed: readonly Span[]): string {
  const comment = (start: number, end: number): string => text.slice(start, end).replaceAll('*/', '*\uFDD4/');
  let position = 0;
  let view = '';
  for (const block of [...blocks, { start: text.length, end: text.length }]) {
    view += /(^|[;\r\n])[ \t]*$/.test(view.slice(-200)) ? OPENING : OPENING_IN_LINE;
    for (const { start, end } of exposed.filter((span) => span.start >= position && span.end <= block.start)) {
      view += comment(position, start) + BEFORE_EXPRESSION + text.slice(start, end) + AFTER_EXPRESSION;
      position = end;
    }
    view += comment(position, block.start) + CLOSING + text.slice(block.start, block.end);
    position = block.end;
  }
  return view;
}

function isJavaScript({ attributes }: Block): boolean {
  const isKnownLanguage = /^([jt]sx?|typescript|)$/.test(attributes.get('lang') ?? '');
  return isKnownLanguage && /^(module|(text|application)\/(java|ecma)script|)$/i.test(attributes.get('type') ?? '');
}

/** `<cart-item>` may mean `CartItem`. */
function namesOfTags(text: string, { tags }: Markup, exposed: readonly Span[]): string[] {
  return tags
    .filter((tag) => !exposed.includes(tag))
    .map(({ start, end }) => text.slice(start, end))
    .flatMap((tag) => [
      ...wordsOf(tag).slice(0, 1),
      tag.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase()),
    ]);
}

/** Each module of a page has a scope of its own, which the view does not show. */
function sharedWords(scripts: readonly string[]): string[] {
  const lists = scripts.map((script) => new Set(wordsOf(script).filter((word) => word.includes('_'))));
  return lists.flatMap((words) =>
    [...words].filter((word) => lists.some((other) => other !== words && other.has(word))),
  );
}

function wordsOf(text: string): string[] {
  return text.match(WORD) ?? [];
}
