import { ts } from 'ts-morph';
import type { Mention } from '../bindings.js';
import type { Module } from '../module.js';

/**
 * Compiled JSX calls a function that the source does not name. Each statement with JSX gets a mention of it, so that
 * it is imported wherever the statement goes.
 * @param configured The names that the settings of build tools give.
 */
export function mentionJsxNames(module: Module, configured: readonly string[]): void {
  const pieces = new Set(module.notable.filter(isJsx).map((element) => module.pieceAt(element)));
  if (pieces.size === 0) return;
  const { jsxFactory, jsxFragmentFactory, reactNamespace = 'React', jsx } = module.config.options;
  const pragmas = [...module.text.slice(0, module.header.end).matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g)];
  const isAutomatic = jsx === ts.JsxEmit.ReactJSX || jsx === ts.JsxEmit.ReactJSXDev;
  const names = [
    ...pragmas.map(([, name]) => name),
    ...configured,
    ...(isAutomatic ? [] : [jsxFactory ?? reactNamespace, jsxFragmentFactory]),
  ];
  for (const name of new Set(names.map((dotted) => dotted?.split('.')[0] ?? ''))) {
    const binding = module.bindings.get(name);
    const node = binding?.mentions[0]?.node;
    if (!binding || !node) continue;
    const mention: Mention = { node, use: 'value', binding };
    binding.mentions.push(mention);
    for (const piece of pieces) piece?.mentions.push(mention);
  }
}

function isJsx(node: ts.Node): boolean {
  return ts.isJsxOpeningLikeElement(node) || ts.isJsxOpeningFragment(node);
}
