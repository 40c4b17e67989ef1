import { expect, test } from 'vitest';
import { Tree } from '../../../src/changes/tree.js';
import { openScripts } from '../../../src/frameworks/script-tools.js';
import { findNewDiagnostics } from '../../../src/script/type-check.js';
import { createScriptProject } from './support.js';

const user = (from: string, name: string, local = 'Item', member = 'id') =>
  `import { ${name} } from './${from}.js';\nexport function make(${local}: string) { return new ${name}().${member} + ${local}; }\n`;

test('in a large project, only a file that is provably just renamed is spared the type check', () => {
  const faults = {
    'src/missing.ts': user('cart', 'Gone', 'text'),
    'src/captured.ts': user('cart', 'Cart', 'Cart'),
    'src/elsewhere.ts': user('other', 'Cart', 'text'),
    'src/forgotten.ts': user('cart', 'Cart', 'text').replace('new Cart', 'new Shop_Cart'),
    'src/member.ts': user('cart', 'Cart', 'text', 'key'),
  };
  const sound = Object.fromEntries(
    Array.from({ length: 200 }, (_, n) => [`src/user${n}.ts`, user('cart', 'Cart', 'text')]),
  );
  const texts: Record<string, string> = { ...faults, ...sound };
  const root = createScriptProject({
    ...Object.fromEntries(
      Object.keys(texts).map((file) => [file, user('cart', 'Shop_Cart', file.includes('captured') ? 'Cart' : 'text')]),
    ),
    'src/untouched.ts': user('cart', 'Shop_Cart'),
    'src/cart.ts': 'export class Shop_Cart { id = 1; }\n',
    'src/other.ts': 'export class Cart {}\n',
  });
  texts['src/cart.ts'] = 'export class Cart { id = 1; }\n';
  const project = openScripts(new Tree(root), { isExcluded: () => false, includeGenerated: false });
  const planned = [...project.modules].flatMap(([file, origin]) =>
    file in texts ? [[file, { text: texts[file], origin }] as const] : [],
  );

  const found = findNewDiagnostics(project, new Map(planned));
  expect(new Set(found.map(({ file }) => file))).toEqual(new Set([...Object.keys(faults), 'src/untouched.ts']));
});
