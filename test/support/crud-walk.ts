import fs from 'node:fs';
import path from 'node:path';
import { chromium, type Page } from 'playwright-core';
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

async function click(page: Page, role: 'link' | 'button', name: string | RegExp) {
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

/** Drives a generated application as its user would. It starts and ends with both tables empty. */
export async function walkCrud(origin: string, { album = 'album' } = {}) {
  const browser = await launchChromium();
  try {
    const page = await (await browser.newContext({ baseURL: origin })).newPage();
    page.setDefaultTimeout(60_000);
    const requested: string[] = [];
    page.on('request', (request) => requested.push(request.url()));
    const status = async (url: string) => (await page.goto(url))?.status();
    const list = `/${album}`;

    // The layout, its stylesheet and the navigation.
    expect(await status('/')).toBe(200);
    expect(await page.locator('body').evaluate((body) => getComputedStyle(body).margin)).toBe('0px');
    await click(page, 'link', 'Artists');
    await click(page, 'link', /^Add/);
    await fill(page, { Name: ARTIST });
    await click(page, 'button', 'Save');
    expect(await rows(page).allInnerTexts()).toEqual([expect.stringContaining(ARTIST)]);

    // Invalid input is refused beside its field, and the valid input stays.
    await page.goto(`${list}/add`);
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
    await click(page, 'link', /^Edit/);
    const editUrl = new URL(page.url()).pathname;
    expect(editUrl).toMatch(new RegExp(`^${list}/edit/\\d+$`));
    expect(await valuesOf(page)).toEqual(ALBUM);

    // Edit, which also clears the optional fields.
    await fill(page, EDITED);
    await click(page, 'button', 'Save');
    await page.goto(editUrl);
    expect(await valuesOf(page)).toEqual(EDITED);

    for (const url of [
      `${list}/edit/999999`,
      `${list}/delete/999999`,
      `${list}/edit/99999999999999999999`,
      `${list}/edit/x`,
      '/nowhere',
    ]) {
      expect(await status(url), url).toBe(404);
    }

    // A row that another refers to stays, and the page says so.
    await page.goto('/artist');
    await click(page, 'link', /^Delete/);
    expect(await click(page, 'button', 'Delete')).toBe(409);
    await page.goto('/artist');
    expect(await rows(page).count()).toBe(1);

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

    await walkPages(page);
    expect(requested.filter((url) => !url.startsWith(origin) && !url.startsWith('data:'))).toEqual([]);
  } finally {
    await browser.close();
  }
}

/** Fills the list of artists to one more than a page, reads both pages, and empties it. */
async function walkPages(page: Page) {
  const post = async (url: string, values: Record<string, string> = {}) => {
    const html = await (await page.request.get(url)).text();
    const token = await page.evaluate((source) => {
      const input = new DOMParser()
        .parseFromString(source, 'text/html')
        .querySelector<HTMLInputElement>('input[name*=csrf]')!;
      return { [input.name]: input.value };
    }, html);
    const headers = { origin: new URL(page.url()).origin };
    expect((await page.request.post(url, { form: { ...token, ...values }, headers })).status()).toBe(200);
  };
  const deleteLinks = () =>
    page
      .getByRole('link', { name: /^Delete/ })
      .evaluateAll((links: HTMLAnchorElement[]) => links.map(({ href }) => href));

  for (let number = 1; number <= PAGE_SIZE; number++) await post('/artist/add', { name: `Artist ${number}` });
  await page.goto('/artist');
  const firstPage = await deleteLinks();
  await click(page, 'link', /Next/);
  const secondPage = await deleteLinks();
  expect([firstPage.length, secondPage.length]).toEqual([PAGE_SIZE, 1]);
  for (const wrongPage of ['0', '-1', 'x', '99999999999999999999']) {
    expect([200, 404]).toContain((await page.goto(`/artist?page=${wrongPage}`))?.status());
  }
  for (const url of [...firstPage, ...secondPage]) await post(url);
  await page.goto('/artist');
  expect(await rows(page).count()).toBe(0);
}
