import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { mustModwright } from './cli.js';
import { readFile, writeFiles } from './project.js';

/** The file that describes the table of the module Jotting. */
const DESCRIPTIONS = {
  laminas: 'module/Acme/Jotting/src/Model/JottingDefinition.php',
  typescript: 'src/modules/jotting/model/jotting-table.ts',
};

/** Changes a label by hand, then adds fields to that very file. */
export async function addFieldsToEdited(root: string, target: keyof typeof DESCRIPTIONS) {
  const file = DESCRIPTIONS[target];
  writeFiles(root, { [file]: readFile(root, file).replace("'Name'", "'Name of it'") });
  const fields = 'stars:int,code:string(5)?:unique,related:many(Jotting)';
  await mustModwright(root, 'scaffold', 'field', 'Jotting', fields, '--strict', '--no-install');
}

/** Uses them, on a table that had one row before. */
export async function walkNewFields(page: Page, origin: string) {
  const save = () => Promise.all([page.waitForNavigation(), page.getByRole('button', { name: 'Save' }).click()]);
  await page.goto(`${origin}/jotting/edit/1`);
  await page.getByLabel('Code').fill('A1');
  await save();

  await page.goto(`${origin}/jotting/add`);
  await page.getByLabel('Name of it').fill('Second');
  await page.getByLabel('Stars').fill('4');
  await page.getByLabel('Code').fill('A1');
  await page.getByRole('checkbox').check();
  await save();
  expect(await page.locator('#errors-code').innerText()).toBe('This is already in use.');
  await page.getByLabel('Code').fill('B2');
  await save();
  expect(await page.locator('tbody').innerText()).toMatch(/Second\s+4\s+B2[^]*A1/);
  const { items } = await (await page.request.get(`${origin}/api/jotting?q=Second`)).json();
  expect(await (await page.request.get(`${origin}/api/jotting/${items[0].id}`)).json()).toMatchObject({ related: [1] });
}
