import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Tree } from '../../src/changes/tree.js';
import { renderReport } from '../../src/report/html/page.js';
import { modwright, mustModwright } from '../support/cli.js';
import { launchChromium } from '../support/crud-walk.js';
import { writeLegacyTree } from '../support/legacy-tree.js';
import { createProject, writeFiles } from '../support/project.js';
import { BROKEN_FILE, SMALL_LIBRARY } from '../support/small-library.js';

const REPORT = ['migrate', 'namespaces', '--report', '../report.html'];
const MARKUP = '</script><!--<img src=x onerror="document.title=1">&amp;';

let browser: Browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser.close());

/** Also checks that the page asks for nothing else and logs nothing. */
async function openReport(root: string) {
  const page = await browser.newPage();
  const url = pathToFileURL(path.join(root, '../report.html')).href;
  const events: string[] = [];
  page.on('request', (request) => events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error.message));
  onTestFinished(async () => {
    await page.close();
    expect(events).toEqual([url]);
  });
  await page.goto(url);
  return page;
}

test('shows totals, causes with their code, and diffs; source text stays text', async () => {
  const root = createProject({
    ...SMALL_LIBRARY,
    ...BROKEN_FILE,
    'lib/one.php': `<?php\nclass Acme_Twice {} // ${MARKUP}\n`,
    'lib/other.php': '<?php\nclass Acme_Twice {}\n',
    'lib/<img src=x>.php': `<?php\nnew Acme_Menu(); // ${MARKUP}\n`,
  });
  const { classes } = JSON.parse((await mustModwright(root, ...REPORT, '--dry-run', '--json')).stdout);
  const held = classes.filter(({ status }) => status === 'held').length;
  const page = await openReport(root);
  expect(await page.locator('#totals').textContent()).toContain(`3 Classes migrated${held} Classes held`);

  await page.locator('#held summary', { hasText: 'duplicate-class' }).click();
  expect(await page.locator('#held .focus').first().textContent()).toBe(`2class Acme_Twice {} // ${MARKUP}`);
  await page.locator('#findings summary').last().click();
  await page.locator('#findings').getByText('lib/broken.php:').waitFor();

  const diffOf = (file: string) => page.locator('#diffs details', { has: page.locator('summary', { hasText: file }) });
  expect(await diffOf('<img src=x>.php').locator('.removed').textContent()).toContain(MARKUP);
  expect(await diffOf('lib/Acme/Menu.php').textContent()).toContain("'café'");
  expect(await diffOf('AbstractTable.php').locator('summary').textContent()).toContain(
    'from lib/Acme/Table/Abstract.php',
  );
  expect([await page.locator('img').count(), await page.title()]).toEqual([0, 'Migration of project']);
});

test('shows how the tests got worse', async () => {
  const root = createProject(SMALL_LIBRARY);
  await modwright(root, ...REPORT, '--verify', '! grep namespace lib/Acme/Menu.php');
  const page = await openReport(root);
  expect(await page.locator('#tests').textContent()).toMatch(/was undone.*exits with 1.*namespace Acme;/);
});

test('stays small on screen and searchable at 5,000 classes', async () => {
  const root = createProject();
  writeLegacyTree(root, 5000, 1);
  await mustModwright(root, ...REPORT, '--dry-run', '--json');
  const page = await openReport(root);
  expect(await page.locator('#totals').textContent()).toContain('5,000 Classes migrated');
  expect(await page.locator('*').count()).toBeLessThan(2000);

  await page.getByRole('searchbox').fill('FUNCTION step44991(');
  await page.locator('output', { hasText: /^1 of/ }).waitFor();
  expect(await page.locator('mark').first().textContent()).toBe('function step44991(');

  await page.locator('#namespaces summary', { hasText: /^Package137 / }).click();
  await page.locator('#namespaces').getByRole('link', { name: 'lib/Acme/Package137/Part/Item7.php' }).click();
  await page.locator('#diffs .added', { hasText: 'namespace Acme\\Package137\\Part;' }).waitFor();

  await page.getByRole('searchbox').fill('');
  await page
    .locator('#diffs')
    .getByRole('button', { name: /Show more \(5,/ })
    .click();
  expect(await page.locator('#diffs summary').count()).toBe(100);
});

test('shows the old names of a finish, and the page that needs one as text', async () => {
  const root = createProject({});
  const regression = { test: 'GET /a', status: 'changed' as const, message: '', diff: `@@ -1 +1 @@\n+${MARKUP}` };
  const causes = [{ name: 'A_B', failure: { reason: 'GET /a differs', regressions: [regression], output: '' } }];
  const verification = {
    failure: null,
    runs: 3,
    passingBefore: null,
    ranTests: false,
    pages: 2,
    held: ['A_B'],
    causes,
    notes: [],
  };
  const shims = [{ from: 'A_B', to: 'A\\B', status: 'kept' as const, keptBy: ['needed-by-tests'] }];
  const plan = { tree: new Tree(root), findings: [], classes: [], shims, notes: [] };
  writeFiles(root, { '../report.html': renderReport(plan, verification) });
  const page = await openReport(root);
  await page.getByText('A_B: GET /a differs').click();
  expect(await page.locator('#tests .added .text').textContent()).toBe(`+${MARKUP}`);
  expect(await page.locator('#totals').textContent()).toContain('0 Old names removed1 Old names kept');
  expect(await page.locator('#names').textContent()).toContain('needed-by-tests');
});
