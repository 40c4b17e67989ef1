import path from 'node:path';
import { withoutExtension } from '../../script/extensions.js';
import {
  aliasAt,
  type AliasRule,
  escaped,
  filesBelow,
  filesChosenBy,
  filesIn,
  modulesAt,
  pathsOf,
  prefixRule,
  searchRootsAt,
  suffixesIn,
  targetsOf,
  textsOf,
  useAt,
} from '../../script/tools/matchers.js';
import type { Call, Fact, ScriptTool, Settings } from '../../script/tools/tool.js';
import type { Value } from '../../script/tools/value.js';

/** Also Rspack, and the tools that hand webpack their settings. */
export const webpack: ScriptTool = {
  settings: {
    files:
      /(^|\/)([\w.-]*(webpack|rspack)[\w.-]*|webpack\/[\w.-]+|(vue|craco|next|rsbuild)\.config|config-overrides|karma\.conf|\.storybook\/main)\.[cm]?[jt]s$/i,
    keys: ['browser'],
    command: /\b(webpack|rspack)\b/,
    read: readSettings,
  },
  hint: /\brequire\.context\b|\bwebpackContext\b|\bNormalModuleReplacementPlugin\b/,
  calls: [
    [/^require\.context$/, (call) => loadFolder(call, call.args[1], call.args[2])],
    [
      /^import\.meta\.webpackContext$/,
      (call) => loadFolder(call, call.args[1]?.get('recursive')[0], call.args[1]?.get('regExp')[0]),
    ],
    [/\bNormalModuleReplacementPlugin$/, replaceModules],
  ],
};

function* readSettings(settings: Settings): Iterable<Fact> {
  const { packageFolder } = settings;
  for (const table of settings.all('alias')) yield aliasAt(table, packageFolder, rulesOf(table, packageFolder));
  for (const list of settings.all('modules')) yield searchRootsAt(list, packageFolder, pathsOf(list, packageFolder));
  for (const list of settings.all('extensions')) yield { twinSuffixes: suffixesIn(list) };
  for (const rule of settings.all('rules', 'oneOf', 'loaders').flatMap((list) => list.items())) {
    for (const condition of ['test', 'include', 'exclude'].flatMap((key) => rule.get(key))) {
      const matches = filesChosenBy(condition, packageFolder);
      const isForScripts = rule
        .get('test')
        .every((test) =>
          ['a.js', 'a.ts', 'a.jsx', 'a.tsx', 'a.mjs'].some((file) => test.pattern()?.test(file) ?? true),
        );
      if (matches && (isForScripts || condition.node === rule.get('test')[0]?.node))
        yield useAt(condition, 'covers', 'chooses loaders by path', matches);
    }
  }
  for (const table of settings.file.endsWith('package.json') ? settings.all('browser') : []) {
    const replaced = table.entries().map(([key]) => path.posix.join(packageFolder, key));
    yield useAt(table, 'needs', 'replaces its file by path in the `browser` field', modulesAt(replaced));
  }
}

/** A table, or a list of `{ name, alias }`. A final `$` asks for the whole specifier, and `*` for any part. */
function rulesOf(table: Value, root: string): AliasRule[] {
  const pairs = table.items().flatMap((item): [string, Value][] => {
    const [alias] = item.get('alias');
    return alias && item.get('name').length > 0 ? [[textsOf(item.get('name')[0])[0] ?? '', alias]] : item.entries();
  });
  return pairs.map(([name, value]): AliasRule => {
    const targets = targetsOf(value, root);
    if (!/\*|\$$/.test(name)) return prefixRule(name, targets);
    const source = escaped(name.replace(/\$$/, '')).replace('\\*', '(.*)');
    return [new RegExp(`^${source}$`), targets.map((target) => target.replace('*', '$$1'))];
  });
}

function loadFolder({ at, args: [folder], packageFolder }: Call, isDeep?: Value, filter?: Value): Fact[] {
  const [written = ''] = textsOf(folder);
  const base = path.posix.join(
    /^[@~]\//.test(written) ? `${packageFolder}/src` : at.folder,
    written.replace(/^[@~]/, '.'),
  );
  const isInside = isDeep?.is(false) ? filesIn([base]) : filesBelow([base]);
  const pattern = filter?.pattern();
  const fits = (file: string): boolean => pattern?.test(`./${path.posix.relative(base, file)}`) ?? true;
  return [
    useAt(at, 'loads', 'loads the files of a folder', (absolute, file) => isInside(absolute, file) && fits(absolute)),
  ];
}

/** The pattern is tried on each specifier, and on the path that it leads to. */
function replaceModules({ at, args: [request] }: Call): Fact[] {
  const pattern = request?.pattern();
  const matches = (absolute: string): boolean =>
    [absolute, `./${path.posix.basename(absolute)}`].some(
      (text) => pattern?.test(text) || pattern?.test(withoutExtension(text)),
    );
  return [useAt(at, 'needs', 'replaces its file by path', matches)];
}
