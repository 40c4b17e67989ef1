<?php

$product = new Shop\Catalog\Product('Tea', 350);

require __DIR__ . '/../vendor/autoload.php';

echo $product->name, "\n";
