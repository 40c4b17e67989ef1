<?php

class Acme_Cache
{
    /** @var Acme_Store_Interface */
    protected $store;

    public function __construct($kind)
    {
        $class = 'Acme_Store_' . $kind;
        if (!class_exists($class)) {
            throw new Acme_Exception("There is no store called $kind.");
        }
        $this->store = new $class();
    }

    public function remember($key, $compute)
    {
        if ($this->store->get($key) === null) {
            $this->store->set($key, $compute());
        }

        return $this->store->get($key);
    }

    public function describe()
    {
        return 'Cached by ' . get_class($this->store);
    }
}
