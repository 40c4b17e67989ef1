import assert from 'node:assert';
import test from 'node:test';
import { Shop_Cart } from '../src/cart.js';
import { Shop_Receipt } from '../src/receipt.js';

test('a receipt lists what is in the cart', () => {
  const cart = new Shop_Cart();
  cart.add('Pen', 150);
  assert.equal(cart.total(), 150);
  assert.equal(new Shop_Receipt().print(cart), 'Pen: 150');
});
