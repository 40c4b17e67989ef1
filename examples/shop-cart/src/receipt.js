export class Shop_Receipt {
  print(cart) {
    if (cart.items.length === 0) throw new Error(`${this.constructor.name} needs an item.`);
    return cart.items.map((item) => `${item.title}: ${item.cents}`).join('\n');
  }
}
