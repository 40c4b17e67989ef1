import { type Span, spanAround } from '../../changes/text-edits.js';
import type { Markup } from '../../script/pages/markup.js';
import { aliasAt, prefixRule } from '../../script/tools/matchers.js';
import type { ScriptTool } from '../../script/tools/tool.js';

export const svelte: ScriptTool = {
  settings: {
    keys: ['dependencies', 'devDependencies'],
    read: ({ all, folder }) =>
      all('@sveltejs/kit').map((at) => aliasAt(at, folder, [prefixRule('$lib', [`${folder}/src/lib`])])),
  },
  component: { files: /\.svelte$/, expressionsIn },
};

/** What stands in braces, without the words of blocks such as `{#each list as item}`. */
function expressionsIn(text: string, { raw }: Markup): Span[] {
  const spans: Span[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (spanAround({ start: index, end: index + 1 }, raw)) continue;
    if (brace === '{' && depth++ === 0) start = index + 1;
    if (brace === '{' || depth === 0 || --depth > 0) continue;
    const code = text.slice(start, index);
    const opening = /^\s*([#@:]\w+(\s+if)?\s|\.\.\.)/.exec(code)?.[0] ?? '';
    const length = /^\s*#(each|await)/.test(code) ? code.replace(/\s(as|then|catch)\b[^]*/, '').length : code.length;
    // In `<Row {item} />` the name is the property's too. With its brace, it is no expression and keeps its name.
    const isShorthand =
      /^\s*[\w$]+\s*$/.test(code) && /\s/.test(text.charAt(start - 2)) && /^[^<]*>/.test(text.slice(index));
    spans.push(
      { start: isShorthand ? start - 1 : start + opening.length, end: start + length },
      { start: start + length, end: index },
    );
  }
  return spans;
}
