import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { Browser } from 'playwright-core';
import { expect } from 'vitest';
import { modwright, mustModwright } from './cli.js';
import { addFieldsToEdited, walkNewFields } from './field-walk.js';

const PASSWORD = 'correct hörse';
const USER_COMMANDS = {
  laminas: ['php', 'module/Auth/bin/user.php'],
  typescript: [process.execPath, '--import=tsx', 'src/modules/auth/user.ts'],
};

export interface LoginWalk {
  target: keyof typeof USER_COMMANDS;
  browser: Browser;
  /** Applies the migrations and serves the application as it is now. */
  start: () => Promise<{ origin: string; stop: () => unknown }>;
}

/** Adds a module to an installed application, then fields and the login, uses all that, and removes it again. */
export async function walkLoginAndRemoval(root: string, { target, browser, start }: LoginWalk) {
  const scaffold = (...args: string[]) => mustModwright(root, 'scaffold', ...args);
  await scaffold('module', 'Acme/Jotting');
  const first = await start();
  const row = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: '{"name": "First"}' };
  expect((await fetch(`${first.origin}/api/jotting`, row)).status).toBe(201);
  await first.stop();

  await addFieldsToEdited(root, target);
  await scaffold('auth');
  const locked = await start();
  const [program, ...args] = USER_COMMANDS[target];
  execFileSync(program, [...args, 'Ada'], { cwd: root, input: `${PASSWORD}\n` });
  await walkInBrowser(locked.origin, browser, target);
  await walkGuesses(locked.origin);
  await locked.stop();

  expect((await modwright(root, 'scaffold', 'remove', 'Jotting')).stderr).toContain('was edited');
  const { stdout } = await scaffold('remove', 'Jotting', 'auth', '--force');
  expect(stdout).toMatch(/These tables stay: jotting, .*auth_login_user/);
  const open = await start();
  const statusOf = async (url: string) => (await fetch(open.origin + url, { redirect: 'manual' })).status;
  expect(await Promise.all(['/', '/jotting', '/login'].map(statusOf))).toEqual([200, 404, 404]);
  await open.stop();
}

async function walkInBrowser(origin: string, browser: Browser, target: string) {
  const context = await browser.newContext({ viewport: { width: 1100, height: 600 } });
  const page = await context.newPage();
  const press = (name: string) => Promise.all([page.waitForNavigation(), page.getByRole('button', { name }).click()]);
  const cookie = async () => (await context.cookies()).find(({ name }) => name === 'auth_session');
  const statusWith = async (value: string | undefined, url: string, method = 'GET') =>
    (await fetch(origin + url, { method, headers: { Cookie: `auth_session=${value}` }, redirect: 'manual' })).status;
  const photograph = async (name: string) => {
    const folder = process.env.MODWRIGHT_SCREENSHOTS;
    if (folder) fs.writeFileSync(path.join(folder, `${target}-${name}.png`), await page.screenshot());
  };

  const planted = 'a'.repeat(64);
  await context.addCookies([{ name: 'auth_session', value: planted, url: origin }]);
  await page.goto(`${origin}/jotting/add?x=1`);
  await page.getByLabel('Name').fill(' ADA');
  await page.getByLabel('Password').fill(PASSWORD);
  await photograph('login');
  await press('Log in');
  expect(page.url()).toBe(`${origin}/jotting/add?x=1`);
  await walkNewFields(page, origin);
  await photograph('logged-in');

  const session = await cookie();
  expect(session).toMatchObject({ httpOnly: true, sameSite: 'Lax' });
  expect(await statusWith(planted, '/api/jotting')).toBe(401);
  expect(await statusWith(planted, '/css/style.css')).toBe(200);
  expect(await statusWith(session?.value, '/logout', 'POST')).toBe(403);
  expect(await statusWith(session?.value, '/logout')).toBe(303);
  expect(await statusWith(session?.value, '/api/jotting')).toBe(200);
  await press('Log out');
  expect(page.url()).toBe(`${origin}/login`);
  expect(await statusWith(session?.value, '/jotting')).toBe(303);
  await context.close();
}

/** Each attempt comes with new cookies. */
async function walkGuesses(origin: string) {
  const attempt = async (username: string, password: string, next = '/') => {
    const form = await fetch(`${origin}/login`);
    const csrf = /name="csrf" value="(\w+)"/.exec(await form.text())?.[1] ?? '';
    const cookies = form.headers.getSetCookie().map((cookie) => cookie.split(';')[0]);
    const response = await fetch(`${origin}/login?next=${encodeURIComponent(next)}`, {
      method: 'POST',
      headers: { Cookie: cookies.join('; ') },
      body: new URLSearchParams({ username, password, csrf }),
      redirect: 'manual',
    });
    const message = /role="alert">([^<]*)/.exec(await response.text())?.[1];
    return [response.status, message ?? response.headers.get('Location')];
  };
  expect(await attempt('ada', PASSWORD, '/\\example.com')).toEqual([303, '/']);
  const wrong = [422, 'The name or the password is wrong.'];
  expect(await attempt('nobody\0', PASSWORD)).toEqual(wrong);
  for (const name of ['ada', 'Ada', 'ADA', 'ada ', 'aDa']) expect(await attempt(name, 'guess')).toEqual(wrong);
  expect(await attempt('ada', PASSWORD)).toEqual([429, 'Too many attempts. Please try again later.']);
}
