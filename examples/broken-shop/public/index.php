<?php

require __DIR__ . '/../vendor/autoload.php';

$basket = new Basket();
$basket->add(new Shop\Catalog\Product('Tea', 350));

echo (new Shop\Mail\Receipt($basket))->text(), "\n";
