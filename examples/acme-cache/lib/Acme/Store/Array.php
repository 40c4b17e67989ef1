<?php

class Acme_Store_Array implements Acme_Store_Interface
{
    protected $values = array();

    public function get($key)
    {
        return $this->values[$key] ?? null;
    }

    public function set($key, $value)
    {
        $this->values[$key] = $value;
    }
}
