import { expect, test } from 'vitest';
import { PhpParser } from '../../src/php/syntax/parser.js';
import { readFacts } from '../../src/php/facts/read-facts.js';

const parser = await PhpParser.load();

test.for([
  'function enum($a) {} enum(__FILE__);',
  'function match($a) {} match(__FILE__);',
  '$compiler->__halt_compiler();',
])('reads on after a word that is no keyword in %s', (code) => {
  for (const maySkim of [true, false]) {
    expect(readFacts(parser, `<?php ${code} new Acme_A(__DIR__);`, maySkim)).toMatchObject({
      facts: { references: [{ name: 'Acme_A' }] },
    });
  }
});
