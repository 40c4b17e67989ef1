export class Shop_Cart_Item {
  constructor(title, cents) {
    this.title = title;
    this.cents = cents;
  }
}

export class Shop_Cart {
  items = [];

  add(title, cents) {
    this.items.push(new Shop_Cart_Item(title, cents));
  }

  total() {
    return this.items.reduce((sum, item) => sum + item.cents, 0);
  }
}
