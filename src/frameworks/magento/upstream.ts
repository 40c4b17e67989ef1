import type { Upstream } from '../framework.js';

const words = (text: string): string[] => text.split(/\s+/);

const MARK = 'app/Mage.php';
const CORE = words(`${MARK} app/bootstrap.php app/code/core/ app/code/community/Cm/RedisSession/
  app/code/community/Phoenix/Moneybookers/ app/design/install/ downloader/ errors/ lib/Cm/ lib/Credis/ lib/Mage/
  lib/Magento/ lib/Net/ lib/PEAR/ lib/Pelago/ lib/Unserialize/ lib/Varien/ lib/phpseclib/ shell/abstract.php
  shell/compiler.php shell/indexer.php shell/log.php api.php cron.php get.php index.php install.php`);

/** Modules put their templates into these themes too, each in a folder of its own. */
const BASE_TEMPLATE =
  /^app\/design\/(?:frontend\/(?:base\/default|rwd\/default|default\/(?:blank|iphone|modern))|adminhtml\/(?:default\/(?:default|openmage)|base\/default|openmage\/default))\/template\/([^/]+)\/?/;
/** What the core has there, apart from a folder for each of its modules. */
const OTHER_TEMPLATES = words(`access_denied.phtml callouts coming.phtml dashboard email empty.phtml example.phtml
  forgotpassword.phtml formkey.phtml login.phtml moneybookers notification overlay_popup.phtml page.phtml permissions
  popup.phtml promo report resetforgottenpassword.phtml store system urlrewrite`);

export function findUpstream(paths: ReadonlySet<string>): Upstream[] {
  const all = [...paths];
  const roots = all
    .filter((path) => path === MARK || path.endsWith(`/${MARK}`))
    .map((path) => path.slice(0, -MARK.length));
  return roots.map((root) => {
    const inShop = all.filter((path) => path.startsWith(root)).map((path) => path.slice(root.length));
    const modules = inShop.flatMap((path) => /^app\/code\/core\/Mage\/(\w+)\//.exec(path)?.[1]?.toLowerCase() ?? []);
    const names = new Set([...modules, ...OTHER_TEMPLATES]);
    const templates = inShop.flatMap((path) => {
      const [place, name = ''] = BASE_TEMPLATE.exec(path) ?? [];
      return place !== undefined && names.has(name) ? place : [];
    });
    return { name: 'Magento', places: [...CORE, ...new Set(templates)].map((place) => root + place) };
  });
}
