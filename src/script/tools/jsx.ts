import { ts } from 'ts-morph';
import type { Mention } from '../bindings.js';
import { isTypeScriptFile } from '../extensions.js';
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
  const named = names.flatMap((dotted) => module.bindings.get(dotted?.split('.')[0] ?? '') ?? []);
  // Where no settings could be read, an import that nothing seems to use may be the factory.
  const isUnsettled = named.length === 0 && !isAutomatic && !isTypeScriptFile(module.ast.fileName);
  const unused = [...module.bindings.values()].filter(({ from, mentions }) => from && mentions.length === 1);
  for (const binding of new Set(isUnsettled ? unused : named)) {
    const node = binding.mentions[0]?.node;
    if (!node) continue;
    const mention: Mention = { node, use: 'value', binding };
    binding.mentions.push(mention);
    for (const piece of pieces) piece?.mentions.push(mention);
  }
}

function isJsx(node: ts.Node): boolean {
  return ts.isJsxOpeningLikeElement(node) || ts.isJsxOpeningFragment(node);
}
