<?php

abstract class Shop_Db_Table_Abstract
{
    /**
     * @throws Shop_Db_Exception
     */
    protected function rows()
    {
        $words = explode('_', get_class($this));
        $file = dirname(__FILE__) . '/../../../../config/' . strtolower(end($words)) . '.ini';
        if (!is_file($file)) {
            throw new Shop_Db_Exception("There is no table $file.");
        }

        return parse_ini_file($file, true);
    }
}
