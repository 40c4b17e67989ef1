<?php

/**
 * Finds Shop_Db_Exception in Shop/Db/Exception.php.
 */
class Shop_Loader
{
    public static function register()
    {
        spl_autoload_register(array(__CLASS__, 'load'));
    }

    public static function load($class)
    {
        if (strpos($class, 'Shop_') === 0) {
            require dirname(dirname(__FILE__)) . '/' . str_replace('_', '/', $class) . '.php';
        }
    }
}
