import path from 'node:path';
import { attempt } from '../../errors.js';
import {
  aliasAt,
  type AliasRule,
  filesBelow,
  filesChosenBy,
  pathsOf,
  prefixRule,
  searchRootsAt,
  suffixesIn,
  targetsOf,
  textsOf,
  useAt,
} from '../../script/tools/matchers.js';
import type { Fact, ScriptTool, Settings } from '../../script/tools/tool.js';

/** With babel-plugin-module-resolver and babel-plugin-root-import. SWC names its JSX factory in the same words. */
export const babel: ScriptTool = {
  settings: {
    files: /(^|\/)(\.babelrc[\w.]*|\.swcrc|(babel|webpack|jest)[\w.-]*\.([cm]?[jt]s|json))$/,
    keys: ['babel'],
    command: /\bbabel\b/,
    read: readSettings,
  },
};

function* readSettings(settings: Settings): Iterable<Fact> {
  const { folder, packageFolder, file } = settings;
  for (const name of settings.all('pragma', 'pragmaFrag', 'jsxPragma', 'jsxPragmaFrag', 'jsxFactory', 'jsxFragment')) {
    for (const jsxName of textsOf(name)) yield { jsxName, folder: packageFolder };
  }
  // Other tools only lend it their options.
  if (/^(webpack|jest)/.test(path.posix.basename(file))) return;

  for (const table of settings.all('alias')) {
    const rules = table
      .items()
      .flatMap((item) => item.entries())
      .flatMap(([name, value]): AliasRule[] => {
        const targets = targetsOf(value, packageFolder);
        if (!/^\^|\$$/.test(name)) return [prefixRule(name, targets)];
        const pattern = attempt(() => new RegExp(name));
        return pattern ? [[pattern, targets.map((target) => target.replace(/\\(?=\d)/g, '$'))]] : [];
      });
    yield aliasAt(table, packageFolder, rules);
  }
  for (const list of settings.all('root')) yield searchRootsAt(list, packageFolder, pathsOf(list, packageFolder));
  for (const suffix of settings.all('rootPathSuffix')) {
    const [prefix = '~/'] = textsOf(settings.around(suffix, 'rootPathPrefix')[0]);
    yield aliasAt(suffix, packageFolder, [prefixRule(prefix, pathsOf(suffix, packageFolder))]);
  }
  for (const list of settings.all('extensions')) yield { twinSuffixes: suffixesIn(list) };

  const overrides = settings.all('overrides').flatMap((list) => list.items());
  const conditions = overrides.flatMap((item) => ['test', 'include', 'exclude'].flatMap((key) => item.get(key)));
  for (const condition of [...conditions, ...settings.all('only', 'ignore')]) {
    const matches = filesChosenBy(condition, folder);
    if (matches) yield useAt(condition, 'covers', 'chooses by path how files are compiled', matches);
  }
  const [own] = settings.all('plugins', 'presets');
  if (own && path.posix.basename(file).startsWith('.babelrc')) {
    yield useAt(own, 'covers', 'sets how the files of its folder are compiled', filesBelow([folder]));
  }
}
