<?php

namespace Shop\Mail;

use Shop\Basket;
use Shop\Prices;

class Receipt
{
    public function __construct(private Basket $basket)
    {
    }

    public function text(): string
    {
        return 'You paid ' . Prices::format($this->basket->cents) . '.';
    }
}
