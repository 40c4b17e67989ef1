import {
  aliasAt,
  type AliasRule,
  filesLike,
  pathsOf,
  prefixRule,
  suffixesIn,
  targetsOf,
  textsOf,
  useAt,
} from '../../script/tools/matchers.js';
import type { Call, Fact, ScriptTool, Settings } from '../../script/tools/tool.js';
import type { Value } from '../../script/tools/value.js';

/** Rollup, esbuild and the frameworks on Vite spell these settings alike. */
export const vite: ScriptTool = {
  settings: {
    files:
      /(^|\/)(vite|vitest|rollup|rolldown|esbuild|tsup|svelte|nuxt|astro|electron\.vite)([.-][\w.-]+)?\.([cm]?[jt]s|json)$/,
    command: /\b(vite|vitest|rollup)\b/,
    read: readSettings,
  },
  hint: /\bmeta\.glob/,
  calls: [[/^import\.meta\.glob(Eager)?$/, loadByGlob]],
};

function* readSettings(settings: Settings): Iterable<Fact> {
  const { packageFolder } = settings;
  for (const table of settings.all('alias', 'entries')) {
    const [root = packageFolder] = pathsOf(settings.around(table, 'root')[0], settings.folder);
    const isOneOfSeveral = settings.around(table, 'projects').length > 0 || /workspace/.test(settings.file);
    yield aliasAt(table, isOneOfSeveral ? root.replace(/\/$/, '') : packageFolder, rulesOf(table, root));
  }
  for (const name of settings.all('jsxFactory', 'jsxFragment', 'pragma', 'pragmaFrag', 'factory', 'fragment')) {
    for (const jsxName of textsOf(name)) yield { jsxName, folder: packageFolder };
  }
  for (const list of settings.all('extensions')) yield { twinSuffixes: suffixesIn(list) };
}

/** A table, or a list of `{ find, replacement }`. A path that starts with a slash may be meant from the root. */
function rulesOf(table: Value, root: string): AliasRule[] {
  const targets = (value: Value): string[] =>
    targetsOf(value, root).flatMap((target) => (target.startsWith('/') ? [target, root + target] : [target]));
  return table.items().flatMap((item) => {
    const [find] = item.get('find');
    if (!find) return item.entries().map(([name, value]) => prefixRule(name, targets(value)));
    const replacements = item.get('replacement').flatMap(targets);
    const pattern = find.pattern();
    if (!pattern) return textsOf(find).map((name) => prefixRule(name, replacements));
    return [[pattern, replacements.map((text) => `$\`${text}$'`)]];
  });
}

function loadByGlob({ at, args: [globs, options], packageFolder }: Call): Fact[] {
  const [base = at.folder] = pathsOf(options?.get('base')[0], at.folder);
  const patterns = textsOf(globs).map((glob) =>
    glob.replace(/^(!?)(\/|[@~]\/|\$lib\/|(?=\*\*))/, (_, not: string, start: string) => {
      const folder = start === '' || start === '/' ? '' : start === '$lib/' ? 'src/lib/' : 'src/';
      return `${not}${packageFolder}/${folder}`;
    }),
  );
  const isText = ['as', 'query'].some((key) => options?.get(key).length);
  return [useAt(at, isText ? 'needs' : 'loads', 'loads the files that match a glob', filesLike(patterns, base))];
}
