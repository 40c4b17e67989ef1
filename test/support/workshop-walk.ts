import path from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { expect } from 'vitest';
import { click, type JsonClient, jsonClient, withPage } from './crud-walk.js';
import type { TestDatabase } from './databases.js';

const ODD_KEEPER = '9007199254740993';
const ODD_TAG = 'a/b, ü~.';
const IN_USE = 'This is already in use.';
const SECRETS = /hash-placeholder|token-placeholder|\$2[aby]\$/;

interface Walk extends Pick<TestDatabase, 'driver' | 'query' | 'dump'> {
  page: Page;
  json: JsonClient;
}

export function workshopDump(driver: TestDatabase['driver']) {
  return path.resolve(import.meta.dirname, `../fixtures/dumps/${driver}-workshop.sql`);
}

/** Drives the modules of `workshopDump`, whose rows the database must hold as they were loaded. It changes them. */
export function walkWorkshop(origin: string, database: TestDatabase, { browser }: { browser?: Browser } = {}) {
  return withPage(origin, browser, async (page) => {
    const walk = { ...database, page, json: jsonClient(origin) };
    for (const part of [resaveRows, editRow, breakConstraints, setPassword, findRows, useJson, pickRows])
      await part(walk);
  });
}

const control = (page: Page, name: string) => page.locator(`#field-${name}`);

/** Fills the form at `url`, or the open one, and saves. Gives the messages by field, which are none if it was saved. */
async function save(page: Page, url: string | undefined, values: Record<string, string> = {}) {
  if (url) await page.goto(url);
  for (const [name, value] of Object.entries(values)) {
    if (await page.locator(`select#field-${name}`).count()) await control(page, name).selectOption(value);
    else await control(page, name).fill(value);
  }
  expect(await page.locator('main form :invalid').count(), `the browser holds up ${page.url()}`).toBe(0);
  const status = await click(page, 'button', 'Save');
  const errors = await page
    .locator('.errors')
    .evaluateAll((lists) => lists.map(({ id, textContent }) => [id.replace('errors-', ''), textContent?.trim()]));
  expect(status, `${page.url()} ${errors}`).toBe(errors.length > 0 ? 422 : 200);
  return Object.fromEntries(errors);
}

async function resaveRows({ page, json, dump }: Walk) {
  const rows = async () => (await dump()).split('\n').sort();
  const before = await rows();
  await page.goto('/');
  const lists = await page
    .locator('nav a')
    .evaluateAll((links) => links.map((link) => link.getAttribute('href') ?? ''));
  const edits: string[] = [];
  for (const list of lists.filter((href) => /keeper|gadget|tag|loan|ticket|note|reading/.test(href))) {
    const html = await (await page.request.get(list)).text();
    expect(html + JSON.stringify(await json('GET', `/api${list}`))).not.toMatch(SECRETS);
    edits.push(...Array.from(html.matchAll(/href="([^"]*\/edit\/[^"]*)"/g), ([, href]) => href));
  }
  expect(edits).toHaveLength(13);

  for (const url of edits) {
    for (const shown of [url, url.replace('/edit/', '/show/')]) {
      const response = await page.request.get(shown);
      expect([shown, response.status(), SECRETS.test(await response.text())]).toEqual([shown, 200, false]);
    }
    const api = `/api${url.replace('/edit', '')}`;
    const { body } = await json('GET', api);
    expect(await json('PUT', api, body)).toEqual({ status: 200, body });
    if (/keeper|gadget/.test(url)) expect(await save(page, url)).toEqual({});
  }
  expect(await rows(), 'a save without a change writes nothing').toEqual(before);

  for (const url of edits) {
    const api = `/api${url.replace('/edit', '')}`;
    const { name } = (await json('GET', api)).body;
    expect(await save(page, url, { name: `${name}z` })).toEqual({});
    expect((await json('GET', api)).body.name).toBe(`${name}z`);
    expect((await json('PATCH', api, { name })).status).toBe(200);
  }
  // The keepers' time of last change is the one value that may differ, and it must.
  const after = await rows();
  const [gone, added] = [before.filter((row) => !after.includes(row)), after.filter((row) => !before.includes(row))];
  expect(gone).toHaveLength(2);
  const withoutLastTime = (row: string) => row.replace(/\d{4}-\d\d-\d\d [\d:.]+(?=\W*$)/, '');
  expect(added.map(withoutLastTime)).toEqual(gone.map(withoutLastTime));
}

async function editRow({ page, json, query }: Walk) {
  await page.goto('/gadget/edit/1');
  await query("UPDATE gadget SET stock = 8 WHERE id = 1; INSERT INTO gadget_tag VALUES (1, '')");
  await page.getByLabel('Zero one', { exact: true }).uncheck();
  await page.getByLabel('One', { exact: true }).check();
  expect(await save(page, undefined, { notes: '\n a\nb ', as: '', bought: '', opens: '07:05' })).toEqual({});

  const { body } = await json('GET', '/api/gadget/1');
  expect(body).toMatchObject({
    stock: 8,
    twice: 16,
    notes: '\r\n a\r\nb ',
    as: '',
    bought: null,
    keeperId: ODD_KEEPER,
  });
  expect([body.opens.slice(0, 8), body.tags.sort()]).toEqual(['07:05:00', ['', '1', ODD_TAG]]);
}

async function breakConstraints({ page, json, query, driver }: Walk) {
  await page.goto('/gadget/add');
  expect(await control(page, 'stock').inputValue()).toBe('1');
  await page.getByLabel('Odd', { exact: true }).check();
  expect(await save(page, undefined, { name: 'Lathe', keeperId: ODD_KEEPER })).toEqual({
    name: IN_USE,
    keeperId: IN_USE,
  });
  expect(await save(page, undefined, { name: 'Saw', stock: '-1' })).toEqual({ stock: 'This value is not allowed.' });
  expect(await save(page, undefined, { stock: '2' })).toEqual({});
  const [saw] = (await json('GET', '/api/gadget')).body.items;
  expect(saw).toMatchObject({
    name: 'Saw',
    keeperId: ODD_KEEPER,
    state: 'new',
    twice: 4,
    notes: null,
    tags: [ODD_TAG],
  });

  expect(await save(page, '/tag/add', { code: '01', name: 'Again' })).toEqual({ code: IN_USE });
  const loan = { gadgetId: '1', since: '2024-01-01T08:00', name: 'Again' };
  expect(await save(page, '/loan/add', loan)).toEqual({ gadgetId: IN_USE, since: IN_USE });

  const type = `VARCHAR(80)${driver === 'mysql' ? ' CHARACTER SET utf8mb4' : ''}`;
  await query(`CREATE TABLE mailing (email ${type}, FOREIGN KEY (email) REFERENCES keeper (email));
    INSERT INTO mailing VALUES ('even@example.test')`);
  const { email } = await save(page, '/keeper/edit/9007199254740992', { email: 'other@example.test' });
  expect(email).toMatch(/^This (does not match the related records|value is not allowed)\.$/);
  await query('DROP TABLE mailing');

  expect((await json('DELETE', '/api/gadget/1')).status).toBe(409);
  // The refusal leaves no lock that would stop another program.
  await query('UPDATE tag SET name = name');
  expect((await json('DELETE', `/api/gadget/${saw.id}`)).status).toBe(204);
  expect(await query('SELECT COUNT(*) FROM gadget_tag')).toBe('4');
}

async function setPassword({ page, query }: Walk) {
  const storedHash = () => query("SELECT password FROM keeper WHERE name = 'New'");
  const keeper = { name: 'New', email: 'even@example.test', password: 'a secret of mine' };
  expect(await save(page, '/keeper/add', keeper)).toEqual({ email: IN_USE });
  expect(await page.content()).not.toContain(keeper.password);
  const tooLong = { email: 'new@example.test', password: 'é'.repeat(37) };
  expect(Object.keys(await save(page, undefined, tooLong))).toEqual(['password']);
  expect(await save(page, undefined, { password: keeper.password })).toEqual({});
  const hash = await storedHash();
  expect(hash).toMatch(/^\$2[aby]\$.{56}$/);

  const edit = `/keeper/edit/${await query("SELECT id FROM keeper WHERE name = 'New'")}`;
  await save(page, edit, { email: 'newer@example.test' });
  expect(await storedHash()).toBe(hash);
  await save(page, edit, { password: 'another' });
  expect(await storedHash()).toMatch(/^\$2[aby]\$.{56}$/);
  expect(await storedHash()).not.toBe(hash);
}

async function findRows({ page, json }: Walk) {
  const missing = [
    'gadget/edit/1abc',
    'gadget/show/01',
    'gadget/show/1,1',
    'ticket/show/abc',
    'tag/show/~00',
    'loan/show/1',
  ];
  for (const url of [...missing, 'loan/show/1,soon', 'gadget/options/name', 'reading/add', 'api/gadget/x']) {
    expect((await page.request.get(`/${url}`)).status(), url).toBe(404);
  }
  const names = async (url: string) => (await json('GET', url)).body.items.map(({ name }: { name: string }) => name);
  for (const phrase of ['öDD', '0%', ODD_KEEPER]) {
    expect(await names(`/api/keeper?q=${encodeURIComponent(phrase)}`), phrase).toEqual(['Ödd 100%']);
  }
  for (const phrase of ['_', 'E.en', 'E*', 'placeholder'])
    expect(await names(`/api/keeper?q=${phrase}`), phrase).toEqual([]);
  expect(await names('/api/gadget?sort=netPrice&dir=desc')).toEqual(['Lathe', 'Vice']);
  expect(await names('/api/gadget?sort=specs')).toHaveLength(2);
  expect(await names('/api/keeper?sort=password')).toEqual(await names('/api/keeper'));
  expect((await json('GET', '/api/reading')).body.items).toEqual([{ takenAt: '2024-01-01T00:00:00', value: '1.5' }]);
}

async function useJson({ json }: Walk) {
  const root = '0b8e7a52-6d1c-4f3a-9c27-5e41d0a6b9f1';
  const added = await json('POST', '/api/ticket', { name: 'Twig', parentId: root });
  expect(added).toEqual({
    status: 201,
    body: { id: expect.stringMatching(/^[\da-f-]{32,36}$/), name: 'Twig', parentId: root },
  });
  expect((await json('PUT', `/api/ticket/${added.body.id}`, { name: 'Stick' })).body.parentId).toBeNull();

  const invalid = { name: ' ', keeperId: '8', stock: 1.5, specs: '{', bought: '2023-02-29', tags: ['none'] };
  const { status, body } = await json('PATCH', '/api/gadget/2', invalid);
  expect([status, Object.keys(body.errors).sort()]).toEqual([422, Object.keys(invalid).sort()]);
  expect([body.errors.keeperId, body.errors.tags].flat()).toEqual(Array(2).fill('There is no such record.'));
  expect((await json('PATCH', '/api/gadget/2', { tags: ['01'] })).body.tags).toEqual(['01']);
}

async function pickRows({ page, json, query }: Walk) {
  const numbers = Array.from({ length: 210 }, (_, index) => 1000 + index);
  const values = (rowOf: (number: number) => string) => numbers.map((number) => `(${rowOf(number)})`).join();
  await query(`INSERT INTO tag VALUES ${values((n) => `'t${n}', 'Tag ${n}'`)};
    INSERT INTO gadget_tag VALUES ${values((n) => `2, 't${n}'`)};
    INSERT INTO keeper (id, name, email, password, updated_at)
      VALUES ${values((n) => `${n}, 'Keeper ${n}', 'k${n}@example.test', '', CURRENT_TIMESTAMP`)}`);
  expect((await json('GET', '/gadget/options/keeperId?q=keeper')).body).toHaveLength(20);
  await query("UPDATE keeper SET name = 'Twin' WHERE id IN (1001, 1002)");
  const twins: { label: string }[] = (await json('GET', '/gadget/options/keeperId?q=twin')).body;
  expect(twins.map(({ label }) => label).sort()).toEqual(['Twin (1001)', 'Twin (1002)']);

  await page.goto('/gadget/edit/1');
  expect(await control(page, 'keeperId').inputValue()).toBe('Ödd 100%');
  await page.goto('/gadget/edit/2');
  expect(await page.locator('fieldset .hint').innerText()).toBe('The first 200 of 211.');
  await control(page, 'keeperId').fill('per 1207');
  await page.getByRole('option', { name: 'Keeper 1207' }).click();
  await page.getByLabel('Remove Tag 1000').check();
  await control(page, 'tags').fill('odd');
  await page.getByRole('option', { name: 'Odd' }).waitFor();
  await control(page, 'tags').press('Enter');
  expect(await save(page, undefined, { stock: '-1' })).toHaveProperty('stock');
  expect(await save(page, undefined, { stock: '1' })).toEqual({});

  const { keeperId, tags } = (await json('GET', '/api/gadget/2')).body;
  expect([String(keeperId), tags.length, tags.includes(ODD_TAG), tags.includes('t1000')]).toEqual([
    '1207',
    211,
    true,
    false,
  ]);
}
