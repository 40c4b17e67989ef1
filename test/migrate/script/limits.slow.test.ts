import { expect, test } from 'vitest';
import { MAX_SCRIPT_DEPTH } from '../../../src/script/source.js';
import { createScriptProject, plan } from './support.js';

test('code just within the limits migrates', async () => {
  const depth = MAX_SCRIPT_DEPTH - 10;
  const deep = `export const deep = ${'['.repeat(depth)}${']'.repeat(depth)};\n`;
  const sum = `export const sum = ${Array(5000).fill("'a'").join(' + ')};\n`;
  const chain = `export const chain = [1]${'\n.map((a) => a)'.repeat(200)};\n`;
  const root = createScriptProject({
    'src/cart.ts': 'export class Shop_Cart { id = 1; }\n' + deep + sum.replaceAll('+', '+\n') + chain,
  });
  const { classes, findings } = await plan(root);
  expect([classes[0].status, findings]).toEqual(['migrated', []]);
});
