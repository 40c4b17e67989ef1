<?php
// The least that a codemod built on nikic/php-parser 4 does: read, resolve names, and print with the layout kept.
// The library must be on the include path, where Debian's package php-parser puts it.
require 'PhpParser/autoload.php';

$lexer = new PhpParser\Lexer\Emulative([
    'usedAttributes' => ['comments', 'startLine', 'endLine', 'startTokenPos', 'endTokenPos'],
]);
$parser = new PhpParser\Parser\Php7($lexer);
$printer = new PhpParser\PrettyPrinter\Standard();
$resolver = new PhpParser\NodeTraverser();
$resolver->addVisitor(new PhpParser\NodeVisitor\CloningVisitor());
$resolver->addVisitor(new PhpParser\NodeVisitor\NameResolver(null, ['replaceNodes' => false]));

foreach (new RecursiveIteratorIterator(new RecursiveDirectoryIterator($argv[1])) as $path => $entry) {
    if ($entry->getExtension() === 'php' && $entry->getType() === 'file') {
        try {
            $original = $parser->parse(file_get_contents($path));
            $printer->printFormatPreserving($resolver->traverse($original), $original, $lexer->getTokens());
        } catch (PhpParser\Error $error) {
            echo "$path: {$error->getMessage()}\n";
        }
    }
}
