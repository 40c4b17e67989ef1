<?php

class Shop_Catalog_Records extends Shop_Db_Table_Abstract
{
    public function priceList(Shop_Price_Interface $price)
    {
        $list = array();
        foreach ($this->rows() as $title => $row) {
            $list[$title] = $price->format($row['cents']);
        }

        return $list;
    }
}
