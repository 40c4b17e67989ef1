import type { Framework, Upstream } from '../framework.js';
import { CHECKED, STORES } from './api.js';
import { conventions, reviewFiles } from './files.js';
import { reviewHandedObjects } from './handed-objects.js';
import { reviewListTables } from './list-tables.js';
import { reviewListeners } from './listeners.js';
import { reviewWidgets, widgetIdsIn } from './widgets.js';

const VERSION_FILE = 'wp-includes/version.php';
const CORE_SCRIPTS = `activate blog-header comments-post cron links-opml load login mail settings signup trackback`;
/** What a release brings along, in wp-content/. */
const BUNDLED = /^wp-content\/(plugins\/akismet|themes\/twenty(ten|eleven|twelve|\w+teen|twenty[a-z]*))\//;

export const wordpress: Framework = {
  upstream,
  conventions,
  explains: CHECKED,
  stores: STORES,
  spareNamesIn: widgetIdsIn,
  *review(review) {
    for (const reviewer of [reviewWidgets, reviewListTables, reviewHandedObjects, reviewListeners, reviewFiles])
      yield* reviewer(review);
  },
};

function upstream(paths: ReadonlySet<string>): Upstream[] {
  const all = [...paths];
  return all
    .filter((path) => `/${path}`.endsWith(`/${VERSION_FILE}`))
    .map((path) => {
      const root = path.slice(0, -VERSION_FILE.length);
      const scripts = CORE_SCRIPTS.split(' ').map((name) => `wp-${name}.php`);
      const inside = all.filter((other) => other.startsWith(root)).map((other) => other.slice(root.length));
      const bundled = new Set(inside.flatMap((other) => BUNDLED.exec(other)?.[0] ?? []));
      const places = ['wp-admin/', 'wp-includes/', 'index.php', 'xmlrpc.php', ...scripts, ...bundled];
      return { name: 'WordPress', places: places.map((place) => root + place) };
    });
}
