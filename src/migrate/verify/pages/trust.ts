import { groupBy } from '../../../collections.js';
import { someOf } from '../../../counting.js';
import { ModwrightError } from '../../../errors.js';
import type { PageOptions } from '../checks.js';
import type { Discovery } from './discovery.js';
import type { ExpectedPage } from './expected-page.js';
import { pathOf } from './site.js';

const PAGES_NAMED = 5;
const FEW_PAGES = 3;
const NAME_PAGES = 'Name more pages with --paths; for those behind a login, give a fresh --cookie.';

export function unusable({ url }: PageOptions, fault: string, nextStep: string): ModwrightError {
  return new ModwrightError('pages-unusable', `${url.origin} ${fault}, so nothing was changed.`, nextStep);
}

/** Refuses pages that would stay the same whatever became of the code. Returns notes on those that show little. */
export function judgeBaseline({ pages, silent, skipped, unvisited }: Discovery, options: PageOptions): string[] {
  const all = [...pages.keys()];
  const byPath = new Map(all.map((page) => [page.path, page]));
  const isWalled = (path: string, hops = 0): boolean => {
    const page = byPath.get(path);
    if (!page || hops > 5) return false;
    const { status, location } = page.first;
    const content = pages.get(page);
    if (location === undefined) return status === 401 || status === 403 || (hops > 0 && !!content?.asksForPassword);
    return isWalled(content?.links[0]?.path ?? '', hops + 1);
  };
  const named = [...new Set([options.url, ...options.paths].map(pathOf))];
  const walled = named.filter((path) => isWalled(path));
  const needLogin = options.cookie !== undefined && named.length > 1 ? named.slice(1) : named;
  if (needLogin.every((path) => walled.includes(path))) {
    throw unusable(
      options,
      `asks for a login at ${someOf(walled, PAGES_NAMED)}`,
      'Log in with a browser, and give its cookie to --cookie.',
    );
  }

  const working = all.filter(({ first, hasSteadyStatus }) => hasSteadyStatus && first.status < 300);
  const isTelling = (page: ExpectedPage): boolean =>
    !pages.get(page)?.isBlank && page.isMostlyFixed && !page.first.errors.some((error) => /^[\w ]+ error:/.test(error));
  const telling = working.filter(isTelling);
  const groups = [...groupBy(telling, ({ outline }) => outline).values()];
  const [[only] = []] = groups;
  if (!only) {
    const answers = all.map(
      ({ path, first }) => `${path} gives ${[first.status, first.location ?? []].flat().join(' to ')}`,
    );
    const nextStep = `Start from an address that shows content; a redirect to another origin is not followed. ${NAME_PAGES}`;
    throw unusable(options, `has no working page with steady content (${someOf(answers, PAGES_NAMED)})`, nextStep);
  }
  if (groups.length === 1 && (telling.length > 1 || pages.get(only)?.asksForPassword)) {
    throw unusable(options, 'shows one and the same page everywhere, such as a login or an error', NAME_PAGES);
  }

  const pathsOf = (list: readonly ExpectedPage[]): string[] => list.map(({ path }) => path);
  const lists = {
    'These pages ask for a login': walled,
    'These pages failed before any change': pathsOf(all.filter(({ first }) => first.status >= 500)),
    'These pages prove little, as they are empty, broken or mostly vary': pathsOf(
      working.filter((page) => !isTelling(page)),
    ),
    'These pages prove little, as they repeat another': pathsOf(groups.flatMap((group) => group.slice(1))),
    'Only the first 2 MB of these pages were compared': pathsOf(all.filter(({ first }) => first.isCut)),
    'These pages were left out, as they do not answer, or their status varies': [
      ...silent.keys(),
      ...pathsOf(all.filter(({ hasSteadyStatus }) => !hasSteadyStatus)),
    ],
    // Without their queries, which may hold tokens.
    'These links were not followed, as they look like actions; --paths can name them': [
      ...new Set(skipped.map((path) => path.replace(/\?.*/, '?…').replace(/[\w-]{16,}/g, '…'))),
    ],
  };
  return [
    ...Object.entries(lists).flatMap(([label, paths]) =>
      paths.length > 0 ? `${label}: ${someOf(paths, PAGES_NAMED)}` : [],
    ),
    ...(groups.length < FEW_PAGES ? [`So few different pages show little of the code. ${NAME_PAGES}`] : []),
    ...(unvisited > 0 ? [`The crawl reached --max-pages or --max-seconds. Links left: ${unvisited}.`] : []),
  ];
}
