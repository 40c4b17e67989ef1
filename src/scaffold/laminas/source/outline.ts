import { tryToParse } from '../../../php/syntax/parser.js';
import type { Node } from '../../../php/syntax/tree.js';
import { type Grammar, outlineOf, type Outliner } from '../../merge/outline.js';

const grammar: Grammar<Node> = {
  describe: (node) => ({
    start: node.start,
    end: node.end,
    kind: node.is('encapsed_string') ? 'string' : node.type,
    name: nameOf(node)?.text.replaceAll('"', "'"),
  }),
  childrenOf: (node) => (node.is('encapsed_string') ? [] : node.children),
  isProse: ({ type }) => type === 'text' || type === 'comment',
};

function nameOf(node: Node): Node | undefined {
  if (node.type === 'array_element_initializer') return node.children.length > 1 ? node.children[0] : undefined;
  if (node.type === 'namespace_use_declaration') return node.children[0];
  if (node.type === 'property_declaration') return node.children.at(-1)?.children[0];
  return /_(declaration|parameter)$|^argument$/.test(node.type) ? node.field('name') : undefined;
}

function boundIn(root: Node): Set<string> {
  const imports = root
    .descendants('namespace_use_clause')
    .map(({ children }) => children.at(-1)?.text.split('\\').at(-1) ?? '');
  return new Set([...imports, ...root.descendants('variable_name').map(({ text }) => text)]);
}

export const outlinePhp: Outliner = (file, bytes) => {
  const text = bytes.toString('latin1');
  const root = /\.(php|phtml)$/.test(file) ? tryToParse(text) : undefined;
  return (
    root && {
      text,
      root: outlineOf(root, text, grammar),
      bound: boundIn(root),
      encode: (edited) => Buffer.from(edited, 'latin1'),
    }
  );
};
