<?php

interface Shop_Price_Interface
{
    public function format($cents);
}
