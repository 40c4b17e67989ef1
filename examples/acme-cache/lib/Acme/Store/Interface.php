<?php

interface Acme_Store_Interface
{
    public function get($key);

    public function set($key, $value);
}
