import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { isShownAs, PAGES, ROOT, sessionsOf } from './support/guides.js';

const withoutBlocks = (text: string) => text.replace(/^ *```.*?^ *```$/gms, '');

/** As GitHub makes them. */
function anchorsOf(text: string) {
  const anchors: string[] = [];
  for (const [, title] of withoutBlocks(text).matchAll(/^#+ (.+)$/gm)) {
    const slug = title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.includes(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.push(anchor);
  }
  return anchors;
}

test('every link between the pages leads to a file, and to a heading in it', () => {
  const broken = PAGES.flatMap(({ file, text }) =>
    [...withoutBlocks(text).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, target, anchor]) => {
      const place = path.join(ROOT, target ? path.join(path.dirname(file), target) : file);
      const exists = fs.existsSync(place) && (!anchor || anchorsOf(fs.readFileSync(place, 'utf8')).includes(anchor));
      return exists ? [] : `${file}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('every console block says where it is tested', () => {
  expect(PAGES.filter(({ text }) => sessionsOf(text).untested.length > 0).map(({ file }) => file)).toEqual([]);
});

test.for([
  ['a\n…\nd', 'a\nb\nc\nd', true],
  ['a\n…', 'a', true],
  ['took … s', 'took 3 s', true],
  ['a…d', 'ab\ncd', false],
  ['a', 'a\nb', false],
  ['a.c', 'abc', false],
  ['', 'a', false],
] as const)('%j stands for %j: %s', ([shown, output, expected]) => {
  expect(isShownAs(shown, output)).toBe(expected);
});
