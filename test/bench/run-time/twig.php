<?php

// Work for Twig 1.x.

$templates = [
    'layout' => '<title>{% block title %}{% endblock %}</title>{% block body %}{% endblock %}',
    'page' => '{% extends "layout" %}{% block title %}{{ title|upper }}{% endblock %}
        {% block body %}{% for row in rows %}
            <li class="{{ loop.index is odd ? "a" : "b" }}">{{ row.name }} {{ row.price * 2 }} {{ row.maker.name }}
            {% if row.tags is not empty %}{{ row.tags|join(", ") }}{% endif %} {{ row.maker.city }} {{ row.note|default("none") }}
        {% endfor %}{% endblock %}',
];
$data = require __DIR__ . '/rows.php';
$open = fn () => new Twig_Environment(new Twig_Loader_Array($templates));

return [
    'Compiling' => fn () => $open()->compileSource(new Twig_Source($templates['page'], 'page')) ? 'compiled' : '',
    'Rendering' => function () use ($open, $data) {
        static $twig;

        return ($twig ??= $open())->render('page', $data);
    },
];
