import path from 'node:path';
import { attempt } from '../../errors.js';
import { extensionOf, isScriptFile, withoutExtension } from '../../script/extensions.js';
import {
  aliasAt,
  type AliasRule,
  filesLike,
  searchRootsAt,
  targetsOf,
  textsOf,
  useAt,
} from '../../script/tools/matchers.js';
import type { Call, Fact, PathUse, ScriptTool, Settings } from '../../script/tools/tool.js';
import { pathFrom, type Value } from '../../script/tools/value.js';

export const jest: ScriptTool = {
  settings: {
    files: /(^|\/)(jest[\w.-]*\.([cm]?[jt]s|json)|[\w.-]+\.jest\.\w+|(craco|vue)\.config\.\w+|config-overrides\.js)$/,
    keys: ['jest'],
    command: /\bjest\b/,
    read: readSettings,
  },
  hint: /\bjest\b/,
  calls: [
    [/(^|\.)jest\.([\w()]+\.)*(mock|doMock|unstable_mockModule)$/, mock],
    [
      /(^|\.)jest\.([\w()]+\.)*setMock$/,
      ({ args: [path, standIn] }) => (path ? [{ moduleCall: { path, verb: 'mocks', standIn } }] : []),
    ],
    [/(^|\.)jest\.([\w()]+\.)*(unmock|dontMock|deepUnmock|unstable_unmockModule)$/, mock],
    [
      /(^|\.)jest\.(require(Actual|Mock)|(create|gen)MockFromModule)$/,
      ({ args: [path] }) => (path ? [{ moduleCall: { path, verb: 'loads', gives: 'module' } }] : []),
    ],
  ],
  layout: manualMocksAmong,
};

function mock({ args: [path, factory] }: Call): Fact[] {
  return path ? [{ moduleCall: { path, verb: 'mocks', factory } }] : [];
}

function* readSettings(settings: Settings): Iterable<Fact> {
  const rootOf = (value: Value): string => {
    const [root = '.'] = textsOf(settings.around(value, 'rootDir')[0]).filter((text) => !text.startsWith('\0'));
    return path.posix.join(pathFrom(settings.folder, root.replace('<rootDir>', '.')), '.').replace(/\/$/, '');
  };
  const rooted = (text: string, root: string): string =>
    text.startsWith('<rootDir>') ? path.posix.join(root, text.slice('<rootDir>'.length)) : text;
  const pathsIn = (value: Value): string[] => textsOf(value).map((text) => rooted(text, rootOf(value)));
  // A project of several has its own root, while settings in `test/` also hold for the code under test.
  const scopeOf = (value: Value): string =>
    settings.around(value, 'projects').length > 0 && !/(test|spec)s?$/.test(rootOf(value))
      ? rootOf(value)
      : settings.packageFolder;

  for (const table of settings.all('moduleNameMapper')) {
    const rules = table.entries().flatMap(([key, value]): AliasRule[] => {
      const pattern = attempt(() => new RegExp(key));
      const targets = targetsOf(value, settings.folder).map((target) => rooted(target, rootOf(table)));
      return pattern ? [[pattern, targets]] : [];
    });
    yield aliasAt(table, scopeOf(table), rules);
  }
  for (const list of settings.all('modulePaths', 'moduleDirectories')) {
    yield searchRootsAt(
      list,
      scopeOf(list),
      pathsIn(list).map((text) => pathFrom(rootOf(list), text)),
    );
  }
  for (const list of settings.all('moduleFileExtensions')) {
    yield {
      twinSuffixes: textsOf(list)
        .map((ending) => withoutExtension(`.${ending}`))
        .filter((suffix) => suffix !== ''),
    };
  }
  for (const list of settings.all('testMatch')) {
    yield useAt(list, 'loads', 'runs the files that match as tests', filesLike(pathsIn(list), rootOf(list)));
  }
  for (const list of settings.all('unmockedModulePathPatterns')) {
    const patterns = pathsIn(list).flatMap((text) => attempt(() => new RegExp(text)) ?? []);
    yield useAt(list, 'covers', 'leaves some paths unmocked', (file) => patterns.some((pattern) => pattern.test(file)));
  }
  for (const list of settings.all('collectCoverageFrom')) {
    yield useAt(list, 'measures', 'chooses the files for the coverage report', filesLike(pathsIn(list), rootOf(list)));
  }
  for (const table of settings.all('coverageThreshold')) {
    const globs = table.entries().flatMap(([key]) => (key === 'global' ? [] : [key, `${key.replace(/\/$/, '')}/**`]));
    yield useAt(table, 'measures', 'sets coverage thresholds by path', filesLike(globs, settings.packageFolder));
  }
}

/** Vitest has the same rule. */
function manualMocksAmong(files: readonly string[]): PathUse[] {
  return files
    .filter((file) => isScriptFile(file) && /(^|\/)__mocks__\/[^/]+$/.test(file))
    .map((file) => {
      const mocked = withoutExtension(file.replace(/__mocks__\/(?=[^/]+$)/, ''));
      const matches = (_: string, other: string): boolean =>
        other.startsWith(mocked) && withoutExtension(other) === mocked;
      const placeFor = (moved: string): string =>
        withoutExtension(moved).replace(/[^/]+$/, '__mocks__/$&') + extensionOf(file);
      return { file, line: 1, effect: 'needs', what: 'is the manual mock of that path', matches, placeFor };
    });
}
