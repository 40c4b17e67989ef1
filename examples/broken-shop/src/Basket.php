<?php

namespace Shop;

use Shop\Catalog\Product;

class Basket
{
    public int $cents = 0;

    public function add(Product $product): void
    {
        $this->cents += $product->cents;
    }
}
