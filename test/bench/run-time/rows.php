<?php

// What the templates show: arrays, properties and getters.

class Maker
{
    public $name = 'Smith & Sons';

    public function getCity()
    {
        return 'Leeds';
    }
}

$row = fn ($id) => ['name' => "Item <$id>", 'price' => $id, 'tags' => array_slice(['new', 'red', 'big'], 0, $id % 4), 'maker' => new Maker()];

return ['title' => 'Items', 'rows' => array_map($row, range(1, 100))];
