<?xml version="1.0"?>
<phpunit bootstrap="vendor/autoload.php" cacheResult="false">
    <testsuites>
        <testsuite name="tests">
            <directory>tests</directory>
        </testsuite>
    </testsuites>
</phpunit>
