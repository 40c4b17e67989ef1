import path from 'node:path';
import { markupOf } from '../pages/markup.js';
import { aliasAt, modulesAt, prefixRule, textsOf, useAt } from './matchers.js';
import { exportOf, type Project, type Sources } from './origins.js';
import { parseData } from './sources.js';
import type { Fact } from './tool.js';
import { Value } from './value.js';

/** The aliases of each `<script type="importmap">`. */
export function* importMapsOf({ pages }: Project, sources: Sources): Iterable<Fact> {
  for (const [file, text] of pages.texts.filter(([, page]) => page.includes('importmap'))) {
    for (const { start, end, attributes } of markupOf(text).scripts) {
      const json = text.slice(0, start).replace(/[^\n]/g, '') + text.slice(start, end);
      const code = attributes.get('type') === 'importmap' ? parseData(file, json) : undefined;
      const root = code && exportOf(code);
      const [table] = root ? Value.of(root, code, sources).get('imports') : [];
      if (!table) continue;
      const isUrl = (name: string): boolean => /^\.{0,2}\//.test(name);
      const placeOf = (url: string): string =>
        isUrl(url) ? path.posix.join(table.folder, url.replace(/\?.*/, '')) : url;
      const entries = table.entries();
      const rules = entries
        .filter(([name]) => !isUrl(name))
        .map(([name, url]) => prefixRule(name, textsOf(url).map(placeOf)));
      yield aliasAt(table, sources.packageFolderOf(file), rules);
      yield useAt(
        table,
        'needs',
        'maps the URL of its file',
        modulesAt(
          entries
            .map(([name]) => name)
            .filter(isUrl)
            .map(placeOf),
        ),
      );
    }
  }
}
