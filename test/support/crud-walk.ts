import fs from 'node:fs';
import path from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import { expect } from 'vitest';

/** The two modules that the walk expects: `Artist`, and an album module with every field type. */
export const ARTIST_FIELDS = 'name:string(100)';
export const ALBUM_FIELDS = [
  'title:string(40)',
  'artist:ref(Artist)',
  'order:int',
  "group:enum(rock|jazz|rock 'n' roll)",
  'price:decimal(8,2)',
  'in_stock:bool',
  'released:date',
  'recorded_at:datetime?',
  'contact:email?',
  'notes:text?',
  'producer:ref(Artist)?',
].join(',');

export const PAGE_SIZE = 20;

const HOSTILE = `<b>"Ünï" & '); --</b> 🎵`;
const ARTIST = '<i>Nina</i> & Co';
const ALBUM = {
  Title: HOSTILE,
  Artist: ARTIST,
  Order: '0',
  Group: "rock 'n' roll",
  Price: '1234.50',
  'In stock': true,
  Released: '1965-10-01',
  'Recorded at': '1965-05-20T14:30',
  Contact: 'nina@example.com',
  Notes: 'One\n</textarea> two',
  Producer: ARTIST,
};
const EDITED = {
  ...ALBUM,
  Title: 'Pastel Blues',
  Order: '-7',
  'In stock': false,
  'Recorded at': '',
  Contact: '',
  Notes: '',
  Producer: '',
};

type Values = Record<string, string | boolean>;

export function launchChromium() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  // The shell has the same engine, and draws no browser around each page.
  const executablePath = ['chromium-headless-shell', 'chromium']
    .flatMap((name) => folders.map((folder) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

const control = (page: Page, label: string) => page.getByLabel(label, { exact: true });
const rows = (page: Page) => page.locator('tbody tr');

async function fill(page: Page, values: Values) {
  for (const [label, value] of Object.entries(values)) {
    const element = control(page, label);
    if (typeof value === 'boolean') await element.setChecked(value);
    else if (await element.evaluate((node) => node.tagName !== 'SELECT')) await element.fill(value);
    else await element.selectOption(value === '' ? { value } : { label: value });
  }
}

async function valuesOf(page: Page) {
  const values: Values = {};
  for (const label of Object.keys(ALBUM)) {
    values[label] = await control(page, label).evaluate((node: HTMLInputElement | HTMLSelectElement) => {
      if (node instanceof HTMLSelectElement) return node.value && node.selectedOptions[0].text;
      return node.type === 'checkbox' ? node.checked : node.value.replace(/(T\d\d:\d\d):00$/, '$1');
    });
  }
  return values;
}

export async function click(page: Page, role: 'link' | 'button', name: string | RegExp) {
  const [response] = await Promise.all([page.waitForNavigation(), page.getByRole(role, { name }).first().click()]);
  return response?.status();
}

/** Sends values that the browser itself would refuse, as any other client can. */
async function forceValues(page: Page, values: Record<string, string>) {
  await page.locator('main form').evaluate((form: HTMLFormElement) => (form.noValidate = true));
  for (const [label, value] of Object.entries(values)) {
    await control(page, label).evaluate((node: HTMLInputElement | HTMLSelectElement, text) => {
      if (node instanceof HTMLSelectElement) node.add(new Option(text, text));
      else node.type = 'text';
      node.value = text;
    }, value);
  }
}

async function expectRefused(page: Page, values: Record<string, string>) {
  await forceValues(page, values);
  expect(await click(page, 'button', 'Save')).toBe(422);
  const refused = await page.locator('.field:has(.errors) label').allInnerTexts();
  expect(refused.sort()).toEqual(Object.keys(values).sort());
}

async function spoilToken(page: Page) {
  await page
    .locator('main form input[type=hidden][name*=csrf]')
    .evaluate((node: HTMLInputElement) => (node.value = 'x'));
}

export function jsonClient(origin: string) {
  return async (method: string, url: string, body?: unknown) => {
    const headers = { 'Content-Type': 'application/json' };
    const response = await fetch(origin + url, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, body: response.status === 204 ? undefined : await response.json() };
  };
}

export type JsonClient = ReturnType<typeof jsonClient>;

/** Lends a page of a browser, which it starts unless one is given. No script of the site may fail. */
export async function withPage(origin: string, shared: Browser | undefined, use: (page: Page) => Promise<void>) {
  const browser = shared ?? (await launchChromium());
  const context = await browser.newContext({ baseURL: origin });
  try {
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await use(page);
    expect(errors).toEqual([]);
  } finally {
    await (shared ? context : browser).close();
  }
}

/** Drives a generated application as its user would. It starts and ends with both tables empty. */
export function walkCrud(origin: string, { album = 'album', browser }: { album?: string; browser?: Browser } = {}) {
  return withPage(origin, browser, async (page) => {
    const requested: string[] = [];
    page.on('request', (request) => requested.push(request.url()));
    const status = async (url: string) => (await page.request.get(url)).status();
    const list = `/${album}`;

    // The layout, its stylesheet and the navigation.
    await page.goto('/');
    expect(await page.locator('body').evaluate((body) => getComputedStyle(body).margin)).toBe('0px');
    await click(page, 'link', 'Artists');
    await click(page, 'link', /^Add/);
    await fill(page, { Name: ARTIST });
    await click(page, 'button', 'Save');
    expect(await rows(page).allInnerTexts()).toEqual([expect.stringContaining(ARTIST)]);

    // Invalid input is refused beside its field, and the valid input stays.
    await page.goto(`${list}/add`);
    const marked = await page.locator('.field.required > label').allInnerTexts();
    expect(marked).toEqual(['Title', 'Artist', 'Order', 'Group', 'Price', 'Released']);
    await expectRefused(page, { Title: '', Artist: '', Order: '', Group: '', Price: '', Released: '' });
    await fill(page, ALBUM);
    await expectRefused(page, {
      Title: 'x'.repeat(41),
      Artist: '999999',
      Order: '1.5',
      Group: 'polka',
      Price: '1.234',
      Released: '2023-02-30',
      'Recorded at': 'soon',
      Contact: 'nobody',
    });
    expect(await control(page, 'Notes').inputValue()).toBe(ALBUM.Notes);
    await fill(page, ALBUM);
    expect(await page.locator('main form :invalid').count(), 'the browser accepts the corrections').toBe(0);
    await expectRefused(page, { Order: '2147483648', Price: '1000000' });

    // A forged request stores nothing.
    await fill(page, ALBUM);
    await spoilToken(page);
    expect([403, 422]).toContain(await click(page, 'button', 'Save'));
    await page.goto(list);
    expect(await rows(page).count()).toBe(0);

    // Add: every value comes back as it was typed, and markup stays text.
    await page.goto(`${list}/add`);
    await fill(page, ALBUM);
    await click(page, 'button', 'Save');
    expect(new URL(page.url()).pathname).toBe(list);
    expect(await rows(page).innerText()).toContain(HOSTILE);
    expect(await rows(page).innerText()).toContain(ARTIST);
    expect(await page.getByRole('status').innerText()).toMatch(/ added\.$/);
    await expectActionsInView(page);
    await click(page, 'link', 'View');
    expect(await page.locator('h1').innerText()).toBe(HOSTILE);
    expect(await page.locator('dd').allInnerTexts()).toEqual(
      expect.arrayContaining([ALBUM.Notes, ALBUM.Price, ARTIST]),
    );
    await click(page, 'link', /^Edit/);
    const editUrl = new URL(page.url()).pathname;
    expect(editUrl).toMatch(new RegExp(`^${list}/edit/\\d+$`));
    expect(await valuesOf(page)).toEqual(ALBUM);

    // Edit, which also clears the optional fields.
    await fill(page, EDITED);
    await click(page, 'button', 'Save');
    expect(await page.getByRole('status').innerText()).toMatch(/ saved\.$/);
    await page.goto(editUrl);
    expect(await valuesOf(page)).toEqual(EDITED);

    for (const url of [
      `${list}/edit/999999`,
      `${list}/delete/999999`,
      `${list}/edit/99999999999999999999`,
      `${list}/edit/x`,
      editUrl.replace('/edit/', '/show/') + 'abc',
      '/nowhere',
    ]) {
      expect(await status(url), url).toBe(404);
    }

    // A row that another refers to stays, and the page says so.
    await page.goto('/artist');
    await click(page, 'link', /^Delete/);
    expect(await click(page, 'button', 'Delete')).toBe(409);
    expect(await page.locator('main').innerText()).toContain('Other records depend on this one');

    // Only a POST with the token deletes.
    const deleteUrl = editUrl.replace('/edit/', '/delete/');
    await page.goto(deleteUrl);
    await spoilToken(page);
    expect([403, 422]).toContain(await click(page, 'button', 'Delete'));
    expect(await status(editUrl)).toBe(200);
    await page.goto(deleteUrl);
    await click(page, 'button', 'Delete');
    expect(await rows(page).count()).toBe(0);
    expect(await status(editUrl)).toBe(404);

    await walkList(page, jsonClient(origin));
    expect(requested.filter((url) => !url.startsWith(origin) && !url.startsWith('data:'))).toEqual([]);
  });
}

/** Edit and Delete can be seen without scrolling sideways, however wide the row is. */
async function expectActionsInView(page: Page) {
  for (const width of [375, 1100]) {
    await page.setViewportSize({ width, height: 800 });
    const edges = await page
      .locator('tbody tr:first-child .row-actions a')
      .evaluateAll((links) => links.map((link) => link.getBoundingClientRect().right));
    const pageWidth = await page.evaluate(() => document.documentElement.scrollWidth);
    expect(edges).toHaveLength(3);
    expect(Math.max(pageWidth, ...edges)).toBeLessThanOrEqual(width);
  }
}

/** Fills the list of artists to one more than a page, pages, sorts and searches it, and empties it. */
async function walkList(page: Page, json: JsonClient) {
  const names = () => page.locator('tbody td:first-child').allInnerTexts();
  for (let number = 1; number <= PAGE_SIZE; number++) {
    expect((await json('POST', '/api/artist', { name: `Ärtist ${100 + number}` })).status).toBe(201);
  }
  await page.goto('/artist');
  const firstPage = await names();
  expect([firstPage.length, firstPage[0]]).toEqual([PAGE_SIZE, 'Ärtist 120']);
  await click(page, 'link', /Next/);
  expect(await names()).toEqual([ARTIST]);

  await page.getByRole('searchbox').fill('äRTIST 11');
  await click(page, 'button', 'Search');
  await click(page, 'link', 'Name');
  expect(await page.locator('th[aria-sort=ascending]').innerText()).toBe('Name');
  const found = await names();
  expect([found.length, found[0]]).toEqual([10, 'Ärtist 110']);
  await click(page, 'link', 'Name');
  expect(await names()).toEqual(found.toReversed());

  for (const query of [
    'page=0',
    'page=x',
    'page=99999999999999999999',
    'sort=nothing&dir=up',
    'q=%00%5B%5C',
    'q[]=1',
  ]) {
    expect((await page.request.get(`/artist?${query}`)).status(), query).toBe(200);
  }
  for (const number of [2, 1]) {
    const { items } = (await json('GET', `/api/artist?page=${number}`)).body;
    for (const { id } of items) expect((await json('DELETE', `/api/artist/${id}`)).status).toBe(204);
  }
  expect((await json('GET', '/api/artist')).body).toEqual({ items: [], page: 1, pageCount: 1, total: 0 });
}
