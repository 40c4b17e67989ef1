import { expect, test } from 'vitest';
import type { Framework } from '../../src/frameworks/framework.js';
import { magento } from '../../src/frameworks/magento/index.js';
import { zend } from '../../src/frameworks/zend/index.js';

function upstreamAmong(framework: Framework, paths: string[]) {
  const places = framework.upstream?.(new Set(paths)).flatMap((each) => each.places) ?? [];
  return paths.filter((path) =>
    places.some((place) => (place.endsWith('/') ? path.startsWith(place) : path === place)),
  );
}

test("a shop's core and its templates are upstream, but not the modules among them", () => {
  const core = [
    'app/Mage.php',
    'app/code/core/Mage/Catalog/Model/Product.php',
    'lib/Varien/Object.php',
    'app/design/frontend/base/default/template/catalog/product/view.phtml',
    'app/design/adminhtml/default/default/template/login.phtml',
  ];
  const others = [
    'app/code/local/Mage/Catalog/Model/Product.php',
    'lib/Acme/Client.php',
    'shell/acme.php',
    'app/design/frontend/base/default/template/acme/badge.phtml',
    'app/design/frontend/acme/default/template/catalog/product/view.phtml',
  ];
  const inFolder = (paths: string[]) => paths.map((path) => `htdocs/${path}`);
  expect(upstreamAmong(magento, inFolder([...core, ...others]))).toEqual(inFolder(core));
  expect(upstreamAmong(magento, ['index.php', 'errors/404.php'])).toEqual([]);
});

test("a copy of Zend Framework 1 is upstream, but not the framework's own repository", () => {
  const framework = ['library/Zend/Loader.php', 'library/ZendX/JQuery.php'];
  expect(upstreamAmong(zend, [...framework, 'library/Acme/Zend/Form.php'])).toEqual(framework);
  expect(upstreamAmong(zend, [...framework, 'tests/Zend/LoaderTest.php'])).toEqual([]);
});
