import { expect, test } from 'vitest';
import { readFacts } from '../../src/php/facts/read-facts.js';
import { parsePhp } from '../../src/php/syntax/parser.js';

test.for([
  'function enum($a) {} enum(__FILE__);',
  'function match($a) {} match(__FILE__);',
  '$compiler->__halt_compiler();',
])('reads on after a word that is no keyword in %s', (code) => {
  expect(readFacts(parsePhp(`<?php ${code} new Acme_A(__DIR__);`)).references).toMatchObject([{ name: 'Acme_A' }]);
});
