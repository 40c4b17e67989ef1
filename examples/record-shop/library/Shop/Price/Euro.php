<?php

class Shop_Price_Euro implements Shop_Price_Interface
{
    public function format($cents)
    {
        return sprintf('%.2f EUR', $cents / 100);
    }
}
