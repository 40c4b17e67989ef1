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

$row = fn ($id) => ['name' => "Item <$id>", 'price' => $id, 'tags' => $id % 3 ? ['new', 'red'] : [], 'maker' => new Maker()];

return ['title' => 'Items', 'rows' => array_map($row, range(1, 100))];
