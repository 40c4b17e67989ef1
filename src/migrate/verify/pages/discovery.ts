import type { PageOptions } from '../checks.js';
import { ExpectedPage } from './expected-page.js';
import { type Content, contentOf } from './links.js';
import { pathOf, type Site } from './site.js';

export const PAGE_SECONDS = 30;

export interface Discovery {
  /** In the order in which they were fetched, which later crawls keep. */
  pages: Map<ExpectedPage, Content>;
  /** Why each path gave no answer. */
  silent: Map<string, string>;
  /** The links that look like actions. */
  skipped: string[];
  /** How many links were left when a bound was reached. */
  unvisited: number;
}

/** The first crawl. The paths that the user named come first, and are fetched whatever they look like. */
export async function discover(site: Site, { url, paths, maxPages, maxSeconds }: PageOptions): Promise<Discovery> {
  const deadline = performance.now() + maxSeconds * 1000;
  const named = [...new Set([url, ...paths].map(pathOf))];
  const [seen, actions] = [new Set(named), new Set<string>()];
  const [pages, silent] = [new Map<ExpectedPage, Content>(), new Map<string, string>()];
  // One link of each shape comes before the second of any, or a calendar would use up all pages.
  const rounds: string[][] = [];
  const shapes = new Map<string, number>();
  const next = (): string | undefined => {
    const path = rounds.find((round) => round.length > 0)?.shift();
    return path !== undefined && actions.has(path) ? next() : path;
  };

  while (pages.size + silent.size < maxPages && performance.now() < deadline) {
    const path = named.shift() ?? next();
    if (path === undefined) break;
    const answer = await site.get(path, Math.min(PAGE_SECONDS, (deadline - performance.now()) / 1000));
    if ('silence' in answer) {
      silent.set(path, answer.silence);
      continue;
    }
    const content = contentOf(answer, new URL(url.origin + path));
    pages.set(new ExpectedPage(path, answer), content);
    for (const link of content.links) {
      if (link.isAction) actions.add(link.path);
      if (link.isAction || seen.has(link.path)) continue;
      seen.add(link.path);
      const shape = link.path.replace(/\d+/g, '0');
      const round = shapes.get(shape) ?? 0;
      shapes.set(shape, round + 1);
      (rounds[round] ??= []).push(link.path);
    }
  }
  const fetched = new Set([...pages.keys()].map(({ path }) => path));
  const unvisited = [...named, ...rounds.flat().filter((path) => !actions.has(path))].length;
  return { pages, silent, skipped: [...actions].filter((path) => !fetched.has(path)), unvisited };
}
