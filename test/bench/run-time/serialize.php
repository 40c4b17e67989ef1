<?php

// Times the helpers of the current project on data without a migrated class, against the plain functions.

namespace Other;

require 'vendor/autoload.php';
class_exists('LegacyStored') || require __DIR__ . '/../../../templates/legacy-names/LegacyStored.php';

class Thing
{
    private $id = 7;
    protected $path = 'a\b';
    public $tags = ['new'];
}

/** By the best of many short runs in turns, which a busy machine disturbs least. */
function ratioOf(callable ...$works): float
{
    $best = [INF, INF];
    for ($run = 0; $run < 400; $run++) {
        for ($work = $works[$run % 2], $start = hrtime(true), $round = 0; $round < 10; $round++) {
            $work();
        }
        $best[$run % 2] = min($best[$run % 2], hrtime(true) - $start);
    }

    return $best[0] / $best[1];
}

$text = str_repeat('Open "C:\Users\Ann\Notes.txt"; see \section{One}: $a \to b$. ', 1000);
$samples = [
    'A text of 61 KB with backslashes' => $text,
    'That text in a record' => ['id' => 1, 'title' => 'Notes', 'body' => $text],
    '3,000 small strings' => array_map(fn ($index) => "dir\\file$index", range(1, 3000)),
    '500 objects of another namespace' => array_map(fn () => new Thing(), range(1, 500)),
];
echo "| Times the plain function | `LegacyName::inSerialized` | `LegacyStored::inSerialized` | `forUnserialize` |\n";
echo "| --- | --- | --- | --- |\n";
foreach ($samples as $name => $value) {
    $data = serialize($value);
    printf(
        "| %s | %.1f | %.1f | %.1f |\n",
        $name,
        ratioOf(fn () => \LegacyName::inSerialized(serialize($value)), fn () => serialize($value)),
        ratioOf(fn () => \LegacyStored::inSerialized(serialize($value)), fn () => serialize($value)),
        ratioOf(fn () => unserialize(\LegacyName::forUnserialize($data)), fn () => unserialize($data))
    );
}
