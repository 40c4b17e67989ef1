<?php

// Work for the generated library.

$data = require __DIR__ . '/rows.php';

return [
    'Showing a table' => fn () => (new Sheet_Table())->show($data['rows'], false),
    'The same with a helper call in each row' => fn () => (new Sheet_Table())->show($data['rows'], true),
];
