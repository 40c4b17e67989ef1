import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { readCases } from '../support/case-file.js';
import { mustModwright, mustRun } from '../support/cli.js';
import { checkProbes, type Probes } from '../support/probes.js';
import { createProject, writeFiles } from '../support/project.js';

const [{ files }] = readCases('magento');
const MODULE = 'app/code/local/Acme/Club';
// The probes need none of the shop's other packages.
const MANIFEST = {
  require: { 'shardj/zf1-future': '1.27.2' },
  replace: Object.fromEntries(
    ['ctype', 'mbstring', 'php81', 'php82', 'php83'].map((name) => [`symfony/polyfill-${name}`, '*']),
  ),
};

async function installedShop() {
  const root = createProject();
  const flags = ['--no-install', '--no-scripts', '--no-plugins', '--no-interaction', '--ignore-platform-reqs'];
  await mustRun(root, 'composer', ['create-project', ...flags, 'openmage/magento-lts', '.', 'v20.16.0']);
  fs.rmSync(path.join(root, 'composer.lock'), { force: true });
  writeFiles(root, { ...files, 'composer.json': JSON.stringify(MANIFEST) });
  await mustRun(root, 'composer', ['install', '--no-interaction']);
  return root;
}

const HELPER_PIN = /protected \$_moduleName = '\w+';/;
const IN_FOLDER: Probes[string] = {
  pin: [
    `${MODULE}/controllers/Checkout/CartController.php`,
    /return \(string\) stristr.*/,
    'return parent::_getRealModuleName();',
  ],
};

const PROBES: Probes = {
  helper: { pin: [`${MODULE}/Helper/Data.php`, HELPER_PIN] },
  helperOfOwnModule: {},
  helperOfOtherModule: { pin: ['app/code/community/Other/Extra/Helper/Data.php', HELPER_PIN] },
  block: {
    pin: [`${MODULE}/Block/Badge.php`, /return \$this->getDataSetDefault.*/, 'return parent::getModuleName();'],
  },
  blockWithSetModule: {},
  blockWithOverride: { held: 'Acme_Club_Block_Banner' },
  persistentBlock: { held: 'Acme_Club_Block_Welcome' },
  controller: { pin: [`${MODULE}/controllers/IndexController.php`, /protected \$_realModuleName = 'Acme_Club';/] },
  controllerInFolder: IN_FOLDER,
  controllerAsRewrite: IN_FOLDER,
  rewrittenEntity: { held: 'Acme_Club_Model_Customer' },
  ownEntity: { held: 'Acme_Club_Model_Card' },
  rewrittenModel: {},
  indexer: { held: 'Acme_Club_Model_Indexer' },
};

test('a module migrates without an edit to the shop, and each pin and each hold is needed', async () => {
  const root = await installedShop();
  await checkProbes(root, MODULE, PROBES, () => mustRun(root, 'composer', ['dump-autoload']));

  const { stdout } = await mustModwright(root, 'undo', '--dry-run', '--json');
  const paths: string[] = JSON.parse(stdout).changes.map(({ file }: { file: string }) => file);
  expect(paths.filter((file) => /^(app|lib|shell|errors)\//.test(file) && !file.startsWith(MODULE))).toEqual([
    'app/code/community/Other/Extra/Helper/Data.php',
    'app/design/frontend/base/default/template/club/badge.phtml',
  ]);
});
