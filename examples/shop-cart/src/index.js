export { Shop_Cart } from './cart.js';
