import { filesLike, textsOf, useAt } from '../../script/tools/matchers.js';
import type { Fact, ScriptTool } from '../../script/tools/tool.js';
import type { Value } from '../../script/tools/value.js';

const LISTS = ['entities', 'migrations', 'subscribers'];

/** The globs by which it loads its classes. MikroORM has the same option. */
export const typeormPaths: ScriptTool = {
  settings: {
    files: /(^|\/)(ormconfig|data-?source|[\w-]*orm[.-]config)[\w.-]*\.([cm]?[jt]s|json)$/i,
    read: (settings) => settings.all(...LISTS).map((list) => loadedBy(list, settings.packageFolder)),
  },
  hint: /\b(entities|migrations|subscribers)\b["']?\s*[:,}]/,
  calls: [
    [
      /\b(DataSource|createConnections?|forRoot(Async)?|init|defineConfig|registerAs)$/,
      ({ args, packageFolder }) =>
        args
          .flatMap((argument) => argument.items())
          .flatMap((options) => [
            options,
            ...options.results(),
            ...options.get('useFactory').flatMap((make) => make.results()),
          ])
          .flatMap((options) => LISTS.flatMap((key) => options.get(key)))
          .map((list) => loadedBy(list, packageFolder)),
    ],
  ],
};

function loadedBy(list: Value, folder: string): Fact {
  return useAt(list, 'loads', 'loads the files that match a glob', filesLike(textsOf(list), folder));
}
