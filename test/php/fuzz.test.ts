import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Tree } from '../../src/changes/tree.js';
import { ModwrightError } from '../../src/errors.js';
import { readNameMap } from '../../src/migrate/name-map.js';
import { namesInDocblock } from '../../src/php/facts/docblock.js';
import { packReadingOf, unpackReading } from '../../src/php/facts/reading.js';
import { formatLegacyMaps, LEGACY_MAP, readLegacyMap } from '../../src/php/legacy-map.js';
import { maskingsOf } from '../../src/php/syntax/masking.js';
import { createProject, writeFiles } from '../support/project.js';

const SEEDED = { seed: 1, numRuns: 500 };
const soupOf = (words: string) =>
  fc
    .array(fc.constantFrom(...words.split(' '), ' ', '\n'), { maxLength: 40, size: 'max' })
    .map((parts) => parts.join(''));

test('names in a docblock are whole words, in order, whatever surrounds them', () => {
  const soup = soupOf("@param @var @method @see * Acme_Db \\Acme\\Db int | < > ( ) { } [] $x :: , ' é");
  fc.assert(
    fc.property(soup, (comment) => {
      let end = 0;
      for (const name of namesInDocblock(comment)) {
        expect(name.start).toBeGreaterThanOrEqual(end);
        expect(comment.slice(name.start, name.end)).toMatch(/^[\\\wé]+$/);
        end = name.end;
      }
    }),
    SEEDED,
  );
});

test('any text is masked at its own length, and gives facts or a syntax error', () => {
  const soup = soupOf(
    '<?php ?> class A_B { } ( ) ; $s {0} " \' /* */ // <<<X X match new :: -> get_class use namespace __halt_compiler() \\ ,',
  );
  fc.assert(
    fc.property(soup, (code) => {
      for (const masked of maskingsOf(`<?php ${code}`)) expect(masked).toHaveLength(code.length + 6);
      expect(Object.keys(unpackReading(packReadingOf(`<?php ${code}`)))[0]).toMatch(/^(facts|error)$/);
    }),
    SEEDED,
  );
});

test('the map of old names reads back as it was written, whatever the paths are', () => {
  const root = createProject();
  const entry = fc.record({
    file: fc.oneof(fc.string({ unit: 'grapheme' }), soupOf("' \\ => 'held' , )")),
    isComposerLoaded: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(entry, { maxLength: 5 }), fc.boolean(), (drawn, deprecations) => {
      const entries = drawn.map((rest, index) => ({
        from: `A_B${index}`,
        to: `A\\B${index}`,
        isHeld: index > 2,
        ...rest,
      }));
      const tree = new Tree(root);
      tree.write(LEGACY_MAP, formatLegacyMaps({ entries, deprecations }).get(LEGACY_MAP)!);
      expect(readLegacyMap(tree)).toEqual({ entries, deprecations });
    }),
    SEEDED,
  );
});

test('any name map is read, or refused with a message that names it', () => {
  const root = createProject();
  const shaped = fc
    .record({ version: fc.oneof(fc.constant(1), fc.jsonValue()), classes: fc.jsonValue() })
    .map((value) => JSON.stringify(value));
  fc.assert(
    fc.property(fc.oneof(shaped, fc.string()), (text) => {
      writeFiles(root, { 'names.json': text });
      try {
        expect(readNameMap(`${root}/names.json`).names).toBeInstanceOf(Map);
      } catch (error) {
        expect(error).toBeInstanceOf(ModwrightError);
        expect(error.message).toContain('names.json');
      }
    }),
    SEEDED,
  );
});
