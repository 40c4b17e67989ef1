<?php

// Work for Mustache 2.x.

$page = '<title>{{title}}</title>{{#rows}}
    <li>{{name}} {{price}} {{maker.name}} {{#tags}}{{.}}, {{/tags}}{{^tags}}none{{/tags}} {{{maker.city}}}
    {{/rows}}';
$data = require __DIR__ . '/rows.php';

return [
    'Compiling' => function () use ($page) {
        $tree = (new Mustache_Parser())->parse((new Mustache_Tokenizer())->scan($page));

        return (new Mustache_Compiler())->compile($page, $tree, 'Page') ? 'compiled' : '';
    },
    'Rendering' => function () use ($page, $data) {
        static $mustache;

        return ($mustache ??= new Mustache_Engine())->render($page, $data);
    },
];
