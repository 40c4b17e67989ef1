<?php

class Acme_Store_Null implements Acme_Store_Interface
{
    public function get($key)
    {
        return null;
    }

    public function set($key, $value)
    {
    }
}
