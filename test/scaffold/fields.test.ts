import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UsageError } from '../../src/errors.js';
import { emptyEntity, withFields } from '../../src/scaffold/fields/design.js';
import { parseFields } from '../../src/scaffold/fields/parse.js';
import { secrecyOf } from '../../src/scaffold/fields/secrets.js';
import { nameOf, parseName } from '../../src/scaffold/names.js';

describe('names', () => {
  test.each(['blog-post', 'blog_post', 'BlogPost', 'blogPost', 'BLOG_POST', 'blog post'])('%s is BlogPost', (text) => {
    expect(parseName(text, 'module')).toEqual(nameOf('BlogPost'));
  });

  test.each([
    ['BlogPost', 'blogPost', 'blog-post', 'Blog posts'],
    ['HTMLPage', 'htmlPage', 'html-page', 'HTML pages'],
    ['Mp3File', 'mp3File', 'mp3-file', 'Mp3 files'],
    ['SalesPerson', 'salesPerson', 'sales-person', 'Sales people'],
    ['ShortURL', 'shortURL', 'short-url', 'Short URLs'],
  ])('spells %s', (pascal, camel, kebab, label) => {
    expect(nameOf(pascal)).toMatchObject({ pascal, camel, kebab, plural: { label } });
  });

  test.each([
    ['Café', 'Cafe'],
    ['3d-model', 'My3dModel'],
    ['../etc', 'Etc'],
    ['con', 'ConItem'],
    ['日本', 'Item'],
  ])('refuses %s and suggests %s', (text, suggestion) => {
    expect(() => parseName(text, 'module')).toThrow(
      expect.objectContaining({ nextStep: `Choose another, such as ${suggestion}.` }),
    );
  });

  test('a suggestion is always a name that is accepted', () => {
    const property = fc.property(fc.string({ unit: 'binary', maxLength: 80 }), (text) => {
      try {
        parseName(text, 'module');
      } catch (error) {
        parseName(/such as (.*)\.$/.exec((error as UsageError).nextStep)![1], 'module');
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

const designed = (text: string) =>
  withFields(emptyEntity(nameOf('Album'), 'album'), parseFields(text), async (name) => emptyEntity(name, name.snake));

test.each([
  ['password', 'password passwd pwd pass user_pass PasswordHash encrypted_password password_digest userpassword'],
  [
    'token',
    'remember_token salt apiKey client_secret reset_password_token user_activation_key smtp_password pin secret_answer',
  ],
  [undefined, 'bus_pass passport token_type password_hint sort_key secretary pin_code compass basalt'],
])('these names tell of a secret of the kind %s: %s', (kind, names) => {
  for (const name of names.split(' ')) expect([name, secrecyOf(nameOf(name))]).toEqual([name, kind]);
});

describe('--fields', () => {
  test('reads unique, defaults, secrets and many-to-many', async () => {
    const entity = await designed(
      'code:unique, state:enum(a:b|c)?:default(a:b), on:bool:default(yes), at:datetime:default(now), password, api_token, tags:many(Tag), similar:many(Album)',
    );
    expect(entity.columns.slice(1)).toMatchObject([
      { column: 'code', type: 'string' },
      { optional: true, default: 'a:b' },
      { default: '1' },
      { filledBy: 'database', defaultSql: 'CURRENT_TIMESTAMP' },
      { type: 'password' },
      { hidden: true, filledBy: 'random' },
    ]);
    expect(entity.uniques).toEqual([{ name: 'album_code_key', columns: ['code'] }]);
    expect(entity.links.map(({ join }) => join)).toEqual([
      { table: 'album_tag', ownColumn: 'album_id', otherColumn: 'tag_id' },
      { table: 'album_similar', ownColumn: 'album_id', otherColumn: 'other_album_id' },
    ]);
  });

  test('reads every type', async () => {
    const text =
      'title, a:string(9)?, b?:text, c:INTEGER, d:decimal(8, 3), e:bool, f:date, g:datetime, h:email, i:enum(x, y|z), coverArtist:ref(artist),';
    expect((await designed(text)).columns.slice(1)).toMatchObject([
      { column: 'title', type: 'string', length: 255, optional: false },
      { type: 'string', length: 9, optional: true },
      { type: 'text', optional: true },
      { type: 'int', min: -2147483648, max: 2147483647 },
      { type: 'decimal', precision: 8, scale: 3 },
      { type: 'bool' },
      { type: 'date' },
      { type: 'datetime' },
      { type: 'email', length: 254 },
      { type: 'enum', values: ['x, y', 'z'] },
      {
        type: 'ref',
        column: 'cover_artist_id',
        label: 'Cover artist',
        name: { camel: 'coverArtistId' },
        entity: { pascal: 'Artist' },
      },
    ]);
  });

  test('a ref may be named with or without _id', () => {
    expect(parseFields('artist_id:ref(Artist)')).toEqual(parseFields('artist:ref(Artist)'));
  });

  test.each([
    ['', 'empty'],
    ['a:strng', 'unknown type "strng"'],
    ['a:string(0)', 'length'],
    ['a:string(1e3)', 'length'],
    ['a:string(10', 'brackets'],
    ['a:int),b', 'brackets'],
    ['a:int(11)', 'no brackets'],
    ['a:decimal(2,3)', 'digits'],
    ['a:enum()', 'needs values'],
    ['a:enum(x|X)', 'repeated'],
    ['a:enum(x,y)', 'separated by "|"'],
    ['a:ref', 'what it refers to'],
    ['a:int b:int', 'name:type'],
    ['id:int', 'taken'],
    ['first_name,firstname', 'same name'],
    ['artist:ref(Artist),artist_id:int', 'same name'],
    ['a:int:default(x)', 'cannot be its default'],
    ['a:date:default(2023-02-30)', 'cannot be its default'],
    ['a:decimal(3,1):default(100)', 'cannot be its default'],
    ['a:int:index', 'only unique and default'],
    ['a:many(Tag):unique', 'only unique and default'],
    ['a;drop', 'must start with a letter'],
  ])('refuses %j', (text, cause) => {
    expect(() => parseFields(text)).toThrow(cause);
  });

  test('any text gives plain names or a usage error', () => {
    const piece = fc.constantFrom(
      ...'a B 1 _ - : , ? ( ) | \' " \\ é string int enum ref decimal id :enum( :ref( :decimal('.split(' '),
      ' ',
      '\n',
    );
    let accepted = 0;
    const property = fc.property(fc.string({ unit: piece, maxLength: 9 }), (text) => {
      let fields;
      try {
        fields = parseFields(text);
      } catch (error) {
        return error instanceof UsageError;
      }
      accepted++;
      return fields.every(({ name, label }) => /^[a-z][a-z\d_]*$/.test(name.snake) && /^[\w ]+$/.test(label));
    });
    fc.assert(property, { seed: 2, numRuns: 20_000 });
    expect(accepted).toBeGreaterThan(500);
  });

  test('reads back what was written, whatever the spacing', () => {
    const value = fc.stringMatching(/^[a-z'"\\$:?][a-z '"\\$:?]{0,4}[a-z]$/);
    const type = fc.oneof(
      fc.integer({ min: 1, max: 16_383 }).map((length) => [`string(${length})`, { type: 'string', length }] as const),
      fc.nat(30).map((scale) => [`decimal(31,${scale})`, { type: 'decimal', precision: 31, scale }] as const),
      fc
        .uniqueArray(value, { minLength: 1 })
        .map((values) => [`enum(${values.join('|')})`, { type: 'enum', values }] as const),
    );
    const fields = fc.array(fc.tuple(type, fc.boolean(), fc.constantFrom('', ' ', '\n  ')), { minLength: 1 });
    const property = fc.property(fields, (list) => {
      const text = list.map(
        ([[written], optional, gap], index) => `${gap}f${index}${gap}:${gap}${written}${optional ? '?' : ''}`,
      );
      expect(parseFields(text.join(','))).toMatchObject(list.map(([[, value], optional]) => ({ value, optional })));
    });
    fc.assert(property, { seed: 3, numRuns: 500 });
  });
});
