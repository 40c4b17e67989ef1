<?php

use PHPUnit\Framework\TestCase;

class CacheTest extends TestCase
{
    public function testComputesOnce()
    {
        $cache = new Acme_Cache('Array');
        $cache->remember('colour', fn () => 'red');
        $this->assertSame('red', $cache->remember('colour', fn () => 'blue'));
    }

    public function testNamesItsStore()
    {
        $this->assertStringContainsString('Null', (new Acme_Cache('Null'))->describe());
    }

    public function testRefusesAnUnknownStore()
    {
        $this->expectException('Acme_Exception');
        new Acme_Cache('Tape');
    }
}
