import type { Span } from '../../changes/text-edits.js';
import type { Markup } from '../../script/pages/markup.js';
import { aliasAt, prefixRule } from '../../script/tools/matchers.js';
import type { Fact, ScriptTool, Settings } from '../../script/tools/tool.js';

export const vue: ScriptTool = {
  settings: { keys: ['dependencies', 'devDependencies'], read: builtInAliases },
  component: {
    files: /\.vue$/,
    expressionsIn,
    builtIns: ['Component', 'KeepAlive', 'Slot', 'Suspense', 'Teleport', 'Template', 'Transition', 'TransitionGroup'],
  },
};

function builtInAliases({ all, folder }: Settings): Fact[] {
  const nuxt = ['@', '~'].map((name) => prefixRule(name, [`${folder}/app`, folder]));
  return [
    ...all('@vue/cli-service').map((at) => aliasAt(at, folder, [prefixRule('@', [`${folder}/src`])])),
    ...all('nuxt').map((at) => aliasAt(at, folder, nuxt)),
  ];
}

/** Without `<script setup>`, a template sees only the keys of the component's options, which keep their names. */
function expressionsIn(text: string, { scripts, values }: Markup): Span[] | undefined {
  if (!scripts.some(({ attributes }) => attributes.has('setup'))) return undefined;
  // In another template language, or beside text that is printed as it is, nothing is taken for an expression.
  if (/<template\s[^>]*\blang=(?!["']?html)|\sv-pre\b/.test(text)) return [{ start: 0, end: text.length }];
  const directives = values.filter(({ name }) => /^(v-|[:@#.])/.test(name));
  const spans = directives.flatMap(({ name, start, end }) => {
    const variables = name === 'v-for' ? (/^[^]*?\s(in|of)\s/.exec(text.slice(start, end))?.[0].length ?? 0) : 0;
    return [
      { start, end: start + variables },
      { start: start + variables, end },
    ];
  });
  const interpolations = [...text.matchAll(/(?<=\{\{)[^]*?(?=\}\})/g)];
  return [...spans, ...interpolations.map(({ 0: code, index }) => ({ start: index, end: index + code.length }))];
}
