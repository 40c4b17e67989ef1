<?php

namespace Shop\Catalog;

class Product
{
    public function __construct(public string $name, public int $cents)
    {
    }
}
